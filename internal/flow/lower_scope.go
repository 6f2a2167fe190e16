package flow

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
)

// local is where a core local lives: in value, or in the object at address.
type local struct {
	value   *Var
	isSet   *Var // nil if value is always determinate
	address *Var
}

// scope is a function's parameters, a Block, a Do or an Atomic.
type scope struct {
	parent *scope
	depth  int
	vars   []*core.Var
	atomic bool
}

// target is where a jump goes.
type target struct {
	node   *Node
	scope  *scope
	passed *Edge // of a label that has been lowered, under Options.FewStates: its first edge
}

type loopTargets struct{ exit, next target }

// findScopes builds the tree of scopes first, since a goto may enter one that comes later.
func (l *lowerer) findScopes(n core.Node, around *scope) {
	open := func(s *scope) {
		s.parent, s.depth = around, around.depth+1
		l.scopes[n], around = s, s
	}
	switch n := n.(type) {
	case *core.Block:
		open(&scope{vars: n.Vars})
	case *core.Do:
		open(&scope{vars: n.Vars})
	case *core.Atomic:
		open(&scope{atomic: true})
	case *core.Label:
		l.labels[n.Name] = &target{node: &Node{}, scope: around}
	}
	core.EachChild(n, func(child core.Node) { l.findScopes(child, around) })
}

// inMemory reports whether v needs an object. To find leaks, a pointer must stay in sight while its variable lives.
func (l *lowerer) inMemory(v *core.Var) bool {
	return !v.Type.IsScalar() || l.exposed[v] || l.options.Faults[core.FaultLeak] && v.Type.Kind == core.KindPointer
}

func (l *lowerer) local(v *core.Var) *local {
	if l.locals[v] != nil {
		return l.locals[v]
	}
	home := &local{}
	l.locals[v] = home
	if l.inMemory(v) {
		home.address = l.fn.addVar(&Var{Name: "&" + v.Name, Type: l.program.Core.Pointer, storage: true})
		return home
	}
	home.value = l.variable(v)
	if !l.chosenAtBirth(v.Type) {
		home.isSet = l.fn.addVar(&Var{Name: v.Name + ".set", Tracks: v.Name, Type: core.Bool})
	}
	return home
}

// chosenAtBirth reports whether a variable gets its arbitrary value when it is
// made, which suits invariants best. Other types wait for a read, because an
// engine cannot cover their values and most are never read unset.
func (l *lowerer) chosenAtBirth(t *core.Type) bool {
	return !l.options.Faults[core.FaultUninit] && (t.IsIntegral() || t == core.Bool || t == core.Rational)
}

// bind makes the parameter p, whose value arrives in argument.
func (l *lowerer) bind(p *core.Var, argument *Var) {
	if !l.inMemory(p) {
		l.locals[p] = &local{value: argument}
		return
	}
	l.create(p)
	l.emit(p, &Store{Addr: l.local(p).address, X: argument})
}

func (l *lowerer) create(v *core.Var) {
	switch home := l.local(v); {
	case home.address != nil:
		named := v
		if l.user == nil && !v.Hidden {
			named = &core.Var{Pos: v.Pos, Name: v.Name, Type: v.Type, Hidden: true}
		}
		l.emit(
			v,
			&Alloc{Dst: home.address, Elem: v.Type, Count: constant(core.Int64, 1), Allocator: core.Stack, Var: named},
		)
	case home.isSet == nil:
		l.emit(v, &Havoc{Dst: home.value, Indeterminate: true}).Mark = script.Mark{Action: script.Create, Node: v}
	default:
		l.set(v, home.value, constant(v.Type, 0))
		l.set(v, home.isSet, falsity)
	}
}

func (l *lowerer) enter(s *scope) {
	for _, v := range s.vars {
		l.create(v)
	}
}

func (l *lowerer) leave(at core.Node, s *scope) {
	if s.atomic {
		l.emit(at, &End{})
	}
	for _, v := range slices.Backward(s.vars) {
		if address := l.local(v).address; address != nil {
			l.emit(at, &Free{Addr: address, Allocator: core.Stack}).Mark = script.Mark{Action: script.Destroy, Node: v}
		}
	}
}

// within lowers body in the scope that n opens.
func (l *lowerer) within(n core.Node, body func()) {
	l.scope = l.scopes[n]
	l.enter(l.scope)
	body()
	l.leave(n, l.scope)
	l.scope = l.scope.parent
}

// goTo leaves and enters the scopes between here and t.
func (l *lowerer) goTo(at core.Node, t target) {
	var entered []*scope
	for from, to := l.scope, t.scope; from != to; {
		if from.depth >= to.depth {
			l.leave(at, from)
			from = from.parent
		} else {
			entered, to = append(entered, to), to.parent
		}
	}
	for _, s := range slices.Backward(entered) {
		l.enter(s)
	}
	l.jump(at, t.node)
}

// leaveFunction returns value, which is nil if there is none.
func (l *lowerer) leaveFunction(at core.Node, value Expr) {
	var values []Expr
	if results := l.fn.Results; len(results) > 0 {
		result := l.temp(results[0])
		values = []Expr{result, truth(value != nil)}[:len(results)]
		if value == nil {
			value = constant(results[0], 0)
		}
		l.set(at, result, value) // before the locals go, so that a pointer to one is seen to dangle
	}
	for s := l.scope; s != nil; s = s.parent {
		l.leave(at, s)
	}
	l.emit(at, &Return{Values: values})
	l.deadEnd()
}
