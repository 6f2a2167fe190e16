package c

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Declarators, which are read from the outside in: in (*f)(int) the suffix comes first, and then the cursor
// goes back into the parenthesis.

// declarator is a name, which may be empty, and its type.
type declarator struct {
	name
	t *types.Type
	attributes
}

// typeName = specifiers abstract-declarator
func (p typeParser) typeName() *types.Type {
	d := p.declarator(p.specifiers(false).t, false)
	if d.text != "" {
		p.Fail(d.pos, "expected a type alone, found the name '%s'", d.text)
	}
	return d.t
}

// pointers = ("*" qualifier* | "&" | "&&" | class "::" "*")*
func (p typeParser) pointers(t *types.Type) *types.Type {
	for levels := 0; ; levels++ {
		p.Depth += levels
		p.Descend()
		p.Depth -= levels + 1
		switch {
		case p.Is("*") && t.IsReference():
			p.Fail(p.Pos(), "there are no pointers to references")
		case p.Accept("*"):
			t = p.PointerTo(t)
		case p.cxx && p.Accept("&"):
			t = p.ReferenceTo(t, types.Ref)
		case p.cxx && p.Accept("&&"):
			t = p.ReferenceTo(t, types.MoveRef)
		case p.memberPointerAt(p.At):
			t = p.memberPointer(t)
		default:
			return t
		}
		var words basicWords
		for p.passAttributes(); p.qualifier(&words); {
			p.passAttributes()
		}
		if t.Kind == types.Pointer || t.Kind == types.MemberPointer {
			t.Const, t.Atomic = words.constant, words.atomic
		}
	}
}

// memberPointerAt reports whether the name of a class and "::*" start at i.
func (p typeParser) memberPointerAt(i int) bool {
	for p.cxx && p.IsName(p.Token(i)) {
		if i = p.afterItem(i); !p.Token(i).Is("::") {
			break
		}
		if i++; p.Token(i).Is("*") {
			return true
		}
	}
	return false
}

func (p typeParser) memberPointer(t *types.Type) *types.Type {
	n := p.name()
	if n.sym == nil || n.sym.Kind != types.SymType || n.sym.Type.Kind != types.Class && !n.sym.Type.IsPattern() {
		p.Fail(n.pos, "'%s' is not a class", n.text)
	}
	p.At += 2
	return p.MemberOf(n.sym.Type, t)
}

// declarator = pointers ("(" declarator ")" | name?) suffixes
//
// In a declaration, a parenthesis after the name may start an initialiser instead.
func (p typeParser) declarator(base *types.Type, declaration bool) declarator {
	p.Descend()
	defer p.Ascend()
	p.passAttributes()
	t := p.pointers(base)
	if p.Is("(") && p.opensNested() {
		inner := p.At + 1
		p.Skip()
		t = p.suffixes(t, declaration)
		end := p.At
		p.At = inner
		d := p.declarator(t, false)
		p.Expect(")")
		p.At = end
		p.declaratorEnd(&d)
		return d
	}
	if p.cxx && (p.scope.HasPacks || p.pattern) {
		p.Accept("...")
	}
	d := declarator{name: name{pos: p.Pos()}}
	if p.startsName() || p.cxx && p.Is("~") {
		d.name = p.declaredName()
	}
	if d.converts != nil {
		t = d.converts
	}
	outer := p.scope
	if d.qualifier != nil {
		p.scope = inside(d.qualifier, outer)
	}
	d.t = p.suffixes(t, declaration)
	p.scope = outer
	p.declaratorEnd(&d)
	return d
}

// inside returns the scope for a member of s that is defined outside it. That
// also sees the template parameters which the definition names in its own way.
func inside(s, outer *types.Scope) *types.Scope {
	if outer.Namespace || outer.Record != nil {
		return s
	}
	view := types.NewScope(s)
	for ; !outer.Namespace && outer.Record == nil; outer = outer.Parent {
		for name, sym := range outer.Names {
			if view.Find(name) == nil {
				view.Add(sym)
			}
		}
	}
	return view
}

func (p typeParser) declaredName() name {
	if p.cxx && (p.Is("::") || p.Ahead(1).Is("::") || p.Ahead(1).Is("<") && !p.Is("operator")) {
		return p.name()
	}
	return p.unqualified(nil)
}

func (p typeParser) declaratorEnd(d *declarator) {
	p.attributes(&d.attributes)
	if (p.Is("asm") || p.Is("__asm") || p.Is("__asm__")) && p.Ahead(1).Is("(") { // the name for the linker
		p.Next()
		if linked := strings.Trim(p.Ahead(1).Text, `"`); linked != d.text && p.defines[linked] {
			p.Refuse(p.Pos(), "a second name for the function '"+linked+"' is")
		}
		p.Skip()
		p.attributes(&d.attributes)
	}
	d.t = p.withMode(d.t, d.width)
	p.checkParts(d.t)
}

