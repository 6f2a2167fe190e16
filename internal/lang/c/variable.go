package c

import "github.com/tenet/tenet/core"

// initialiserReader reads a variable's initialiser: nil if there is none, and whether it is a direct one.
type initialiserReader func() (args []operand, direct bool)

func (p *parser) declaredInitialiser() ([]operand, bool) {
	switch {
	case p.accept("="):
		return []operand{p.initialiser()}, false
	case p.cxx && (p.is("(") || p.is("{")):
		return p.directInitialiser(), true
	}
	return nil, false
}

func (p *parser) hasInitialiser() bool { return p.is("=") || p.cxx && (p.is("(") || p.is("{")) }

func (p *parser) variableDeclaration(s specifiers, d declarator) {
	switch inBlock := p.fn != p.start; {
	case d.t.kind == kindVoid && !s.extern:
		p.fail(d.pos, "a variable cannot be void")
	case !inBlock || s.extern:
		p.globalVariable(s, d)
	case s.static || s.perThread:
		sym := p.declare(p.scope, p.newGlobal(s, d))
		sym.v.Name, sym.defined, sym.initialised = p.fn.fn.name+"::"+d.text, true, true
		p.initialiseStatic(sym)
	default:
		if p.isAlwaysReturned(d) {
			p.resultVariable(d)
		} else if sym := p.localVariable(d, p.declaredInitialiser); s.constexpr && !sym.t.isVariableLength() {
			p.constexprs[sym.v] = p.fn.block.cmds[len(p.fn.block.cmds)-1]
		}
		if cleanup := max(s.cleanup, d.cleanup); cleanup != 0 {
			p.cleanUpLater(p.lookup(d.text), cleanup)
		}
	}
}

// cleanUpLater obeys GNU's cleanup attribute, whose function is named at the given token.
func (p *parser) cleanUpLater(sym *symbol, named int) {
	var function name
	p.detour(named, p.scope, func() { function = p.name() })
	p.atScopeEnd(func() core.Expr {
		return p.discard(p.call(p.named(function), []operand{p.takeAddress(p.variableOperand(sym, sym.pos), sym.pos)}))
	})
}

// isAlwaysReturned reports whether the variable that is being declared is what
// every return of its function gives, and copying it would run code.
func (p *parser) isAlwaysReturned(d declarator) bool {
	f := p.fn.fn
	if f.library || p.fn.block.parent != nil || d.t.kind != kindRecord || !same(d.t, f.t.elem) || p.isTriviallyCopied(d.t) || f.contract != 0 {
		return false
	}
	if p.fn.soleResult == nil {
		p.fn.soleResult = new(p.soleResult(f.body))
	}
	if *p.fn.soleResult != d.text {
		return false
	}
	for i := f.body; i < p.partner[f.body]; i++ {
		t := &p.tokens[i]
		if i < p.at && t.Is("return") || i > p.at && t.Is(d.text) && !p.tokens[i-1].Is("return") && (p.declaresAt(i) || p.tokens[i-1].Is(">")) {
			return false
		}
	}
	return true
}

// soleResult returns the one name that every return of a body gives, or "".
func (p *parser) soleResult(body int) (name string) {
	for i := body; i < p.partner[body]; i++ {
		switch t := &p.tokens[i]; {
		case t.Is("goto") || t.Is("return") && (!p.token(i+2).Is(";") || name != "" && name != p.tokens[i+1].Text):
			return ""
		case t.Is("return"):
			name = p.tokens[i+1].Text
		}
	}
	return name
}

// resultVariable makes a variable in the place of the function's result, so that it is not copied, as compilers do.
func (p *parser) resultVariable(d declarator) {
	params := p.fn.fn.core.Params
	result := params[len(params)-1]
	result.Name, p.fn.returned = d.text, result
	p.declare(p.scope, &symbol{name: d.text, pos: d.pos, t: d.t, owner: p.fn, v: result, indirect: true})
	p.emit(p.fullEffect(func() core.Expr {
		args, direct := p.declaredInitialiser()
		return p.initialiseObject(d.t, p.pointee(result, d.t, d.pos), args, direct, d.pos)
	}))
}

