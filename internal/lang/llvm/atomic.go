package llvm

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

var memoryOrders = map[string]core.MemoryOrder{
	"unordered": core.Relaxed, "monotonic": core.Relaxed, "acquire": core.Acquire, "release": core.Release,
	"acq_rel": core.AcqRel, "seq_cst": core.SeqCst,
}

func (e *emitter) order(o core.MemoryOrder) operand { return e.number(core.Int32, int64(o)) }

// section announces an atomic operation on the object of type t at p, which operate then does.
func (e *emitter) section(kind core.SyncKind, p operand, t *core.Type, orders []operand, operate func()) {
	announcement := &core.Sync{Pos: e.at, Kind: kind, Place: e.place(p, t), Order: orders[0].build()}
	if kind == core.SyncCompare {
		announcement.Failure = orders[1].build()
	}
	e.emit(announcement)
	e.emit(&core.Atomic{Pos: e.at, Body: e.gather(operate)})
}

func (e *emitter) fence(order core.MemoryOrder) {
	e.emit(&core.Sync{Pos: e.at, Kind: core.SyncFence, Order: e.order(order).build()})
}

// atomically lowers an atomic instruction on a value of type t.
func (f *body) atomically(kind core.SyncKind, v *ir.Value, p operand, t *ir.Type, operate func(p operand)) {
	var orders []operand
	for _, name := range v.Orders {
		if v.Has(ir.SingleThread) {
			name = "monotonic"
		} else if f.reach.sequential {
			name = "seq_cst"
		}
		orders = append(orders, f.order(memoryOrders[name]))
	}
	object := core.ArrayOf(core.Uint8, t.Width())
	if isNative(t) {
		object = f.cellType(p, t)
	}
	p = f.hold(p)
	f.section(kind, p, object, orders, func() { operate(p) })
}

func (f *body) atomicLoad(v *ir.Value, p operand) (o operand) {
	f.atomically(core.SyncLoad, v, p, v.Type, func(p operand) {
		if len(v.Users) == 0 && isNative(v.Type) {
			o = f.load(p, v.Type, false)
		} else {
			o = f.fetch(v, p)
		}
	})
	return o
}

func (f *body) atomicInstruction(v *ir.Value) (result operand) {
	if v.Op == "fence" {
		if !v.Has(ir.SingleThread) && !f.reach.sequential {
			f.fence(memoryOrders[v.Orders[0]])
		}
		return operand{}
	}
	p, t := f.pointerOf(v.Args[0]), v.Args[1].Type
	args := f.operands(v.Args[1:])
	asBytes := !isNative(t) || args[0].stored != nil && p.view.cell(t.Size) == nil
	if !asBytes || v.Op == "atomicrmw" && v.Text != "xchg" {
		for i, arg := range args {
			args[i] = f.hold(f.scalar(arg, t))
		}
	}
	old := func(p operand) operand {
		if asBytes {
			return f.snapshot(p, t.Width())
		}
		return f.load(p, t, false)
	}
	if v.Op == "atomicrmw" {
		f.atomically(core.SyncUpdate, v, p, t, func(p operand) {
			result = old(p)
			f.store(p, t, f.updated(v.Text, result, args[0], t))
		})
		return result
	}
	if asBytes {
		args[0] = operand{stored: new(f.inMemory(args[0], t))}
	}
	f.atomically(core.SyncCompare, v, p, t, func(p operand) {
		seen := old(p)
		var same operand
		if asBytes {
			same = f.sameBytes(*seen.stored, *args[0].stored, t.Width())
		} else {
			same = f.compare("eq", seen, args[0], t)
		}
		same = f.succeeds(same, v.Has(ir.Spurious))
		f.when(same, func() { f.store(p, t, args[1]) }, nil)
		result = operand{parts: []operand{seen, same}}
	})
	return result
}

// succeeds tells whether a compare-and-exchange writes, given whether it found what it expected.
func (e *emitter) succeeds(same operand, spurious bool) operand {
	if !spurious {
		return e.now(same)
	}
	luck := &core.Unary{Pos: e.at, Op: core.Not, X: &core.Arbitrary{Pos: e.at, Type: core.Bool}}
	return e.compute(&core.Cond{Pos: e.at, If: same.build(), Then: luck, Else: e.truth(false).build()})
}

// sameBytes compares two objects as the processor does. If padding that nobody set takes part, the run is inexact.
func (e *emitter) sameBytes(p, q operand, size int64) operand {
	same := e.truth(true)
	eachWord(size, func(offset, width int64) {
		t := integerType(width, false)
		if cell := e.past(p, offset).view.cell(width); cell != nil && cell.Type == e.pointer {
			t = e.pointer
		}
		x, y := e.read(e.past(p, offset), t, true), e.read(e.past(q, offset), t, true)
		same = e.binary(core.And, same, e.binary(core.Eq, x, y))
	})
	return same
}

