package c

import (
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// The names of the members that have none in the source.
const (
	constructorName = "(constructor)"
	destructorName  = "(destructor)"
	conversionName  = "(conversion)"
	guideName       = "(deduction guide)"
)

// typeQualifier replaces the keyword of decltype(x)::y, which starts a name that may be a type or a value.
const typeQualifier = "decltype "

// name is a possibly qualified name, and what it means.
type name struct {
	text      string
	pos       core.Pos
	sym       *symbol // nil if it is not declared
	qualifier *scope
	args      []argument // of a function template
	hasArgs   bool
	converts  *ctype // operator T
}

// nameKey and nameResult remember a name with template arguments, which looking ahead would read again and again.
type nameKey struct {
	at    int
	scope *scope
}

type nameResult struct {
	name name
	end  int
}

func (p *parser) startsName() bool {
	return p.isName(p.tok()) || p.cxx && (p.is("::") && !p.ahead(1).Is("new") && !p.ahead(1).Is("delete") || p.is("operator"))
}

// name = "::"? (component "::")* component
func (p *parser) name() name {
	key := nameKey{p.at, p.scope}
	if known, ok := p.names[key]; ok {
		p.at = known.end
		return known.name
	}
	var qualifier *scope
	if p.accept("::") {
		qualifier = p.global
	}
	for {
		n := p.component(qualifier)
		if !p.is("::") || p.ahead(1).Is("*") || n.sym != nil && n.sym.kind != symType && n.sym.kind != symNamespace {
			if n.hasArgs {
				p.names[key] = nameResult{n, p.at}
			}
			return n
		}
		if n.sym == nil {
			p.undeclared(n)
		}
		p.next()
		if n.sym.kind == symType && n.sym.t.isPattern() {
			return p.dependentName(n)
		}
		qualifier = p.scopeOf(n)
	}
}

// dependentName passes over the members of a type that is not known yet.
func (p *parser) dependentName(n name) name {
	for more := true; more; more = p.accept("::") {
		p.accept("template")
		p.identifier()
		if p.is("<") && p.tokens[p.at-2].Is("template") {
			p.at = p.afterAngles(p.at)
		}
	}
	n.sym = &symbol{kind: symType, t: p.dependent}
	return n
}

func (p *parser) scopeOf(n name) *scope {
	switch t := n.sym.t; {
	case n.sym.kind == symNamespace:
		return n.sym.scope
	case t.kind == kindRecord:
		p.isComplete(t)
		return t.rec.scope
	case t.kind != kindEnum:
		p.fail(n.pos, "'%s' has no members", t)
	}
	return n.sym.t.scope
}

// component = "template"? (identifier | "~" identifier | "operator" operator) template-arguments?
func (p *parser) component(qualifier *scope) name {
	if qualifier != nil {
		p.acceptWord("template")
	}
	if at := p.pos(); p.is(typeQualifier) {
		return name{pos: at, sym: &symbol{kind: symType, t: p.typeOf()}}
	}
	n := p.unqualified(qualifier)
	if qualifier == nil {
		n.sym = p.lookup(n.text)
	} else {
		n.sym = p.member(qualifier, n.text)
	}
	if n.sym == nil || !p.cxx {
		return n
	}
	switch generic := templateOf(n.sym); {
	case !p.is("<"):
	case generic != nil:
		n.hasArgs = true
		n.sym = p.specialise(generic, p.templateArguments(), n.pos)
	case n.sym.isFunctionTemplate():
		n.hasArgs, n.args = true, p.templateArguments()
	}
	return n
}

// templateOf also sees through the name that an instance of a class template has inside itself.
func templateOf(sym *symbol) *template {
	if sym.kind == symType && sym.t.kind == kindRecord && sym.t.rec.name == sym.name {
		return sym.t.rec.template
	}
	return sym.template
}

func (sym *symbol) isFunctionTemplate() bool {
	for _, f := range sym.funcs {
		if f.template != nil {
			return true
		}
	}
	return false
}

// unqualified reads a name without looking it up.
func (p *parser) unqualified(qualifier *scope) name {
	n := name{pos: p.pos(), qualifier: qualifier}
	switch {
	case p.cxx && p.accept("~"):
		p.identifier()
		n.text = destructorName
	case p.acceptWord("operator"):
		if n.text, p.at = p.operatorAt(p.at); n.text == conversionName {
			n.converts = p.pointers(p.specifiers(false).t)
		}
	default:
		n.text = p.identifier().Text
		if qualifier != nil && qualifier.rec != nil && qualifier.rec.name == n.text && p.is("(") {
			n.text = constructorName
		}
	}
	return n
}

// operatorAt returns the name of the function whose operator starts at i, and the index after that.
func (p *parser) operatorAt(i int) (string, int) {
	switch t, following := p.token(i), p.token(i+1); {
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
	return conversionName, i
}

func (p *parser) undeclared(n name) {
	std, hint := p.global.names["std"], p.suggest(n.text, n.qualifier)
	switch {
	case n.qualifier != nil && n.qualifier.rec != nil:
		p.fail(n.pos, "'%s' has no member '%s'%s", n.qualifier.rec, n.text, hint)
	case std == nil || std.kind != symNamespace:
		p.fail(n.pos, "'%s' is not declared%s", n.text, hint)
	case n.qualifier == std.scope:
		panic(failure{err: missingName{p.errorAt(n.pos, "'std::"+n.text+"' is not supported"+hint)}})
	}
	panic(failure{err: missingName{p.errorAt(n.pos, "'"+n.text+"' is not declared"+hint)}})
}

// peekName returns the meaning of the name that starts here, and the index after it.
func (p *parser) peekName() (*symbol, int) {
	if following := p.ahead(1); !p.cxx || p.isName(p.tok()) && !following.Is("::") && !following.Is("<") && !p.is(typeQualifier) {
		return p.lookup(p.tok().Text), p.at + 1
	}
	start := p.at
	n := p.name()
	end := p.at
	p.at = start
	return n.sym, end
}

func (sym *symbol) namesType() bool {
	return sym != nil && (sym.kind == symType || sym.kind == symTemplate && sym.template.form == classTemplate ||
		sym.kind == symPack && sym.t != nil)
}

// startsType reports whether a type starts here, and not an expression such as T(x).
func (p *parser) startsType() bool {
	class, end := p.keyword(p.tok()), p.at+1
	if class&typeWord == 0 {
		if !p.startsName() || p.is("operator") {
			return false
		}
		var sym *symbol
		if sym, end = p.peekName(); !sym.namesType() {
			return false
		}
	}
	switch word := p.tok().Text; {
	case !p.cxx || strings.Contains(word, "typeof") || strings.HasPrefix(word, "__attribute") || word == "decltype":
		return true
	case word == "struct" || word == "class" || word == "union" || word == "enum":
		return true
	case p.token(end).Is("("):
		return p.opensDeclarator(end)
	}
	return !p.token(end).Is("{")
}

// opensDeclarator reports whether the parenthesis at i is that of (*f)(int) or (&a)[3].
func (p *parser) opensDeclarator(i int) bool {
	inside, after := p.token(i+1), p.token(p.partner[i]+1)
	return (inside.Is("*") || inside.Is("&") || p.memberPointerAt(i+1)) && (after.Is("(") || after.Is("["))
}

func (p *parser) startsDeclaration() bool {
	if p.isName(p.tok()) && p.ahead(1).Is(":") {
		return false
	}
	return p.keyword(p.tok())&declWord != 0 || p.startsType()
}
