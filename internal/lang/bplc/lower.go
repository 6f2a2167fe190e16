package bplc

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/lang/infix"
)

// lowerer is one attempt at lowering a program.
type lowerer struct {
	*findings
	pure      bool // an atom is being lowered
	top       map[string]*binding
	topLevel  []*binding // in order, those that a later one hides included
	ids       map[bindingKey]int
	cells     map[bindingKey]*binding
	instances map[*Dec]map[string]*core.Func // by context
	pending   []func()                       // bodies to lower; a queue keeps long chains of calls off the stack
	globals   []*core.Var
	funcs     []*core.Func
}

func newLowerer(known *findings) *lowerer {
	return &lowerer{
		findings:  known,
		ids:       map[bindingKey]int{},
		cells:     map[bindingKey]*binding{},
		instances: map[*Dec]map[string]*core.Func{},
	}
}

func (l *lowerer) programs(top []*Dec, entries [][]*Cmd) []*core.Program {
	start := core.Pos{}
	if len(top) > 0 {
		start = top[0].Pos
	}
	first := &core.Func{Pos: start, Name: "init", Result: core.Void, Body: infix.Sequence(start, l.declareTop(top)...)}
	l.funcs = append(l.funcs, first)
	programs := make([]*core.Program, len(entries))
	for i, entry := range entries {
		programs[i] = &core.Program{
			Init: first, Main: l.main(top, entry), Pointer: core.Pointer64,
			Notation: core.Notation{
				And: `/\`, Or: `\/`, Not: "~", Implies: "->", Equal: "==",
				Forall: "forall %s (%s)", Exists: "exists %s (%s)",
			},
		}
	}
	for i := 0; i < len(l.pending); i++ {
		l.pending[i]()
	}
	for _, p := range programs {
		p.Globals, p.Funcs, p.Notes = slices.Clip(l.globals), slices.Clip(l.funcs), l.notes()
		if p.Main != nil {
			p.Funcs = append(p.Funcs, p.Main)
		}
	}
	return programs
}

func (l *lowerer) notes() (notes []core.Note) {
	for _, b := range l.topLevel {
		if b.sort == either {
			text := "'" + b.dec.Name + "' holds both numbers and Booleans; reports show its true and false as 1 and 0"
			notes = append(notes, core.Note{Pos: b.dec.Pos, Text: text})
		}
	}
	return notes
}

// declareTop returns the commands that give the globals their first values. The first call makes the globals.
func (l *lowerer) declareTop(top []*Dec) (cmds []core.Cmd) {
	l.top = map[string]*binding{}
	f := l.newFrame(nil)
	for i, d := range top {
		v := f.value(d.Value)
		if i == len(l.topLevel) {
			l.topLevel = append(l.topLevel, l.bind(d, v.sort, core.Global))
		}
		if old := l.top[d.Name]; old != nil && old.value != nil {
			old.value.Hidden = true
		}
		if l.top[d.Name] = l.topLevel[i]; d.Kind != Prc {
			cmds = append(cmds, initialise(d.Pos, l.topLevel[i], v)...)
		}
	}
	return cmds
}

func (l *lowerer) main(top []*Dec, entry []*Cmd) *core.Func {
	if len(entry) == 0 {
		for _, d := range top {
			if d.Kind == Prc {
				l.newFrame(nil).instance(d, make([]sort, len(d.Params)))
			}
		}
		return nil
	}
	var cmds []core.Cmd
	for i, c := range entry {
		if i > 0 {
			cmds = append(cmds, l.declareTop(top)...)
		}
		cmds = append(cmds, l.newFrame(nil).cmd(c))
	}
	return &core.Func{Pos: entry[0].Pos, Name: "main", Result: core.Void, Body: infix.Sequence(entry[0].Pos, cmds...)}
}

func (f *frame) cmds(cmds []*Cmd) []core.Cmd {
	lowered := make([]core.Cmd, len(cmds))
	for i, c := range cmds {
		lowered[i] = f.cmd(c)
	}
	return lowered
}

func (f *frame) cmd(c *Cmd) core.Cmd {
	switch c.Kind {
	case Assign:
		return f.assign(c)
	case Seq:
		return infix.Sequence(c.Pos, f.cmds(c.Cmds)...)
	case Choice:
		return &core.Choice{Pos: c.Pos, Options: f.cmds(c.Cmds)}
	case If:
		cond := f.exprs.Lower(c.Args[0], core.Bool)
		return &core.If{Pos: c.Pos, Cond: cond, Then: f.cmd(c.Cmds[0]), Else: f.cmd(c.Cmds[1])}
	case Loop:
		return &core.Loop{Pos: c.Pos, Cond: f.exprs.Lower(c.Args[0], core.Bool), Body: f.cmd(c.Cmds[0])}
	case Blk:
		s := &scope{}
		for _, d := range c.Decs {
			f.declare(s, d, f.value(d.Value))
		}
		return f.close(s, c.Pos, c.Cmds[0])
	case Cal:
		return f.call(c)
	case Print:
		return f.print(c)
	case Exit:
		return &core.Exit{Pos: c.Pos, Status: f.value(c.Args[0]).x}
	}
	return &core.Nop{Pos: c.Pos}
}

func (f *frame) assign(c *Cmd) core.Cmd {
	b := f.variable(c.Pos, c.Name)
	if b.dec.Kind == Cns {
		infix.Fail(c.Pos, "cannot assign to the constant '%s'", c.Name)
	}
	v := f.value(c.Args[0])
	if b.sort != either && b.sort != v.sort {
		f.mixed[b.dec] = true
	}
	return infix.Sequence(c.Pos, store(c.Pos, b, v)...)
}

func (f *frame) call(c *Cmd) core.Cmd {
	d := f.lookup(c.Pos, c.Name).dec
	if d.Kind != Prc {
		infix.Fail(c.Pos, "'%s' is not a procedure", c.Name)
	}
	if len(c.Args) != len(d.Params) {
		infix.Fail(c.Pos, "'%s' takes %d argument(s), but is given %d", c.Name, len(d.Params), len(c.Args))
	}
	call := &core.Call{Pos: c.Pos, Type: core.Void}
	sorts := make([]sort, len(c.Args))
	for i, arg := range c.Args {
		v := f.value(arg)
		if sorts[i] = v.sort; f.mixed[d.Params[i]] {
			sorts[i] = either
		}
		call.Args = append(call.Args, v.parts(sorts[i])...)
	}
	call.Func = f.instance(d, sorts)
	return call
}

// instance returns the function for the procedure d, called here with arguments of the given sorts.
func (f *frame) instance(d *Dec, sorts []sort) *core.Func {
	context := fmt.Append(nil, sorts)
	inherited := map[string]*binding{}
	for _, name := range f.free[d] {
		id := 0
		if b := f.visible(name); b != nil {
			inherited[name], id = b, b.id
		}
		context = fmt.Append(context, " ", id)
	}
	if f.instances[d] == nil {
		f.instances[d] = map[string]*core.Func{}
	}
	if fn := f.instances[d][string(context)]; fn != nil {
		return fn
	}
	if len(f.instances[d]) == limit.Nesting {
		infix.Fail(d.Pos, "'%s' is called under more different bindings than the limit of %d", d.Name, limit.Nesting)
	}
	fn := &core.Func{Pos: d.Pos, Name: d.Name, Result: core.Void}
	f.instances[d][string(context)] = fn
	f.funcs = append(f.funcs, fn)
	callee := f.newFrame(inherited)
	f.pending = append(f.pending, func() { callee.procedure(fn, d, sorts) })
	return fn
}

func (f *frame) procedure(fn *core.Func, d *Dec, sorts []sort) {
	s := &scope{}
	for i, param := range d.Params {
		b := f.bind(param, sorts[i], core.Local)
		fn.Params = append(fn.Params, b.vars()...)
		if f.captured[param] {
			f.declare(s, param, b.read(param.Pos))
		} else {
			f.push(s, b)
		}
	}
	fn.Body = f.close(s, d.Body.Pos, d.Body)
}