// opensNested tells a parenthesis around a declarator from one around parameters.
func (p typeParser) opensNested() bool {
	start := p.At
	defer func() { p.At = start }()
	p.Next()
	p.attributes(&attributes{})
	if p.memberPointerAt(p.At) {
		return true
	}
	if p.startsName() {
		sym, _ := p.peekName()
		return !sym.NamesType()
	}
	return p.Is("*") || p.Is("&") || p.Is("&&") || p.Is("(") || p.Is("[")
}

// suffixes = ("[" length? "]" | "(" parameters ")" function-qualifiers)*
func (p typeParser) suffixes(t *types.Type, declaration bool) *types.Type {
	p.Descend()
	defer p.Ascend()
	at := p.Pos()
	switch {
	case p.Is("[") && !p.Ahead(1).Is("["):
		array := types.ArrayOf(t, -1)
		p.Enclosed("[", "]", func() { p.arrayLength(array) })
		array.Elem = p.suffixes(t, false)
		if k := array.Elem.Kind; k == types.Func || k == types.Void || array.Elem.IsReference() {
			p.Fail(at, "there are no arrays of '%s'", array.Elem)
		}
		if array.Length > 0 && !array.Elem.IsPattern() {
			p.CheckSize(array.Length, p.SizeOf(array.Elem, at), at)
		}
		return array
	case p.Is("(") && (!declaration || !p.cxx || p.opensParameters()):
		f := p.functionSuffix(t)
		if !p.cxx && (p.Is("(") || p.Is("[") && !p.Ahead(1).Is("[")) || t.Kind == types.Array || t.Kind == types.Func {
			p.Fail(at, "a function cannot return a function or an array")
		}
		return f
	}
	return t
}

func (p typeParser) opensParameters() bool {
	amongMembers := p.declaringClass() != nil && p.classDepth > 0
	if p.Ahead(1).IsOneOf(")", "...") || p.Token(p.Partner[p.At]+1).Is("{") || amongMembers {
		return true
	}
	start := p.At
	defer func() { p.At = start }()
	p.Next()
	p.attributes(&attributes{})
	if !p.scope.HasPacks {
		return p.startsDeclaration()
	}
	// A pattern such as forward<A>(a)... can be read only with its packs bound to an element.
	dots := p.packDots()
	if dots == 0 || len(p.packsIn(p.At, dots)) == 0 {
		return p.startsDeclaration()
	}
	isValue := func(pack *types.Symbol) bool { return !pack.NamesType() }
	declares := !slices.ContainsFunc(p.packsIn(p.At, dots), isValue) && !p.Tokens[dots-1].IsOneOf(")", "}")
	p.forEachElement(p.At, dots, func() { declares = p.startsDeclaration() })
	return declares
}

func (p typeParser) arrayLength(array *types.Type) {
	for p.Accept("static") || p.qualifier(&basicWords{}) {
	}
	switch start := p.At; {
	case p.Is("]") || p.Is("*") && p.Ahead(1).Is("]") && p.Accept("*"):
	case p.pattern && p.templates.mentionsDependent(start):
		array.Args = []types.Argument{p.templates.dependentValue()}
	case p.scope.Prototype:
		length := p.unevaluatedly(p.expr.assignment)
		if _, ok := p.constantOf(length); ok {
			array.Length = p.lengthOf(length)
		} else {
			array.VarLength = &types.VarLength{At: start}
		}
	default:
		p.fixedOrVariableLength(array)
	}
}

func (p typeParser) fixedOrVariableLength(array *types.Type) {
	outer := p.beginFull()
	length := p.rvalue(p.expr.assignment())
	if _, ok := p.constantOf(length); ok || p.fn == p.start {
		array.Length = p.lengthOf(length)
		p.fn.full = outer
		return
	}
	if outer != nil && !p.measuring && mayWrite(length.value) { // it would be evaluated before the whole statement
		p.Refuse(length.pos, "a side effect in the length of an array, inside an expression, is")
	}
	array.VarLength = &types.VarLength{}
	p.emit(p.endFull(outer, p.setLength(array.VarLength, length)))
}

func (p typeParser) setLength(extent *types.VarLength, length operand) core.Cmd {
	p.requireInteger(length)
	at := length.pos
	extent.Count = p.blockVariable(p.Ptrdiff, at)
	positive := compare(core.Gt, load(extent.Count, at), constant(p.Ptrdiff.Core, 0, at), core.LeftToRight, at)
	return seq(at, assign(extent.Count, p.cast(length, p.Ptrdiff), at),
		&core.Assert{
			Pos: at, Cond: positive, Fault: core.FaultMemory, Message: "the length of an array is not positive",
		})
}

func (p typeParser) lengthOf(length operand) int64 {
	n := p.int64Of(length)
	if n < 0 {
		p.Fail(length.pos, "the length of an array is negative")
	}
	return n
}

