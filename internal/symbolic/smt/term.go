// Package smt holds formulas and talks to the solver.
//
// A Context makes terms. They are hash-consed, so equal terms are one pointer,
// and simplified as they are made: constants fold, integer sums and comparisons
// have one normal form, and every integer term knows an interval that holds it.
// Operators mean what they do in SMT-LIB 2.6, so Div and Mod are Euclidean.
//
// A Solver is a child process that lives across queries. Whatever goes wrong with
// it, the answer is Unknown, and the next query starts a new one.
package smt

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"strconv"
)

// Kind classifies sorts.
type Kind uint8

// The kinds of sort.
const (
	KindBool Kind = iota
	KindInt
	KindReal
	KindBits
	KindArray
	KindFloat
)

// Sort is the type of a term. Within a Context, sorts compare with ==.
type Sort struct {
	Kind        Kind
	Width       int   // of a bit-vector
	Index, Elem *Sort // of an array
	text        string
}

// The sorts that have no parameters.
var (
	Bool = &Sort{Kind: KindBool, text: "Bool"}
	Int  = &Sort{Kind: KindInt, text: "Int"}
	Real = &Sort{Kind: KindReal, text: "Real"}
)

func (s *Sort) String() string { return s.text }

// Op is the operator at the root of a term.
type Op uint8

// The operators. Others are written with these: a < b is not b <= a, and a - b is a + -1*b.
const (
	OpConst Op = iota
	OpVar
	OpApply // the uninterpreted function Name
	OpNot
	OpAnd
	OpOr
	OpIte
	OpEq // on integers, a sum and a constant
	OpLe // likewise
	OpAdd
	OpMul // a constant factor comes first
	OpDiv
	OpMod
	OpQuotient // of reals
	OpToReal
	OpFloor
	OpSelect
	OpStore
	OpFilled // the array that holds Args[0] everywhere
	OpForall // the variables, then the body
	OpExists
	OpBVAdd
	OpBVSub
	OpBVMul
	OpBVUDiv
	OpBVURem
	OpBVSDiv
	OpBVSRem
	OpBVAnd
	OpBVOr
	OpBVXor
	OpBVShl
	OpBVLShr
	OpBVAShr
	OpBVULe
	OpBVSLe
	OpConcat
	OpExtract // as many bits as its sort has, from Low up
	OpZeroExtend
	OpSignExtend
	OpToNat
	OpToBits

	OpFloat // the FloatOp Name
)

// Term is an immutable formula or value.
type Term struct {
	Op   Op
	Sort *Sort
	Args []*Term
	Name string // of a variable or a function
	Low  int    // of an OpExtract
	ID   int    // counts up in order of making, so arguments have smaller ones

	whole    *big.Int // an integer, bit-vector or Boolean constant
	fraction *big.Rat // a real constant
	bounds   Interval
}

// IsConst reports whether t is a constant.
func (t *Term) IsConst() bool { return t.Op == OpConst }

// IsTrue reports whether t is the constant true.
func (t *Term) IsTrue() bool { return t.Op == OpConst && t.Sort == Bool && t.whole.Sign() != 0 }

// IsFalse reports whether t is the constant false.
func (t *Term) IsFalse() bool { return t.Op == OpConst && t.Sort == Bool && t.whole.Sign() == 0 }

// Int returns the value of an integer constant, the unsigned value of a
// bit-vector, 0 or 1 for a Boolean, and otherwise nil. The caller must not change it.
func (t *Term) Int() *big.Int { return t.whole }

// Signed returns the value of a constant, reading a bit-vector as two's complement.
func (t *Term) Signed() *big.Int {
	if t.Sort.Kind == KindBits && t.whole.Bit(t.Sort.Width-1) == 1 {
		return new(big.Int).Sub(t.whole, Pow2(t.Sort.Width))
	}
	return t.whole
}

// Rat returns the value of any constant as a fraction. The caller must not change it.
func (t *Term) Rat() *big.Rat {
	if t.whole != nil {
		return new(big.Rat).SetInt(t.whole)
	}
	return t.fraction
}

// Bounds returns an interval that holds an integer term whenever its variables are in their ranges.
func (t *Term) Bounds() Interval { return t.bounds }

// Context makes terms. It and its terms belong to one goroutine.
type Context struct {
	True, False *Term

	terms    map[string]*Term
	vars     map[string]*Term
	sorts    map[string]*Sort
	widths   map[int]*Sort
	suffixes map[string]int
	selected map[[2]*Term]*Term // by array and index, where the array is a choice
	count    int
	key      []byte
}

// NewContext returns an empty Context.
func NewContext() *Context {
	c := &Context{
		terms: map[string]*Term{}, vars: map[string]*Term{}, sorts: map[string]*Sort{},
		widths: map[int]*Sort{}, suffixes: map[string]int{}, selected: map[[2]*Term]*Term{},
	}
	c.False, c.True = c.constant(Bool, zero), c.constant(Bool, one)
	return c
}

// Size is the number of terms made so far.
func (c *Context) Size() int { return c.count }

// BitsSort returns the sort of bit-vectors of a width.
func (c *Context) BitsSort(width int) *Sort {
	if c.widths[width] == nil {
		c.widths[width] = &Sort{Kind: KindBits, Width: width, text: fmt.Sprintf("(_ BitVec %d)", width)}
	}
	return c.widths[width]
}

// ArraySort returns the sort of total maps from index to elem.
func (c *Context) ArraySort(index, elem *Sort) *Sort {
	text := "(Array " + index.text + " " + elem.text + ")"
	if c.sorts[text] == nil {
		c.sorts[text] = &Sort{Kind: KindArray, Index: index, Elem: elem, text: text}
	}
	return c.sorts[text]
}

