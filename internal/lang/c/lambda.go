package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// closure is a lambda's class while its captures are gathered.
type closure struct {
	*record
	values []operand // one for each field
}

// lambda = "[" captures "]" ("(" parameters ")")? "mutable"? ("->" type)? body
func (p *parser) lambda() operand {
	at := p.pos()
	c := &closure{record: p.newRecord("", p.scope).rec}
	c.closure, c.pos, c.core.Library = true, at, true
	var byDefault string
	p.expect("[")
	p.list("]", func() {
		if (p.is("&") || p.is("=")) && (p.ahead(1).Is(",") || p.ahead(1).Is("]")) {
			byDefault = p.next().Text
		} else {
			p.explicitCapture(c)
		}
	})
	f, signature := p.callOperator(c.record), p.at
	for !p.is("{") {
		p.skip()
	}
	f.body = p.at
	if p.skip(); byDefault != "" {
		p.implicitCaptures(c, signature, f.body, byDefault == "&")
	}
	p.completeRecord(c.record, attributes{})
	p.detour(signature, c.scope, func() {
		if f.template == nil {
			f.t = p.lambdaSignature()
		} else {
			p.asPattern(f.template, func() { f.t = p.lambdaSignature() })
		}
	})
	if p.addFunction(c.scope, f); f.template == nil && !f.library {
		p.compile(f)
	}
	return operand{t: c.t, pos: at, build: func(to target) core.Expr {
		var steps []core.Expr
		for i, captured := range c.fields {
			steps = append(steps, p.initialise(captured.t, member(to, captured, at), c.values[i]))
		}
		return void(then(steps...), at)
	}}
}

// callOperator starts a closure's function, which is a template if a parameter is auto.
func (p *parser) callOperator(r *record) *function {
	f := &function{name: "operator()", pos: r.pos, scope: r.scope, owner: r, library: isBuiltin(r.pos)}
	g := &template{form: functionTemplate, scope: r.scope, at: p.at, functions: map[string]*function{}}
	for i := p.at + 1; p.is("(") && i < p.partner[p.at]; i = p.after(i) {
		if p.tokens[i].Is("auto") {
			pack := slices.ContainsFunc(p.tokens[i:p.itemEnd(i)], func(t pp.Token) bool { return t.Is("...") })
			g.params, f.template = append(g.params, templateParam{name: p.spelling(i), pack: pack}), g
		}
	}
	return f
}

func (p *parser) lambdaSignature() *ctype {
	t := &ctype{kind: kindFunc, elem: p.auto}
	if p.is("(") {
		t = p.functionSuffix(p.auto)
	}
	mutable := p.accept("mutable")
	for p.accept("constexpr") || p.functionQualifier(t) {
	}
	t.constThis = !mutable
	return t
}

func (p *parser) capture(c *closure, name string, t *ctype, value operand) *symbol {
	f := &field{name: name, pos: value.pos, t: t, owner: c.record}
	c.fields, c.values = append(c.fields, f), append(c.values, value)
	return &symbol{kind: symField, name: name, pos: value.pos, t: t, field: f}
}

func (p *parser) captureName(c *closure, sym *symbol, byReference bool, at core.Pos) *symbol {
	if sym.kind == symPack {
		pack := &symbol{kind: symPack, name: sym.name}
		for _, each := range sym.elements {
			pack.elements = append(pack.elements, p.captureName(c, each, byReference, at))
		}
		return pack
	}
	o := p.named(name{text: sym.name, pos: at, sym: sym})
	if o.t.isVariableLength() {
		p.refuse(at, "capturing a variable-length array is")
	}
	if byReference {
		return p.capture(c, sym.name, p.referenceTo(o.t, kindRef), o)
	}
	return p.capture(c, sym.name, sym.t.referent(), o)
}

func (p *parser) captureThis(c *closure, at core.Pos) {
	o := p.thisObject(at)
	c.scope.add(p.capture(c, "this", p.referenceTo(o.t, kindRef), o))
}

// capture = "this" | "*" "this" | "&"? name ("=" initialiser)?
func (p *parser) explicitCapture(c *closure) {
	at := p.pos()
	if p.accept("this") {
		p.captureThis(c, at)
		return
	}
	if p.accept("*") {
		p.expect("this")
		o := p.thisObject(at)
		c.scope.add(p.capture(c, "this", o.t.plain(), o))
		return
	}
	byReference, id := p.accept("&"), p.identifier()
	if p.hasInitialiser() {
		o, t := p.bindingInitialiser(), p.auto
		if byReference {
			t = p.referenceTo(t, kindRef)
		}
		c.scope.add(p.capture(c, id.Text, p.deduced(t, []operand{o}, at), o))
		return
	}
	sym := p.lookup(id.Text)
	if sym == nil {
		p.undeclared(name{text: id.Text, pos: id.Pos})
	} else if sym.t == nil && sym.kind != symPack {
		p.fail(id.Pos, "'%s' is no variable, so it cannot be captured", id.Text)
	}
	c.scope.add(p.captureName(c, sym, byReference, id.Pos))
}

