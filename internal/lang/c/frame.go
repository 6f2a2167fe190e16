package c

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
)

// frame is a function that is being compiled.
type frame struct {
	fn   *function // nil for the initialisation of the globals
	this *core.Var
	rest *core.Var // the variable arguments

	returned   *core.Var // points to the variable that is made in the place of the result
	soleResult *string   // the name that every return gives, once that has been looked for

	block    *block
	full     *full
	cleanups *cleanup
	exits    []*exit
	labels   map[string]*label
	gotos    []*pendingGoto
}

// block gathers the variables and the commands of a compound statement.
type block struct {
	parent   *block
	vars     []*core.Var
	cmds     []core.Cmd
	cleanups *cleanup // in force before it
}

// cleanup is a destructor to run when control leaves a variable's scope. They form a stack.
type cleanup struct {
	previous *cleanup
	run      func() core.Expr
}

// full gathers the temporaries of a full expression.
type full struct {
	vars       []*core.Var
	flags      []*core.Var // each says that a temporary was made
	destroyers []destroyer
	held       map[core.Place]temporary // by the place that makes each
	lasting    func(*ctype) *core.Var   // in a declaration, makes a variable that lives as long as the declared one
	maybe      int                      // how many conditions may skip the present operand
}

// temporary is a prvalue that has been given a place.
type temporary struct {
	v *core.Var
	t *ctype
}

// destroyer ends the life of a temporary.
type destroyer struct {
	of  *core.Var
	run func() core.Expr
}

func (p *parser) emit(c core.Cmd) { p.fn.block.cmds = append(p.fn.block.cmds, c) }

// inBlock returns the command for what body emits, in a scope of its own.
func (p *parser) inBlock(body func()) core.Cmd {
	at, b := p.pos(), &block{parent: p.fn.block, cleanups: p.fn.cleanups}
	p.fn.block = b
	outer := p.scope
	if p.enterScope(); outer.isVacant() { // so that a look-up in a long else-if chain stays short
		p.scope.parent = outer.parent
	}
	body()
	p.emit(p.unwind(b.cleanups, p.tokens[max(p.at-1, 0)].Pos))
	p.scope = outer
	p.fn.block, p.fn.cleanups = b.parent, b.cleanups
	made := scoped(b.vars, seq(at, b.cmds...))
	if made, ok := made.(*core.Block); ok {
		made.Pos = p.tokens[max(p.at-1, 0)].Pos // where its variables die
	}
	return made
}

// unwind returns the destructors between here and an outer point.
func (p *parser) unwind(to *cleanup, at core.Pos) core.Cmd { return runCleanups(p.fn.cleanups, to, at) }

func runCleanups(from, to *cleanup, at core.Pos) core.Cmd {
	var cmds []core.Cmd
	for ; from != to; from = from.previous {
		x := from.run()
		if call, ok := x.(*core.Call); ok {
			call.Pos = at
		}
		cmds = append(cmds, command(x, at))
	}
	return seq(at, cmds...)
}

func (p *parser) atScopeEnd(run func() core.Expr) { p.fn.cleanups = &cleanup{p.fn.cleanups, run} }

func (p *parser) hidden(t *ctype, at core.Pos) *core.Var {
	p.serial++
	return &core.Var{Pos: at, Name: fmt.Sprint("$", p.serial), Type: p.coreType(t), Hidden: true}
}

// blockVariable makes a hidden variable that lives as long as the present block, or the program.
func (p *parser) blockVariable(t *ctype, at core.Pos) *core.Var {
	v := p.hidden(t, at)
	if p.fn == p.start {
		return p.addGlobal(v, core.Global)
	}
	p.fn.block.vars = append(p.fn.block.vars, v)
	return v
}

func (p *parser) addGlobal(v *core.Var, storage core.Storage) *core.Var {
	v.Storage, p.program.Globals = storage, append(p.program.Globals, v)
	return v
}

// temporary makes a hidden variable that lives to the end of the full expression.
func (p *parser) temporary(t *ctype, at core.Pos) *core.Var {
	if p.fn.full == nil {
		return p.blockVariable(t, at)
	}
	v := p.hidden(t, at)
	p.fn.full.vars = append(p.fn.full.vars, v)
	return v
}

