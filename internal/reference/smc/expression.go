package smc

import (
	"cmp"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
)

// expression takes the first step of an expression or a place. Each leaves exactly one value.
func (m mover) expression(n core.Node) rule {
	switch x := n.(type) {
	case *core.Const:
		m.push(scalar(x.Type, x.Value))
		return "const"
	case *core.Idn:
		m.push(value{object: m.lookup(x.Var)})
		return "idn"
	case *core.FuncAddr:
		m.push(value{fn: x.Func, typ: x.Type})
		return "addr"
	case *core.Self:
		m.push(threadValue(m.t))
		return "self"
	case *core.Cond:
		m.then(eval(x.If), item{op: opSettle, n: len(m.log)}, item{op: opApply, node: x})
		return "cond"
	case *core.Comma:
		m.then(eval(x.First), item{op: opDrop}, item{op: opSettle, n: len(m.log)}, eval(x.Then))
		return "comma"
	case *core.Do:
		return m.do(x)
	}
	return m.operands(n)
}

func threadValue(t *thread) value { return scalar(core.Thread, core.Int(int64(t.id+1))) }

func (m mover) lookup(v *core.Var) *object {
	switch v.Storage {
	case core.Global:
		return m.globals[v]
	case core.PerThread:
		return m.t.own[v]
	}
	return m.t.top().env[v]
}

// apply is the rule of a node whose operands have been evaluated.
func (m mover) apply(it item) rule {
	switch x := it.node.(type) {
	case core.Place:
		return m.place(x)
	case *core.Load:
		m.push(m.load(m.pop(), core.TypeOf(x), x.Lenient))
		return "load"
	case *core.Assign:
		v, at := m.pop(), m.pop()
		m.assign(at, v, x.Order, it.n)
		m.push(v)
		return "assign"
	case *core.Update:
		return m.update(x, it)
	case *core.Call:
		m.settle(it.n)
		return m.call(x)
	case *core.Spawn:
		return m.spawn(x)
	case core.Expr:
		return m.compute(x)
	}
	return m.perform(it.node)
}

func (m mover) place(p core.Place) rule {
	switch p := p.(type) {
	case *core.Field:
		m.push(m.moved(m.pop(), core.Int(p.Member.Offset), 1))
		return "field"
	case *core.Index:
		i, array, t := m.pop().number, m.pop(), core.TypeOf(p.Array)
		last := t.Len - 1
		if !m.done() {
			if _, addressOnly := m.peek().node.(*core.AddrOf); addressOnly && m.peek().op == opApply {
				last++
			}
		}
		if t.Len > 0 && (i.Cmp(core.Int(0)) < 0 || i.Cmp(core.Int(last)) > 0) {
			m.fault(
				m.t,
				core.FaultMemory,
				"index %s is outside %s, which has %d elements",
				i,
				array.placeName(t),
				t.Len,
			)
		}
		m.push(m.moved(array, i, t.Elem.Size))
		return "index"
	}
	m.values[len(m.values)-1].typ = nil
	return "deref"
}

func (m mover) moved(p value, index core.Number, stride int64) value {
	bytes, _ := arith.Binary(core.Mul, core.Integer, index, core.Int(stride))
	p.number, _ = arith.Binary(core.Add, core.Integer, p.number, bytes)
	if !p.isAddress() {
		p.number = arith.Wrap(m.Program.Pointer, arith.LowBits(p.number))
	}
	return p
}