// hiddenLocal declares a variable of the front end's own.
func (p *parser) hiddenLocal(t *ctype, at core.Pos, read func() operand) *symbol {
	d := declarator{name: name{text: p.hidden(p.char, at).Name, pos: at}, t: t}
	sym := p.localVariable(d, func() ([]operand, bool) { return []operand{read()}, false })
	sym.v.Hidden = true
	return sym
}

func (p *parser) localVariable(d declarator, read initialiserReader) *symbol {
	sym := &symbol{name: d.text, pos: d.pos, t: d.t, owner: p.fn, v: &core.Var{Pos: d.pos, Name: d.text}}
	p.fn.block.vars = append(p.fn.block.vars, sym.v)
	if d.t.isVariableLength() {
		p.variableLengthArray(p.declare(p.scope, sym))
		return sym
	}
	early := !d.t.contains(kindAuto) // it is in scope in its own initialiser
	if early {
		p.settleType(p.declare(p.scope, sym), d.t)
	}
	var extended []func() core.Expr
	p.emit(p.fullEffect(func() core.Expr {
		args, direct := read()
		if p.typeFromInitialiser(sym, args, direct); !early {
			p.declare(p.scope, sym)
		}
		return p.initialiseVariable(sym, args, direct, func(t *ctype) *core.Var {
			v := p.blockVariable(t, d.pos)
			extended = append(extended, func() core.Expr { return p.destroy(t, variable(v, d.pos), d.pos) })
			return v
		})
	}))
	if p.needsDestroying(sym.t) {
		extended = append(extended, func() core.Expr { return p.destroy(sym.t, variable(sym.v, d.pos), d.pos) })
	}
	for _, run := range extended {
		p.atScopeEnd(run)
	}
	return sym
}

func (p *parser) settleType(sym *symbol, t *ctype) {
	sym.t, sym.indirect, sym.v.Type, sym.v.Constant = t, t.isReference(), p.layout(t), t.isConst() && t.isScalar()
}

func (p *parser) typeFromInitialiser(sym *symbol, args []operand, direct bool) {
	if base := sym.t.referent(); p.cxx && !direct && base.kind == kindAuto && base.template == nil && len(args) == 1 && len(args[0].list) > 0 {
		args = []operand{{t: p.listOf(p.decayed(args[0].list[0].t), sym.pos), pos: sym.pos}} // auto x = {1, 2}
	}
	t := p.deduced(sym.t, args, sym.pos)
	if len(args) == 1 {
		t = p.completed(t, args[0])
	}
	p.requireComplete(t, sym.pos)
	p.settleType(sym, t)
}

// initialiseVariable lowers a variable's initialisation. lasting makes the variable for a temporary that a reference keeps alive.
func (p *parser) initialiseVariable(sym *symbol, args []operand, direct bool, lasting func(*ctype) *core.Var) core.Expr {
	t, at, to := sym.t, sym.pos, variable(sym.v, sym.pos)
	var value core.Expr
	p.fn.full.lasting = lasting
	switch {
	case t.isReference() && len(args) != 1:
		p.fail(at, "the reference '%s' needs one initialiser", sym.name)
	case t.isReference():
		value = p.bind(args[0], t, p.lastingPlace)
	case t.isObject() || args == nil && !direct:
		return p.initialiseObject(t, to, args, direct, at)
	case direct:
		value = p.scalarFrom(t.plain(), args, at)
	default:
		value = p.implicitly(args[0], t.plain())
	}
	if t.isConst() && t.isArithmetic() || t.isConst() && t.scoped {
		if n, known := p.constantOf(prvalue(t, value, at)); known {
			sym.value, value = &n, &core.Const{Pos: at, Type: t.core, Value: n}
		}
	}
	return effect(&core.Declare{Pos: at, Var: sym.v, Value: value})
}