// destroyLater has a temporary destroyed at the end of the full expression. What it returns must run once that is made.
func (p *parser) destroyLater(t *ctype, place target, at core.Pos) core.Expr {
	if !p.needsDestroying(t) {
		return nil
	}
	f, v := p.fn.full, core.RootOf(place())
	if f.maybe == 0 {
		f.destroyers = append(f.destroyers, destroyer{v, func() core.Expr { return p.destroy(t, place, at) }})
		return nil
	}
	made := p.temporary(p.boolean, at)
	f.flags = append(f.flags, made)
	f.destroyers = append(f.destroyers, destroyer{v, func() core.Expr {
		return &core.Cond{Pos: at, If: load(made, at), Then: void(p.destroy(t, place, at), at), Else: void(nil, at)}
	}})
	return assign(made, constant(core.Bool, 1, at), at)
}

// outlasts reports whether a place is part of the variable that is being declared.
func (f *full) outlasts(place core.Place) bool {
	v := core.RootOf(place)
	return v != nil && f != nil && f.lasting != nil && !slices.Contains(f.vars, v)
}

// lastingPlace is placeOf for what a reference keeps alive: a temporary lives as long as the variable that is being declared.
func (p *parser) lastingPlace(o operand) core.Place {
	if o.hasAddress() {
		place := p.placeOf(o)
		p.fn.full.extend(place)
		return place
	}
	held := variable(p.fn.full.lasting(o.t.plain()), o.pos)
	return p.deref(then(p.initialise(o.t.plain(), held, o), p.addressOf(held())), o.t, o.pos).place
}

// extend makes the temporary of which a place is part, if it is of one, live as long as the variable that is being declared.
func (f *full) extend(place core.Place) {
	switch part := place.(type) {
	case *core.Field:
		f.extend(part.Struct)
	case *core.Index:
		f.extend(part.Array)
	}
	old, ok := f.held[place]
	if !ok {
		return
	}
	v := f.lasting(old.t)
	f.destroyers = slices.DeleteFunc(f.destroyers, func(d destroyer) bool { return d.of == old.v })
	core.Walk(place, func(n core.Node) bool {
		if idn, ok := n.(*core.Idn); ok && idn.Var == old.v {
			idn.Var = v
		}
		return true
	})
}

// perhaps lowers an operand that a condition may skip.
func (p *parser) perhaps(lower func()) {
	if f := p.fn.full; f != nil {
		f.maybe++
		defer func() { f.maybe-- }()
	}
	lower()
}

func (p *parser) beginFull() (outer *full) {
	outer, p.fn.full = p.fn.full, &full{held: map[core.Place]temporary{}}
	return outer
}

func (p *parser) endFull(outer *full, body core.Cmd) core.Cmd {
	f, at := p.fn.full, body.At()
	var cmds []core.Cmd
	for _, flag := range f.flags {
		cmds = append(cmds, assign(flag, constant(core.Bool, 0, at), at))
	}
	cmds = append(cmds, body)
	for i := len(f.destroyers) - 1; i >= 0; i-- {
		cmds = append(cmds, command(f.destroyers[i].run(), at))
	}
	p.fn.full = outer
	return scoped(f.vars, seq(at, cmds...))
}

// fullEffect lowers a full expression whose value is not wanted.
func (p *parser) fullEffect(lower func() core.Expr) core.Cmd {
	at, outer := p.pos(), p.beginFull()
	return p.endFull(outer, command(lower(), at))
}

// fullValue lowers a full expression of scalar type.
func (p *parser) fullValue(lower func() core.Expr) core.Expr {
	outer := p.beginFull()
	x, f := lower(), p.fn.full
	at := x.At()
	if len(f.destroyers) == 0 {
		if p.fn.full = outer; len(f.vars) == 0 {
			return x
		}
		return &core.Do{Pos: at, Vars: f.vars, Body: &core.Nop{Pos: at}, Result: x}
	}
	held := &core.Var{Pos: at, Name: "value", Type: core.TypeOf(x), Hidden: true}
	return &core.Do{Pos: at, Vars: []*core.Var{held}, Body: p.endFull(outer, assign(held, x, at)), Result: load(held, at)}
}

// unevaluatedly reads an expression for its type alone.
func (p *parser) unevaluatedly(read func() operand) operand {
	was, outer := p.unevaluated, p.beginFull()
	p.unevaluated = true
	defer func(f *frame) { f.full = outer }(p.fn)
	o := read()
	p.unevaluated = was
	return o
}

// atTopLevel runs read as if among the globals.
func (p *parser) atTopLevel(read func()) {
	fn, outer := p.fn, p.start.full
	p.fn, p.start.full = p.start, nil
	defer func() { p.start.full = outer }()
	read()
	p.fn = fn
}

// afresh reads the tokens of a template or a function, whatever the parser is in the middle of.
func (p *parser) afresh(at int, s *scope, read func()) {
	p.detour(at, s, func() {
		p.unevaluated, p.pattern, p.clause = false, false, nil
		p.atTopLevel(read)
	})
}
