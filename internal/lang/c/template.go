package c

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
)

// A template is its tokens. To instantiate one is to read them again, with its
// parameters bound in a scope. To deduce arguments, its declaration is also read
// once as a pattern, in which the parameters stand for themselves.

type templateForm uint8

const (
	classTemplate templateForm = iota
	functionTemplate
	aliasTemplate
	variableTemplate
	parameterTemplate // in a pattern
)

type template struct {
	form   templateForm
	name   string
	params []templateParam
	scope  *scope
	at     int // the token after the parameters; for a class, after its name, and 0 until it is defined
	word   int // the token of a class's keyword, which its attributes follow

	instances map[string]*symbol
	functions map[string]*function
	records   []*record

	partials []*template // specialisations
	pattern  []argument  // of one
	argsAt   int         // the tokens of that pattern
	members  []*template // defined outside the class
	guides   []*function // that deduce its arguments
}

type templateParam struct {
	name     string
	pack     bool
	generic  bool // it is a template itself
	typeAt   int  // the tokens of a value parameter's type; 0 for a type parameter
	fallback int
}

// argument is a type, a value, or the arguments of a pack.
type argument struct {
	t     *ctype
	value *core.Number
	pack  []argument

	expands   bool // a pattern followed by "..."
	dependent bool // a value in a pattern; t is the parameter if it is just that
}

func (a argument) String() string {
	if a.value != nil {
		return a.value.String()
	}
	return a.t.String()
}

func (a argument) isPattern() bool { return a.dependent || a.value == nil && a.t.isPattern() }

func keyOf(args []argument) string {
	var key strings.Builder
	for _, a := range args {
		if a.value != nil {
			fmt.Fprint(&key, a.value, ",")
			continue
		}
		for t := a.t; t != nil; t = t.elem {
			fmt.Fprintf(&key, "%d%s%t%t%d%p%p", t.kind, t.name, t.constant, t.constThis, t.length, t.rec, t.scope)
			for _, param := range t.params {
				key.WriteString("(" + keyOf([]argument{{t: param.t}}) + ")")
			}
		}
		key.WriteString("[" + keyOf(a.pack) + "],")
	}
	return key.String()
}

// templateParameters = "<" (("class" | "typename" | type) "..."? name? ("=" default)? ",")* ">"
func (p *parser) templateParameters() (params []templateParam) {
	p.descend()
	defer p.ascend()
	outer := p.inAngles
	p.inAngles = true
	for p.expect("<"); !p.accept(">"); p.accept(",") {
		var param templateParam
		if param.generic = p.accept("template"); param.generic {
			p.templateParameters()
		}
		end := p.itemEnd(p.at)
		if !p.is("class") && !p.is("typename") || p.ahead(2).Is("::") || p.ahead(2).Is("<") {
			param.typeAt = p.at
		}
		if end == p.at {
			p.expected("a parameter")
		}
		for start := p.at; p.at < end && param.fallback == 0; {
			switch t := p.tok(); {
			case t.Is("..."):
				param.pack = true
			case t.Is("="):
				param.fallback = p.at + 1
			case t.Is("(") && param.name == "" && p.tokens[p.partner[p.at]-2].Is("*"): // R (*name)(A)
				param.name = p.tokens[p.partner[p.at]-1].Text
			case p.at > start && p.isName(t) && (p.at+1 == end || p.ahead(1).Is("=")) && !p.tokens[p.at-1].Is("::"):
				param.name = t.Text
				p.templateNames[t.Text] = p.templateNames[t.Text] || param.generic
			}
			p.at = p.afterItem(p.at)
		}
		p.at, params = end, append(params, param)
	}
	p.inAngles = outer
	return params
}

// asPattern reads with a template's parameters standing for themselves.
func (p *parser) asPattern(g *template, read func()) {
	outer, was := p.scope, p.pattern
	p.scope, p.pattern = newScope(g.scope), true
	for i, param := range g.params {
		sym := &symbol{kind: symType, name: param.name, t: &ctype{kind: kindParam, name: "T", index: i, pack: param.pack}}
		if param.typeAt != 0 {
			sym.kind = symDependent
		} else if param.generic {
			sym.kind, sym.template = symTemplate, &template{form: parameterTemplate}
		}
		p.scope.add(sym)
	}
	read()
	p.scope, p.pattern = outer, was
}

