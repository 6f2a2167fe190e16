package flow

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
)

// lowerer turns one core function into a graph. It is naive: every read goes
// through a fresh temporary and every variable has a flag that says whether it
// is set. The passes that follow remove what is not needed.
type lowerer struct {
	*builder
	fn   *Func
	user *core.Func // fn.Core, unless that is a built-in header's
	at   *Node      // where the next edge starts

	position *core.Pos // if set, of every edge, as when a pass replaces one

	locals map[*core.Var]*local
	scope  *scope
	scopes map[core.Node]*scope
	labels map[string]*target
	loops  []loopTargets

	ordering
	sequencing
}

func (b *builder) newLowerer(fn *Func) *lowerer {
	l := &lowerer{
		builder: b,
		fn:      fn,
		locals:  map[*core.Var]*local{},
		scopes:  map[core.Node]*scope{},
		labels:  map[string]*target{},
	}
	if fn.Core != nil && !fn.Core.Library {
		l.user = fn.Core
	}
	l.at = l.node()
	fn.Nodes = []*Node{l.at}
	return l
}

func (b *builder) lower(fn *Func) {
	l, f := b.newLowerer(fn), fn.Core
	for _, p := range f.Params {
		fn.Params = append(fn.Params, l.variable(p))
	}
	l.scope = &scope{vars: f.Params}
	l.findScopes(f.Body, l.scope)
	l.emit(f, &Nop{})
	for i, p := range f.Params {
		l.bind(p, fn.Params[i])
	}
	if b.options.Modular && f.Contract != nil {
		fn.Contract = l.contract(f.Contract)
	}
	l.cmd(f.Body)
	l.leaveFunction(f, nil)
	renumber(fn)
}

func (l *lowerer) node() *Node {
	n := &Node{}
	l.adopt(n)
	return n
}

// link adds an edge from the present node, and stays there.
func (l *lowerer) link(at core.Node, op Op, to *Node) *Edge {
	e := &Edge{From: l.at, To: to, Op: op, Pos: at.At(), In: l.user}
	if l.position != nil {
		e.Pos = *l.position
	}
	l.at.Out = append(l.at.Out, e)
	return e
}

// emit adds an edge and moves to its end.
func (l *lowerer) emit(at core.Node, op Op) *Edge {
	e := l.link(at, op, l.node())
	l.at = e.To
	return e
}

// perform emits the operation that is n's own effect.
func (l *lowerer) perform(n core.Node, op Op) *Edge {
	e := l.emit(n, op)
	e.Mark = script.Mark{Action: script.Perform, Node: n}
	if l.strand != nil {
		l.record(e, l.own(n))
	}
	return e
}

// jump ends the present path at to. What follows is unreachable until a label.
func (l *lowerer) jump(at core.Node, to *Node) {
	l.link(at, &Nop{}, to)
	l.deadEnd()
}

func (l *lowerer) deadEnd() { l.at = l.node() }

func (l *lowerer) fork(at core.Node, cond Expr, yes, no *Node) {
	l.link(at, &Branch{Cond: cond, Is: true}, yes)
	l.link(at, &Branch{Cond: cond}, no)
}

// either emits an if-then-else. Either branch may be nil.
func (l *lowerer) either(at core.Node, decide func(yes, no *Node), then, otherwise func()) {
	starts, end := [2]*Node{l.node(), l.node()}, l.node()
	decide(starts[0], starts[1])
	for i, branch := range [2]func(){then, otherwise} {
		if l.at = starts[i]; branch != nil {
			branch()
		}
		l.link(at, &Nop{}, end)
	}
	l.at = end
}

func (l *lowerer) when(at core.Node, cond Expr, then, otherwise func()) {
	l.either(at, func(yes, no *Node) { l.fork(at, cond, yes, no) }, then, otherwise)
}

func (l *lowerer) check(n core.Node, cond Expr, fault core.Fault, message string) {
	if isWord(cond, 1) {
		return
	}
	e := l.emit(n, &Check{Cond: cond, Fault: fault, Message: message, Node: n})
	l.record(e, effects{does: l.fault(fault)})
}

func (l *lowerer) set(at core.Node, v *Var, x Expr) *Edge { return l.emit(at, &Set{Dst: v, X: x}) }

func (l *lowerer) temp(t *core.Type) *Var { return l.fn.addVar(&Var{Type: t}) }

// variable returns a Var that holds v's value.
func (l *lowerer) variable(v *core.Var) *Var {
	held := &Var{Name: v.Name, Type: v.Type}
	if !v.Hidden && l.user != nil {
		held.Source = v
	}
	return l.fn.addVar(held)
}

// hold returns x as an expression that is cheap to repeat.
func (l *lowerer) hold(at core.Node, x Expr) Expr {
	if fitsIn(x, 5) {
		return x
	}
	t := l.temp(TypeOf(x))
	l.set(at, t, x)
	return t
}

// fitsIn reports whether x has at most the given number of operations and leaves.
func fitsIn(x Expr, room int) bool {
	var count func(Expr)
	count = func(x Expr) {
		if room--; room >= 0 {
			Parts(x, count)
		}
	}
	count(x)
	return room >= 0
}

func (f *Func) addVar(v *Var) *Var {
	v.ID = len(f.Vars)
	f.Vars = append(f.Vars, v)
	return v
}
