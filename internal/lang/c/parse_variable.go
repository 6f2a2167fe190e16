package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Variables: automatic ones are initialised where they stand, and static ones before main or on the first pass.

// initialiserReader reads a variable's initialiser: nil if there is none, and whether it is a direct one.
type initialiserReader func() (args []operand, direct bool)

func (p variableParser) declaredInitialiser() ([]operand, bool) {
	switch {
	case p.Accept("="):
		return []operand{p.expr.initialiser()}, false
	case p.cxx && (p.Is("(") || p.Is("{")):
		return p.expr.directInitialiser(), true
	}
	return nil, false
}

func (p variableParser) hasInitialiser() bool { return p.Is("=") || p.cxx && (p.Is("(") || p.Is("{")) }

func (p variableParser) variableDeclaration(s specifiers, d declarator) {
	d.align = max(d.align, s.align)
	switch inBlock := p.fn != p.start; {
	case d.t.Kind == types.Void && !s.extern:
		p.Fail(d.pos, "a variable cannot be void")
	case !inBlock || s.extern:
		p.globalVariable(s, d)
	case s.static || s.perThread:
		sym := p.declare(p.scope, p.newGlobal(s, d))
		sym.Var.Name, sym.Defined, sym.Initialised = p.fn.fn.Name+"::"+d.text, true, true
		p.initialiseStatic(sym)
	default:
		if p.isAlwaysReturned(d) {
			p.resultVariable(d)
		} else if sym := p.localVariable(d, p.declaredInitialiser); s.constexpr && !sym.Type.IsVariableLength() {
			p.constexprs[sym.Var] = p.fn.block.cmds[len(p.fn.block.cmds)-1]
		}
		if cleanup := max(s.cleanup, d.cleanup); cleanup != 0 {
			p.cleanUpLater(p.lookup(d.text), cleanup)
		}
	}
}

// cleanUpLater obeys GNU's cleanup attribute, whose function is named at the given token.
func (p variableParser) cleanUpLater(sym *types.Symbol, named int) {
	var function name
	p.readAt(named, p.scope, func() { function = p.name() })
	p.atScopeEnd(func() core.Expr {
		address := p.ops.takeAddress(p.ops.variableOperand(sym, sym.Pos), sym.Pos)
		return p.discard(p.calls.call(p.ops.named(function), []operand{address}))
	})
}

// isAlwaysReturned reports whether the variable that is being declared is what
// every return of its function gives, and copying it would run code.
func (p variableParser) isAlwaysReturned(d declarator) bool {
	f := p.fn.fn
	hasResultType := d.t.Kind == types.Class && types.Same(d.t, f.Type.Elem)
	if f.Library || p.fn.block.parent != nil || !hasResultType || p.IsTriviallyCopied(d.t) || f.Contracts != nil {
		return false
	}
	if p.fn.soleResult == nil {
		p.fn.soleResult = new(p.soleResult(f.Body))
	}
	if *p.fn.soleResult != d.text {
		return false
	}
	for i := f.Body; i < p.Partner[f.Body]; i++ {
		t := &p.Tokens[i]
		returnsEarlier := i < p.At && t.Is("return")
		namedLater := i > p.At && t.Is(d.text) && !p.Tokens[i-1].Is("return")
		if returnsEarlier || namedLater && (p.lambdas.declaresAt(i) || p.Tokens[i-1].Is(">")) {
			return false
		}
	}
	return true
}

// soleResult returns the one name that every return of a body gives, or "".
func (p variableParser) soleResult(body int) (name string) {
	for i := body; i < p.Partner[body]; i++ {
		switch t := &p.Tokens[i]; {
		case t.Is("goto") || t.Is("return") && (!p.Token(i+2).Is(";") || name != "" && name != p.Tokens[i+1].Text):
			return ""
		case t.Is("return"):
			name = p.Tokens[i+1].Text
		}
	}
	return name
}

// resultVariable makes a variable in the place of the function's result, so that it is not copied, as compilers do.
func (p variableParser) resultVariable(d declarator) {
	params := p.fn.fn.Core.Params
	result := params[len(params)-1]
	result.Name, p.fn.returned = d.text, result
	p.declare(p.scope, &types.Symbol{Name: d.text, Pos: d.pos, Type: d.t, Owner: p.fn.fn, Var: result, Indirect: true})
	p.emit(p.fullEffect(func() core.Expr {
		args, direct := p.declaredInitialiser()
		return p.initialiseObject(d.t, p.pointee(result, d.t, d.pos), args, direct, d.pos)
	}))
}