// template = "template" parameters declaration
func (p *parser) templateDeclaration() {
	if p.next(); !p.is("<") {
		p.at = p.after(p.itemsEnd(p.at)) // an explicit instantiation
		return
	}
	g := p.newTemplate(p.templateParameters())
	switch owner := p.ownerOfMember(); {
	case p.is("friend") && (p.ahead(1).Is("class") || p.ahead(1).Is("struct")):
		p.skipDeclaration()
	case owner == nil && p.startsClassTemplate():
		p.classTemplate(g)
	case p.startsGuide():
		p.deductionGuide(g)
	case p.accept("using"):
		id := p.identifier()
		p.expect("=")
		g.form, g.at = aliasTemplate, p.at
		p.declareTemplate(g, id.Text, id.Pos)
		p.skipDeclaration()
	case owner != nil && len(g.params) == 0: // a member of one instance
		p.declaration()
	case owner != nil:
		owner.members = append(owner.members, g)
		for _, r := range owner.records {
			p.defineMember(r, g)
		}
		p.skipDeclaration()
	default:
		p.functionTemplate(g)
	}
}

func (p *parser) newTemplate(params []templateParam) *template {
	return &template{params: params, scope: p.scope, at: p.at, instances: map[string]*symbol{}, functions: map[string]*function{}}
}

func (p *parser) startsClassTemplate() bool {
	following := p.token(p.afterAttributes(p.at+1) + 1)
	return (p.is("struct") || p.is("class") || p.is("union")) && (!p.isName(following) || following.Is("final"))
}

// afterAttributes passes over them unread, since they may depend on a template's parameters.
func (p *parser) afterAttributes(i int) int {
	for {
		switch t := p.token(i); {
		case t.Is("alignas") || t.Is("__attribute__"):
			i = p.after(i + 1)
		case t.Is("[") && p.token(i+1).Is("["):
			i = p.after(i)
		default:
			return i
		}
	}
}

func (p *parser) declareTemplate(g *template, name string, at core.Pos) {
	g.name, p.templateNames[name] = name, true
	p.declare(p.scope, &symbol{kind: symTemplate, name: name, pos: at, template: g})
}

func (p *parser) skipDeclaration() {
	for seenParameters := false; !p.accept(";"); {
		if seenParameters && (p.is("{") || p.is(":")) && p.functionEnd(&function{name: constructorName}) {
			return
		}
		seenParameters = seenParameters && !p.is("=") || p.is("(") && (!p.tokens[p.at-1].Is("=") || p.tokens[p.at-2].Is("operator"))
		p.skip()
	}
}

// ownerOfMember returns the class template of which the declaration ahead defines a member, or nil.
func (p *parser) ownerOfMember() *template {
	for i := p.at; p.scope.namespace && !p.tokens[i].Is("(") && !p.tokens[i].Is(";") && !p.tokens[i].Is("{") && !p.tokens[i].Is("=") && !p.tokens[i].Is(":"); i = p.afterItem(i) {
		sym, end := p.lookup(p.tokens[i].Text), p.afterItem(i)
		if sym == nil || sym.kind != symTemplate || !p.tokens[end].Is("::") {
			continue
		}
		for p.tokens[end].Is("::") && p.isName(p.token(end+1)) {
			end += 2
		}
		if next := &p.tokens[end]; next.Is("(") || next.Is("::") || next.Is("=") || next.Is(";") || next.Is("[") || next.Is("{") || next.Is(":") {
			return sym.template
		}
	}
	return nil
}

// defineMember reads a definition outside its class for one instance of that class.
func (p *parser) defineMember(r *record, member *template) {
	if r.pending != nil || r.bound == nil {
		return
	}
	s := p.bindAll(member, r.args)
	p.instantiating++
	p.afresh(member.at, s, p.declaration)
	p.instantiating--
}

func (p *parser) classTemplate(g *template) {
	g.word, p.at = p.at, p.afterAttributes(p.at+1)
	home := p.scope
	for p.ahead(1).Is("::") { // a specialisation may stand outside its namespace
		id := p.identifier()
		sym := p.member(home, id.Text)
		if p.next(); sym == nil || sym.kind != symNamespace {
			p.fail(id.Pos, "'%s' is not a namespace", id.Text)
		}
		home = sym.scope
	}
	id := p.identifier()
	old := home.names[id.Text]
	if old != nil && old.kind != symTemplate {
		old = nil
	}
	if p.is("<") {
		if old == nil {
			p.fail(id.Pos, "'%s' is not a class template", id.Text)
		}
		g.argsAt, old.template.partials = p.at, append(old.template.partials, g)
		p.asPattern(g, func() { g.pattern = p.templateArguments() })
	}
	if g.at = p.at; p.is(";") {
		g.at = 0
	}
	switch {
	case g.argsAt != 0:
	case old == nil:
		p.declareTemplate(g, id.Text, id.Pos)
	case g.at != 0:
		for i := range min(len(g.params), len(old.template.params)) {
			g.params[i].fallback = max(g.params[i].fallback, old.template.params[i].fallback)
		}
		old.template.params, old.template.at, old.template.word = g.params, g.at, g.word
	}
	for !p.accept(";") {
		p.skip()
	}
}

