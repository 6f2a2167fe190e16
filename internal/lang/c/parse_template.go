package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Declarations of templates, and their arguments. parse_instance.go makes the instances.

// templateParameters = "<" (("class" | "typename" | type) "..."? name? ("=" default)? ",")* ">"
func (p templateParser) templateParameters() (params []types.TemplateParam) {
	p.Descend()
	defer p.Ascend()
	outer := p.InAngles
	p.InAngles = true
	for p.Expect("<"); !p.Accept(">"); p.Accept(",") {
		var param types.TemplateParam
		if param.Generic = p.Accept("template"); param.Generic {
			p.templateParameters()
		}
		end := p.itemEnd(p.At)
		if !p.Is("class") && !p.Is("typename") || p.Ahead(2).Is("::") || p.Ahead(2).Is("<") {
			param.TypeAt = p.At
		}
		if end == p.At {
			p.Expected("a parameter")
		}
		for start := p.At; p.At < end && param.Default == 0; {
			switch t := p.Tok(); {
			case t.Is("..."):
				param.Pack = true
			case t.Is("="):
				param.Default = p.At + 1
			case t.Is("(") && param.Name == "" && p.Tokens[p.Partner[p.At]-2].Is("*"): // R (*name)(A)
				param.Name = p.Tokens[p.Partner[p.At]-1].Text
			case p.At > start && p.IsName(t) && (p.At+1 == end || p.Ahead(1).Is("=")) && !p.Tokens[p.At-1].Is("::"):
				param.Name = t.Text
				p.templateNames[t.Text] = p.templateNames[t.Text] || param.Generic
			}
			p.At = p.afterItem(p.At)
		}
		p.At, params = end, append(params, param)
	}
	p.InAngles = outer
	return params
}

// asPattern reads with a template's parameters standing for themselves.
func (p templateParser) asPattern(g *types.Template, read func()) {
	outer, was := p.scope, p.pattern
	p.scope, p.pattern = types.NewScope(g.Scope), true
	for i, param := range g.Params {
		sym := &types.Symbol{
			Kind: types.SymType,
			Name: param.Name,
			Type: &types.Type{Kind: types.Param, Name: "T", Index: i, Pack: param.Pack},
		}
		if param.TypeAt != 0 {
			sym.Kind = types.SymDependent
		} else if param.Generic {
			sym.Kind, sym.Template = types.SymTemplate, &types.Template{Form: types.ParameterTemplate}
		}
		p.scope.Add(sym)
	}
	read()
	p.scope, p.pattern = outer, was
}

// template = "template" parameters declaration
func (p templateParser) templateDeclaration() {
	if p.Next(); !p.Is("<") {
		p.At = p.After(p.itemsEnd(p.At)) // an explicit instantiation
		return
	}
	g := p.newTemplate(p.templateParameters())
	switch owner := p.ownerOfMember(); {
	case p.Is("friend") && (p.Ahead(1).Is("class") || p.Ahead(1).Is("struct")):
		p.skipDeclaration()
	case owner == nil && p.startsClassTemplate():
		p.classTemplate(g)
	case p.startsGuide():
		p.deductionGuide(g)
	case p.Accept("using"):
		id := p.Identifier()
		p.Expect("=")
		g.Form, g.At = types.AliasTemplate, p.At
		p.declareTemplate(g, id.Text, id.Pos)
		p.skipDeclaration()
	case owner != nil && len(g.Params) == 0: // a member of one instance
		p.decl.declaration()
	case owner != nil:
		owner.Members = append(owner.Members, g)
		for _, r := range owner.Records {
			p.defineMember(r, g)
		}
		p.skipDeclaration()
	default:
		p.functionTemplate(g)
	}
}

func (p templateParser) newTemplate(params []types.TemplateParam) *types.Template {
	return &types.Template{
		Params:    params,
		Scope:     p.scope,
		At:        p.At,
		Instances: map[string]*types.Symbol{},
		Functions: map[string]*types.Function{},
	}
}

func (p templateParser) startsClassTemplate() bool {
	following := p.Token(p.afterAttributes(p.At+1) + 1)
	return (p.Is("struct") || p.Is("class") || p.Is("union")) && (!p.IsName(following) || following.Is("final"))
}

// afterAttributes passes over them unread, since they may depend on a template's parameters.
func (p templateParser) afterAttributes(i int) int {
	for {
		switch t := p.Token(i); {
		case t.Is("alignas") || t.Is("__attribute__"):
			i = p.After(i + 1)
		case t.Is("[") && p.Token(i+1).Is("["):
			i = p.After(i)
		default:
			return i
		}
	}
}