// Var returns the variable of a name, which must always have the same sort and must not be a word of SMT-LIB.
func (c *Context) Var(name string, sort *Sort) *Term {
	if c.vars[name] == nil {
		c.count++
		c.vars[name] = &Term{Op: OpVar, Sort: sort, Name: name, ID: c.count}
	}
	return c.vars[name]
}

// Fresh returns a new variable. Its name is hint, made safe, then "!" and a number.
func (c *Context) Fresh(hint string, sort *Sort) *Term {
	hint = safeName(hint)
	for {
		c.suffixes[hint]++
		if name := hint + "!" + strconv.Itoa(c.suffixes[hint]); c.vars[name] == nil {
			return c.Var(name, sort)
		}
	}
}

// Ranged returns a new integer variable that only takes values in an interval.
// Simplification relies on the range, so a Solver asserts it and a quantifier respects it.
func (c *Context) Ranged(hint string, within Interval) *Term {
	v := c.Fresh(hint, Int)
	v.bounds = within
	return v
}

// Like returns a new variable with the sort and the range of the variable v.
func (c *Context) Like(v *Term) *Term {
	fresh := c.Fresh(v.Hint(), v.Sort)
	fresh.bounds = v.bounds
	return fresh
}

// Ranges returns the formula that keeps each of vars in its range, for text that is sent to a solver raw.
func (c *Context) Ranges(vars ...*Term) *Term {
	var limits []*Term
	for _, v := range vars {
		if lo := v.bounds.Lo; lo != nil {
			limits = append(limits, c.make(OpLe, Bool, c.Int(lo), v))
		}
		if hi := v.bounds.Hi; hi != nil {
			limits = append(limits, c.make(OpLe, Bool, v, c.Int(hi)))
		}
	}
	return c.And(limits...)
}

// Bool returns a Boolean constant.
func (c *Context) Bool(b bool) *Term {
	if b {
		return c.True
	}
	return c.False
}

// Int returns an integer constant. The caller must not change n afterwards.
func (c *Context) Int(n *big.Int) *Term { return c.constant(Int, n) }

// Int64 returns an integer constant.
func (c *Context) Int64(n int64) *Term { return c.constant(Int, big.NewInt(n)) }

// Real returns a real constant. The caller must not change r afterwards.
func (c *Context) Real(r *big.Rat) *Term {
	c.key = append(append(c.key[:0], byte(OpConst), byte(KindReal)), r.RatString()...)
	return c.intern(Term{Sort: Real, fraction: r})
}

// Number returns n at any sort but an array's. A bit-vector wraps, a Boolean is true unless n is 0,
// and a float has the bits of n as a float64.
func (c *Context) Number(n *big.Int, sort *Sort) *Term {
	switch sort.Kind {
	case KindBool:
		return c.Bool(n.Sign() != 0)
	case KindReal:
		return c.Real(new(big.Rat).SetInt(n))
	case KindFloat:
		return c.FloatConst(math.Float64frombits(n.Uint64()), sort)
	case KindBits:
		if n.Sign() < 0 || n.BitLen() > sort.Width {
			n = new(big.Int).Mod(n, Pow2(sort.Width))
		}
	}
	return c.constant(sort, n)
}

// Zero returns 0, false, or an array of those.
func (c *Context) Zero(sort *Sort) *Term {
	if sort.Kind == KindArray {
		return c.Filled(sort, c.Zero(sort.Elem))
	}
	return c.Number(zero, sort)
}

// Apply applies an uninterpreted function, which must always have the same signature.
func (c *Context) Apply(name string, result *Sort, args ...*Term) *Term {
	if len(args) == 0 {
		return c.Var(name, result)
	}
	return c.node(Term{Op: OpApply, Sort: result, Name: name, Args: args})
}

func (c *Context) constant(sort *Sort, n *big.Int) *Term {
	c.key = binary.AppendUvarint(append(c.key[:0], byte(OpConst), byte(sort.Kind)), uint64(sort.Width))
	c.key = append(c.key, byte(n.Sign()))
	for _, word := range n.Bits() {
		c.key = binary.AppendUvarint(c.key, uint64(word))
	}
	return c.intern(Term{Sort: sort, whole: n})
}

// make returns a term as it stands, with no simplification.
func (c *Context) make(op Op, sort *Sort, args ...*Term) *Term {
	return c.node(Term{Op: op, Sort: sort, Args: args})
}

func (c *Context) node(t Term) *Term {
	c.key = binary.AppendUvarint(append(c.key[:0], byte(t.Op)), uint64(t.Low))
	c.key = binary.AppendUvarint(c.key, uint64(len(t.Args)))
	for _, arg := range t.Args {
		c.key = binary.AppendUvarint(c.key, uint64(arg.ID))
	}
	c.key = append(append(c.key, t.Sort.text...), t.Name...)
	return c.intern(t)
}

// intern returns the term known under c.key, which is t if there is none yet.
func (c *Context) intern(t Term) *Term {
	if known := c.terms[string(c.key)]; known != nil {
		return known
	}
	fresh := new(t)
	c.count++
	fresh.ID = c.count
	if t.Sort == Int {
		fresh.bounds = boundsOf(fresh)
	}
	c.terms[string(c.key)] = fresh
	return fresh
}

var (
	zero     = big.NewInt(0)
	one      = big.NewInt(1)
	minusOne = big.NewInt(-1)
)

// Pow2 returns 2 to the power n.
func Pow2(n int) *big.Int { return new(big.Int).Lsh(one, uint(n)) }
