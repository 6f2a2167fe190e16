package c

import (
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Primary expressions, and the built-ins that take a type.

// primary = literal | name | "(" expression ")" | lambda | type "(" arguments ")" | …
func (p exprParser) primary() operand {
	switch t := p.Tok(); {
	case t.Kind == pp.Number:
		return p.numberLiteral(p.Next())
	case t.Kind == pp.Char:
		return p.charLiteral(p.Next())
	case t.Kind == pp.String:
		return p.stringLiteral()
	case t.Is("("):
		return p.parenthesised()
	case t.Is("[") && p.cxx:
		return p.lambdas.lambda()
	case p.Keyword(t) != 0 && !t.Is("operator"):
		return p.keywordExpression()
	case !p.startsName():
		p.Expected("an expression")
	}
	if o, ok := p.syntacticBuiltin(); ok {
		return o
	}
	if sym, _ := p.peekName(); sym.NamesType() && p.cxx {
		return p.functionalCast()
	}
	return p.ops.named(p.name())
}

func (p exprParser) parenthesised() (o operand) {
	if p.Ahead(1).Is("{") {
		return p.statementExpression()
	}
	if dots := p.foldDots(); dots > 0 {
		return p.fold(dots)
	}
	p.Enclosed("(", ")", func() { o = p.expression() })
	o.declared = nil // to decltype, (x) is no longer a name
	return o
}

func (p exprParser) keywordExpression() operand {
	switch t := p.Tok(); t.Text {
	case "true", "false":
		p.Next()
		return prvalue(p.Bool, &core.Const{Pos: t.Pos, Type: core.Bool, Value: core.Truth(t.Text == "true")}, t.Pos)
	case "nullptr":
		p.Next()
		return p.number(p.Null, 0, t.Pos)
	case "this":
		p.Next()
		object := p.ops.thisObject(t.Pos)
		return prvalue(p.PointerTo(object.t), p.addressOf(object.place), t.Pos)
	case "static_cast", "const_cast", "reinterpret_cast":
		var to *types.Type
		var o operand
		p.Next()
		p.Enclosed("<", ">", func() { to = p.typ.typeName() })
		p.Enclosed("(", ")", func() { o = p.expression() })
		if t.Text == "reinterpret_cast" {
			o = p.convert.withoutClass(o, to, t.Pos)
		}
		return p.convert.explicitly(o, to, t.Pos)
	case "_Generic":
		return p.genericSelection()
	case "dynamic_cast", "typeid", "noexcept":
		p.Refuse(t.Pos, "'"+t.Text+"' in an expression is")
	}
	if !p.cxx || p.Keyword(p.Tok())&syntax.TypeWord == 0 {
		p.Expected("an expression")
	}
	return p.functionalCast()
}

// functionalCast = type ("(" arguments ")" | braced-list)
func (p exprParser) functionalCast() operand {
	at, t := p.Pos(), p.typ.specifiers(false).t
	var args []operand
	switch {
	case p.Is("{"):
		args = []operand{p.bracedList()}
	case p.Is("("):
		args = p.arguments()
	default:
		p.Fail(at, "expected an expression, found the type '%s'", t)
	}
	if t.Kind == types.Auto {
		t = p.templates.deduceClass(t, args, at)
	}
	if len(args) == 1 && !args[0].isList {
		return p.convert.explicitly(args[0], t, at)
	}
	return p.convert.directValue(t, args, at)
}

// genericSelection = "_Generic" "(" assignment ("," (type-name | "default") ":" assignment)* ")"
func (p exprParser) genericSelection() (o operand) {
	at := p.Next().Pos
	p.Expect("(")
	t, chosen, fallback := p.Decayed(p.unevaluatedly(func() operand { return p.rvalue(p.assignment()) }).t), 0, 0
	for p.Accept(",") {
		if p.Accept("default") {
			fallback = p.At + 1
		} else if types.Same(p.typ.typeName(), t) {
			chosen = p.At + 1
		}
		p.Expect(":")
		p.At = p.itemEnd(p.At)
	}
	p.Expect(")")
	if chosen == 0 {
		if chosen = fallback; chosen == 0 {
			p.Fail(at, "no association of _Generic fits the type '%s'", t)
		}
	}
	p.readAt(chosen, p.scope, func() { o = p.assignment() })
	return o
}

// statementExpression = "(" "{" statement* "}" ")", whose value is that of its last statement
func (p exprParser) statementExpression() operand {
	at := p.Next().Pos
	end, outer, t := p.Partner[p.At], p.fn.full, p.Void
	var held *core.Var
	if p.fn == p.start && !p.unevaluated {
		p.Fail(at, "a statement expression must stand in a function")
	}
	p.fn.full = nil
	body := p.inBlock(func() {
		for p.Expect("{"); p.At < end; {
			if p.itemsEnd(p.At) != end-1 || p.startsDeclaration() || p.stmt.startsStatement() {
				p.stmt.blockItem()
				continue
			}
			p.emit(p.fullEffect(func() core.Expr {
				o := p.rvalue(p.expression())
				if t = o.t.Plain(); t.Kind == types.Void {
					return o.value
				}
				held = p.hidden(t, at)
				return p.objects.initialise(t, variable(held, at), o)
			}))
			p.Expect(";")
		}
		p.Expect("}")
	})
	p.Expect(")")
	switch p.fn.full = outer; {
	case held == nil:
		return prvalue(t, effect(body), at)
	case t.IsScalar():
		return prvalue(t, &core.Do{Pos: at, Vars: []*core.Var{held}, Body: body, Result: load(held, at)}, at)
	}
	return operand{t: t, pos: at, build: func(to target) core.Expr {
		return &core.Do{
			Pos:  at,
			Vars: []*core.Var{held},
			Body: seq(at, body, command(p.objects.initialise(t, to, lvalue(t, variable(held, at)(), at).moved()), at)),
		}
	}}
}

// syntacticBuiltin reads a built-in whose arguments are not all values.
func (p exprParser) syntacticBuiltin() (o operand, ok bool) {
	word := p.Tok()
	if !strings.HasPrefix(word.Text, "__") || !p.Ahead(1).Is("(") {
		return o, false
	}
	at := word.Pos
	read := map[string]func(){
		"__tenet_any": func() {
			t := p.typ.typeName()
			o = prvalue(t, &core.Arbitrary{Pos: at, Type: t.Core}, at)
		},
		"__tenet_input_number": func() {
			t := p.typ.typeName()
			o = prvalue(t, &core.Input{Pos: at, Mode: core.InputNumber, Type: t.Core}, at)
		},
		"__builtin_va_arg": func() {
			list := p.assignment()
			p.Expect(",")
			t := p.typ.typeName()
			slot := p.ops.update("+", list, p.number(p.Int, p.calls.slot(t, at), at), true, at)
			o = p.rvalue(p.deref(slot.value, t, at))
		},
		"__builtin_offsetof": func() {
			t := p.typ.typeName()
			p.Expect(",")
			member := p.postfixes(p.memberAccess(p.deref(constant(p.program.Pointer, 0, at), t, at)))
			o = p.convert.explicitly(p.ops.takeAddress(member, at), p.Size, at)
		},
		"__builtin_types_compatible_p": func() {
			t := p.typ.typeName()
			p.Expect(",")
			o = p.number(p.Int, map[bool]int64{true: 1}[types.Alike(t, p.typ.typeName())], at)
		},
		"__tenet_need": func() {
			p.need(p.Next().Text)
			o = prvalue(p.Void, void(nil, at), at)
		},
		"__tenet_trait": func() { o = p.trait(at) },
		"__tenet_underlying": func() {
			if t := p.typ.typeName(); t.Kind == types.Enum {
				o = p.number(t.Elem, 0, at)
			} else {
				p.Fail(at, "'%s' is not an enumeration", t)
			}
		},
		"__builtin_constant_p": func() {
			_, known := p.constantOf(p.unevaluatedly(p.assignment))
			o = p.number(p.Int, map[bool]int64{true: 1}[known], at)
		},
	}[word.Text]
	if read == nil {
		return o, false
	}
	p.Next()
	p.Enclosed("(", ")", read)
	return o, true
}

// trait = name ("," type-name)+. It answers what <type_traits> cannot work out for itself.
func (p exprParser) trait(at core.Pos) operand {
	question := p.Next().Text
	var asked []*types.Type
	for p.Accept(",") {
		if read := func() { asked = append(asked, p.typ.typeName()) }; !p.expandPacks(read) {
			read()
		}
	}
	if len(asked) == 0 {
		p.Expected("a type")
	}
	t, last, holds := asked[0], asked[len(asked)-1], false
	switch question {
	case "enum":
		holds = t.Kind == types.Enum
	case "class":
		holds = t.Kind == types.Class && p.IsComplete(t) && !t.Record.Union
	case "trivially_copyable":
		holds = !t.IsReference() && p.IsTriviallyCopied(t)
	case "trivially_destructible":
		holds = !p.NeedsDestroying(t)
	case "base_of":
		holds = t.Kind == types.Class && p.Distance(last, t) >= 0
	case "convertible":
		if holds = t.Kind == types.Void; last.Kind != types.Void {
			holds = p.overload.cost(p.overload.placeholder(t, at), last, true).viable()
		}
	case "trivial":
		holds = !t.IsReference() && p.IsTriviallyCopied(t) && p.IsTriviallyMade(t)
	case "empty":
		holds = t.Kind == types.Class && p.IsComplete(t) && t.Record.IsEmpty()
	case "library":
		holds = t.Kind == types.Class && p.IsLibrary(t)
	case "function":
		holds = t.Kind == types.Func
	case "constructible", "nothrow_constructible":
		holds = ability{p.overload, at, question != "constructible"}.constructs(t, asked[1:]...)
	case "assignable", "nothrow_assignable":
		holds = ability{p.overload, at, question != "assignable"}.assigns(t, last)
	case "presumed":
		// What is not tracked, such as a standard layout, holds of a scalar, and a compiler has checked an
		// assertion of it.
		if holds = t.Referent().IsScalar() || p.asserting; !holds {
			p.Refuse(at, "this trait of a class, outside a static_assert, is")
		}
	default:
		p.Fail(at, "there is no trait '%s'", question)
	}
	return prvalue(p.Bool, &core.Const{Pos: at, Type: core.Bool, Value: core.Truth(holds)}, at)
}