// functionSuffix = "(" parameters ")" ("const" | "noexcept" | "->" type-name)*
func (p typeParser) functionSuffix(result *types.Type) *types.Type {
	f := &types.Type{Kind: types.Func, Elem: result}
	outer := p.scope
	p.enterScope()
	p.scope.Prototype = true
	p.Expect("(")
	switch {
	case p.Is("void") && p.Ahead(1).Is(")"):
		p.At += 2
	case !p.cxx && (p.Is(")") || p.IsName(p.Tok()) && !p.startsType() && (p.Ahead(1).Is(",") || p.Ahead(1).Is(")"))):
		f.Unprototyped = true
		p.list(")", func() {
			id := p.Identifier()
			f.Params = append(f.Params, types.Parameter{Name: id.Text, Pos: id.Pos, Type: p.Int})
		})
	default:
		p.parameters(f, outer)
	}
	for p.cxx && p.functionQualifier(f) {
	}
	p.scope = outer
	return f
}

func (p typeParser) functionQualifier(f *types.Type) bool {
	switch {
	case p.Accept("const"):
		f.ConstThis = true
	case p.Accept("&"):
		f.RefThis = types.Ref
	case p.Accept("&&"):
		f.RefThis = types.MoveRef
	case p.Accept("volatile"):
	case p.Accept("noexcept") || p.Accept("throw"):
		if f.Noexcept = !p.Is("(") || !p.Ahead(1).Is("false"); p.Is("(") {
			p.Skip()
		}
	case p.Accept("override") || p.Accept("final"): // of std::exception::what, since "virtual" is refused
	case p.Accept("->"):
		f.Elem = p.typeName()
	default:
		return false
	}
	return true
}

// parameters = (parameter ",")* (parameter | "...")? ")"
func (p typeParser) parameters(f *types.Type, outer *types.Scope) {
	own, inAngles := p.scope, p.InAngles
	p.InAngles = false
	for first := true; !p.Accept(")"); first = false {
		if !first && !p.Accept(",") && !p.Is("...") {
			p.Expected("',' or ')'")
		}
		if p.Accept("...") {
			f.Variadic = true
			continue
		}
		read := func() { f.Params = append(f.Params, p.parameter(outer)) }
		count, dots := len(f.Params), p.packDots()
		switch {
		case dots == 0:
			read()
		case p.pattern && len(p.packsIn(p.At, dots)) == 0:
			read()
			f.Params[count].InPack = true
		default:
			p.parameterPack(f, dots, read)
		}
		for _, param := range f.Params[count:] {
			v := &core.Var{Pos: param.Pos, Type: param.Type.Core}
			p.bindParameter(own, param, &types.Symbol{Var: v, Indirect: param.Type.IsReference()})
		}
	}
	p.InAngles = inAngles
}

// parameterPack reads one parameter for each element of a pack. An empty pack leaves only its name.
func (p typeParser) parameterPack(f *types.Type, dots int, read func()) {
	count := len(f.Params)
	p.forEachElement(p.At, dots, read)
	p.At = p.itemEnd(dots)
	for i := range f.Params[count:] {
		f.Params[count+i].InPack = true
	}
	if id := p.Token(dots + 1); p.IsName(id) {
		f.Packs = append(f.Packs, id.Text)
		p.scope.Add(&types.Symbol{Kind: types.SymPack, Name: id.Text})
	}
}

// bindParameter completes sym and makes it known in s, as an element of its pack if it has one.
func (p typeParser) bindParameter(s *types.Scope, param types.Parameter, sym *types.Symbol) {
	sym.Name, sym.Pos, sym.Type = param.Name, param.Pos, param.Type
	switch pack := s.Find(param.Name); {
	case param.Name == "":
	case param.InPack && pack != nil && pack.Kind == types.SymPack:
		pack.Elements = append(pack.Elements, sym)
	default:
		p.declare(s, sym)
	}
}

// parameter = specifiers declarator ("=" expression)?
func (p typeParser) parameter(outer *types.Scope) types.Parameter {
	p.Accept("register")
	start := p.At
	base := p.specifiers(false).t
	if base.Kind == types.Auto && base.Template != nil {
		p.Fail(p.Tokens[start].Pos, "the template '%s' needs its arguments here", base.Name)
	}
	if base.Kind == types.Auto {
		for !p.Tokens[start].Is("auto") && start < p.At {
			start++
		}
		invented := p.lookup(p.spelling(start))
		if invented == nil || invented.Kind != types.SymType {
			p.Refuse(p.Tokens[start].Pos, "'auto' in a parameter of anything but a lambda is")
		}
		base = invented.Type.WithConst(base.Const || invented.Type.IsConst())
	}
	d := p.declarator(base, false)
	param := types.Parameter{Name: d.text, Pos: d.pos, Type: d.t, Scope: outer}
	switch d.t.Kind {
	case types.Void:
		p.Fail(d.pos, "a parameter cannot be void")
	case types.Array, types.Func:
		param.Type = p.Decayed(d.t)
		if d.t.VarLength != nil {
			param.Length = d.t.VarLength.At
		}
	}
	if p.cxx && p.Accept("=") {
		param.Default = p.At
		p.At = p.itemEnd(p.At)
	}
	return param
}

// spelling returns the name that the token at i stands for. An "auto" may be a template parameter of its own.
func (p typeParser) spelling(i int) string {
	if p.Tokens[i].Is("auto") {
		return fmt.Sprint("auto ", i)
	}
	return p.Tokens[i].Text
}