func (p templateParser) declareTemplate(g *types.Template, name string, at core.Pos) {
	g.Name, p.templateNames[name] = name, true
	p.declare(p.scope, &types.Symbol{Kind: types.SymTemplate, Name: name, Pos: at, Template: g})
}

func (p templateParser) skipDeclaration() {
	for seenParameters := false; !p.Accept(";"); {
		if seenParameters && p.Tok().IsOneOf("{", ":") &&
			p.decl.functionEnd(&types.Function{Name: types.ConstructorName}) {
			return
		}
		opensParameters := p.Is("(") && (!p.Tokens[p.At-1].Is("=") || p.Tokens[p.At-2].Is("operator"))
		seenParameters = seenParameters && !p.Is("=") || opensParameters
		p.Skip()
	}
}

// ownerOfMember returns the class template of which the declaration ahead defines a member, or nil.
func (p templateParser) ownerOfMember() *types.Template {
	inInstance := !p.scope.Namespace
	if inInstance && p.typ.declaringClass() != nil {
		return nil
	}
	for i := p.At; !p.Tokens[i].IsOneOf("(", ";", "{", "=", ":"); i = p.afterItem(i) {
		sym, end := p.lookup(p.Tokens[i].Text), p.afterItem(i)
		switch {
		case !sym.Is(types.SymTemplate) || !p.qualifiesDeclarator(end):
		case inInstance:
			return p.innerOwner(i)
		default:
			return sym.Template
		}
	}
	return nil
}

// qualifiesDeclarator reports whether a "::" at i leads to the name that is being declared, and not to a type.
func (p templateParser) qualifiesDeclarator(i int) bool {
	if !p.Tokens[i].Is("::") {
		return false
	}
	for p.Tokens[i].Is("::") && p.IsName(p.Token(i+1)) {
		if i += 2; p.Tokens[i].Is("<") {
			i = max(p.afterAngles(i), i)
		}
	}
	return p.Tokens[i].IsOneOf("(", "::", "=", ";", "[", "{", ":")
}

// innerOwner returns the Inner of Outer<A>::Inner<B>::member, which starts at i, where A is bound. It may be nil.
func (p templateParser) innerOwner(i int) (owner *types.Template) {
	inner := p.afterItem(i) + 1
	if !p.Token(inner+1).Is("<") || !p.Tokens[p.afterItem(inner)].Is("::") {
		return nil
	}
	p.readAt(i, p.scope, func() {
		if sym := p.Own(p.scopeOf(p.component(nil)), p.Tokens[inner].Text); sym.Is(types.SymTemplate) {
			owner = sym.Template
		}
	})
	return owner
}

// defineMember reads a definition outside its class for one instance of that class.
func (p templateParser) defineMember(r *types.Record, member *types.Template) {
	if r.Pending != nil || r.Bound == nil {
		return
	}
	s := p.bindAll(member, r.Args)
	p.instantiating++
	p.readAfresh(member.At, s, p.decl.declaration)
	p.instantiating--
}

func (p templateParser) classTemplate(g *types.Template) {
	g.Word, p.At = p.At, p.afterAttributes(p.At+1)
	home := p.scope
	for p.Ahead(1).Is("::") { // a specialisation may stand outside its namespace
		id := p.Identifier()
		sym := p.Member(home, id.Text)
		if p.Next(); sym == nil || sym.Kind != types.SymNamespace {
			p.Fail(id.Pos, "'%s' is not a namespace", id.Text)
		}
		home = sym.Scope
	}
	id := p.Identifier()
	old := home.Find(id.Text)
	if old != nil && old.Kind != types.SymTemplate {
		old = nil
	}
	if p.Is("<") {
		if old == nil {
			p.Fail(id.Pos, "'%s' is not a class template", id.Text)
		}
		g.ArgsAt, old.Template.Partials = p.At, append(old.Template.Partials, g)
		p.asPattern(g, func() { g.Pattern = p.templateArguments() })
	}
	if g.At = p.At; p.Is(";") {
		g.At = 0
	}
	switch {
	case g.ArgsAt != 0:
	case old == nil:
		p.declareTemplate(g, id.Text, id.Pos)
	case g.At != 0:
		for i := range min(len(g.Params), len(old.Template.Params)) {
			g.Params[i].Default = max(g.Params[i].Default, old.Template.Params[i].Default)
		}
		old.Template.Params, old.Template.At, old.Template.Word = g.Params, g.At, g.Word
	}
	for !p.Accept(";") {
		p.Skip()
	}
}