func (p *parser) initialiseObject(t *ctype, to target, args []operand, direct bool, at core.Pos) core.Expr {
	switch {
	case direct:
		return p.construct(t, to, args, at)
	case args == nil:
		return p.byDefault(t, to, at)
	}
	return p.initialise(t, to, args[0])
}

func (p *parser) variableLengthArray(sym *symbol) {
	at, t, elem := sym.pos, sym.t, sym.t.innermost()
	if p.hasInitialiser() {
		p.fail(p.pos(), "a variable-length array cannot have an initialiser")
	}
	sym.indirect, sym.v.Type, sym.v.Hidden = true, p.program.Pointer, true
	count := &core.Binary{Pos: at, Op: core.Div, X: p.bytesOf(t, at), Y: p.bytesOf(elem, at)}
	p.emit(assign(sym.v, &core.Alloc{Pos: at, Elem: p.coreType(elem), Count: count, Allocator: core.Stack, Type: p.program.Pointer, Name: sym.v.Name}, at))
	p.atScopeEnd(func() core.Expr { return effect(&core.Free{Pos: at, Pointer: load(sym.v, at), Allocator: core.Stack}) })
	if p.isTriviallyMade(elem) && !p.needsDestroying(elem) {
		return
	}
	if t.elem != elem {
		p.refuse(at, "a variable-length array of arrays of classes is")
	}
	all := p.pointee(sym.v, arrayOf(elem, -1), at)
	p.emit(command(p.byDefault(t, all, at), at))
	p.atScopeEnd(func() core.Expr { return p.destroy(t, all, at) })
}

func (p *parser) newGlobal(s specifiers, d declarator) *symbol {
	if d.t.isVariableLength() {
		p.fail(d.pos, "a static array must have a constant length")
	}
	sym := &symbol{name: d.text, pos: d.pos, t: d.t, constexpr: s.constexpr, v: &core.Var{Pos: d.pos, Name: d.text, Type: core.Uint8, Hidden: isBuiltin(d.pos)}}
	if sym.v.Storage = core.Global; s.perThread {
		sym.v.Storage = core.PerThread
	}
	if !d.t.contains(kindAuto) {
		p.settleType(sym, d.t)
	}
	p.statics = append(p.statics, sym)
	return sym
}

// globalVariable declares or defines a variable at namespace or class scope. In C it may be declared any number of times.
func (p *parser) globalVariable(s specifiers, d declarator) {
	home := p.scope
	if d.qualifier != nil {
		home = d.qualifier
	} else if p.fn != p.start {
		home = home.enclosingNamespace()
	}
	sym := home.names[d.text]
	switch {
	case sym == nil || sym.kind != symVariable || isBuiltin(sym.pos) != isBuiltin(d.pos) && d.qualifier == nil:
		if sym = p.declare(home, p.newGlobal(s, d)); home.rec != nil {
			sym.v.Name = home.rec.String() + "::" + d.text
		}
	case !alike(sym.t, d.t) || sym.initialised && (p.hasInitialiser() || p.cxx && !s.extern && d.qualifier == nil):
		p.fail(d.pos, "'%s' is already declared, at line %d", d.text, sym.pos.Line)
	case d.t.kind == kindArray && d.t.length >= 0:
		p.settleType(sym, d.t)
	}
	if s.perThread && !sym.initialised && !p.hasInitialiser() && (s.extern || p.scope.rec != nil) { // it may be used before its initialiser is seen
		p.preparer(sym)
	}
	if p.fn != p.start {
		p.scope.add(sym)
		return
	}
	if !p.hasInitialiser() && (s.extern || sym.initialised || p.scope.rec != nil && !s.inline) {
		return
	}
	if sym.defined = true; p.cxx || p.hasInitialiser() {
		outer := p.scope
		p.scope, sym.initialised = inside(home, outer), true
		p.initialiseStatic(sym)
		p.scope = outer
	}
}

