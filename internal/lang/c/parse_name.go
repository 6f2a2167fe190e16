package c

import (
	"strings"

	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Qualified names, and the look-ahead that tells a type from an expression.

// nameKey and nameResult remember a name with template arguments, which looking ahead would read again and again.
type nameKey struct {
	at    int
	scope *types.Scope
}

type nameResult struct {
	name name
	end  int
}

func (p *parser) startsName() bool {
	return p.IsName(p.Tok()) || p.cxx && (p.Is("::") && !p.Ahead(1).IsOneOf("new", "delete") || p.Is("operator"))
}

// name = "::"? (component "::")* component
func (p *parser) name() name {
	key := nameKey{p.At, p.scope}
	if known, ok := p.names[key]; ok {
		p.At = known.end
		return known.name
	}
	var qualifier *types.Scope
	if p.Accept("::") {
		qualifier = p.global
	}
	for {
		n := p.component(qualifier)
		mayQualify := n.sym == nil || n.sym.Is(types.SymType, types.SymNamespace)
		if !p.Is("::") || p.Ahead(1).Is("*") || !mayQualify {
			if n.hasArgs {
				p.names[key] = nameResult{n, p.At}
			}
			return n
		}
		if n.sym == nil {
			p.undeclared(n)
		}
		p.Next()
		if n.sym.Kind == types.SymType && n.sym.Type.IsPattern() {
			return p.dependentName(n)
		}
		qualifier = p.scopeOf(n)
	}
}

// dependentName passes over the members of a type that is not known yet.
func (p *parser) dependentName(n name) name {
	for more := true; more; more = p.Accept("::") {
		p.Accept("template")
		p.Identifier()
		if p.Is("<") && p.Tokens[p.At-2].Is("template") {
			p.At = p.afterAngles(p.At)
		}
	}
	n.sym = &types.Symbol{Kind: types.SymType, Type: p.Dependent}
	return n
}

func (p *parser) scopeOf(n name) *types.Scope {
	switch t := n.sym.Type; {
	case n.sym.Kind == types.SymNamespace:
		return n.sym.Scope
	case t.Kind == types.Class:
		p.IsComplete(t)
		return t.Record.Scope
	case t.Kind != types.Enum:
		p.Fail(n.pos, "'%s' has no members", t)
	}
	return n.sym.Type.Scope
}

// component = "template"? (identifier | "~" identifier | "operator" operator) template-arguments?
func (p *parser) component(qualifier *types.Scope) name {
	if qualifier != nil {
		p.AcceptWord("template")
	}
	if at := p.Pos(); p.Is(syntax.TypeQualifier) {
		return name{pos: at, sym: &types.Symbol{Kind: types.SymType, Type: p.typ.typeOf()}}
	}
	n := p.unqualified(qualifier)
	if qualifier == nil {
		n.sym = p.lookup(n.text)
	} else {
		n.sym = p.Member(qualifier, n.text)
	}
	if n.sym == nil || !p.cxx {
		return n
	}
	switch generic := types.TemplateOf(n.sym); {
	case !p.Is("<"):
	case generic != nil:
		n.hasArgs = true
		n.sym = p.templates.specialise(generic, p.templates.templateArguments(), n.pos)
	case n.sym.IsFunctionTemplate():
		n.hasArgs, n.args = true, p.templates.templateArguments()
	}
	return n
}

// unqualified reads a name without looking it up.
func (p *parser) unqualified(qualifier *types.Scope) name {
	n := name{pos: p.Pos(), qualifier: qualifier}
	switch {
	case p.cxx && p.Accept("~"):
		p.Identifier()
		n.text = types.DestructorName
	case p.AcceptWord("operator"):
		if n.text, p.At = p.operatorAt(p.At); n.text == types.ConversionName {
			n.converts = p.typ.pointers(p.typ.specifiers(false).t)
		}
	default:
		n.text = p.Identifier().Text
		if qualifier != nil && qualifier.Record != nil && qualifier.Record.Name == n.text && p.Is("(") {
			n.text = types.ConstructorName
		}
	}
	return n
}

// operatorAt returns the name of the function whose operator starts at i, and the index after that.
func (p *parser) operatorAt(i int) (string, int) {
	switch t, following := p.Token(i), p.Token(i+1); {
	case (t.Is("new") || t.Is("delete")) && following.Is("["):
		return "operator " + t.Text + "[]", i + 3
	case t.Is("new") || t.Is("delete"):
		return "operator " + t.Text, i + 1
	case t.Kind == pp.String && strings.HasSuffix(t.Text, `""`):
		return `operator""` + following.Text, i + 2
	case t.Is("(") || t.Is("[") || t.Is(">") && following.Is(">"):
		return "operator" + t.Text + following.Text, i + 2
	case t.Kind == pp.Punct && !t.Is("::"):
		return "operator" + t.Text, i + 1
	}
	return types.ConversionName, i
}

// peekName returns the meaning of the name that starts here, and the index after it.
func (p *parser) peekName() (*types.Symbol, int) {
	if !p.cxx || p.IsName(p.Tok()) && !p.Ahead(1).IsOneOf("::", "<") && !p.Is(syntax.TypeQualifier) {
		return p.lookup(p.Tok().Text), p.At + 1
	}
	start := p.At
	n := p.name()
	end := p.At
	p.At = start
	return n.sym, end
}

// startsType reports whether a type starts here, and not an expression such as T(x).
func (p *parser) startsType() bool {
	class, end := p.Keyword(p.Tok()), p.At+1
	if class&syntax.TypeWord == 0 {
		if !p.startsName() || p.Is("operator") {
			return false
		}
		var sym *types.Symbol
		if sym, end = p.peekName(); !sym.NamesType() {
			return false
		}
	}
	switch word := p.Tok().Text; {
	case !p.cxx || strings.Contains(word, "typeof") || strings.HasPrefix(word, "__attribute") || word == "decltype":
		return true
	case word == "struct" || word == "class" || word == "union" || word == "enum":
		return true
	case p.Token(end).Is("("):
		return p.opensDeclarator(end)
	}
	return !p.Token(end).Is("{")
}

// opensDeclarator reports whether the parenthesis at i is that of (*f)(int) or (&a)[3].
func (p *parser) opensDeclarator(i int) bool {
	inside, after := p.Token(i+1), p.Token(p.Partner[i]+1)
	return (inside.Is("*") || inside.Is("&") || p.typ.memberPointerAt(i+1)) && (after.Is("(") || after.Is("["))
}

func (p *parser) startsDeclaration() bool {
	if p.IsName(p.Tok()) && p.Ahead(1).Is(":") {
		return false
	}
	return p.Keyword(p.Tok())&syntax.DeclWord != 0 || p.startsType()
}
