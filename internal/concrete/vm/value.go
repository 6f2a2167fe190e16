package vm

import (
	"cmp"
	"math"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/flow"
)

// value is the content of a register or a cell. A machine integer or a float
// is its bits in n, and a pointer is an offset n into ref. An unbounded number
// is n, or if it does not fit there ref.number, with n zero.
type value struct {
	n   int64
	ref *object
}

// farAway is an offset outside every object.
const farAway = math.MaxInt64 / 2

func valueOf(t *core.Type, x core.Number) value {
	if n, ok := x.Int64(); ok {
		if t == core.Pointer32 {
			n = int64(int32(n))
		}
		return value{n: n}
	}
	if t == core.Integer || t == core.Rational {
		return value{ref: &object{number: &x}}
	}
	return value{n: int64(arith.LowBits(x))}
}

func truth(b bool) value {
	if b {
		return value{n: 1}
	}
	return value{}
}

func (v value) isBig() bool { return v.ref != nil && v.ref.number != nil }

// isAddress reports whether v points to an object or a function.
func (v value) isAddress() bool { return v.ref != nil && v.ref.number == nil }

func (v value) number(t *core.Type) core.Number {
	switch {
	case v.isBig():
		return *v.ref.number
	case t == core.Uint64:
		return core.Uint(uint64(v.n))
	}
	return core.Int(v.n)
}

// count returns an integer as a size, which is huge if it does not fit.
func (v value) count(t *core.Type) int64 {
	if v.ref == nil && (v.n >= 0 || t != core.Uint64) {
		return v.n
	}
	return int64(v.number(t).Cmp(core.Number{})) * farAway
}

func (v value) plus(bytes int64) value { return value{v.n + bytes, v.ref} }

// compare decides a jump on two values with different references.
func (m *machine) compare(t *thread, op opcode, x, y value) bool {
	var order int
	if x.isBig() || y.isBig() {
		order = x.number(core.Rational).Cmp(y.number(core.Rational))
	} else if op == opJumpEq || op == opJumpNe {
		order = 1
	} else {
		m.blur(t, "pointers into different objects are ordered")
		order = cmp.Compare(m.integerOf(x), m.integerOf(y))
	}
	switch op {
	case opJumpEq:
		return order == 0
	case opJumpNe:
		return order != 0
	case opJumpLt:
		return order < 0
	}
	return order <= 0
}

// addressBits is how many low bits of a made-up address hold the offset.
func (m *machine) addressBits() int {
	if m.program.Core.Pointer == core.Pointer32 {
		return 20
	}
	return 32
}

// integerOf makes up an address for a pointer, from which pointerAt can find it again.
func (m *machine) integerOf(p value) int64 {
	o := p.ref
	if o == nil {
		return p.n
	}
	m.watcher.expose(o)
	if o.address == 0 {
		m.exposed = append(m.exposed, o)
		o.address = int32(len(m.exposed))
	}
	return int64(o.address)<<m.addressBits() + p.n
}

func (m *machine) pointerAt(t *thread, address int64) value {
	i := address >> m.addressBits()
	if i < 1 || i > int64(len(m.exposed)) {
		return value{n: address}
	}
	m.blur(t, "an integer is converted to a pointer")
	return value{address - i<<m.addressBits(), m.exposed[i-1]}
}

