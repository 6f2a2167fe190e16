package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// A lambda is a class with one member for each capture, and an operator() whose body is the lambda's.

// closure is a lambda's class while its captures are gathered.
type closure struct {
	*types.Record
	values []operand // one for each field
}

// lambda = "[" captures "]" ("(" parameters ")")? "mutable"? ("->" type)? body
func (p lambdaParser) lambda() operand {
	at := p.Pos()
	c := &closure{Record: p.class.newRecord("", p.scope).Record}
	c.Closure, c.Pos, c.Core.Library = true, at, true
	var byDefault string
	p.Expect("[")
	p.list("]", func() {
		if (p.Is("&") || p.Is("=")) && (p.Ahead(1).Is(",") || p.Ahead(1).Is("]")) {
			byDefault = p.Next().Text
		} else {
			p.explicitCapture(c)
		}
	})
	f, signature := p.callOperator(c.Record), p.At
	for !p.Is("{") {
		p.Skip()
	}
	f.Body = p.At
	if p.Skip(); byDefault != "" {
		p.implicitCaptures(c, signature, f.Body, byDefault == "&")
	}
	p.class.completeRecord(c.Record, attributes{})
	p.readAt(signature, c.Scope, func() {
		if f.Template == nil {
			f.Type = p.lambdaSignature()
		} else {
			p.templates.asPattern(f.Template, func() { f.Type = p.lambdaSignature() })
		}
	})
	if p.addFunction(c.Scope, f); f.Template == nil && !f.Library {
		p.stmt.compile(f)
	}
	return operand{t: c.Type, pos: at, build: func(to target) core.Expr {
		var steps []core.Expr
		for i, captured := range c.Fields {
			steps = append(steps, p.objects.initialise(captured.Type, member(to, captured, at), c.values[i]))
		}
		return void(then(steps...), at)
	}}
}

// callOperator starts a closure's function, which is a template if a parameter is auto.
func (p lambdaParser) callOperator(r *types.Record) *types.Function {
	f := &types.Function{Name: "operator()", Pos: r.Pos, Scope: r.Scope, Owner: r, Library: syntax.InLibrary(r.Pos)}
	g := &types.Template{
		Form: types.FunctionTemplate, Scope: r.Scope, At: p.At, Functions: map[string]*types.Function{},
	}
	for i := p.At + 1; p.Is("(") && i < p.Partner[p.At]; i = p.After(i) {
		if p.Tokens[i].Is("auto") {
			pack := slices.ContainsFunc(p.Tokens[i:p.itemEnd(i)], func(t pp.Token) bool { return t.Is("...") })
			g.Params, f.Template = append(g.Params, types.TemplateParam{Name: p.typ.spelling(i), Pack: pack}), g
		}
	}
	return f
}

func (p lambdaParser) lambdaSignature() *types.Type {
	t := &types.Type{Kind: types.Func, Elem: p.Auto}
	if p.Is("(") {
		t = p.typ.functionSuffix(p.Auto)
	}
	mutable := p.Accept("mutable")
	for p.Accept("constexpr") || p.typ.functionQualifier(t) {
	}
	t.ConstThis = !mutable
	return t
}

func (p lambdaParser) capture(c *closure, name string, t *types.Type, value operand) *types.Symbol {
	f := &types.Field{Name: name, Pos: value.pos, Type: t, Owner: c.Record}
	c.Fields, c.values = append(c.Fields, f), append(c.values, value)
	return &types.Symbol{Kind: types.SymField, Name: name, Pos: value.pos, Type: t, Field: f}
}

func (p lambdaParser) captureName(c *closure, sym *types.Symbol, byReference bool, at core.Pos) *types.Symbol {
	if sym.Kind == types.SymPack {
		pack := &types.Symbol{Kind: types.SymPack, Name: sym.Name}
		for _, each := range sym.Elements {
			pack.Elements = append(pack.Elements, p.captureName(c, each, byReference, at))
		}
		return pack
	}
	o := p.ops.named(name{text: sym.Name, pos: at, sym: sym})
	if o.t.IsVariableLength() {
		p.Refuse(at, "capturing a variable-length array is")
	}
	if byReference {
		return p.capture(c, sym.Name, p.ReferenceTo(o.t, types.Ref), o)
	}
	return p.capture(c, sym.Name, sym.Type.Referent(), o)
}

func (p lambdaParser) captureThis(c *closure, at core.Pos) {
	o := p.ops.thisObject(at)
	c.Scope.Add(p.capture(c, "this", p.ReferenceTo(o.t, types.Ref), o))
}