func (m mover) compute(x core.Expr) rule {
	switch x := x.(type) {
	case *core.AddrOf:
		m.values[len(m.values)-1].typ = x.Type
		return "addr"
	case *core.Cond:
		if m.pop().isTrue() {
			m.then(eval(x.Then))
			return "cond-true"
		}
		m.then(eval(x.Else))
		return "cond-false"
	case *core.Unary:
		a := m.pop()
		n, fault := arith.Unary(x.Op, a.typ, a.number)
		m.arithmetic(
			fault,
			func() string { return "the negation of " + a.number.String() + " does not fit in " + a.typ.String() },
		)
		m.push(scalar(a.typ, n))
		return rule(x.Op.String())
	case *core.Binary:
		b, a := m.pop(), m.pop()
		m.push(m.binary(x.Op, a, b))
		return rule(x.Op.String())
	case *core.Offset:
		i, p := m.pop(), m.pop()
		m.push(m.moved(p, i.number, x.Stride))
		return "offset"
	case *core.Distance:
		return m.distance(x)
	case *core.Aligned:
		m.push(scalar(core.Bool, core.Truth(arith.LowBits(m.pop().number)%uint64(x.To) == 0)))
		return "aligned"
	case *core.Convert:
		m.push(m.convert(m.pop(), x.Type))
		return "convert"
	case *core.Intrinsic:
		return m.intrinsic(x)
	}
	return m.query(x)
}

var symbols = map[core.Op]string{
	core.Add:     "+",
	core.Sub:     "-",
	core.Mul:     "*",
	core.Div:     "/",
	core.Rem:     "%",
	core.Shl:     "<<",
	core.ShlSign: "<<",
	core.Shr:     ">>",
}

func (m mover) binary(op core.Op, a, b value) value {
	if a.isAddress() || b.isAddress() {
		if a.object != b.object || a.fn != b.fn {
			a.number, b.number = m.address(a), m.address(b)
			if op == core.Eq || op == core.Ne {
				a.number, b.number = core.Int(0), core.Int(1)
			}
		}
	}
	if m.tooBig(op, a, b) {
		m.stop(m.t, unmodelled, "a number grows past the limit of %d bits", limit.NumberBits)
		return a
	}
	n, fault := arith.Binary(op, a.typ, a.number, b.number)
	m.arithmetic(fault, func() string {
		text := a.number.String() + " " + symbols[op] + " " + b.number.String()
		if fault == core.FaultDivZero {
			return "division by zero: " + text
		}
		return text + " overflows " + a.typ.String()
	})
	if op.Compares() {
		return scalar(core.Bool, n)
	}
	return scalar(a.typ, n)
}

func (m mover) tooBig(op core.Op, a, b value) bool {
	if a.typ != core.Integer && a.typ != core.Rational {
		return false
	}
	if op == core.Shl || op == core.ShlSign {
		return b.number.Cmp(core.Int(limit.NumberBits)) > 0
	}
	_, small := a.number.Int64()
	return !small && a.number.BigInt().BitLen() > limit.NumberBits
}

// arithmetic raises an operator's fault, unless it is an overflow and those wrap.
func (m mover) arithmetic(fault core.Fault, message func() string) {
	if fault == core.FaultDivZero || fault != "" && m.Faults[fault] {
		m.fault(m.t, fault, "%s", message())
	}
}

func (m mover) distance(x *core.Distance) rule {
	b, a := m.pop(), m.pop()
	if a.object != b.object {
		m.fault(
			m.t,
			core.FaultMemory,
			"%s and %s point into different objects, so they cannot be subtracted",
			a.text(),
			b.text(),
		)
	}
	bytes, _ := arith.Binary(core.Sub, core.Integer, a.number, b.number)
	count, _ := arith.Binary(core.Div, core.Integer, bytes, core.Int(x.Stride))
	m.push(m.convert(scalar(core.Integer, count), x.Type))
	return "distance"
}

func (m mover) convert(v value, to *core.Type) value {
	switch {
	case v.typ == to:
		return v
	case v.isAddress() && to == core.Bool:
		return scalar(to, core.Truth(true))
	case v.isAddress():
		v.number = m.address(v)
	}
	n, fault := arith.Convert(v.typ, to, v.number)
	m.arithmetic(fault, func() string { return v.number.Text(v.typ) + " does not fit in " + to.String() })
	if to.Kind == core.KindPointer {
		return m.pointerAt(n)
	}
	return scalar(to, n)
}

