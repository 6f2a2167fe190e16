package c

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// What lowering emits goes to the innermost block of the present function. Temporaries and their
// destructors go to the present full expression, and the destructors of variables on a stack of cleanups.

// frame is a function that is being compiled.
type frame struct {
	fn     *types.Function // nil for the initialisation of the globals
	this   *core.Var
	rest   *core.Var // the variable arguments
	params []operand // of a function that has no tokens

	returned   *core.Var // points to the variable that is made in the place of the result
	soleResult *string   // the name that every return gives, once that has been looked for

	block    *block
	full     *fullExpression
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

// fullExpression gathers the temporaries of a full expression.
type fullExpression struct {
	vars       []*core.Var
	flags      []*core.Var // each says that a temporary was made
	destroyers []destroyer
	held       map[core.Place]temporary    // by the place that makes each
	lasting    func(*types.Type) *core.Var // in a declaration, makes a variable that lives as long as the declared one
	maybe      int                         // how many conditions may skip the present operand
}

// temporary is a prvalue that has been given a place.
type temporary struct {
	v *core.Var
	t *types.Type
}

// destroyer ends the life of a temporary.
type destroyer struct {
	of  *core.Var
	run func() core.Expr
}

func (l *lowerer) emit(c core.Cmd) { l.fn.block.cmds = append(l.fn.block.cmds, c) }

// inBlock returns the command for what body emits, in a scope of its own.
func (l *lowerer) inBlock(body func()) core.Cmd {
	at, b := l.Pos(), &block{parent: l.fn.block, cleanups: l.fn.cleanups}
	l.fn.block = b
	outer := l.scope
	if l.enterScope(); outer.IsVacant() { // so that a look-up in a long else-if chain stays short
		l.scope.Parent = outer.Parent
	}
	body()
	l.emit(l.unwind(b.cleanups, l.Tokens[max(l.At-1, 0)].Pos))
	l.scope = outer
	l.fn.block, l.fn.cleanups = b.parent, b.cleanups
	made := scoped(b.vars, seq(at, b.cmds...))
	if made, ok := made.(*core.Block); ok {
		made.Pos = l.Tokens[max(l.At-1, 0)].Pos // where its variables die
	}
	return made
}

// unwind returns the destructors between here and an outer point.
func (l *lowerer) unwind(to *cleanup, at core.Pos) core.Cmd {
	return runCleanups(l.fn.cleanups, to, at)
}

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

func (l *lowerer) atScopeEnd(run func() core.Expr) { l.fn.cleanups = &cleanup{l.fn.cleanups, run} }

func (l *lowerer) hidden(t *types.Type, at core.Pos) *core.Var {
	l.serial++
	return &core.Var{Pos: at, Name: fmt.Sprint("$", l.serial), Type: l.CoreType(t), Hidden: true, Align: l.AlignOf(t)}
}

// blockVariable makes a hidden variable that lives as long as the present block, or the program.
func (l *lowerer) blockVariable(t *types.Type, at core.Pos) *core.Var {
	v := l.hidden(t, at)
	if l.fn == l.start {
		return l.addGlobal(v, core.Global)
	}
	l.fn.block.vars = append(l.fn.block.vars, v)
	return v
}

func (l *lowerer) addGlobal(v *core.Var, storage core.Storage) *core.Var {
	v.Storage, l.program.Globals = storage, append(l.program.Globals, v)
	return v
}

// temporary makes a hidden variable that lives to the end of the full expression.
func (l *lowerer) temporary(t *types.Type, at core.Pos) *core.Var {
	if l.fn.full == nil {
		return l.blockVariable(t, at)
	}
	v := l.hidden(t, at)
	l.fn.full.vars = append(l.fn.full.vars, v)
	return v
}

// destroyLater has a temporary destroyed at the end of the full expression.
// What it returns must run once that is made.
func (l *lowerer) destroyLater(t *types.Type, place target, at core.Pos) core.Expr {
	if !l.NeedsDestroying(t) {
		return nil
	}
	f, v := l.fn.full, core.RootOf(place())
	destroy := func() core.Expr { return then(l.countTemporary(core.Sub, at), l.objects.destroy(t, place, at)) }
	if f.maybe == 0 {
		f.destroyers = append(f.destroyers, destroyer{v, destroy})
		return l.countTemporary(core.Add, at)
	}
	made := l.temporary(l.Bool, at)
	f.flags = append(f.flags, made)
	f.destroyers = append(f.destroyers, destroyer{v, func() core.Expr {
		return &core.Cond{Pos: at, If: load(made, at), Then: void(destroy(), at), Else: void(nil, at)}
	}})
	return then(l.countTemporary(core.Add, at), assign(made, constant(core.Bool, 1, at), at))
}

// outlasts reports whether a place is part of the variable that is being declared.
func (f *fullExpression) outlasts(place core.Place) bool {
	v := core.RootOf(place)
	return v != nil && f != nil && f.lasting != nil && !slices.Contains(f.vars, v)
}

// lastingPlace is placeOf for what a reference keeps alive: a temporary lives as long as the variable that is
// being declared.
func (l *lowerer) lastingPlace(o operand) core.Place {
	if o.hasAddress() {
		place := l.placeOf(o)
		l.fn.full.extend(place)
		return place
	}
	held := variable(l.fn.full.lasting(o.t.Plain()), o.pos)
	return l.deref(then(l.objects.initialise(o.t.Plain(), held, o), l.addressOf(held())), o.t, o.pos).place
}

// extend makes the temporary of which a place is part, if it is of one, live as long as the variable that is
// being declared.
func (f *fullExpression) extend(place core.Place) {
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

// conditionally lowers an operand that a condition may skip.
func (l *lowerer) conditionally(lower func()) {
	if f := l.fn.full; f != nil {
		f.maybe++
		defer func() { f.maybe-- }()
	}
	lower()
}

func (l *lowerer) beginFull() (outer *fullExpression) {
	outer, l.fn.full = l.fn.full, &fullExpression{held: map[core.Place]temporary{}}
	return outer
}

func (l *lowerer) endFull(outer *fullExpression, body core.Cmd) core.Cmd {
	f, at := l.fn.full, body.At()
	var cmds []core.Cmd
	for _, flag := range f.flags {
		cmds = append(cmds, assign(flag, constant(core.Bool, 0, at), at))
	}
	cmds = append(cmds, body)
	for i := len(f.destroyers) - 1; i >= 0; i-- {
		cmds = append(cmds, command(f.destroyers[i].run(), at))
	}
	l.fn.full = outer
	return scoped(f.vars, seq(at, cmds...))
}

// fullEffect lowers a full expression whose value is not wanted.
func (l *lowerer) fullEffect(lower func() core.Expr) core.Cmd {
	at, outer := l.Pos(), l.beginFull()
	return l.endFull(outer, command(lower(), at))
}

// fullValue lowers a full expression of scalar type.
func (l *lowerer) fullValue(lower func() core.Expr) core.Expr {
	outer := l.beginFull()
	x, f := lower(), l.fn.full
	at := x.At()
	if len(f.destroyers) == 0 {
		if l.fn.full = outer; len(f.vars) == 0 {
			return x
		}
		return &core.Do{Pos: at, Vars: f.vars, Body: &core.Nop{Pos: at}, Result: x}
	}
	held := &core.Var{Pos: at, Name: "value", Type: core.TypeOf(x), Hidden: true}
	return &core.Do{
		Pos: at, Vars: []*core.Var{held}, Body: l.endFull(outer, assign(held, x, at)), Result: load(held, at),
	}
}

// unevaluatedly reads an expression for its type alone.
func (l *lowerer) unevaluatedly(read func() operand) operand {
	was, outer := l.unevaluated, l.beginFull()
	l.unevaluated = true
	defer func(f *frame) { f.full = outer }(l.fn)
	o := read()
	l.unevaluated = was
	return o
}

// exit is a loop or a switch, which break leaves.
type exit struct {
	cleanups *cleanup
	cases    *cases // of a switch
}

type cases struct {
	value         *core.Var
	tests         []core.Cmd
	seen          map[core.Number]bool
	end, fallback string
}

type label struct{ cleanups *cleanup }

// pendingGoto waits for its label, to learn which destructors it must run.
type pendingGoto struct {
	jump     *core.Goto
	holder   *core.Block
	cleanups *cleanup
}