// updated returns what an atomicrmw writes.
func (e *emitter) updated(op string, old, arg operand, t *ir.Type) operand {
	if op == "xchg" {
		return arg
	}
	old = e.hold(e.scalar(old, t))
	isInteger := t.Kind == ir.Int
	switch {
	case (op == "add" || op == "sub") && old.typ == e.pointer:
		stride := map[string]int64{"add": 1, "sub": -1}[op]
		return e.indexed(old, e.signed(arg, t), stride)
	case isInteger && (op == "add" || op == "sub" || logicalOperators[op] != 0):
		return e.integerOperation(op, old, arg, t, false)
	case isInteger && op == "nand":
		both := e.integerOperation("and", old, arg, t, false)
		return e.integerOperation("xor", both, e.constant(e.carrier(t), mask(t.Bits)), t, false)
	case isInteger && (op == "max" || op == "min"):
		return e.extreme("s"+op, old, arg, t)
	case isInteger && (op == "umax" || op == "umin"):
		return e.extreme(op, old, arg, t)
	case t.Kind == ir.Float && (op == "fadd" || op == "fsub"):
		return e.floatOperation(op, old, arg, t)
	case t.Kind == ir.Float && (op == "fmax" || op == "fmin"):
		return e.math(op, old, arg)
	}
	e.unmodelled("the atomic operation " + op)
	return old
}

// extreme is smax, smin, umax or umin.
func (e *emitter) extreme(name string, x, y operand, t *ir.Type) operand {
	predicate := name[:1] + map[string]string{"max": "gt", "min": "lt"}[name[1:]]
	x, y = e.hold(e.convert(x, e.carrier(t))), e.hold(y)
	return e.choose(e.compare(predicate, x, y, t), x, y)
}

// atomicCall lowers the functions of libatomic, which Clang calls for an object that is too large for one instruction.
// The generic ones take the size first, and all values by their address.
func (f *body) atomicCall(name string, v *ir.Value) (result operand, ok bool) {
	arity := map[string]int{"load": 4, "store": 4, "exchange": 5, "compare_exchange": 6}[name]
	if arity == 0 || len(v.Arguments()) != arity {
		return operand{}, false
	}
	size, fixed := v.Args[0].Signed()
	if !fixed || size <= 0 || size > maxParts {
		return operand{}, false
	}
	var args []operand
	for _, arg := range v.Arguments()[1:] {
		args = append(args, f.hold(f.scalarOf(arg)))
	}
	p, object, bytes := args[0], core.ArrayOf(core.Uint8, size), f.number(core.Int64, size)
	var seen, fresh operand
	switch name {
	case "load":
		f.section(core.SyncLoad, p, object, args[2:], func() { seen = f.snapshot(p, size) })
		f.copyBytes(args[1], *seen.stored, bytes)
	case "store":
		fresh = f.snapshot(args[1], size)
		f.section(core.SyncStore, p, object, args[2:], func() { f.copyBytes(p, *fresh.stored, bytes) })
	case "exchange":
		fresh = f.snapshot(args[1], size)
		f.section(core.SyncUpdate, p, object, args[3:], func() {
			seen = f.snapshot(p, size)
			f.copyBytes(p, *fresh.stored, bytes)
		})
		f.copyBytes(args[2], *seen.stored, bytes)
	default:
		expected := f.snapshot(args[1], size)
		fresh = f.snapshot(args[2], size)
		f.section(core.SyncCompare, p, object, args[3:], func() {
			seen = f.snapshot(p, size)
			result = f.now(f.sameBytes(*seen.stored, *expected.stored, size))
			f.when(result, func() { f.copyBytes(p, *fresh.stored, bytes) }, nil)
		})
		f.when(f.unary(core.Not, result), func() { f.copyBytes(args[1], *seen.stored, bytes) }, nil)
	}
	return result, true
}

// freshen lowers __tenet_freshen(p, size), after which the thread reads no older value of the object than the latest.
func (f *body) freshen(v *ir.Value) {
	if f.reach.sequential {
		return
	}
	p := f.hold(f.pointerOf(v.Args[0]))
	size, _ := v.Args[1].Signed()
	t := core.ArrayOf(core.Uint8, size)
	if cell := p.view.cell(size); cell != nil {
		t = cell.Type
	}
	f.section(core.SyncUpdate, p, t, []operand{f.order(core.Relaxed)}, func() {
		if t.IsScalar() {
			f.write(p, f.read(p, t, false))
		} else {
			f.copyBytes(p, *f.snapshot(p, size).stored, f.number(core.Int64, size))
		}
	})
}
