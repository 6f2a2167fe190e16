package c

import (
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// A program uses little of what the library declares. So a declaration in one of the library's namespaces is
// only scanned for the names that it declares, and is read when one of them is first looked up. The body of a
// class waits longer still, until the class must be complete. Whatever the scan does not understand is read at once.

// putOff passes over a declaration of the library that can be read later, and reports whether it did.
func (p declParser) putOff() bool {
	start, home := p.At, p.scope
	if !p.Tok().Builtin || home == p.global || !home.Namespace {
		return false
	}
	names, isTemplate, isClass := p.scanDeclaration()
	if names == nil {
		p.At = start
		return false
	}
	done := false
	read := func() {
		if done {
			return
		}
		done = true
		if isClass && !isTemplate {
			p.readOutOfTurn(start, home, p.class.putOffBody)
		} else {
			p.readOutOfTurn(start, home, p.declaration)
		}
	}
	for _, name := range names {
		home.PutOff(name, read)
	}
	if isTemplate {
		p.templateNames[names[0]] = true
	}
	return true
}

// readOutOfTurn reads a declaration as if the parser were in the middle of no other.
func (p *parser) readOutOfTurn(at int, s *types.Scope, read func()) {
	outer := p.pending
	p.pending = pending{}
	defer func() { p.pending = outer }()
	p.readAfresh(at, s, read)
}

// putOffBody declares the class that starts here, and leaves its definition for when that is needed.
func (p classParser) putOffBody() {
	start, home := p.At, p.scope
	p.Next()
	r := p.tagged(p.Next().Text).Record
	if !p.Is(";") {
		r.Pending = func() { p.readOutOfTurn(start, home, p.decl.declaration) }
		r.Core.Library = true
	}
}

// scanDeclaration passes over a declaration with no look-up. It returns no names if it cannot tell them.
func (p declParser) scanDeclaration() (names []string, isTemplate, isClass bool) {
	if isTemplate = p.Accept("template"); isTemplate && !p.skipAngles() {
		return nil, false, false
	}
	switch t := p.Tok(); {
	case t.IsOneOf("struct", "class", "union"):
		return p.scanClass(), isTemplate, true
	case t.Is("using") && p.Ahead(2).Is("="):
		names = []string{p.Ahead(1).Text}
		p.templates.skipDeclaration()
		return names, isTemplate, false
	}
	first := p.scanName()
	if first == "" {
		return nil, false, false
	}
	declarator := p.At
	p.templates.skipDeclaration()
	names = []string{first}
	for i := declarator; p.Tokens[p.At-1].Is(";") && i < p.At; i = p.After(i) {
		if !p.Tokens[i].Is(",") {
			continue
		}
		for p.Tokens[i+1].IsOneOf("*", "&") {
			i++
		}
		if p.IsName(&p.Tokens[i+1]) { // it may only be a template's argument, which does no harm
			names = append(names, p.Tokens[i+1].Text)
		}
	}
	return names, isTemplate, false
}

// scanClass passes over a class that has an unqualified name and declares no variable.
func (p declParser) scanClass() []string {
	tag := p.Ahead(1)
	if !p.IsName(tag) || !p.Ahead(2).IsOneOf("{", ":", ";", "<", "final") {
		return nil
	}
	for !p.Tok().IsOneOf("{", ";") {
		p.Skip()
	}
	if p.Is("{") {
		p.Skip()
	}
	if !p.Accept(";") {
		return nil
	}
	return []string{tag.Text}
}

// scanName moves past the first unqualified name that a declaration declares, and returns it, or else "".
func (p declParser) scanName() string {
	for {
		switch t, following := p.Tok(), p.Ahead(1); {
		case t.IsOneOf("using", "namespace", "template", "enum", "struct", "class", "union", "static_assert", "extern"),
			t.IsOneOf("(", "{", "=", "~") || syntax.IsCloser(t):
			return ""
		case t.IsOneOf("decltype", syntax.TypeQualifier, "alignas", "__attribute__"):
			p.At = p.After(p.At + 1)
		case t.Is("<"):
			if !p.skipAngles() {
				return ""
			}
		case !t.Is("operator") && (!p.IsName(t) || !following.IsOneOf("(", "=", ";", "{", "[", ",")):
			p.Skip()
		case p.Tokens[p.At-1].Is("::") || following.Is("(") && p.Ahead(2).IsOneOf("*", "&"):
			return ""
		case t.Is("operator"):
			name, end := p.operatorAt(p.At + 1)
			p.At = end
			return name
		default:
			return p.Next().Text
		}
	}
}

// skipAngles passes over angle brackets, and reports whether they close.
func (p declParser) skipAngles() bool {
	for depth := 0; p.Is("<") || depth > 0; p.Skip() {
		switch t := p.Tok(); {
		case t.Is("<"):
			depth++
		case t.Is(">") && depth == 1:
			p.Next()
			return true
		case t.Is(">"):
			depth--
		case syntax.IsCloser(t):
			return false
		}
	}
	return false
}

// opened returns the index of a body's opening brace. If the preprocessor has passed over the
// body whose brace is at i, that is among new tokens.
func (p *parser) opened(i int) int {
	inside := p.Token(i + 1)
	if inside.Kind != pp.Group {
		return i
	}
	if known := p.bodies[i]; known != 0 {
		return known
	}
	body, models, err := p.macros.Open(inside)
	if err != nil {
		syntax.AbortAll(err)
	}
	p.readOutOfTurn(i, p.global, func() {
		p.AddTokens(body)
		p.bodies[i] = p.At
		for p.AddTokens(models); p.Tok().Kind != pp.EOF; {
			p.decl.declaration()
		}
	})
	return p.bodies[i]
}
