package explore_test

import (
	"fmt"

	"github.com/tenet/tenet/core"
)

// builder writes core programs with threads, without a front end.
type builder struct {
	program core.Program
	line    int
}

// A node may stand in one place only, so places are made afresh for each use.
type place func() core.Place

func (b *builder) at() core.Pos {
	b.line++
	return core.Pos{File: "built", Line: b.line, Column: 1}
}

func (b *builder) global(name string, t *core.Type) place {
	v := &core.Var{Pos: b.at(), Name: name, Type: t, Storage: core.Global, Hidden: t != core.Int32}
	b.program.Globals = append(b.program.Globals, v)
	return b.named(v)
}

func (b *builder) named(v *core.Var) place {
	return func() core.Place { return &core.Idn{Pos: b.at(), Var: v} }
}

func (b *builder) local(t *core.Type) (*core.Var, place) {
	v := &core.Var{Pos: b.at(), Name: fmt.Sprint("v", b.line), Type: t}
	return v, b.named(v)
}

func (b *builder) deref(pointer place, t *core.Type) place {
	return func() core.Place { return &core.Deref{Pos: b.at(), Pointer: b.get(pointer), Type: t} }
}

func (b *builder) constant(t *core.Type, n int) core.Expr {
	return &core.Const{Pos: b.at(), Type: t, Value: core.Int(int64(n))}
}

func (b *builder) int(n int) core.Expr { return b.constant(core.Int32, n) }

func (b *builder) get(p place) core.Expr { return &core.Load{Pos: b.at(), Place: p()} }

func (b *builder) set(p place, x core.Expr) core.Cmd {
	return &core.Assign{Pos: b.at(), Place: p(), Value: x}
}

func (b *builder) op(x core.Expr, op core.Op, y core.Expr) core.Expr {
	return &core.Binary{Pos: b.at(), Op: op, X: x, Y: y}
}

// is compares a place with a constant.
func (b *builder) is(p place, op core.Op, n int) core.Expr {
	return b.op(b.get(p), op, b.constant(core.TypeOf(p()), n))
}

func (b *builder) seq(cmds ...core.Cmd) core.Cmd { return &core.Seq{Pos: b.at(), Cmds: cmds} }

func (b *builder) atomic(cmds ...core.Cmd) core.Cmd {
	return &core.Atomic{Pos: b.at(), Body: b.seq(cmds...)}
}

func (b *builder) when(cond core.Expr, cmds ...core.Cmd) core.Cmd {
	return &core.If{Pos: b.at(), Cond: cond, Then: b.seq(cmds...)}
}

func (b *builder) while(cond core.Expr, cmds ...core.Cmd) core.Cmd {
	return &core.Loop{Pos: b.at(), Cond: cond, Body: b.seq(cmds...)}
}

func (b *builder) assert(cond core.Expr) core.Cmd {
	return &core.Assert{Pos: b.at(), Cond: cond, Fault: core.FaultAssert, Message: "assertion fails"}
}

func (b *builder) await(cond core.Expr) core.Cmd { return &core.Await{Pos: b.at(), Cond: cond} }

func (b *builder) self() core.Expr { return &core.Self{Pos: b.at()} }

func (b *builder) lock(m place) core.Cmd {
	return b.atomic(b.await(b.is(m, core.Eq, 0)), b.set(m, b.self()))
}

func (b *builder) unlock(m place) core.Cmd {
	return b.atomic(b.assert(b.op(b.get(m), core.Eq, b.self())), b.set(m, b.constant(core.Thread, 0)))
}

func (b *builder) join(handle place) core.Cmd {
	return b.await(&core.Finished{Pos: b.at(), Thread: b.get(handle)})
}

func (b *builder) function(vars []*core.Var, cmds ...core.Cmd) *core.Func {
	f := &core.Func{Pos: b.at(), Name: fmt.Sprint("f", b.line), Result: core.Void}
	f.Body = &core.Block{Pos: b.at(), Vars: vars, Body: b.seq(cmds...)}
	b.program.Funcs = append(b.program.Funcs, f)
	return f
}

// finish returns the program whose main thread starts the given ones, and then does what rest makes of their handles.
func (b *builder) finish(threads []*core.Func, rest func(handles []place) core.Cmd) *core.Program {
	var (
		vars    []*core.Var
		handles []place
		cmds    []core.Cmd
	)
	for _, f := range threads {
		v, handle := b.local(core.Thread)
		vars, handles, cmds = append(vars, v), append(handles, handle), append(cmds, b.set(handle, &core.Spawn{Pos: b.at(), Func: f}))
	}
	b.program.Main, b.program.Pointer = b.function(vars, append(cmds, rest(handles))...), core.Pointer64
	return &b.program
}