func (p *parser) functionTemplate(g *template) {
	var f *function
	var home *scope
	var d declarator
	p.asPattern(g, func() {
		s := p.specifiers(true)
		if d = p.declared(s); d.t.kind == kindFunc {
			f, home = p.newFunction(s, d)
		}
	})
	if f == nil {
		g.form = variableTemplate
		p.declareTemplate(g, d.text, d.pos)
		p.skipDeclaration()
		return
	}
	if !p.functionEnd(f) {
		p.expect(";")
	}
	if len(g.params) == 0 && p.addSpecialisation(home, f, d.args) {
		return
	}
	if len(g.params) > 0 {
		g.form, f.template, p.templateNames[f.name] = functionTemplate, g, true
	}
	p.merge(home, f, false)
}

// addSpecialisation puts f in the place of the instance that has its type, and reports whether there is one.
func (p *parser) addSpecialisation(home *scope, f *function, explicit []argument) bool {
	if sym := home.names[f.name]; sym != nil {
		for _, generic := range sym.funcs {
			if generic.template == nil {
				continue
			}
			if made := p.deduceAddress(generic, explicit, p.pointerTo(f.t)); made != nil && sameParameters(made.t, f.t) {
				made.t, made.pos, made.body, made.scope, made.deleted = f.t, f.pos, f.body, f.scope, f.deleted
				return true
			}
		}
	}
	return false
}

// templateArguments = "<" ((type-name | constant) "..."? ",")* ">"
func (p *parser) templateArguments() []argument {
	args := []argument{}
	p.descend()
	defer p.ascend()
	p.expect("<")
	p.list(">", func() {
		arg := p.templateArgument()
		arg.expands = p.pattern && (p.accept("...") || p.tokens[p.at-1].Is("...")) // a declarator takes the dots itself
		args = append(args, arg)
	})
	return args
}

func (p *parser) templateArgument() argument {
	if p.pattern && p.mentionsDependent(p.at) && !p.startsDependentType() {
		return p.dependentValue()
	}
	if p.startsTypeArgument() {
		return argument{t: p.typeName()}
	}
	outer := p.beginFull()
	o := p.conditional()
	var n core.Number
	switch t := p.decayed(o.t); {
	case o.overloads != nil || t.pointsToFunction():
		o = p.rvalue(o)
		n = p.numberOfFunction(o)
	case t.kind == kindNull:
	case t.isAddress():
		p.refuse(o.pos, "a pointer to an object as a template's argument is")
	default:
		n = core.Int(p.int64Of(o))
	}
	p.fn.full = outer
	return argument{t: o.t, value: &n}
}

// numberOfFunction returns what stands for a function among a template's arguments: its place in a list, from 1.
func (p *parser) numberOfFunction(pointer operand) core.Number {
	address, ok := pointer.value.(*core.FuncAddr)
	if !ok {
		p.fail(pointer.pos, "expected the name of a function")
	}
	if !slices.Contains(p.functionArguments, address.Func) {
		p.functionArguments = append(p.functionArguments, address.Func)
	}
	return core.Int(int64(1 + slices.Index(p.functionArguments, address.Func)))
}

// startsTypeArgument takes T(A) for the type of a function, as C++ does.
func (p *parser) startsTypeArgument() bool {
	if p.keyword(p.tok()) != 0 || !p.startsName() {
		return p.keyword(p.tok())&typeWord != 0
	}
	sym, end := p.peekName()
	return sym.namesType() && !p.token(end).Is("{")
}

// startsDependentType tells a type from a value such as is_same<T, int>::value, which has no "typename".
func (p *parser) startsDependentType() bool {
	if !p.startsTypeArgument() || p.keyword(p.tok()) != 0 {
		return p.keyword(p.tok())&typeWord != 0
	}
	sym, end := p.peekName()
	return sym.t != p.dependent || !p.tokens[end-2].Is("::")
}

// mentionsDependent reports whether the item that starts at i names a parameter of the pattern.
func (p *parser) mentionsDependent(i int) bool {
	for end := p.itemEnd(i); i < end; i++ {
		if sym := p.lookup(p.tokens[i].Text); sym != nil && (sym.kind == symDependent || sym.t != nil && sym.t.isPattern()) {
			return true
		}
	}
	return false
}

func (p *parser) dependentValue() argument {
	arg, end := argument{t: p.dependent, dependent: true}, p.itemEnd(p.at)
	if p.tokens[end-1].Is("...") {
		end--
	}
	if sym := p.lookup(p.tok().Text); end == p.at+1 && sym != nil && sym.kind == symDependent {
		arg.t = sym.t
	}
	p.at = end
	return arg
}
