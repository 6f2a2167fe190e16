package smt

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Floats are those of SMT-LIB's FloatingPoint theory, which is IEEE 754 with one NaN. So Eq is identity, under
// which NaN is itself and the two zeros differ; C's == is FloatEq. A constant holds the bits of its float64.

// The sorts of floats.
var (
	Float32 = &Sort{Kind: KindFloat, text: "(_ FloatingPoint 8 24)"}
	Float64 = &Sort{Kind: KindFloat, text: "(_ FloatingPoint 11 53)"}
)

// FloatOp is an operation on floats, as SMT-LIB spells it with its rounding mode.
type FloatOp string

// The operations. Arithmetic rounds to the nearest, and ties to even.
const (
	FloatAdd   FloatOp = "fp.add RNE"
	FloatSub   FloatOp = "fp.sub RNE"
	FloatMul   FloatOp = "fp.mul RNE"
	FloatDiv   FloatOp = "fp.div RNE"
	FloatSqrt  FloatOp = "fp.sqrt RNE"
	FloatNeg   FloatOp = "fp.neg"
	FloatAbs   FloatOp = "fp.abs"
	FloatFloor FloatOp = "fp.roundToIntegral RTN"
	FloatCeil  FloatOp = "fp.roundToIntegral RTP"
	FloatTrunc FloatOp = "fp.roundToIntegral RTZ"
	FloatRound FloatOp = "fp.roundToIntegral RNA"
	FloatRint  FloatOp = "fp.roundToIntegral RNE"
	FloatEq    FloatOp = "fp.eq"
	FloatLt    FloatOp = "fp.lt"
	FloatLe    FloatOp = "fp.leq"
)

// The conversions, which also take the sort of their result.
const (
	floatOfFloat    FloatOp = "float"
	floatOfSigned   FloatOp = "signed"
	floatOfUnsigned FloatOp = "unsigned"
	floatToSigned   FloatOp = "fp.to_sbv"
	floatToUnsigned FloatOp = "fp.to_ubv"
)

var (
	unaryFloatOps = map[FloatOp]func(float64) float64{
		FloatSqrt: math.Sqrt, FloatNeg: func(a float64) float64 { return -a }, FloatAbs: math.Abs,
		FloatFloor: math.Floor, FloatCeil: math.Ceil, FloatTrunc: math.Trunc, FloatRound: math.Round,
		FloatRint: math.RoundToEven, floatOfFloat: func(a float64) float64 { return a },
	}
	// A float64 has more than twice the digits of a float32, so to round twice gives the same as to round once.
	binaryFloatOps = map[FloatOp]func(a, b float64) float64{
		FloatAdd: func(a, b float64) float64 { return a + b },
		FloatSub: func(a, b float64) float64 { return a - b },
		FloatMul: func(a, b float64) float64 { return a * b },
		FloatDiv: func(a, b float64) float64 { return a / b },
	}
	floatComparisons = map[FloatOp]func(a, b float64) bool{
		FloatEq: func(a, b float64) bool { return a == b },
		FloatLt: func(a, b float64) bool { return a < b },
		FloatLe: func(a, b float64) bool { return a <= b },
	}
)

// FloatConst returns f, rounded to a sort of floats.
func (c *Context) FloatConst(f float64, sort *Sort) *Term {
	switch {
	case math.IsNaN(f):
		f = math.NaN()
	case sort == Float32:
		f = float64(float32(f))
	}
	bits := math.Float64bits(f)
	c.key = strconv.AppendUint(append(append(c.key[:0], byte(OpConst), byte(KindFloat)), sort.text...), bits, 16)
	return c.intern(Term{Sort: sort, whole: new(big.Int).SetUint64(bits)})
}

// Float64 returns the value of a constant float.
func (t *Term) Float64() float64 { return math.Float64frombits(t.whole.Uint64()) }

// Float applies an operation to one float, or to two of one sort.
func (c *Context) Float(op FloatOp, args ...*Term) *Term {
	if floatComparisons[op] != nil {
		return c.float(op, Bool, args...)
	}
	return c.float(op, args[0].Sort, args...)
}

// ToFloat rounds a float or a bit-vector to a sort of floats.
func (c *Context) ToFloat(t *Term, sort *Sort, signed bool) *Term {
	switch {
	case t.Sort == sort:
		return t
	case t.Sort.Kind == KindFloat:
		return c.float(floatOfFloat, sort, t)
	case signed:
		return c.float(floatOfSigned, sort, t)
	}
	return c.float(floatOfUnsigned, sort, t)
}

// FloatToBits truncates a float to a bit-vector. The result is unspecified where it does not fit.
func (c *Context) FloatToBits(t *Term, width int, signed bool) *Term {
	if signed {
		return c.float(floatToSigned, c.BitsSort(width), t)
	}
	return c.float(floatToUnsigned, c.BitsSort(width), t)
}

