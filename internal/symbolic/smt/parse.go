package smt

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// widestBits is the widest bit-vector that a reply may name.
const widestBits = 4096

// Parse turns a solver's term into a Term. A name is looked up in scope, which
// may be nil, and then among c's variables.
func (c *Context) Parse(s Sexpr, scope map[string]*Term) (t *Term, err error) {
	defer catch(&err)
	return (&parser{c: c, outer: scope, bound: map[string][]*Term{}}).term(s), nil
}

// ParseDefinition returns the body of (define-fun name (params) sort body), with args for its parameters.
func (c *Context) ParseDefinition(s Sexpr, args []*Term) (*Term, error) {
	if s.Head() != "define-fun" || len(s.List) != 5 || len(s.List[2].List) != len(args) {
		return nil, errMalformed
	}
	scope := map[string]*Term{}
	for i, param := range s.List[2].List {
		scope[param.Head()] = args[i]
	}
	return c.Parse(s.List[4], scope)
}

type parser struct {
	c     *Context
	outer map[string]*Term
	bound map[string][]*Term
}

// unreadable unwinds the parser.
type unreadable struct{ what string }

func catch(err *error) {
	switch failure := recover().(type) {
	case nil:
	case unreadable:
		*err = fmt.Errorf("the solver's reply has a term that cannot be read: %.40s", failure.what)
	default:
		panic(failure)
	}
}

func need(ok bool, what string) {
	if !ok {
		panic(unreadable{what})
	}
}

func (p *parser) term(s Sexpr) *Term {
	if s.Atom != "" {
		return p.atom(s.Atom)
	}
	need(len(s.List) >= 2, "a short list")
	switch name := s.Head(); name {
	case "let", "forall", "exists":
		need(len(s.List) == 3, name)
		return p.binder(name, s.List[1].List, s.List[2])
	case "!":
		return p.term(s.List[1])
	case "_":
		if t := p.special(s); t != nil {
			return t
		}
		need(len(s.List) == 3 && strings.HasPrefix(s.List[1].Atom, "bv"), s.List[1].Atom)
		return p.c.Number(natural(s.List[1].Atom[2:], 10), p.bits(index(s.List[2])))
	}
	args := make([]*Term, len(s.List)-1)
	for i, arg := range s.List[1:] {
		args[i] = p.term(arg)
	}
	if s.Head() == "" {
		need(len(args) == 1, "an indexed operator")
		return p.indexed(s.List[0], args[0])
	}
	return p.apply(s.Head(), args)
}

func natural(digits string, base int) *big.Int {
	n, ok := new(big.Int).SetString(digits, base)
	need(ok && n.Sign() >= 0, digits)
	return n
}

func index(s Sexpr) int {
	n, err := strconv.Atoi(s.Atom)
	need(err == nil && 0 <= n && n <= widestBits, s.Atom)
	return n
}

func (p *parser) bits(width int) *Sort {
	need(0 < width && width <= widestBits, "a width")
	return p.c.BitsSort(width)
}

func (p *parser) atom(text string) *Term {
	switch {
	case len(p.bound[text]) > 0:
		return p.bound[text][len(p.bound[text])-1]
	case p.outer[text] != nil:
		return p.outer[text]
	case p.c.vars[text] != nil:
		return p.c.vars[text]
	case text == "true" || text == "false":
		return p.c.Bool(text == "true")
	case strings.HasPrefix(text, "#x"):
		return p.c.Number(natural(text[2:], 16), p.bits(4*len(text[2:])))
	case strings.HasPrefix(text, "#b"):
		return p.c.Number(natural(text[2:], 2), p.bits(len(text[2:])))
	}
	if whole, decimals, ok := strings.Cut(text, "."); ok {
		return p.c.Real(
			new(big.Rat).SetFrac(natural(whole+decimals, 10), natural("1"+strings.Repeat("0", len(decimals)), 10)),
		)
	}
	return p.c.Int(natural(text, 10))
}

func (p *parser) sort(s Sexpr) *Sort {
	for _, sort := range []*Sort{Bool, Int, Real} {
		if s.Atom == sort.text {
			return sort
		}
	}
	need(len(s.List) == 3, "a sort")
	if s.Head() == "Array" {
		return p.c.ArraySort(p.sort(s.List[1]), p.sort(s.List[2]))
	}
	need(s.List[1].Atom == "BitVec", "a sort")
	return p.bits(index(s.List[2]))
}

func (p *parser) binder(name string, bindings []Sexpr, body Sexpr) *Term {
	values := make([]*Term, len(bindings))
	for i, b := range bindings {
		need(len(b.List) == 2, name)
		if name == "let" {
			values[i] = p.term(b.List[1])
		} else {
			values[i] = p.c.Fresh("k", p.sort(b.List[1]))
		}
	}
	for i, b := range bindings {
		p.bound[b.Head()] = append(p.bound[b.Head()], values[i])
	}
	t := p.term(body)
	for _, b := range bindings {
		p.bound[b.Head()] = p.bound[b.Head()][:len(p.bound[b.Head()])-1]
	}
	if name == "let" {
		return t
	}
	need(t.Sort == Bool, name)
	return p.c.quantify(Op(slices.Index(opNames[:], name)), values, t)
}

