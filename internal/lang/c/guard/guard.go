// Package guard adds checks to a finished program, for undefined behaviour that the core does not see by itself.
//
// The core knows only whole objects that are alive or not. C also has bounds inside an object, alignment, and
// statics whose life has ended. To check those at every access would slow every program, so lowering only
// notes where they could matter, and each pass here works out from the whole program where to assert them.
package guard

import "github.com/tenet/tenet/core"

// function is one that is being given checks.
type function struct {
	*core.Func
	temporaries []*core.Var
}

// hold returns the evaluation of x into a new variable, and what reads that.
// It opens no Do, which would change how x is sequenced with the operands around it.
func (f *function) hold(x core.Expr) (core.Expr, func() core.Expr) {
	v := hidden("held", core.TypeOf(x), x.At())
	f.temporaries = append(f.temporaries, v)
	return store(v, x), func() core.Expr { return load(v, x.At()) }
}

// after returns x with a command run between its evaluation and its use.
func (f *function) after(x core.Expr, then func(value func() core.Expr) core.Cmd) core.Expr {
	held, value := f.hold(x)
	return sequence(held, then(value), value())
}

// finish puts the temporaries in scope.
func (f *function) finish() {
	if len(f.temporaries) > 0 {
		f.Body = &core.Block{Pos: f.Body.At(), Vars: f.temporaries, Body: f.Body}
	}
}

// nodesOf lists the nodes of a body, so that it can be changed meanwhile. It leaves out the conditions
// of waits and the operands of a Sync, which must stay free of effects.
func nodesOf(body core.Node) (nodes []core.Node) {
	core.Walk(body, func(n core.Node) bool {
		switch n.(type) {
		case *core.Await, *core.Sync:
			return false
		}
		nodes = append(nodes, n)
		return true
	})
	return nodes
}

// accessed returns the pointer's target that n reads or writes, or of which it reads or writes a part. It may be nil.
func accessed(n core.Node) *core.Deref {
	var place core.Place
	switch n := n.(type) {
	case *core.Load:
		place = n.Place
	case *core.Assign:
		place = n.Place
	case *core.Update:
		place = n.Place
	}
	for {
		switch part := place.(type) {
		case *core.Field:
			place = part.Struct
		case *core.Index:
			place = part.Array
		default:
			deref, _ := place.(*core.Deref)
			return deref
		}
	}
}

func hidden(name string, t *core.Type, at core.Pos) *core.Var {
	return &core.Var{Pos: at, Name: "$" + name, Type: t, Hidden: true}
}

func load(v *core.Var, at core.Pos) core.Expr {
	return &core.Load{Pos: at, Place: &core.Idn{Pos: at, Var: v}}
}

func store(v *core.Var, x core.Expr) *core.Assign {
	return &core.Assign{Pos: x.At(), Place: &core.Idn{Pos: x.At(), Var: v}, Value: x}
}

func number(t *core.Type, n int64, at core.Pos) core.Expr {
	return &core.Const{Pos: at, Type: t, Value: core.Int(n)}
}

func binary(op core.Op, x, y core.Expr) core.Expr {
	return &core.Binary{Pos: x.At(), Op: op, X: x, Y: y}
}

// sequence evaluates first, runs a command and yields last.
func sequence(first core.Expr, middle core.Cmd, last core.Expr) core.Expr {
	at := first.At()
	rest := &core.Comma{Pos: at, First: &core.Do{Pos: at, Body: middle}, Then: last}
	return &core.Comma{Pos: at, First: first, Then: rest}
}