// hiddenLocal declares a variable of the front end's own.
func (p variableParser) hiddenLocal(t *types.Type, at core.Pos, read func() operand) *types.Symbol {
	d := declarator{name: name{text: p.hidden(p.Char, at).Name, pos: at}, t: t}
	sym := p.localVariable(d, func() ([]operand, bool) { return []operand{read()}, false })
	sym.Var.Hidden = true
	return sym
}

func (p variableParser) localVariable(d declarator, read initialiserReader) *types.Symbol {
	sym := &types.Symbol{Name: d.text, Pos: d.pos, Type: d.t, Owner: p.fn.fn, Var: &core.Var{Pos: d.pos, Name: d.text}}
	sym.Var.Align = d.align
	p.fn.block.vars = append(p.fn.block.vars, sym.Var)
	if d.t.IsVariableLength() {
		p.variableLengthArray(p.declare(p.scope, sym))
		return sym
	}
	early := !d.t.Contains(types.Auto) // it is in scope in its own initialiser
	if early {
		p.settleType(p.declare(p.scope, sym), d.t)
	}
	var extended []temporary
	p.emit(p.fullEffect(func() core.Expr {
		args, direct := read()
		if p.typeFromInitialiser(sym, args, direct); !early {
			p.declare(p.scope, sym)
		}
		return p.initialiseVariable(sym, args, direct, func(t *types.Type) *core.Var {
			v := p.blockVariable(t, d.pos)
			extended = append(extended, temporary{v, t})
			return v
		})
	}))
	for _, each := range append(extended, temporary{sym.Var, sym.Type}) {
		p.objects.destroyAtScopeEnd(each.t, each.v, d.pos)
	}
	return sym
}

func (p variableParser) settleType(sym *types.Symbol, t *types.Type) {
	sym.Type, sym.Indirect, sym.Var.Points = t, t.IsReference(), p.Points(t)
	if t.Innermost().Kind != types.Class || p.IsComplete(t.Innermost()) {
		sym.Var.Align = max(sym.Var.Align, p.AlignOf(t))
	}
	sym.Var.Type, sym.Var.Constant = p.Layout(t), t.IsConst() && t.IsScalar()
}

func (p variableParser) typeFromInitialiser(sym *types.Symbol, args []operand, direct bool) {
	base := sym.Type.Referent()
	plainAuto := base.Kind == types.Auto && base.Template == nil
	if p.cxx && !direct && plainAuto && len(args) == 1 && len(args[0].list) > 0 {
		args = []operand{{t: p.objects.listOf(p.Decayed(args[0].list[0].t), sym.Pos), pos: sym.Pos}} // auto x = {1, 2}
	}
	t := p.overload.deduced(sym.Type, args, sym.Pos)
	if len(args) == 1 {
		t = p.objects.completedArray(t, args[0])
	}
	p.RequireComplete(t, sym.Pos)
	p.settleType(sym, t)
}

// initialiseVariable lowers a variable's initialisation.
// lasting makes the variable for a temporary that a reference keeps alive.
func (p variableParser) initialiseVariable(
	sym *types.Symbol, args []operand, direct bool, lasting func(*types.Type) *core.Var,
) core.Expr {
	t, at, to := sym.Type, sym.Pos, variable(sym.Var, sym.Pos)
	var value core.Expr
	p.fn.full.lasting = lasting
	switch {
	case t.IsReference() && len(args) != 1:
		p.Fail(at, "the reference '%s' needs one initialiser", sym.Name)
	case t.IsReference():
		value = p.convert.bind(args[0], t, p.lastingPlace)
	case t.IsObject() || args == nil && !direct:
		return p.initialiseObject(t, to, args, direct, at)
	case direct:
		value = p.convert.scalarFrom(t.Plain(), args, at)
	default:
		value = p.convert.implicitly(args[0], t.Plain())
	}
	if t.IsConst() && t.IsArithmetic() || t.IsConst() && t.Scoped {
		if n, known := p.constantOf(prvalue(t, value, at)); known {
			sym.Value, value = &n, &core.Const{Pos: at, Type: t.Core, Value: n}
		}
	}
	return effect(&core.Declare{Pos: at, Var: sym.Var, Value: value})
}