// compute does an operation that has no instruction of its own.
func (m *machine) compute(t *thread, in *instr, r []value) stop {
	e, b, c := m.expressions[in.k], r[in.b], r[in.c]
	var result value
	switch x := e.x.(type) {
	case *flow.Overflows:
		_, fault := apply(x.X, b, c)
		result = truth(fault == core.FaultOverflow)
	case *flow.SameObject:
		result = truth(b.ref == c.ref)
	case *flow.Distance:
		n, _ := arith.Convert(core.Int64, x.Type, core.Int((b.n-c.n)/nonZero(x.Stride)))
		result = valueOf(x.Type, n)
	case *flow.Intrinsic:
		var known bool
		if result, known = intrinsic(x, e.args, r); !known {
			return m.exceed(t, "%s is not modelled", x.Name)
		}
	case *flow.Convert:
		result = m.convert(t, x, b)
	default:
		if binary, ok := x.(*flow.Binary); ok && flow.TypeOf(binary.X) == core.Thread {
			m.watcher.compares(b, c)
			b.n, c.n = int64(threadOf(b)), int64(threadOf(c))
		}
		n, _ := apply(x, b, c)
		result = valueOf(flow.TypeOf(x), n)
	}
	if result.isBig() {
		if n := result.ref.number.BigRat(); n.Num().BitLen() > limit.NumberBits || !n.IsInt() && n.Denom().BitLen() > limit.NumberBits {
			return m.exceed(t, "a number has more than %d bits", limit.NumberBits)
		}
		if m.budget.Spent() {
			return m.exceed(t, "%v", m.budget.Err())
		}
	}
	r[in.a] = result
	return proceed
}

// apply does the top operation of x, a Unary, Binary or Convert, on numbers.
func apply(x flow.Expr, b, c value) (core.Number, core.Fault) {
	switch x := x.(type) {
	case *flow.Unary:
		t := flow.TypeOf(x.X)
		return arith.Unary(x.Op, t, b.number(t))
	case *flow.Binary:
		t := flow.TypeOf(x.X)
		if t == core.Integer && (x.Op == core.Shl || x.Op == core.ShlSign) && c.count(flow.TypeOf(x.Y)) > limit.NumberBits {
			c = value{n: limit.NumberBits} // which is past the limit too
		}
		return arith.Binary(x.Op, t, b.number(t), c.number(flow.TypeOf(x.Y)))
	}
	convert := x.(*flow.Convert)
	from := flow.TypeOf(convert.X)
	return arith.Convert(from, convert.Type, b.number(from))
}

func (m *machine) convert(t *thread, x *flow.Convert, v value) value {
	if v.isAddress() {
		m.blur(t, "the address of an object is converted to an integer")
		v = value{n: m.integerOf(v)}
	}
	if flow.TypeOf(x.X) == core.Thread && v.n != 0 {
		m.watcher.compares(v, m.threadValue(threadOf(v), handleTag)) // its number is that of its handle
		v.n = int64(threadOf(v)) + 1
	}
	n, _ := apply(x, v, v)
	if v = valueOf(x.Type, n); x.Type.Kind == core.KindPointer {
		return m.pointerAt(t, v.n)
	}
	return v
}

func intrinsic(x *flow.Intrinsic, registers []int32, r []value) (value, bool) {
	args := make([]core.Number, len(registers))
	for i, register := range registers {
		args[i] = r[register].number(flow.TypeOf(x.Args[i]))
	}
	n, known := arith.Intrinsic(x.Name, flow.TypeOf(x.Args[0]), args)
	return valueOf(x.Type, n), known
}

// read does an Input on an input that is given.
func read(from arith.Reader, op *flow.Input) value {
	return valueOf(op.Dst.Type, arith.Read(from, op.Mode, op.Dst.Type))
}

// appendText appends the output of the Print in hand.
func (m *machine) appendText(text []byte, t *thread, op *flow.Print) []byte {
	operands := 0
	for _, item := range op.Items {
		if item.X == nil {
			text = append(text, item.Text...)
			continue
		}
		v := m.operand(t, operands)
		operands++
		if v.isAddress() {
			m.blur(t, "the address of an object is printed")
			v = value{n: m.integerOf(v)}
		}
		typ := flow.TypeOf(item.X)
		text = append(text, arith.Format(item.Format, typ, v.number(typ))...)
	}
	return text
}

// status returns the status of the Exit in hand, which must have one.
func (m *machine) status(t *thread, op *flow.Exit) int {
	n, _ := arith.Convert(flow.TypeOf(op.Status), core.Int32, m.operand(t, 0).number(flow.TypeOf(op.Status)))
	return int(valueOf(core.Int32, n).n)
}
