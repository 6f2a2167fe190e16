package flow

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
)

// call lowers x. A call through a pointer becomes a test of each function that it could be.
func (l *lowerer) call(x *core.Call, used bool) Expr {
	pointer, args := l.callOperands(x)
	var result *Var
	if used && x.Type != core.Void {
		result = l.temp(x.Type)
	}
	l.indivisibly(x, func() effects { return l.ofCall(x) }, func() {
		if x.Func != nil {
			l.invoke(x, x.Func, args, result)
			return
		}
		end := l.node()
		for _, f := range l.callees(x) {
			l.when(x, test(core.Eq, pointer, &FuncAddr{Func: f, Type: l.program.Core.Pointer}), func() {
				l.invoke(x, f, args[:len(f.Params)], result)
				l.jump(x, end)
			}, nil)
		}
		l.check(x, falsity, core.FaultMemory, "call through a pointer to no function of this type")
		l.at = end
	})
	if result == nil {
		return nil
	}
	return result
}

func (l *lowerer) callOperands(x *core.Call) (pointer Expr, args []Expr) {
	var nodes []core.Node
	core.EachChild(x, func(n core.Node) { nodes = append(nodes, n) })
	l.sequencePoint(func() {
		for _, part := range l.operands(x, x.Order, nodes...) {
			args = append(args, part.value)
		}
	})
	if x.Func == nil {
		return l.hold(x, args[0]), args[1:]
	}
	return nil, args
}

// invoke calls f on behalf of x, and sets result unless that is nil.
func (l *lowerer) invoke(x *core.Call, f *core.Func, args []Expr, result *Var) {
	call := l.enterCall(x, f, args)
	call.Mark = script.Mark{Action: script.Perform, Node: x}
	if result == nil {
		return
	}
	dsts := call.Op.(*Call).Dsts
	value, given := constant(x.Type, 0), Expr(falsity)
	if f.Result == x.Type {
		value, given = dsts[0], verity
		if len(dsts) > 1 {
			given = dsts[1]
		}
	}
	l.set(x, result, value)
	switch {
	case x.Lenient || given == verity:
	case l.options.Faults[core.FaultUninit]:
		l.check(x, given, core.FaultUninit, f.Name+" ended without a value")
	default:
		l.when(x, given, nil, func() { l.emit(x, &Havoc{Dst: result, Indeterminate: true}) })
	}
}

func (l *lowerer) enterCall(at core.Node, f *core.Func, args []Expr) *Edge {
	call := &Call{Func: l.function(f), Args: append([]Expr(nil), args...)}
	for _, t := range call.Func.Results {
		call.Dsts = append(call.Dsts, l.temp(t))
	}
	return l.emit(at, call)
}

// lowerMain makes the function of the main thread.
func (b *builder) lowerMain() *Func {
	p := b.program.Core
	l := b.newLowerer(&Func{Name: "thread " + p.Main.Name})
	if p.Init != nil {
		l.enterCall(p.Main, p.Init, nil)
	}
	l.emit(p.Main, &Started{}).Mark = script.Mark{Action: script.Perform}
	exit := &Exit{Status: constant(core.Int32, 0), Thread: p.ThreadsOutliveMain}
	if dsts := l.enterCall(p.Main, p.Main, nil).Op.(*Call).Dsts; len(dsts) > 0 {
		exit.Status = status(dsts[0])
	}
	l.finish(p.Main, exit)
	renumber(l.fn)
	return l.fn
}

// lowerThread makes the function of a thread that calls f. It has a parameter for each argument that is nil in known.
func (b *builder) lowerThread(spawn *Edge, f *core.Func, known []Expr) *Func {
	l := b.newLowerer(&Func{Name: "thread " + f.Name})
	l.user = spawn.In
	args := make([]Expr, len(known))
	for i, p := range f.Params {
		if args[i] = known[i]; args[i] == nil {
			param := l.fn.addVar(&Var{Name: p.Name, Type: p.Type})
			l.fn.Params, args[i] = append(l.fn.Params, param), param
		}
	}
	l.enterCall(spawn.Pos, f, args)
	l.finish(spawn.Pos, &Exit{Thread: true})
	renumber(l.fn)
	return l.fn
}