// indexed applies (as const S) or (_ name i …).
func (p *parser) indexed(op Sexpr, arg *Term) *Term {
	need(len(op.List) >= 3, "an indexed operator")
	name, width := op.List[1].Atom, arg.Sort.Width
	switch name {
	case "const":
		sort := p.sort(op.List[2])
		need(sort.Elem == arg.Sort, name)
		return p.c.Filled(sort, arg)
	case "int2bv", "int_to_bv":
		need(arg.Sort == Int, name)
		return p.c.ToBits(arg, p.bits(index(op.List[2])).Width)
	case "extract":
		high, low := index(op.List[2]), index(op.List[len(op.List)-1])
		need(low <= high && high < width, name)
		return p.c.Extract(arg, low, high-low+1)
	}
	need((name == "zero_extend" || name == "sign_extend") && width > 0, name)
	return p.c.Resize(arg, p.bits(width+index(op.List[2])).Width, name == "sign_extend")
}

// derived are the comparisons that are an operator of ours, swapped or negated.
var derived = map[string]struct {
	base         string
	swap, negate bool
}{
	">=": {"<=", true, false}, "<": {"<=", true, true}, ">": {"<=", false, true},
	"bvuge": {"bvule", true, false}, "bvult": {"bvule", true, true}, "bvugt": {"bvule", false, true},
	"bvsge": {"bvsle", true, false}, "bvslt": {"bvsle", true, true}, "bvsgt": {"bvsle", false, true},
	"distinct": {"=", false, true}, "xor": {"=", false, true}, "iff": {"=", false, false},
}

func (p *parser) apply(name string, args []*Term) *Term {
	first := args[0]
	if d, ok := derived[name]; ok {
		need(len(args) == 2, name)
		if d.swap {
			slices.Reverse(args)
		}
		return p.c.Eq(p.apply(d.base, args), p.c.Bool(!d.negate))
	}
	switch name {
	case "=>":
		need(len(args) == 2, name)
		return p.apply("or", []*Term{p.apply("not", args[:1]), args[1]})
	case "-":
		need(all(args, isNumber), name)
		if len(args) == 1 {
			return p.c.Neg(first)
		}
		return p.apply("+", []*Term{first, p.c.Neg(p.apply("+", args[1:]))})
	case "bvneg", "bvnot":
		need(len(args) == 1 && first.Sort.Kind == KindBits, name)
		if name == "bvneg" {
			return p.c.Neg(first)
		}
		return p.c.Bits(OpBVXor, first, p.c.Number(minusOne, first.Sort))
	case "fp":
		return p.floatOfParts(args)
	case "bv2int":
		name = "bv2nat"
	}
	op := slices.Index(
		opNames[:],
		strings.TrimSuffix(name, "_i"),
	) // Z3's name for a division that it knows is not by zero
	need(op > 0, name)
	return p.operator(Op(op), args)
}

func isNumber(t *Term) bool { return t.Sort == Int || t.Sort == Real }

func (p *parser) operator(op Op, args []*Term) *Term {
	if op == OpQuotient || slices.ContainsFunc(args, func(t *Term) bool { return t.Sort == Real }) && op != OpStore {
		for i, arg := range args {
			if arg.Sort == Int {
				args[i] = p.c.ToReal(arg)
			}
		}
	}
	if len(args) > 2 && (op == OpMul || op == OpConcat || commutes(op)) {
		t := args[0]
		for _, arg := range args[1:] {
			t = p.operator(op, []*Term{t, arg})
		}
		return t
	}
	need(wellSorted(op, args), opNames[op])
	return p.c.build(op, args)
}

func wellSorted(op Op, args []*Term) bool {
	sort, n := args[0].Sort, len(args)
	alike := all(args, func(t *Term) bool { return t.Sort == sort })
	switch op {
	case OpNot:
		return n == 1 && sort == Bool
	case OpAnd, OpOr:
		return alike && sort == Bool
	case OpIte:
		return n == 3 && sort == Bool && args[1].Sort == args[2].Sort
	case OpEq:
		return n == 2 && alike
	case OpAdd:
		return alike && isNumber(args[0])
	case OpLe, OpMul, OpQuotient:
		return n == 2 && alike && isNumber(args[0])
	case OpDiv, OpMod:
		return n == 2 && alike && sort == Int
	case OpToReal:
		return n == 1 && sort == Int
	case OpFloor:
		return n == 1 && sort == Real
	case OpSelect:
		return n == 2 && sort.Index == args[1].Sort
	case OpStore:
		return n == 3 && sort.Index == args[1].Sort && sort.Elem == args[2].Sort
	case OpConcat:
		return n == 2 && sort.Width > 0 && args[1].Sort.Width > 0 && sort.Width+args[1].Sort.Width <= widestBits
	case OpToNat:
		return n == 1 && sort.Width > 0
	}
	return op >= OpBVAdd && n == 2 && alike && sort.Width > 0
}