func (p variableParser) initialiseObject(t *types.Type, to target, args []operand, direct bool, at core.Pos) core.Expr {
	switch {
	case direct:
		return p.objects.construct(t, to, args, at)
	case args == nil:
		return p.objects.byDefault(t, to, at)
	}
	return p.objects.initialise(t, to, args[0])
}

func (p variableParser) variableLengthArray(sym *types.Symbol) {
	at, t, elem := sym.Pos, sym.Type, sym.Type.Innermost()
	if p.hasInitialiser() {
		p.Fail(p.Pos(), "a variable-length array cannot have an initialiser")
	}
	sym.Indirect, sym.Var.Type, sym.Var.Hidden = true, p.program.Pointer, true
	count := &core.Binary{Pos: at, Op: core.Div, X: p.bytesOf(t, at), Y: p.bytesOf(elem, at)}
	p.emit(assign(sym.Var, &core.Alloc{
		Pos:       at,
		Elem:      p.CoreType(elem),
		Count:     count,
		Allocator: core.Stack,
		Type:      p.program.Pointer,
		Name:      sym.Var.Name,
	}, at))
	p.atScopeEnd(func() core.Expr {
		return effect(&core.Free{Pos: at, Pointer: load(sym.Var, at), Allocator: core.Stack})
	})
	if p.IsTriviallyMade(elem) && !p.NeedsDestroying(elem) {
		return
	}
	if t.Elem != elem {
		p.Refuse(at, "a variable-length array of arrays of classes is")
	}
	all := p.pointee(sym.Var, types.ArrayOf(elem, -1), at)
	p.emit(command(p.objects.byDefault(t, all, at), at))
	p.atScopeEnd(func() core.Expr { return p.objects.destroy(t, all, at) })
}

func (p variableParser) newGlobal(s specifiers, d declarator) *types.Symbol {
	if d.t.IsVariableLength() {
		p.Fail(d.pos, "a static array must have a constant length")
	}
	sym := &types.Symbol{
		Name:      d.text,
		Pos:       d.pos,
		Type:      d.t,
		Constexpr: s.constexpr,
		Var:       &core.Var{Pos: d.pos, Name: d.text, Type: core.Uint8, Hidden: syntax.InLibrary(d.pos)},
	}
	sym.Var.Align = d.align
	if sym.Var.Storage = core.Global; s.perThread {
		sym.Var.Storage = core.PerThread
	}
	if !d.t.Contains(types.Auto) {
		p.settleType(sym, d.t)
	}
	p.statics = append(p.statics, sym)
	return sym
}

// globalVariable declares or defines a variable at namespace or class scope.
// In C it may be declared any number of times.
func (p variableParser) globalVariable(s specifiers, d declarator) {
	home := p.scope
	if d.qualifier != nil {
		home = d.qualifier
	} else if p.fn != p.start {
		home = home.EnclosingNamespace()
	}
	sym := home.Find(d.text)
	switch {
	case !sym.Is(types.SymVariable) || syntax.InLibrary(sym.Pos) != syntax.InLibrary(d.pos) && d.qualifier == nil:
		if sym = p.declare(home, p.newGlobal(s, d)); home.Record != nil {
			sym.Var.Name = home.Record.String() + "::" + d.text
		}
	case !types.Alike(sym.Type, d.t) || sym.Initialised && p.initialises(s, d):
		p.Fail(d.pos, "'%s' is already declared, at line %d", d.text, sym.Pos.Line)
	case d.t.Kind == types.Array && d.t.Length >= 0:
		p.settleType(sym, d.t)
	}
	if s.perThread && !sym.Initialised && !p.hasInitialiser() && (s.extern || p.scope.Record != nil) {
		// It may be used before its initialiser is seen.
		p.preparer(sym)
	}
	if p.fn != p.start {
		p.scope.Add(sym)
		return
	}
	if !p.hasInitialiser() && (s.extern || sym.Initialised || p.scope.Record != nil && !s.inline) {
		return
	}
	if sym.Defined = true; p.cxx || p.hasInitialiser() {
		outer := p.scope
		p.scope, sym.Initialised = inside(home, outer), true
		p.initialiseStatic(sym)
		p.scope = outer
	}
}

