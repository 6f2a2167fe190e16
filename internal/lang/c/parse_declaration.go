package c

import (
	"strings"

	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Declarations: which kind one is, and those of namespaces, aliases and static assertions.

// declaration reads one at namespace, class or block scope.
func (p declParser) declaration() {
	p.Descend()
	defer p.Ascend()
	for p.AcceptWord("__extension__") {
	}
	switch t := p.Tok(); {
	case p.Accept(";"):
	case t.Kind == pp.AnnotationBegin:
		p.annotatedDeclaration()
	case p.IsWord("_Static_assert") || p.IsWord("static_assert"):
		p.staticAssertion()
	case t.Is("__tenet_need"):
		p.expr.syntacticBuiltin()
		p.Expect(";")
	case p.IsWord("template"):
		p.templates.templateDeclaration()
	case p.IsWord("namespace") || p.Is("inline") && p.Ahead(1).Is("namespace") && p.cxx:
		p.namespaceDefinition()
	case p.IsWord("using"):
		p.usingDeclaration()
	case p.Is("extern") && p.Ahead(1).Kind == pp.String:
		if p.At += 2; !p.Is("{") {
			p.declaration()
		} else {
			p.declarations()
		}
	case p.IsWord("asm") || p.Is("__asm__") || p.Is("__asm"):
		p.Refuse(t.Pos, "inline assembly is")
	case p.IsWord("friend") && p.grantsAccessOnly():
		p.At = p.itemsEnd(p.At) // access is not checked
	case p.templates.startsGuide():
		p.templates.deductionGuide(p.templates.newTemplate(nil))
	default:
		p.simpleDeclaration()
	}
}

// grantsAccessOnly reports whether the friend ahead is a class or an instance of a template, and so declares nothing.
func (p declParser) grantsAccessOnly() bool {
	if p.Ahead(1).Is("class") || p.Ahead(1).Is("struct") || p.Ahead(2).Is(";") {
		return true
	}
	i := p.At
	for !p.Tokens[i].Is("(") && !syntax.IsCloser(&p.Tokens[i]) {
		i = p.After(i)
	}
	before := &p.Tokens[i-2]
	return p.Tokens[i-1].Is(">") && !before.Is("operator") && (!before.Is(">") || !p.Tokens[i-3].Is("operator"))
}

func (p declParser) declarations() {
	for p.Expect("{"); !p.Accept("}"); {
		if !p.putOff() {
			p.declaration()
		}
	}
}

func (p declParser) staticAssertion() {
	at := p.Next().Pos
	p.Enclosed("(", ")", func() {
		outer := p.asserting
		p.asserting = true
		holds, message := p.expr.constantInt() != 0, ""
		p.asserting = outer
		if p.Accept(",") {
			message = ": " + p.literalText(p.expr.assignment())
		}
		if !holds {
			p.Fail(at, "the static assertion fails%s", message)
		}
	})
	p.Expect(";")
}

// namespace = "inline"? "namespace" (name ("::" name)*)? ("{" declaration* "}" | "=" name ";")
func (p declParser) namespaceDefinition() {
	outer, inline := p.scope, p.Accept("inline")
	p.Next()
	if p.Ahead(1).Is("=") {
		alias := p.Identifier()
		p.Next()
		p.scope.Add(&types.Symbol{Kind: types.SymNamespace, Name: alias.Text, Scope: p.namespaceName()})
		p.Expect(";")
		return
	}
	for more := !p.Is("{"); more; more = p.Accept("::") {
		id := p.Identifier()
		sym := p.scope.Find(id.Text)
		if sym == nil || sym.Kind != types.SymNamespace {
			sym = p.declare(p.scope, &types.Symbol{
				Kind:  types.SymNamespace,
				Name:  id.Text,
				Pos:   id.Pos,
				Scope: &types.Scope{Parent: p.scope, Namespace: true},
			})
		}
		if inline {
			p.scope.Use(sym.Scope)
		}
		p.scope = sym.Scope
	}
	p.declarations()
	p.scope = outer
}

func (p declParser) namespaceName() *types.Scope {
	n := p.name()
	if n.sym == nil && n.text == "std" { // no header has opened it yet
		n.sym = p.global.Add(&types.Symbol{
			Kind: types.SymNamespace, Name: "std", Scope: &types.Scope{Parent: p.global, Namespace: true},
		})
	}
	if n.sym == nil {
		p.undeclared(n)
	} else if n.sym.Kind != types.SymNamespace {
		p.Fail(n.pos, "'%s' is not a namespace", n.text)
	}
	return n.sym.Scope
}

// using = "using" ("namespace" name | name "=" type-name | name) ";"
func (p declParser) usingDeclaration() {
	p.Next()
	switch {
	case p.Accept("namespace"):
		p.scope.Use(p.namespaceName())
	case p.Ahead(1).Is("="):
		id := p.Identifier()
		p.Next()
		p.declare(p.scope, &types.Symbol{Kind: types.SymType, Name: id.Text, Pos: id.Pos, Type: p.typ.typeName()})
	default:
		into := p.scope
		for more := true; more; more = p.Accept(",") {
			if read := func() { p.usingName(into) }; !p.expandPacks(read) {
				read()
			}
		}
	}
	p.Expect(";")
}

func (p declParser) usingName(into *types.Scope) {
	p.Accept("typename")
	switch n := p.name(); {
	case into.Record != nil && p.namesConstructors(n):
		into.Record.Inherits = append(into.Record.Inherits, n.qualifier.Record)
	case n.sym == nil:
		p.undeclared(n)
	default:
		into.Add(types.MergeFunctions(into.Find(n.text), new(*n.sym)))
	}
}

// simpleDeclaration = specifiers (declarator initialiser? ("," declarator initialiser?)*)? ";" | specifiers
// declarator body
func (p declParser) simpleDeclaration() {
	if p.scope.Namespace && !p.cxx && !p.startsDeclaration() && !p.IsName(p.Tok()) && !p.Is("[") {
		p.Expected("a declaration")
	}
	s := p.typ.specifiers(true)
	switch {
	case s.t != nil && p.Accept(";"):
		p.anonymousMember(s)
		return
	case s.t != nil && s.t.Kind == types.Auto && p.startsBindings():
		p.vars.structuredBinding(s.t, p.vars.bindingInitialiser)
		p.Expect(";")
		return
	}
	for more := true; more; more = p.Accept(",") {
		d := p.declared(s)
		switch {
		case s.typedef:
			if d.text == "pthread_t" || d.text == "thrd_t" { // a preprocessed file brings its own
				d.t = p.Thread
			}
			if d.t.Kind == types.Class && d.t.Record.Name == "" {
				d.t.Record.Core.Name = d.text
			}
			d.t = p.typ.withAlignment(d.t, max(s.align, d.align))
			p.declare(p.scope, &types.Symbol{Kind: types.SymType, Name: d.text, Pos: d.pos, Type: d.t})
		case d.t.Kind == types.Func:
			if p.functionDeclaration(s, d) {
				return
			}
		case p.scope.Record != nil && !s.static:
			p.class.addField(p.scope.Record, s, d)
		default:
			p.vars.variableDeclaration(s, d)
		}
	}
	p.Expect(";")
}

// declared reads a declarator that must have a name.
// A constructor, a destructor and a conversion have no type before theirs.
func (p declParser) declared(s specifiers) declarator {
	base := s.t
	if base == nil {
		base = p.Void
	}
	d := p.typ.declarator(base, true)
	if class := p.typ.declaringClass(); s.t == nil && class != nil && d.text == class.Name {
		d.text = types.ConstructorName
	}
	switch {
	case s.t == nil && !needsNoType(d.text):
		if d.text == "" {
			p.Expected("a declaration")
		}
		p.Fail(d.pos, "expected a type before '%s'%s", d.text, p.suggest(d.text, nil))
	case d.text == "" && (!p.Is(":") || p.scope.Record == nil):
		p.Expected("a name")
	case strings.HasPrefix(d.text, "operator ") && !syntax.InLibrary(d.pos) && !p.Ahead(1).Is("delete"):
		p.Refuse(d.pos, "an "+d.text+" of the program's own is")
	}
	if s.constexpr && d.t.Kind != types.Func {
		d.t = d.t.WithConst(true)
	}
	return d
}

func (p declParser) anonymousMember(s specifiers) {
	switch {
	case s.t.Kind != types.Class || s.t.Record.Name != "" || !s.tagged || s.typedef:
	case p.scope.Record != nil:
		p.class.addField(p.scope.Record, s, declarator{name: name{pos: s.pos}, t: s.t})
	case p.cxx && s.t.Record.Union:
		s.t.Record.Anonymous = &types.Symbol{Type: s.t, Var: p.blockVariable(s.t, s.pos), Defined: true}
		p.class.liftMembers(s.t.Record, p.scope)
	}
}

// namesConstructors reports whether the name that has just been read is Base::Base.
func (p declParser) namesConstructors(n name) bool {
	if n.qualifier == nil || n.qualifier.Record == nil {
		return false
	}
	return n.qualifier.Record.Name == n.text || p.Tokens[p.At-3].Is(n.text)
}

// startsBindings reports whether the names of a structured binding follow.
func (p declParser) startsBindings() bool {
	return p.cxx && (p.Is("[") || p.Tok().IsOneOf("&", "&&") && p.Ahead(1).Is("["))
}

// needsNoType reports whether a member of this name is declared with no type before it.
func needsNoType(name string) bool {
	return name == types.ConstructorName || name == types.DestructorName || name == types.ConversionName
}