// capture = "this" | "*" "this" | "&"? name ("=" initialiser)?
func (p lambdaParser) explicitCapture(c *closure) {
	at := p.Pos()
	if p.Accept("this") {
		p.captureThis(c, at)
		return
	}
	if p.Accept("*") {
		p.Expect("this")
		o := p.ops.thisObject(at)
		c.Scope.Add(p.capture(c, "this", o.t.Plain(), o))
		return
	}
	byReference, id := p.Accept("&"), p.Identifier()
	if p.vars.hasInitialiser() {
		o, t := p.vars.bindingInitialiser(), p.Auto
		if byReference {
			t = p.ReferenceTo(t, types.Ref)
		}
		c.Scope.Add(p.capture(c, id.Text, p.overload.deduced(t, []operand{o}, at), o))
		return
	}
	sym := p.lookup(id.Text)
	if sym == nil {
		p.undeclared(name{text: id.Text, pos: id.Pos})
	} else if sym.Type == nil && sym.Kind != types.SymPack {
		p.Fail(id.Pos, "'%s' is no variable, so it cannot be captured", id.Text)
	}
	c.Scope.Add(p.captureName(c, sym, byReference, id.Pos))
}

// implicitCaptures captures each local that the body names. It goes by the
// tokens, since the body of a generic lambda is read only when it is called.
func (p lambdaParser) implicitCaptures(c *closure, signature, body int, byReference bool) {
	ownUntil := map[string]int{} // names that the lambda declares, and the token at which they go out of scope
	ends := []int{p.Partner[body]}
	for i := signature; i < p.Partner[body]; i++ {
		t, before := &p.Tokens[i], &p.Tokens[i-1]
		if t.Is("{") {
			ends = append(ends, p.Partner[i])
		} else if t.Is("}") {
			ends = ends[:len(ends)-1]
		}
		if t.Kind != pp.Ident || before.IsOneOf(".", "->", "::") || c.Scope.Find(t.Text) != nil ||
			i < ownUntil[t.Text] {
			continue
		}
		sym := p.lookup(t.Text)
		switch {
		case i < body || p.declaresAt(i):
			ownUntil[t.Text] = p.scopeEnd(i, ends[len(ends)-1])
		case t.Is("this") || sym != nil && p.fn.this != nil && needsObject(sym):
			if c.Scope.Find("this") == nil {
				p.captureThis(c, t.Pos)
			}
		case sym != nil && isCapturable(sym):
			c.Scope.Add(p.captureName(c, sym, byReference, t.Pos))
		}
	}
}

// declaresAt reports whether the name at i follows a type, so that it is being declared.
func (p lambdaParser) declaresAt(i int) bool {
	for i--; p.Tokens[i].Is("*") || p.Tokens[i].Is("&") || p.Tokens[i].Is("&&"); i-- {
		if !p.Tokens[i-1].Is("*") {
			word := &p.Tokens[i-1]
			namesType := p.IsName(word) && p.lookup(word.Text).NamesType() && !p.Tokens[i-2].IsOneOf(".", "->")
			return p.Keyword(word)&syntax.TypeWord != 0 || namesType
		}
	}
	return p.Keyword(&p.Tokens[i])&syntax.TypeWord != 0 || p.IsName(&p.Tokens[i])
}

// scopeEnd returns where the name declared at i goes out of scope: at the end of its for statement, or else of
// its block.
func (p lambdaParser) scopeEnd(i, block int) int {
	for t := &p.Tokens[i-1]; !t.Is("(") && !t.Is("{") && !syntax.IsCloser(t); t = &p.Tokens[i-1] {
		i--
	}
	if p.Tokens[i-1].Is("(") && p.Tokens[i-2].Is("for") {
		p.readAt(i-2, p.scope, func() {
			p.stmt.skipStatement()
			block = p.At
		})
	}
	return block
}

func needsObject(sym *types.Symbol) bool {
	if sym.Kind == types.SymField {
		return !sym.Field.Owner.Closure
	}
	return sym.Kind == types.SymFunctions && sym.Funcs[0].Owner != nil
}

func isCapturable(sym *types.Symbol) bool {
	switch sym.Kind {
	case types.SymVariable: // automatic, and no constant
		return sym.Owner != nil && sym.Value == nil
	case types.SymField: // captured by a lambda further out
		return sym.Field.Owner.Closure
	}
	return sym.Kind == types.SymPack && sym.Type == nil
}