// initialiseStatic gives a variable with static storage its first value: before
// main where it can, and otherwise when control first comes to it.
func (p variableParser) initialiseStatic(sym *types.Symbol) {
	at, perThread := sym.Pos, sym.Var.Storage == core.PerThread
	var owned []*types.Symbol // the temporaries that it keeps alive
	var made core.Cmd
	lower := func() {
		made = p.fullEffect(func() core.Expr {
			args, direct := p.declaredInitialiser()
			p.typeFromInitialiser(sym, args, direct)
			outer := p.zeroed
			p.zeroed = sym.Var
			defer func() { p.zeroed = outer }()
			return p.initialiseVariable(sym, args, direct, func(t *types.Type) *core.Var {
				v := p.addGlobal(p.hidden(t, at), sym.Var.Storage)
				owned = append(owned, &types.Symbol{Name: sym.Name, Pos: at, Type: t, Var: v})
				return v
			})
		})
	}
	if p.cxx {
		lower()
	} else {
		p.atTopLevel(lower)
	}
	if sym.Constexpr {
		p.constexprs[sym.Var] = made
	}
	owned = slices.DeleteFunc(append(owned, sym), func(each *types.Symbol) bool {
		return !p.NeedsDestroying(each.Type)
	})
	destroys := len(owned) > 0
	for _, each := range owned {
		each.OnceMade = &core.Block{Pos: at, Body: &core.Nop{Pos: at}}
		made, p.destructible = seq(at, made, each.OnceMade), append(p.destructible, each)
	}
	defer func() {
		for _, each := range owned {
			each.Guard = sym.Guard
		}
	}()
	switch _, nothing := made.(*core.Nop); {
	case nothing:
	case perThread && (p.fn == p.start || !p.cxx):
		p.preparer(sym).Body = p.once(sym, made)
	case (isConstantInitialiser(made) || sym.Constexpr && p.fn == p.start) && !perThread && !destroys:
		p.constants = append(p.constants, made)
	case p.fn == p.start && syntax.InLibrary(at) && p.instantiating == 0:
		// It is read late, but is there from the start.
		p.libraryStatics = append(p.libraryStatics, made)
	case p.fn == p.start || !p.cxx:
		p.start.block.cmds = append(p.start.block.cmds, made)
	default:
		p.emit(p.once(sym, made))
	}
}

func (p variableParser) preparer(sym *types.Symbol) *core.Func {
	if sym.Prepare == nil {
		sym.Prepare = &core.Func{
			Pos:     sym.Pos,
			Name:    "prepare " + sym.Name,
			Result:  core.Void,
			Body:    &core.Nop{Pos: sym.Pos},
			Library: true,
		}
		p.program.Funcs = append(p.program.Funcs, sym.Prepare)
	}
	return sym.Prepare
}

// once runs an initialiser on the first pass only. Other threads wait for it, as C++ requires.
func (p variableParser) once(sym *types.Symbol, made core.Cmd) core.Cmd {
	const busy, done = 1, 2
	at := sym.Pos
	sym.Guard = p.addGlobal(p.hidden(p.UChar, at), sym.Var.Storage)
	is := func(op core.Op, n int64) core.Expr {
		return compare(op, load(sym.Guard, at), constant(core.Uint8, n, at), core.LeftToRight, at)
	}
	set := func(n int64) core.Cmd { return assign(sym.Guard, constant(core.Uint8, n, at), at) }
	if sym.Var.Storage == core.PerThread {
		return &core.If{Pos: at, Cond: is(core.Eq, 0), Then: seq(at, set(done), made)}
	}
	first := p.hidden(p.Bool, at)
	claim := seq(at, &core.Await{Pos: at, Cond: is(core.Ne, busy), What: "see " + sym.Name + " initialised"},
		syncOn(core.SyncTake, sym.Guard, at),
		assign(first, is(core.Eq, 0), at),
		&core.If{Pos: at, Cond: load(first, at), Then: set(busy)})
	finish := &core.Atomic{Pos: at, Body: seq(at, set(done), syncOn(core.SyncGive, sym.Guard, at))}
	return scoped([]*core.Var{first}, seq(at, &core.Atomic{Pos: at, Body: claim},
		&core.If{Pos: at, Cond: load(first, at), Then: seq(at, made, finish)}))
}

// initialises reports whether a declaration gives its variable a value, as in C++ even one with no initialiser does.
func (p variableParser) initialises(s specifiers, d declarator) bool {
	return p.hasInitialiser() || p.cxx && !s.extern && d.qualifier == nil
}
