package machine

import (
	"cmp"
	"math"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/flow"
)

// Value is the content of a register or a cell. A machine integer or a float
// is its bits in n, and a pointer, or the integer of one, is an offset n into ref. An unbounded number
// is n, or if it does not fit there ref.number, with n zero.
type Value struct {
	N   int64
	Ref *Object
}

// farAway is an offset outside every object.
const farAway = math.MaxInt64 / 2

func ValueOf(t *core.Type, x core.Number) Value {
	if n, ok := x.Int64(); ok {
		if t == core.Pointer32 {
			n = int64(int32(n))
		}
		return Value{N: n}
	}
	if t == core.Integer || t == core.Rational {
		return Value{Ref: &Object{number: &x}}
	}
	return Value{N: int64(arith.LowBits(x))}
}

func Truth(b bool) Value {
	if b {
		return Value{N: 1}
	}
	return Value{}
}

func (v Value) isBig() bool { return v.Ref != nil && v.Ref.number != nil }

// IsAddress reports whether v points to an object or a function.
func (v Value) IsAddress() bool { return v.Ref != nil && v.Ref.number == nil }

func (v Value) number(t *core.Type) core.Number {
	switch {
	case v.isBig():
		return *v.Ref.number
	case t == core.Uint64:
		return core.Uint(uint64(v.N))
	}
	return core.Int(v.N)
}

// count returns an integer as a size, which is huge if it does not fit.
func (v Value) count(t *core.Type) int64 {
	if v.Ref == nil && (v.N >= 0 || t != core.Uint64) {
		return v.N
	}
	return int64(v.number(t).Cmp(core.Number{})) * farAway
}

func (v Value) plus(bytes int64) Value { return Value{v.N + bytes, v.Ref} }