func (m mover) intrinsic(x *core.Intrinsic) rule {
	var args []core.Number
	var first *core.Type
	for _, arg := range m.popAll(len(x.Args)) {
		args, first = append(args, m.address(arg)), cmp.Or(first, arg.typ)
	}
	n, known := arith.Intrinsic(x.Name, first, args)
	if !known {
		m.stop(m.t, unmodelled, "%s is not modelled", x.Name)
	}
	if x.Type.IsIntegral() {
		n, _ = arith.Convert(core.Integer, x.Type, n)
	}
	m.push(scalar(x.Type, n))
	return "intrinsic"
}

// assign stores v. The accesses of its operands are those in the log from the given index on.
func (m mover) assign(at, v value, order core.Order, operands int) {
	if order == core.Unsequenced {
		m.requireSequenced(
			m.accessAt(at, v.typ, v.typ.Size, true),
			m.log[operands:],
			func(b access) bool { return b.write && !b.settled },
		)
	}
	m.write(at, v)
}

// update reads and computes. The write is the next step, and nothing else of this thread comes between.
func (m mover) update(x *core.Update, it item) rule {
	operand, at := m.pop(), m.pop()
	old := m.load(at, core.TypeOf(x), false)
	fresh := old
	switch {
	case m.end != nil:
	case old.typ.Kind != core.KindPointer:
		fresh = m.convert(m.binary(x.Op, m.convert(old, x.As), operand), old.typ)
	case x.Op == core.Sub:
		fresh = m.moved(old, operand.number, -x.Stride)
	default:
		fresh = m.moved(old, operand.number, x.Stride)
	}
	m.values = append(m.values, old, at, fresh)
	m.then(item{op: opWrite, node: x, n: it.n})
	return "update-read"
}

func (m mover) finishUpdate(it item) rule {
	x, fresh, at := it.node.(*core.Update), m.pop(), m.pop()
	if m.assign(at, fresh, x.Order, it.n); !x.Old {
		m.values[len(m.values)-1] = fresh
	}
	return "update-write"
}

// query is the rule of an expression that asks the store, the threads or the outside world.
func (m mover) query(x core.Expr) rule {
	switch x := x.(type) {
	case *core.Finished:
		id, _ := m.pop().number.Int64()
		m.journal.asksAfter(int(id - 1))
		m.push(scalar(core.Bool, core.Truth(0 < id && id <= int64(len(m.threads)) && m.threads[id-1].finished())))
		return "finished"
	case *core.Alloc:
		m.push(m.alloc(x, m.pop().number))
		return "alloc"
	case *core.Extent:
		p, size := m.pop(), int64(0)
		if m.live(p, "the size of") {
			size = p.object.size
		}
		m.push(m.convert(scalar(core.Integer, core.Int(size)), x.Type))
		return "extent"
	case *core.Input:
		m.push(m.read(x))
		return "input"
	}
	v := m.arbitrary(core.TypeOf(x))
	if !x.(*core.Arbitrary).Seat {
		m.journal.took(m.t, v, false)
	}
	m.push(v)
	return "any"
}

// arbitrary returns the driver's choice, brought into the range of t.
func (m mover) arbitrary(t *core.Type) value {
	n := m.choice()
	switch t.Kind {
	case core.KindPointer:
		n = core.Number{}
	case core.KindFloat:
		n, _ = arith.Convert(core.Float64, t, n)
	default:
		n, _ = arith.Convert(core.Rational, t, n)
	}
	return scalar(t, n)
}

func (m mover) read(x *core.Input) value {
	if m.input != nil {
		return scalar(x.Type, arith.Read(m.input, x.Mode, x.Type))
	}
	v := m.arbitrary(x.Type)
	switch x.Mode {
	case core.InputReady:
		return scalar(core.Bool, core.Truth(true))
	case core.InputFails:
		if v.isTrue() {
			m.journal.note(m.t, "the input ends")
		}
		return v
	case core.InputByte, core.InputPeek:
		if v.number != core.Int(-1) {
			v.number = arith.Wrap(core.Uint8, arith.LowBits(v.number))
		}
	}
	m.journal.took(m.t, v, true)
	return v
}