// initialiseStatic gives a variable with static storage its first value: before
// main where it can, and otherwise when control first comes to it.
func (p *parser) initialiseStatic(sym *symbol) {
	at, perThread := sym.pos, sym.v.Storage == core.PerThread
	var made core.Cmd
	lower := func() {
		made = p.fullEffect(func() core.Expr {
			args, direct := p.declaredInitialiser()
			p.typeFromInitialiser(sym, args, direct)
			outer := p.zeroed
			p.zeroed = sym.v
			defer func() { p.zeroed = outer }()
			return p.initialiseVariable(sym, args, direct, func(t *ctype) *core.Var { return p.addGlobal(p.hidden(t, at), sym.v.Storage) })
		})
	}
	if p.cxx {
		lower()
	} else {
		p.atTopLevel(lower)
	}
	if sym.constexpr {
		p.constexprs[sym.v] = made
	}
	destroys := p.needsDestroying(sym.t)
	if destroys {
		sym.onceMade = &core.Block{Pos: at, Body: &core.Nop{Pos: at}}
		made, p.lasting = seq(at, made, sym.onceMade), append(p.lasting, sym)
	}
	switch _, nothing := made.(*core.Nop); {
	case nothing:
	case perThread && (p.fn == p.start || !p.cxx):
		p.preparer(sym).Body = p.once(sym, made)
	case (isConstantInitialiser(made) || sym.constexpr && p.fn == p.start) && !perThread && !destroys:
		p.constants = append(p.constants, made)
	case p.fn == p.start || !p.cxx:
		p.start.block.cmds = append(p.start.block.cmds, made)
	default:
		p.emit(p.once(sym, made))
	}
}

func (p *parser) preparer(sym *symbol) *core.Func {
	if sym.prepare == nil {
		sym.prepare = &core.Func{Pos: sym.pos, Name: "prepare " + sym.name, Result: core.Void, Body: &core.Nop{Pos: sym.pos}, Library: true}
		p.program.Funcs = append(p.program.Funcs, sym.prepare)
	}
	return sym.prepare
}

func isConstantInitialiser(c core.Node) bool {
	constant := true
	core.Walk(c, func(n core.Node) bool {
		switch n := n.(type) {
		case *core.Load, *core.Call, *core.Alloc, *core.Input, *core.Spawn, *core.Update, *core.Self, *core.Print:
			constant = false
		case *core.Idn:
			constant = constant && n.Var.Storage == core.Global
		}
		return constant
	})
	return constant
}

// once runs an initialiser on the first pass only. Other threads wait for it, as C++ requires.
func (p *parser) once(sym *symbol, made core.Cmd) core.Cmd {
	const busy, done = 1, 2
	at := sym.pos
	sym.guard = p.addGlobal(p.hidden(p.uchar, at), sym.v.Storage)
	is := func(op core.Op, n int64) core.Expr {
		return p.compare(op, load(sym.guard, at), constant(core.Uint8, n, at), core.LeftToRight, at)
	}
	set := func(n int64) core.Cmd { return assign(sym.guard, constant(core.Uint8, n, at), at) }
	if sym.v.Storage == core.PerThread {
		return &core.If{Pos: at, Cond: is(core.Eq, 0), Then: seq(at, set(done), made)}
	}
	first := p.hidden(p.boolean, at)
	claim := seq(at, &core.Await{Pos: at, Cond: is(core.Ne, busy), What: "see " + sym.name + " initialised"},
		assign(first, is(core.Eq, 0), at), &core.If{Pos: at, Cond: load(first, at), Then: set(busy)})
	return scoped([]*core.Var{first}, seq(at, &core.Atomic{Pos: at, Body: claim},
		&core.If{Pos: at, Cond: load(first, at), Then: seq(at, made, &core.Atomic{Pos: at, Body: set(done)})}))
}
