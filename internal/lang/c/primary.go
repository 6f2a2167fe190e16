package c

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// primary = literal | name | "(" expression ")" | lambda | type "(" arguments ")" | …
func (p *parser) primary() operand {
	switch t := p.tok(); {
	case t.Kind == pp.Number:
		return p.numberLiteral(p.next())
	case t.Kind == pp.Char:
		return p.charLiteral(p.next())
	case t.Kind == pp.String:
		return p.stringLiteral()
	case t.Is("("):
		return p.parenthesised()
	case t.Is("[") && p.cxx:
		return p.lambda()
	case p.clause != nil && strings.HasPrefix(t.Text, `\`):
		return p.logicTerm()
	case p.keyword(t) != 0 && !t.Is("operator"):
		return p.keywordExpression()
	case !p.startsName():
		p.expected("an expression")
	}
	if o, ok := p.syntacticBuiltin(); ok {
		return o
	}
	if sym, _ := p.peekName(); sym.namesType() && p.cxx {
		return p.functionalCast()
	}
	return p.named(p.name())
}

func (p *parser) parenthesised() (o operand) {
	if p.ahead(1).Is("{") {
		return p.statementExpression()
	}
	if dots := p.foldDots(); dots > 0 {
		return p.fold(dots)
	}
	p.enclosed("(", ")", func() { o = p.rangeOr(p.expression()) })
	o.declared = nil // to decltype, (x) is no longer a name
	return o
}

func (p *parser) keywordExpression() operand {
	switch t := p.tok(); t.Text {
	case "true", "false":
		p.next()
		return prvalue(p.boolean, &core.Const{Pos: t.Pos, Type: core.Bool, Value: core.Truth(t.Text == "true")}, t.Pos)
	case "nullptr":
		p.next()
		return p.number(p.null, 0, t.Pos)
	case "this":
		p.next()
		object := p.thisObject(t.Pos)
		return prvalue(p.pointerTo(object.t), p.addressOf(object.place), t.Pos)
	case "static_cast", "const_cast", "reinterpret_cast":
		var to *ctype
		var o operand
		p.next()
		p.enclosed("<", ">", func() { to = p.typeName() })
		p.enclosed("(", ")", func() { o = p.expression() })
		return p.explicitly(o, to, t.Pos)
	case "_Generic":
		return p.genericSelection()
	case "dynamic_cast", "typeid", "noexcept":
		p.refuse(t.Pos, "'"+t.Text+"' in an expression is")
	}
	if !p.cxx || p.keyword(p.tok())&typeWord == 0 {
		p.expected("an expression")
	}
	return p.functionalCast()
}

// functionalCast = type ("(" arguments ")" | braced-list)
func (p *parser) functionalCast() operand {
	at, t := p.pos(), p.specifiers(false).t
	var args []operand
	switch {
	case p.is("{"):
		args = []operand{p.bracedList()}
	case p.is("("):
		args = p.arguments()
	default:
		p.fail(at, "expected an expression, found the type '%s'", t)
	}
	if t.kind == kindAuto {
		t = p.deduceClass(t, args, at)
	}
	if len(args) == 1 && !args[0].isList {
		return p.explicitly(args[0], t, at)
	}
	return p.made(t, args, at)
}

// made returns a prvalue that is directly initialised from args.
func (p *parser) made(t *ctype, args []operand, at core.Pos) operand {
	switch {
	case t.kind == kindVoid:
		return prvalue(t, void(nil, at), at)
	case t.isObject():
		return operand{t: t, pos: at, build: func(to target) core.Expr { return p.construct(t, to, args, at) }}
	}
	return prvalue(t.plain(), p.scalarFrom(t, args, at), at)
}

// genericSelection = "_Generic" "(" assignment ("," (type-name | "default") ":" assignment)* ")"
func (p *parser) genericSelection() (o operand) {
	at := p.next().Pos
	p.expect("(")
	t, chosen, fallback := p.decayed(p.unevaluatedly(func() operand { return p.rvalue(p.assignment()) }).t), 0, 0
	for p.accept(",") {
		if p.accept("default") {
			fallback = p.at + 1
		} else if same(p.typeName(), t) {
			chosen = p.at + 1
		}
		p.expect(":")
		p.at = p.itemEnd(p.at)
	}
	p.expect(")")
	if chosen == 0 {
		if chosen = fallback; chosen == 0 {
			p.fail(at, "no association of _Generic fits the type '%s'", t)
		}
	}
	p.detour(chosen, p.scope, func() { o = p.assignment() })
	return o
}

// statementExpression = "(" "{" statement* "}" ")", whose value is that of its last statement
func (p *parser) statementExpression() operand {
	at := p.next().Pos
	end, outer, t := p.partner[p.at], p.fn.full, p.void
	var held *core.Var
	if p.fn == p.start && !p.unevaluated {
		p.fail(at, "a statement expression must stand in a function")
	}
	p.fn.full = nil
	body := p.inBlock(func() {
		for p.expect("{"); p.at < end; {
			if p.itemsEnd(p.at) != end-1 || p.startsDeclaration() || p.startsStatement() {
				p.blockItem()
				continue
			}
			p.emit(p.fullEffect(func() core.Expr {
				o := p.rvalue(p.expression())
				if t = o.t.plain(); t.kind == kindVoid {
					return o.value
				}
				held = p.hidden(t, at)
				return p.initialise(t, variable(held, at), o)
			}))
			p.expect(";")
		}
		p.expect("}")
	})
	p.expect(")")
	switch p.fn.full = outer; {
	case held == nil:
		return prvalue(t, effect(body), at)
	case t.isScalar():
		return prvalue(t, &core.Do{Pos: at, Vars: []*core.Var{held}, Body: body, Result: load(held, at)}, at)
	}
	return operand{t: t, pos: at, build: func(to target) core.Expr {
		return &core.Do{Pos: at, Vars: []*core.Var{held}, Body: seq(at, body, command(p.initialise(t, to, lvalue(t, variable(held, at)(), at).moved()), at))}
	}}
}

// itemsEnd returns the index of the semicolon, or the closer, that ends what starts at i.
func (p *parser) itemsEnd(i int) int {
	for i = p.itemEnd(i); p.tokens[i].Is(","); {
		i = p.itemEnd(i + 1)
	}
	return i
}

// named returns what a name means in an expression.
func (p *parser) named(n name) operand {
	if n.sym == nil {
		return p.undeclaredName(n)
	}
	switch sym := n.sym; sym.kind {
	case symVariable:
		return p.variableOperand(sym, n.pos)
	case symConstant:
		if place, _ := sym.value.Int64(); sym.t.pointsToFunction() && place > 0 && int(place) <= len(p.functionArguments) {
			f := p.use(p.sources[p.functionArguments[place-1]])
			return prvalue(sym.t, &core.FuncAddr{Pos: n.pos, Func: f, Type: p.program.Pointer}, n.pos)
		}
		return prvalue(sym.t, &core.Const{Pos: n.pos, Type: sym.t.core, Value: *sym.value}, n.pos)
	case symField:
		return p.selectField(p.objectFor(sym.field.owner, n.pos), sym.field, n.pos)
	case symFunctions:
		set := operand{t: p.untyped, pos: n.pos, overloads: &overloads{name: n.text, funcs: p.declaredSoFar(sym.funcs), args: n.args, bare: n.qualifier == nil}}
		if f := sym.funcs[0]; len(sym.funcs) == 1 && f.template == nil && f.owner == nil {
			set.t = f.t
		}
		return set
	case symPack:
		p.fail(n.pos, "the pack '%s' is not expanded", n.text)
	}
	p.fail(n.pos, "expected an expression, found '%s', which is no value", n.text)
	return operand{}
}

// declaredSoFar leaves out the overloads that come after a template, whose body is read later than it stands.
func (p *parser) declaredSoFar(funcs []*function) []*function {
	later := func(f *function) bool { return f.declared > p.at && f.scope.rec == nil }
	if len(funcs) < 2 || p.tok().Builtin || later(funcs[0]) || !slices.ContainsFunc(funcs, later) {
		return funcs
	}
	return slices.DeleteFunc(slices.Clone(funcs), later)
}

// undeclaredName allows what needs no declaration: a built-in function, any function in C, and one that its arguments may find.
func (p *parser) undeclaredName(n name) operand {
	switch {
	case n.text == "__func__" || n.text == "__FUNCTION__" || n.text == "__PRETTY_FUNCTION__":
		text := ""
		if p.fn.fn != nil {
			text = p.fn.fn.name
		}
		return p.narrowString(text, n.pos)
	case !p.is("(") || n.qualifier != nil:
		p.undeclared(n)
	}
	return operand{t: p.untyped, pos: n.pos, overloads: &overloads{name: n.text, bare: true}}
}

func (p *parser) variableOperand(sym *symbol, at core.Pos) operand {
	if sym.owner != nil && sym.owner != p.fn && !p.unevaluated {
		if sym.value != nil {
			return prvalue(sym.t.plain(), &core.Const{Pos: at, Type: sym.t.core, Value: *sym.value}, at)
		}
		p.fail(at, "'%s' belongs to the enclosing function, and is not captured", sym.name)
	}
	if sym.v.Storage != core.Local && !sym.defined && !p.unevaluated {
		sym.used = true
	}
	t := sym.t.referent()
	o := lvalue(t, variable(sym.v, at)(), at)
	if sym.indirect {
		o = p.deref(load(sym.v, at), t, at)
	}
	if sym.prepare != nil {
		o = p.deref(then(&core.Call{Pos: at, Func: sym.prepare, Type: core.Void}, p.addressOf(o.place)), t, at)
	}
	o.known, o.declared, o.local = sym.value, sym.t, sym.owner != nil && !sym.t.isReference()
	return o
}

// ownObject returns the object of the member function, or the closure of the lambda, that is being compiled.
func (p *parser) ownObject(at core.Pos) operand {
	f := p.fn.fn
	if p.fn.this == nil {
		p.fail(at, "there is no object here; a member that is not static needs one")
	}
	return p.deref(load(p.fn.this, at), f.owner.t.withConst(f.t.constThis), at)
}

// thisObject returns *this, which in a lambda is a capture.
func (p *parser) thisObject(at core.Pos) operand {
	own := p.ownObject(at)
	if !own.t.rec.closure {
		return own
	}
	captured := own.t.rec.scope.names["this"]
	if captured == nil {
		p.fail(at, "the lambda does not capture 'this'")
	}
	return p.selectField(own, captured.field, at)
}

// objectFor returns the object whose member, of the given class, a bare name means.
func (p *parser) objectFor(class *record, at core.Pos) operand {
	switch {
	case p.making != nil && p.distance(p.making().t, class.t) >= 0:
		return p.making()
	case class.anonymous != nil:
		return p.variableOperand(class.anonymous, at)
	case p.unevaluated && p.fn.this == nil:
		return p.deref(constant(p.program.Pointer, 0, at), class.t, at)
	case class.closure && p.fn.this != nil && p.fn.fn.owner != class:
		p.fail(at, "the variable belongs to an enclosing function, and is not captured")
	case class.closure:
		return p.ownObject(at)
	}
	return p.thisObject(at)
}
