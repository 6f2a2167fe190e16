package weak

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// weakOrderIn returns the position of an order that may be weaker than seq_cst.
func weakOrderIn(p *flow.Program) (core.Pos, bool) {
	isWeak := func(order flow.Expr) bool {
		known, ok := order.(*flow.Const)
		return order != nil && (!ok || known.Value != seqCst)
	}
	for _, f := range p.Funcs {
		for e := range f.Edges() {
			op, ok := e.Op.(*flow.Sync)
			if !ok {
				continue
			}
			// Other fences add nothing where every access is seq_cst.
			if op.Kind.Announces() && (isWeak(op.Order) || isWeak(op.Failure)) || isRelaxedFence(e.Mark.Node) {
				return e.Pos, true
			}
		}
	}
	return core.Pos{}, false
}

// isRelaxedFence reports whether a node is the fence by which a library says that it shows a thread
// what another has done, and orders nothing. No interleaving need then have the accesses of a race side by side.
func isRelaxedFence(n core.Node) bool {
	if fence, ok := n.(*core.Sync); ok && fence.Kind == core.SyncFence {
		order, constant := fence.Order.(*core.Const)
		return constant && order.Value.IsZero()
	}
	return false
}

var seqCst = core.Int(int64(core.SeqCst))

// plainlySeqCst reports whether every atomic operation is seq_cst, in a way that shows without compiling
// the program: each order is that constant, or a parameter to which only that is passed.
func plainlySeqCst(p *core.Program) bool {
	s := strength{arguments: map[*core.Var][]core.Expr{}, unsure: map[*core.Var]bool{}, assumed: map[*core.Var]bool{}}
	for _, f := range p.Funcs {
		for _, param := range f.Params {
			s.arguments[param] = nil
		}
	}
	for _, f := range p.Funcs {
		core.Walk(f.Body, s.survey)
	}
	for i := 0; i < len(s.orders); i++ {
		if value, known := s.evaluate(s.orders[i]); !known || value != seqCst {
			return false
		}
	}
	return true
}

type strength struct {
	orders    []core.Expr               // those that must be seq_cst
	arguments map[*core.Var][]core.Expr // of each parameter
	unsure    map[*core.Var]bool        // those that may get a value in another way
	assumed   map[*core.Var]bool        // the parameters whose arguments are among orders
}

func (s *strength) survey(n core.Node) bool {
	pass := func(f *core.Func, args []core.Expr) {
		for i, arg := range args {
			s.arguments[f.Params[i]] = append(s.arguments[f.Params[i]], arg)
		}
	}
	switch n := n.(type) {
	case *core.Sync:
		for _, order := range []core.Expr{n.Order, n.Failure} {
			if order != nil && (n.Kind.Announces() || isRelaxedFence(n)) {
				s.orders = append(s.orders, order)
			}
		}
	case *core.Call:
		if n.Func != nil {
			pass(n.Func, n.Args)
		}
	case *core.Spawn:
		pass(n.Func, n.Args)
	case *core.FuncAddr:
		for _, param := range n.Func.Params {
			s.unsure[param] = true
		}
	case *core.AddrOf:
		s.unsure[core.RootOf(n.Place)] = true
	case *core.Assign:
		s.unsure[core.RootOf(n.Place)] = true
	case *core.Update:
		s.unsure[core.RootOf(n.Place)] = true
	case *core.Declare:
		s.unsure[n.Var] = true
	}
	return true
}

// evaluate returns the value of x if the parameters in it are seq_cst, and asks that they are.
func (s *strength) evaluate(x core.Expr) (value core.Number, known bool) {
	switch x := x.(type) {
	case *core.Const:
		small, isSmall := x.Value.Int64()
		return x.Value, isSmall && 0 <= small && small <= int64(core.SeqCst)
	case *core.Convert:
		value, known = s.evaluate(x.X)
		return value, known && x.Type.IsIntegral()
	case *core.Load:
		named, ok := x.Place.(*core.Idn)
		if !ok {
			return value, false
		}
		arguments, isParameter := s.arguments[named.Var]
		if !s.assumed[named.Var] {
			s.assumed[named.Var], s.orders = true, append(s.orders, arguments...)
		}
		return seqCst, isParameter && !s.unsure[named.Var]
	case *core.Binary:
		left, knowsLeft := s.evaluate(x.X)
		right, knowsRight := s.evaluate(x.Y)
		return core.Truth(left == right), knowsLeft && knowsRight && x.Op == core.Eq
	case *core.Cond:
		if test, ok := s.evaluate(x.If); ok && test.IsZero() {
			return s.evaluate(x.Else)
		}
	}
	return value, false
}