func (c *Context) float(op FloatOp, sort *Sort, args ...*Term) *Term {
	if !all(args, (*Term).IsConst) {
		return c.node(Term{Op: OpFloat, Sort: sort, Name: string(op), Args: args})
	}
	a, b := args[0], args[len(args)-1]
	switch {
	case unaryFloatOps[op] != nil:
		return c.FloatConst(unaryFloatOps[op](a.Float64()), sort)
	case binaryFloatOps[op] != nil:
		return c.FloatConst(binaryFloatOps[op](a.Float64(), b.Float64()), sort)
	case floatComparisons[op] != nil:
		return c.Bool(floatComparisons[op](a.Float64(), b.Float64()))
	case op == floatOfSigned:
		return c.nearestFloat(a.Signed(), sort)
	case op == floatOfUnsigned:
		return c.nearestFloat(a.whole, sort)
	}
	exact := new(big.Rat).SetFloat64(math.Trunc(a.Float64()))
	if exact == nil {
		return c.Zero(sort)
	}
	return c.Number(exact.Num(), sort)
}

func (c *Context) nearestFloat(n *big.Int, sort *Sort) *Term {
	exact := new(big.Rat).SetInt(n)
	if sort == Float32 {
		f, _ := exact.Float32()
		return c.FloatConst(float64(f), sort)
	}
	f, _ := exact.Float64()
	return c.FloatConst(f, sort)
}

// HasFloats reports whether some terms have a float in them.
func HasFloats(ts ...*Term) (found bool) {
	Walk(func(t *Term) bool {
		sort := t.Sort
		for sort.Kind == KindArray {
			sort = sort.Elem
		}
		found = found || sort.Kind == KindFloat
		return !found
	}, ts...)
	return found
}

// digits returns the widths of the exponent and the significand of a sort of floats, as in "8 24".
func digits(sort *Sort) string {
	return strings.TrimSuffix(strings.TrimPrefix(sort.text, "(_ FloatingPoint "), ")")
}

// floatHead returns what stands before the arguments of an OpFloat.
func floatHead(t *Term) string {
	switch op := FloatOp(t.Name); op {
	case floatOfFloat, floatOfSigned:
		return "(_ to_fp " + digits(t.Sort) + ") RNE"
	case floatOfUnsigned:
		return "(_ to_fp_unsigned " + digits(t.Sort) + ") RNE"
	case floatToSigned, floatToUnsigned:
		return "(_ " + t.Name + " " + strconv.Itoa(t.Sort.Width) + ") RTZ"
	}
	return t.Name
}

// floatLiteral writes a constant as its sign, exponent and significand.
func floatLiteral(t *Term) string {
	if t.whole.Sign() == 0 { // cvc5 takes no other form in a constant array
		return "(_ +zero " + digits(t.Sort) + ")"
	}
	bits, width, exponent := t.whole.Uint64(), 64, 11
	if t.Sort == Float32 {
		bits, width, exponent = uint64(math.Float32bits(float32(t.Float64()))), 32, 8
	}
	text := strconv.FormatUint(bits, 2)
	text = strings.Repeat("0", width-len(text)) + text
	return "(fp #b" + text[:1] + " #b" + text[1:1+exponent] + " #b" + text[1+exponent:] + ")"
}

var specialFloats = map[string]float64{
	"+zero": 0, "-zero": math.Copysign(0, -1), "+oo": math.Inf(1), "-oo": math.Inf(-1), "NaN": math.NaN(),
}

// special reads (_ +zero 8 24) and its like, and otherwise returns nil.
func (p *parser) special(s Sexpr) *Term {
	f, ok := specialFloats[s.List[1].Atom]
	switch {
	case !ok || len(s.List) != 4:
		return nil
	case s.List[2].Atom == "8":
		return p.c.FloatConst(f, Float32)
	}
	return p.c.FloatConst(f, Float64)
}

// floatOfParts reads the arguments of (fp sign exponent significand).
func (p *parser) floatOfParts(parts []*Term) *Term {
	isBits := func(t *Term) bool { return t.IsConst() && t.Sort.Kind == KindBits }
	need(len(parts) == 3 && all(parts, isBits), "fp")
	bits := p.c.Concat(parts[0], p.c.Concat(parts[1], parts[2]))
	if bits.Sort.Width == 32 {
		return p.c.FloatConst(float64(math.Float32frombits(uint32(bits.whole.Uint64()))), Float32)
	}
	need(bits.Sort.Width == 64, "fp")
	return p.c.FloatConst(bits.Float64(), Float64)
}
