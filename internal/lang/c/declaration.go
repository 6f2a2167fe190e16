package c

import (
	"strings"

	"github.com/tenet/tenet/internal/lang/c/pp"
)

// declaration reads one at namespace, class or block scope.
func (p *parser) declaration() {
	p.descend()
	defer p.ascend()
	for p.acceptWord("__extension__") {
	}
	switch t := p.tok(); {
	case p.accept(";"):
	case t.Kind == pp.AnnotationBegin:
		for p.contract = p.at; p.tok().Kind == pp.AnnotationBegin; {
			p.skip()
		}
		p.declaration()
		if p.contract != 0 {
			p.refuse(t.Pos, "an annotation that is not a function's contract is")
		}
	case p.isWord("_Static_assert") || p.isWord("static_assert"):
		p.staticAssertion()
	case p.isWord("template"):
		p.templateDeclaration()
	case p.isWord("namespace") || p.is("inline") && p.ahead(1).Is("namespace") && p.cxx:
		p.namespaceDefinition()
	case p.isWord("using"):
		p.usingDeclaration()
	case p.is("extern") && p.ahead(1).Kind == pp.String:
		if p.at += 2; !p.is("{") {
			p.declaration()
		} else {
			p.declarations()
		}
	case p.isWord("asm") || p.is("__asm__") || p.is("__asm"):
		p.refuse(t.Pos, "inline assembly is")
	case p.isWord("friend") && p.grantsAccessOnly():
		p.at = p.itemsEnd(p.at) // access is not checked
	case p.startsGuide():
		p.deductionGuide(p.newTemplate(nil))
	default:
		p.simpleDeclaration()
	}
}

// grantsAccessOnly reports whether the friend ahead is a class or an instance of a template, and so declares nothing.
func (p *parser) grantsAccessOnly() bool {
	if p.ahead(1).Is("class") || p.ahead(1).Is("struct") || p.ahead(2).Is(";") {
		return true
	}
	i := p.at
	for !p.tokens[i].Is("(") && !isCloser(&p.tokens[i]) {
		i = p.after(i)
	}
	before := &p.tokens[i-2]
	return p.tokens[i-1].Is(">") && !before.Is("operator") && (!before.Is(">") || !p.tokens[i-3].Is("operator"))
}

func (p *parser) declarations() {
	for p.expect("{"); !p.accept("}"); {
		p.declaration()
	}
}

func (p *parser) staticAssertion() {
	at := p.next().Pos
	p.enclosed("(", ")", func() {
		outer := p.asserting
		p.asserting = true
		holds, message := p.constantInt() != 0, ""
		p.asserting = outer
		if p.accept(",") {
			message = ": " + p.literalText(p.assignment())
		}
		if !holds {
			p.fail(at, "the static assertion fails%s", message)
		}
	})
	p.expect(";")
}

// namespace = "inline"? "namespace" (name ("::" name)*)? ("{" declaration* "}" | "=" name ";")
func (p *parser) namespaceDefinition() {
	outer, inline := p.scope, p.accept("inline")
	p.next()
	if p.ahead(1).Is("=") {
		alias := p.identifier()
		p.next()
		p.scope.add(&symbol{kind: symNamespace, name: alias.Text, scope: p.namespaceName()})
		p.expect(";")
		return
	}
	for more := !p.is("{"); more; more = p.accept("::") {
		id := p.identifier()
		sym := p.scope.names[id.Text]
		if sym == nil || sym.kind != symNamespace {
			sym = p.declare(p.scope, &symbol{kind: symNamespace, name: id.Text, pos: id.Pos, scope: &scope{parent: p.scope, namespace: true}})
		}
		if inline {
			p.scope.use(sym.scope)
		}
		p.scope = sym.scope
	}
	p.declarations()
	p.scope = outer
}

func (p *parser) namespaceName() *scope {
	n := p.name()
	if n.sym == nil && n.text == "std" { // no header has opened it yet
		n.sym = p.global.add(&symbol{kind: symNamespace, name: "std", scope: &scope{parent: p.global, namespace: true}})
	}
	if n.sym == nil {
		p.undeclared(n)
	} else if n.sym.kind != symNamespace {
		p.fail(n.pos, "'%s' is not a namespace", n.text)
	}
	return n.sym.scope
}

// using = "using" ("namespace" name | name "=" type-name | name) ";"
func (p *parser) usingDeclaration() {
	p.next()
	switch {
	case p.accept("namespace"):
		p.scope.use(p.namespaceName())
	case p.ahead(1).Is("="):
		id := p.identifier()
		p.next()
		p.declare(p.scope, &symbol{kind: symType, name: id.Text, pos: id.Pos, t: p.typeName()})
	default:
		into := p.scope
		for more := true; more; more = p.accept(",") {
			if read := func() { p.usingName(into) }; !p.expandPacks(read) {
				read()
			}
		}
	}
	p.expect(";")
}

