package bplc

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/infix"
)

// findings outlast one attempt at lowering.
type findings struct {
	free     map[*Dec][]string
	captured map[*Dec]bool // locals that a callee sees
	mixed    map[*Dec]bool // variables that hold both numbers and Booleans
}

func (f *findings) count() int { return len(f.captured) + len(f.mixed) }

// sort is what a variable holds.
type sort uint8

const (
	number sort = iota
	truth
	either
)

// binding is what a name stands for.
type binding struct {
	id    int // tells contexts apart; equal for all the bindings of one declaration and sort
	dec   *Dec
	sort  sort
	value *core.Var // nil for a procedure
	tag   *core.Var // of sort either: whether value is a Boolean, as 0 or 1
}

func (b *binding) vars() []*core.Var {
	if b.tag != nil {
		return []*core.Var{b.value, b.tag}
	}
	return []*core.Var{b.value}
}

type bindingKey struct {
	dec  *Dec
	sort sort
}

// bind makes variables for d, which is about to get a value of sort s.
func (l *lowerer) bind(d *Dec, s sort, storage core.Storage) *binding {
	if l.mixed[d] {
		s = either
	}
	key := bindingKey{d, s}
	if l.ids[key] == 0 {
		l.ids[key] = len(l.ids) + 1
	}
	b := &binding{id: l.ids[key], dec: d, sort: s}
	if d.Kind == Prc {
		return b
	}
	constant := d.Kind == Cns && !l.captured[d]
	b.value = &core.Var{Pos: d.Pos, Name: d.Name, Type: core.Rational, Storage: storage, Constant: constant}
	switch s {
	case truth:
		b.value.Type = core.Bool
	case either:
		b.tag = &core.Var{Pos: d.Pos, Name: d.Name + "_is_bool", Type: core.Bool, Storage: storage, Hidden: true}
	}
	if storage == core.Global {
		l.globals = append(l.globals, b.vars()...)
	}
	return b
}

// cell returns the hidden global in which a captured declaration lives.
func (l *lowerer) cell(d *Dec, s sort) *binding {
	if l.mixed[d] {
		s = either
	}
	key := bindingKey{d, s}
	if l.cells[key] == nil {
		l.cells[key] = l.bind(d, s, core.Global)
		l.cells[key].value.Hidden = true
	}
	return l.cells[key]
}

// frame is the environment while one function is lowered.
type frame struct {
	*lowerer
	inherited map[string]*binding   // from the caller
	own       map[string][]*binding // innermost last
	exprs     *infix.Lowerer
}

func (l *lowerer) newFrame(inherited map[string]*binding) *frame {
	f := &frame{lowerer: l, inherited: inherited, own: map[string][]*binding{}}
	f.exprs = &infix.Lowerer{Number: core.Rational, Own: f.ownExpr}
	return f
}

// visible returns what name stands for, or nil.
func (f *frame) visible(name string) *binding {
	if own := f.own[name]; len(own) > 0 {
		return own[len(own)-1]
	}
	if b := f.inherited[name]; b != nil {
		return b
	}
	return f.top[name]
}

// lookup is visible for a name that is used.
func (f *frame) lookup(pos core.Pos, name string) *binding {
	b := f.visible(name)
	if b == nil {
		known := slices.Concat(slices.Collect(maps.Keys(f.top)), slices.Collect(maps.Keys(f.own)))
		infix.Fail(pos, "'%s' is not declared%s", name, source.Suggest(name, known))
	}
	if len(f.own[name]) == 0 && b.value != nil && b.value.Storage == core.Local {
		f.captured[b.dec] = true
	}
	return b
}

func (f *frame) variable(pos core.Pos, name string) *binding {
	b := f.lookup(pos, name)
	if b.value == nil {
		infix.Fail(pos, "'%s' is a procedure, not a value", name)
	}
	return b
}

// scope collects what the declarations of one block need around its body.
type scope struct {
	names        []string
	vars         []*core.Var
	enter, leave []core.Cmd
}

// declare binds d to v, which for a procedure is the zero value.
func (f *frame) declare(s *scope, d *Dec, v value) {
	if !f.captured[d] {
		b := f.bind(d, v.sort, core.Local)
		if f.push(s, b); d.Kind != Prc {
			s.vars = append(s.vars, b.vars()...)
			s.enter = append(s.enter, initialise(d.Pos, b, v)...)
		}
		return
	}
	cell := f.cell(d, v.sort)
	for _, global := range cell.vars() {
		saved := &core.Var{Pos: d.Pos, Name: "outer_" + global.Name, Type: global.Type, Hidden: true}
		s.vars = append(s.vars, saved)
		s.enter = append(s.enter, &core.Declare{Pos: d.Pos, Var: saved, Value: infix.Read(d.Pos, global)})
		s.leave = append(s.leave, infix.Write(d.Pos, global, infix.Read(d.Pos, saved)))
	}
	s.enter = append(s.enter, store(d.Pos, cell, v)...)
	f.push(s, cell)
}

func (f *frame) push(s *scope, b *binding) {
	s.names = append(s.names, b.dec.Name)
	f.own[b.dec.Name] = append(f.own[b.dec.Name], b)
}

// close lowers body in the scope s, and ends that scope.
func (f *frame) close(s *scope, pos core.Pos, body *Cmd) core.Cmd {
	lowered := infix.Sequence(pos, slices.Concat(s.enter, []core.Cmd{f.cmd(body)}, s.leave)...)
	for _, name := range s.names {
		f.own[name] = f.own[name][:len(f.own[name])-1]
	}
	if len(s.vars) == 0 {
		return lowered
	}
	return &core.Block{Pos: pos, Vars: s.vars, Body: lowered}
}