// implicitCaptures captures each local that the body names. It goes by the
// tokens, since the body of a generic lambda is read only when it is called.
func (p *parser) implicitCaptures(c *closure, signature, body int, byReference bool) {
	ownUntil := map[string]int{} // names that the lambda declares, and the token at which they go out of scope
	ends := []int{p.partner[body]}
	for i := signature; i < p.partner[body]; i++ {
		t, before := &p.tokens[i], &p.tokens[i-1]
		if t.Is("{") {
			ends = append(ends, p.partner[i])
		} else if t.Is("}") {
			ends = ends[:len(ends)-1]
		}
		if t.Kind != pp.Ident || before.Is(".") || before.Is("->") || before.Is("::") || c.scope.names[t.Text] != nil || i < ownUntil[t.Text] {
			continue
		}
		sym := p.lookup(t.Text)
		switch {
		case i < body || p.declaresAt(i):
			ownUntil[t.Text] = p.scopeEnd(i, ends[len(ends)-1])
		case t.Is("this") || sym != nil && p.fn.this != nil && needsObject(sym):
			if c.scope.names["this"] == nil {
				p.captureThis(c, t.Pos)
			}
		case sym != nil && isCapturable(sym):
			c.scope.add(p.captureName(c, sym, byReference, t.Pos))
		}
	}
}

// declaresAt reports whether the name at i follows a type, so that it is being declared.
func (p *parser) declaresAt(i int) bool {
	for i--; p.tokens[i].Is("*") || p.tokens[i].Is("&") || p.tokens[i].Is("&&"); i-- {
		if !p.tokens[i-1].Is("*") {
			return p.keyword(&p.tokens[i-1])&typeWord != 0 || p.isName(&p.tokens[i-1]) && p.lookup(p.tokens[i-1].Text).namesType() && !p.tokens[i-2].Is(".") && !p.tokens[i-2].Is("->")
		}
	}
	return p.keyword(&p.tokens[i])&typeWord != 0 || p.isName(&p.tokens[i])
}

// scopeEnd returns where the name declared at i goes out of scope: at the end of its for statement, or else of its block.
func (p *parser) scopeEnd(i, block int) int {
	for t := &p.tokens[i-1]; !t.Is("(") && !t.Is("{") && !isCloser(t); t = &p.tokens[i-1] {
		i--
	}
	if p.tokens[i-1].Is("(") && p.tokens[i-2].Is("for") {
		p.detour(i-2, p.scope, func() {
			p.skipStatement()
			block = p.at
		})
	}
	return block
}

func needsObject(sym *symbol) bool {
	return sym.kind == symField && !sym.field.owner.closure || sym.kind == symFunctions && sym.funcs[0].owner != nil
}

func isCapturable(sym *symbol) bool {
	return sym.kind == symVariable && sym.owner != nil && sym.value == nil || sym.kind == symField && sym.field.owner.closure || sym.kind == symPack && sym.t == nil
}

// closureToPointer returns the conversion of a lambda that captures nothing to a pointer to a function, or nil.
func (p *parser) closureToPointer(r *record) *function {
	call := r.scope.names["operator()"].funcs[0]
	if r.toPointer != nil || len(r.fields) > 0 || call.template != nil {
		return r.toPointer
	}
	at, t := r.pos, new(*p.signature(call))
	t.constThis = false
	plain := &function{name: "lambda", pos: at, t: t, scope: r.scope, library: true}
	plain.synthesise = func(params []operand) {
		p.returnValue(at, func() operand {
			return p.invoke(call, new(lvalue(r.t, variable(p.temporary(r.t, at), at)(), at)), params, core.LeftToRight, at)
		})
	}
	r.toPointer = &function{name: conversionName, pos: at, t: &ctype{kind: kindFunc, elem: p.pointerTo(t), constThis: true}, scope: r.scope, owner: r, library: true}
	r.toPointer.synthesise = func([]operand) {
		p.emit(&core.Return{Pos: at, Value: &core.FuncAddr{Pos: at, Func: p.use(plain), Type: p.program.Pointer}})
	}
	return r.toPointer
}