// compare decides a jump on two values with different references.
func (m *Machine) compare(t *Thread, op opcode, x, y Value) bool {
	var order int
	if x.isBig() || y.isBig() {
		order = x.number(core.Rational).Cmp(y.number(core.Rational))
	} else if op == opJumpEq || op == opJumpNe {
		order = 1
	} else {
		m.Approximate(t, "pointers into different objects are ordered")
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
func (m *Machine) addressBits() int {
	if m.Program.Core.Pointer == core.Pointer32 {
		return 20
	}
	return 32
}

// integerOf makes up an address for a pointer, from which pointerAt can find it again.
func (m *Machine) integerOf(p Value) int64 {
	o := p.Ref
	if o == nil {
		return p.N
	}
	m.Memory.Expose(o)
	if o.address == 0 {
		m.exposed = append(m.exposed, o)
		o.address = int32(len(m.exposed))
	}
	return int64(o.address)<<m.addressBits() + p.N
}

func (m *Machine) pointerAt(t *Thread, address int64) Value {
	i := address >> m.addressBits()
	if i < 1 || i > int64(len(m.exposed)) {
		return Value{N: address}
	}
	m.Approximate(t, "an integer is converted to a pointer")
	return Value{address - i<<m.addressBits(), m.exposed[i-1]}
}

// compute does an operation that has no instruction of its own.
func (m *Machine) compute(t *Thread, in *instr, r []Value) Stop {
	e, b, c := m.expressions[in.k], r[in.b], r[in.c]
	var result Value
	switch x := e.x.(type) {
	case *flow.Overflows:
		_, fault := apply(x.X, b, c)
		result = Truth(fault == core.FaultOverflow)
	case *flow.SameObject:
		result = Truth(b.Ref == c.Ref)
	case *flow.Distance:
		n, _ := arith.Convert(core.Int64, x.Type, core.Int((b.N-c.N)/nonZero(x.Stride)))
		result = ValueOf(x.Type, n)
	case *flow.Intrinsic:
		var known bool
		if result, known = intrinsic(x, e.args, r); !known {
			return m.Exceed(t, "%s is not modelled", x.Name)
		}
	case *flow.Convert:
		result = m.convert(t, x, b)
	default:
		if b.IsAddress() || c.IsAddress() {
			result = m.derive(t, x.(*flow.Binary), b, c)
			break
		}
		if test, ok := x.(*flow.Binary); ok && flow.TypeOf(test.X) == core.Thread {
			m.Memory.Compares(b, c)
			b.N, c.N = int64(ThreadOf(b)), int64(ThreadOf(c))
		}
		n, _ := apply(x, b, c)
		result = ValueOf(flow.TypeOf(x), n)
	}
	if result.isBig() {
		n := result.Ref.number.BigRat()
		if n.Num().BitLen() > limit.NumberBits || !n.IsInt() && n.Denom().BitLen() > limit.NumberBits {
			return m.Exceed(t, "a number has more than %d bits", limit.NumberBits)
		}
		if m.Budget.Spent() {
			return m.Exceed(t, "%v", m.Budget.Err())
		}
	}
	r[in.a] = result
	return Proceed
}

// apply does the top operation of x, a Unary, Binary or Convert, on numbers.
func apply(x flow.Expr, b, c Value) (core.Number, core.Fault) {
	switch x := x.(type) {
	case *flow.Unary:
		t := flow.TypeOf(x.X)
		return arith.Unary(x.Op, t, b.number(t))
	case *flow.Binary:
		t := flow.TypeOf(x.X)
		shiftsLeft := x.Op == core.Shl || x.Op == core.ShlSign
		if t == core.Integer && shiftsLeft && c.count(flow.TypeOf(x.Y)) > limit.NumberBits {
			c = Value{N: limit.NumberBits} // which is past the limit too
		}
		return arith.Binary(x.Op, t, b.number(t), c.number(flow.TypeOf(x.Y)))
	}
	convert := x.(*flow.Convert)
	from := flow.TypeOf(convert.X)
	return arith.Convert(from, convert.Type, b.number(from))
}

func (m *Machine) convert(t *Thread, x *flow.Convert, v Value) Value {
	if v.IsAddress() && x.Type == core.Pointer64 {
		return v
	}
	if v.IsAddress() {
		m.Approximate(t, "the address of an object is converted to an integer")
		v = Value{N: m.integerOf(v)}
	}
	if flow.TypeOf(x.X) == core.Thread && v.N != 0 {
		m.Memory.Compares(v, m.ThreadValue(ThreadOf(v), HandleTag)) // its number is that of its handle
		v.N = int64(ThreadOf(v)) + 1
	}
	n, _ := apply(x, v, v)
	if v = ValueOf(x.Type, n); x.Type.Kind == core.KindPointer {
		return m.pointerAt(t, v.N)
	}
	if x.Type == core.Thread && v.N > 0 {
		return m.ThreadValue(ThreadOf(v), HandleTag)
	}
	return v
}

func intrinsic(x *flow.Intrinsic, registers []int32, r []Value) (Value, bool) {
	args := make([]core.Number, len(registers))
	for i, register := range registers {
		args[i] = r[register].number(flow.TypeOf(x.Args[i]))
	}
	n, known := arith.Intrinsic(x.Name, flow.TypeOf(x.Args[0]), args)
	return ValueOf(x.Type, n), known
}

// Read does an Input on an input that is given.
func Read(from arith.Reader, op *flow.Input) Value {
	return ValueOf(op.Dst.Type, arith.Read(from, op.Mode, op.Dst.Type))
}

// AppendText appends the output of the Print in hand.
func (m *Machine) AppendText(text []byte, t *Thread, op *flow.Print) []byte {
	operands := 0
	for _, item := range op.Items {
		if item.X == nil {
			text = append(text, item.Text...)
			continue
		}
		v := m.Operand(t, operands)
		operands++
		if v.IsAddress() {
			m.Approximate(t, "the address of an object is printed")
			v = Value{N: m.integerOf(v)}
		}
		typ := flow.TypeOf(item.X)
		text = append(text, arith.Format(item.Format, typ, v.number(typ))...)
	}
	return text
}

// Status returns the status of the Exit in hand, which must have one.
func (m *Machine) Status(t *Thread, op *flow.Exit) int {
	n, _ := arith.Convert(flow.TypeOf(op.Status), core.Int32, m.Operand(t, 0).number(flow.TypeOf(op.Status)))
	return int(ValueOf(core.Int32, n).N)
}

// ForgetAddresses starts the making up of addresses afresh, for a new run.
func (m *Machine) ForgetAddresses() {
	for _, o := range m.exposed {
		o.address = 0
	}
	m.exposed = nil
}

// Bind gives o a name, and with it the made-up address of the last object that had that name.
func (m *Machine) Bind(o *Object, name int32) {
	for int(name) >= len(m.named) {
		m.named = append(m.named, nil)
	}
	if old := m.named[name]; old != nil {
		o.address = old.address
	}
	if o.address != 0 {
		m.exposed[o.address-1] = o
	}
	m.named[name], o.Name = o, name
}