func (p *parser) usingName(into *scope) {
	p.accept("typename")
	switch n := p.name(); {
	case into.rec != nil && n.qualifier != nil && n.qualifier.rec != nil && (n.qualifier.rec.name == n.text || p.tokens[p.at-3].Is(n.text)):
		into.rec.inherits = append(into.rec.inherits, n.qualifier.rec)
	case n.sym == nil:
		p.undeclared(n)
	default:
		into.add(mergeFunctions(into.names[n.text], new(*n.sym)))
	}
}

// declare adds a name to a scope, unless the scope has it with another meaning.
func (p *parser) declare(s *scope, sym *symbol) *symbol {
	old := s.names[sym.name]
	switch {
	case old == nil || isBuiltin(old.pos) && !isBuiltin(sym.pos):
	case old.kind == symType && sym.kind == symType && alike(old.t, sym.t):
	case p.Dialect == pp.CinK && !s.namespace && sym.kind == symVariable && sym.t.kind == kindRecord && sym.t.rec.name == "thread":
	default:
		p.fail(sym.pos, "'%s' is already declared, at line %d", sym.name, old.pos.Line)
	}
	return s.add(sym)
}

// simpleDeclaration = specifiers (declarator initialiser? ("," declarator initialiser?)*)? ";" | specifiers declarator body
func (p *parser) simpleDeclaration() {
	if p.scope.namespace && !p.cxx && !p.startsDeclaration() && !p.isName(p.tok()) {
		p.expected("a declaration")
	}
	s := p.specifiers(true)
	switch {
	case s.t != nil && p.accept(";"):
		p.anonymousMember(s)
		return
	case s.t != nil && s.t.kind == kindAuto && p.cxx && (p.is("[") || (p.is("&") || p.is("&&")) && p.ahead(1).Is("[")):
		p.structuredBinding(s.t, p.bindingInitialiser)
		p.expect(";")
		return
	}
	for more := true; more; more = p.accept(",") {
		d := p.declared(s)
		switch {
		case s.typedef:
			if d.text == "pthread_t" || d.text == "thrd_t" { // a preprocessed file brings its own
				d.t = p.thread
			}
			if d.t.kind == kindRecord && d.t.rec.name == "" {
				d.t.rec.core.Name = d.text
			}
			p.declare(p.scope, &symbol{kind: symType, name: d.text, pos: d.pos, t: d.t})
		case d.t.kind == kindFunc:
			if p.functionDeclaration(s, d) {
				return
			}
		case p.scope.rec != nil && !s.static:
			p.addField(p.scope.rec, s, d)
		default:
			p.variableDeclaration(s, d)
		}
	}
	p.expect(";")
}

// declared reads a declarator that must have a name. A constructor, a destructor and a conversion have no type before theirs.
func (p *parser) declared(s specifiers) declarator {
	base := s.t
	if base == nil {
		base = p.void
	}
	d := p.declarator(base, true)
	if class := p.declaringClass(); s.t == nil && class != nil && d.text == class.name {
		d.text = constructorName
	}
	switch {
	case s.t == nil && d.text != constructorName && d.text != destructorName && d.text != conversionName:
		if d.text == "" {
			p.expected("a declaration")
		}
		p.fail(d.pos, "expected a type before '%s'%s", d.text, p.suggest(d.text, nil))
	case d.text == "" && (!p.is(":") || p.scope.rec == nil):
		p.expected("a name")
	case strings.HasPrefix(d.text, "operator ") && !isBuiltin(d.pos) && !p.ahead(1).Is("delete"):
		p.refuse(d.pos, "an "+d.text+" of the program's own is")
	}
	if s.constexpr && d.t.kind != kindFunc {
		d.t = d.t.withConst(true)
	}
	return d
}

func (p *parser) anonymousMember(s specifiers) {
	switch {
	case s.t.kind != kindRecord || s.t.rec.name != "" || !s.tagged || s.typedef:
	case p.scope.rec != nil:
		p.addField(p.scope.rec, s, declarator{name: name{pos: s.pos}, t: s.t})
	case p.cxx && s.t.rec.union:
		s.t.rec.anonymous = &symbol{t: s.t, v: p.blockVariable(s.t, s.pos), defined: true}
		p.liftMembers(s.t.rec, p.scope)
	}
}