func (p templateParser) functionTemplate(g *types.Template) {
	var f *types.Function
	var home *types.Scope
	var d declarator
	p.asPattern(g, func() {
		s := p.typ.specifiers(true)
		if d = p.decl.declared(s); d.t.Kind == types.Func {
			f, home = p.decl.newFunction(s, d)
		}
	})
	if f == nil {
		g.Form = types.VariableTemplate
		p.declareTemplate(g, d.text, d.pos)
		p.skipDeclaration()
		return
	}
	if !p.decl.functionEnd(f) {
		p.Expect(";")
	}
	if len(g.Params) == 0 && p.addSpecialisation(home, f, d.args) {
		return
	}
	if len(g.Params) > 0 {
		g.Form, f.Template, p.templateNames[f.Name] = types.FunctionTemplate, g, true
	}
	p.decl.merge(home, f, false)
}

// addSpecialisation puts f in the place of the instance that has its type, and reports whether there is one.
func (p templateParser) addSpecialisation(home *types.Scope, f *types.Function, explicit []types.Argument) bool {
	if sym := home.Find(f.Name); sym != nil {
		for _, generic := range sym.Funcs {
			if generic.Template == nil {
				continue
			}
			made := p.overload.deduceAddress(generic, explicit, p.PointerTo(f.Type))
			if made != nil && types.SameParameters(made.Type, f.Type) {
				made.Type, made.Pos, made.Body, made.Scope, made.Deleted = f.Type, f.Pos, f.Body, f.Scope, f.Deleted
				return true
			}
		}
	}
	return false
}

// templateArguments = "<" ((type-name | constant) "..."? ",")* ">"
func (p templateParser) templateArguments() []types.Argument {
	args := []types.Argument{}
	p.Descend()
	defer p.Ascend()
	p.Expect("<")
	p.list(">", func() {
		arg := p.templateArgument()
		arg.Expands = p.pattern && (p.Accept("...") || p.Tokens[p.At-1].Is("...")) // a declarator takes the dots itself
		args = append(args, arg)
	})
	return args
}

func (p templateParser) templateArgument() types.Argument {
	if p.pattern && p.mentionsDependent(p.At) && !p.startsDependentType() {
		return p.dependentValue()
	}
	if p.startsTypeArgument() {
		return types.Argument{Type: p.typ.typeName()}
	}
	outer := p.beginFull()
	o := p.expr.conditional()
	var n core.Number
	switch t := p.Decayed(o.t); {
	case o.overloads != nil || t.PointsToFunction():
		o = p.rvalue(o)
		n = p.numberOfFunction(o)
	case t.Kind == types.Null:
	case t.IsAddress():
		p.Refuse(o.pos, "a pointer to an object as a template's argument is")
	default:
		n = core.Int(p.int64Of(o))
	}
	p.fn.full = outer
	return types.Argument{Type: o.t, Value: &n}
}

// numberOfFunction returns what stands for a function among a template's arguments: its place in a list, from 1.
func (p templateParser) numberOfFunction(pointer operand) core.Number {
	address, ok := pointer.value.(*core.FuncAddr)
	if !ok {
		p.Fail(pointer.pos, "expected the name of a function")
	}
	if !slices.Contains(p.functionArguments, address.Func) {
		p.functionArguments = append(p.functionArguments, address.Func)
	}
	return core.Int(int64(1 + slices.Index(p.functionArguments, address.Func)))
}

// startsTypeArgument takes T(A) for the type of a function, as C++ does.
func (p templateParser) startsTypeArgument() bool {
	if p.Keyword(p.Tok()) != 0 || !p.startsName() {
		return p.Keyword(p.Tok())&syntax.TypeWord != 0
	}
	sym, end := p.peekName()
	return sym.NamesType() && !p.Token(end).Is("{")
}

// startsDependentType tells a type from a value such as is_same<T, int>::value, which has no "typename".
func (p templateParser) startsDependentType() bool {
	if !p.startsTypeArgument() || p.Keyword(p.Tok()) != 0 {
		return p.Keyword(p.Tok())&syntax.TypeWord != 0
	}
	sym, end := p.peekName()
	return sym.Type != p.Dependent || !p.Tokens[end-2].Is("::")
}

// mentionsDependent reports whether the item that starts at i names a parameter of the pattern.
func (p templateParser) mentionsDependent(i int) bool {
	for end := p.itemEnd(i); i < end; i++ {
		sym := p.lookup(p.Tokens[i].Text)
		if sym != nil && (sym.Kind == types.SymDependent || sym.Type != nil && sym.Type.IsPattern()) {
			return true
		}
	}
	return false
}

func (p templateParser) dependentValue() types.Argument {
	arg, end := types.Argument{Type: p.Dependent, Dependent: true}, p.itemEnd(p.At)
	if p.Tokens[end-1].Is("...") {
		end--
	}
	if sym := p.lookup(p.Tok().Text); end == p.At+1 && sym != nil && sym.Kind == types.SymDependent {
		arg.Type = sym.Type
	}
	p.At = end
	return arg
}
