package c

import (
	"fmt"

	"github.com/tenet/tenet/core"
)

// declarator is a name, which may be empty, and its type.
type declarator struct {
	name
	t *ctype
	attributes
}

// typeName = specifiers abstract-declarator
func (p *parser) typeName() *ctype {
	d := p.declarator(p.specifiers(false).t, false)
	if d.text != "" {
		p.fail(d.pos, "expected a type alone, found the name '%s'", d.text)
	}
	return d.t
}

// pointers = ("*" qualifier* | "&" | "&&" | class "::" "*")*
func (p *parser) pointers(t *ctype) *ctype {
	for levels := 0; ; levels++ {
		p.depth += levels
		p.descend()
		p.depth -= levels + 1
		switch {
		case p.is("*") && t.isReference():
			p.fail(p.pos(), "there are no pointers to references")
		case p.accept("*"):
			t = p.pointerTo(t)
		case p.cxx && p.accept("&"):
			t = p.referenceTo(t, kindRef)
		case p.cxx && p.accept("&&"):
			t = p.referenceTo(t, kindMoveRef)
		case p.memberPointerAt(p.at):
			t = p.memberPointer(t)
		default:
			return t
		}
		var words basicWords
		for p.passAttributes(); p.qualifier(&words); {
			p.passAttributes()
		}
		if t.kind == kindPointer || t.kind == kindMember {
			t.constant, t.atomic = words.constant, words.atomic
		}
	}
}

// memberPointerAt reports whether the name of a class and "::*" start at i.
func (p *parser) memberPointerAt(i int) bool {
	for p.cxx && p.isName(p.token(i)) {
		if i = p.afterItem(i); !p.token(i).Is("::") {
			break
		}
		if i++; p.token(i).Is("*") {
			return true
		}
	}
	return false
}

func (p *parser) memberPointer(t *ctype) *ctype {
	n := p.name()
	if n.sym == nil || n.sym.kind != symType || n.sym.t.kind != kindRecord && !n.sym.t.isPattern() {
		p.fail(n.pos, "'%s' is not a class", n.text)
	}
	p.at += 2
	return p.memberOf(n.sym.t, t)
}

// declarator = pointers ("(" declarator ")" | name?) suffixes
//
// In a declaration, a parenthesis after the name may start an initialiser instead.
func (p *parser) declarator(base *ctype, declaration bool) declarator {
	p.descend()
	defer p.ascend()
	p.passAttributes()
	t := p.pointers(base)
	if p.is("(") && p.opensNested() {
		inner := p.at + 1
		p.skip()
		t = p.suffixes(t, declaration)
		end := p.at
		p.at = inner
		d := p.declarator(t, false)
		p.expect(")")
		p.at = end
		p.declaratorEnd(&d)
		return d
	}
	if p.cxx && (p.scope.hasPacks || p.pattern) {
		p.accept("...")
	}
	d := declarator{name: name{pos: p.pos()}}
	if p.startsName() || p.cxx && p.is("~") {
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
func inside(s, outer *scope) *scope {
	if outer.namespace || outer.rec != nil {
		return s
	}
	view := newScope(s)
	for ; !outer.namespace && outer.rec == nil; outer = outer.parent {
		for name, sym := range outer.names {
			if view.names[name] == nil {
				view.add(sym)
			}
		}
	}
	return view
}

func (p *parser) declaredName() name {
	if p.cxx && (p.is("::") || p.ahead(1).Is("::") || p.ahead(1).Is("<") && !p.is("operator")) {
		return p.name()
	}
	return p.unqualified(nil)
}

func (p *parser) declaratorEnd(d *declarator) {
	p.attributes(&d.attributes)
	if (p.is("asm") || p.is("__asm") || p.is("__asm__")) && p.ahead(1).Is("(") { // the name for the linker
		p.next()
		p.skip()
		p.attributes(&d.attributes)
	}
	if d.width > 0 {
		d.t = p.resized(d.t, d.width)
	}
	p.checkParts(d.t)
}

// opensNested tells a parenthesis around a declarator from one around parameters.
func (p *parser) opensNested() bool {
	start := p.at
	defer func() { p.at = start }()
	p.next()
	p.attributes(&attributes{})
	if p.memberPointerAt(p.at) {
		return true
	}
	if p.startsName() {
		sym, _ := p.peekName()
		return !sym.namesType()
	}
	return p.is("*") || p.is("&") || p.is("&&") || p.is("(") || p.is("[")
}

// suffixes = ("[" length? "]" | "(" parameters ")" function-qualifiers)*
func (p *parser) suffixes(t *ctype, declaration bool) *ctype {
	p.descend()
	defer p.ascend()
	at := p.pos()
	switch {
	case p.is("[") && !p.ahead(1).Is("["):
		array := arrayOf(t, -1)
		p.enclosed("[", "]", func() { p.arrayLength(array) })
		array.elem = p.suffixes(t, false)
		if k := array.elem.kind; k == kindFunc || k == kindVoid || array.elem.isReference() {
			p.fail(at, "there are no arrays of '%s'", array.elem)
		}
		if array.length > 0 && !array.elem.isPattern() {
			p.checkSize(array.length, p.sizeOf(array.elem, at), at)
		}
		return array
	case p.is("(") && (!declaration || !p.cxx || p.opensParameters()):
		f := p.functionSuffix(t)
		if !p.cxx && (p.is("(") || p.is("[") && !p.ahead(1).Is("[")) || t.kind == kindArray || t.kind == kindFunc {
			p.fail(at, "a function cannot return a function or an array")
		}
		return f
	}
	return t
}

func (p *parser) opensParameters() bool {
	if p.ahead(1).Is(")") || p.ahead(1).Is("...") || p.token(p.partner[p.at]+1).Is("{") || p.declaringClass() != nil && p.classDepth > 0 {
		return true
	}
	start := p.at
	defer func() { p.at = start }()
	p.next()
	p.attributes(&attributes{})
	return p.startsDeclaration()
}

func (p *parser) arrayLength(array *ctype) {
	for p.accept("static") || p.qualifier(&basicWords{}) {
	}
	switch start := p.at; {
	case p.is("]") || p.is("*") && p.ahead(1).Is("]") && p.accept("*"):
	case p.pattern && p.mentionsDependent(start):
		array.args = []argument{p.dependentValue()}
	case p.scope.prototype:
		length := p.unevaluatedly(p.assignment)
		if _, ok := p.constantOf(length); ok {
			array.length = p.lengthOf(length)
		} else {
			array.extent = &varLength{at: start}
		}
	default:
		p.fixedOrVariableLength(array)
	}
}

func (p *parser) fixedOrVariableLength(array *ctype) {
	outer := p.beginFull()
	length := p.rvalue(p.assignment())
	if _, ok := p.constantOf(length); ok || p.fn == p.start {
		array.length = p.lengthOf(length)
		p.fn.full = outer
		return
	}
	array.extent = &varLength{}
	p.emit(p.endFull(outer, p.setLength(array.extent, length)))
}

func (p *parser) setLength(extent *varLength, length operand) core.Cmd {
	p.requireInteger(length)
	at := length.pos
	extent.count = p.blockVariable(p.ptrdiff, at)
	positive := p.compare(core.Gt, load(extent.count, at), constant(p.ptrdiff.core, 0, at), core.LeftToRight, at)
	return seq(at, assign(extent.count, p.cast(length, p.ptrdiff), at),
		&core.Assert{Pos: at, Cond: positive, Fault: core.FaultMemory, Message: "the length of an array is not positive"})
}

func (p *parser) lengthOf(length operand) int64 {
	n := p.int64Of(length)
	if n < 0 {
		p.fail(length.pos, "the length of an array is negative")
	}
	return n
}

// functionSuffix = "(" parameters ")" ("const" | "noexcept" | "->" type-name)*
func (p *parser) functionSuffix(result *ctype) *ctype {
	f := &ctype{kind: kindFunc, elem: result}
	outer := p.scope
	p.enterScope()
	p.scope.prototype = true
	p.expect("(")
	switch {
	case p.is("void") && p.ahead(1).Is(")"):
		p.at += 2
	case !p.cxx && (p.is(")") || p.isName(p.tok()) && !p.startsType() && (p.ahead(1).Is(",") || p.ahead(1).Is(")"))):
		f.unprototyped = true
		p.list(")", func() {
			id := p.identifier()
			f.params = append(f.params, parameter{name: id.Text, pos: id.Pos, t: p.integer})
		})
	default:
		p.parameters(f, outer)
	}
	for p.cxx && p.functionQualifier(f) {
	}
	p.scope = outer
	return f
}

func (p *parser) functionQualifier(f *ctype) bool {
	switch {
	case p.accept("const"):
		f.constThis = true
	case p.accept("&"):
		f.refThis = kindRef
	case p.accept("&&"):
		f.refThis = kindMoveRef
	case p.accept("volatile"):
	case p.accept("noexcept") || p.accept("throw"):
		if f.noexcept = !p.is("(") || !p.ahead(1).Is("false"); p.is("(") {
			p.skip()
		}
	case p.accept("override") || p.accept("final"): // of std::exception::what, since "virtual" is refused
	case p.accept("->"):
		f.elem = p.typeName()
	default:
		return false
	}
	return true
}

// parameters = (parameter ",")* (parameter | "...")? ")"
func (p *parser) parameters(f *ctype, outer *scope) {
	own, inAngles := p.scope, p.inAngles
	p.inAngles = false
	for first := true; !p.accept(")"); first = false {
		if !first && !p.accept(",") && !p.is("...") {
			p.expected("',' or ')'")
		}
		if p.accept("...") {
			f.variadic = true
			continue
		}
		read := func() { f.params = append(f.params, p.parameter(outer)) }
		count, dots := len(f.params), p.packDots()
		switch {
		case dots == 0:
			read()
		case p.pattern && len(p.packsIn(p.at, dots)) == 0:
			read()
			f.params[count].inPack = true
		default:
			p.parameterPack(f, dots, read)
		}
		for _, param := range f.params[count:] {
			p.bindParameter(own, param, &symbol{v: &core.Var{Pos: param.pos, Type: param.t.core}, indirect: param.t.isReference()})
		}
	}
	p.inAngles = inAngles
}

// parameterPack reads one parameter for each element of a pack. An empty pack leaves only its name.
func (p *parser) parameterPack(f *ctype, dots int, read func()) {
	count := len(f.params)
	p.forEachElement(p.at, dots, read)
	p.at = p.itemEnd(dots)
	for i := range f.params[count:] {
		f.params[count+i].inPack = true
	}
	if id := p.token(dots + 1); p.isName(id) {
		f.packs = append(f.packs, id.Text)
		p.scope.add(&symbol{kind: symPack, name: id.Text})
	}
}

// bindParameter completes sym and makes it known in s, as an element of its pack if it has one.
func (p *parser) bindParameter(s *scope, param parameter, sym *symbol) {
	sym.name, sym.pos, sym.t = param.name, param.pos, param.t
	switch pack := s.names[param.name]; {
	case param.name == "":
	case param.inPack && pack != nil && pack.kind == symPack:
		pack.elements = append(pack.elements, sym)
	default:
		p.declare(s, sym)
	}
}

// parameter = specifiers declarator ("=" expression)?
func (p *parser) parameter(outer *scope) parameter {
	p.accept("register")
	start := p.at
	base := p.specifiers(false).t
	if base.kind == kindAuto && base.template != nil {
		p.fail(p.tokens[start].Pos, "the template '%s' needs its arguments here", base.name)
	}
	if base.kind == kindAuto {
		for !p.tokens[start].Is("auto") && start < p.at {
			start++
		}
		invented := p.lookup(p.spelling(start))
		if invented == nil || invented.kind != symType {
			p.refuse(p.tokens[start].Pos, "'auto' in a parameter of anything but a lambda is")
		}
		base = invented.t.withConst(base.constant || invented.t.isConst())
	}
	d := p.declarator(base, false)
	param := parameter{name: d.text, pos: d.pos, t: d.t, scope: outer}
	switch d.t.kind {
	case kindVoid:
		p.fail(d.pos, "a parameter cannot be void")
	case kindArray, kindFunc:
		param.t = p.decayed(d.t)
	}
	if p.cxx && p.accept("=") {
		param.fallback = p.at
		p.at = p.itemEnd(p.at)
	}
	return param
}

// spelling returns the name that the token at i stands for. An "auto" may be a template parameter of its own.
func (p *parser) spelling(i int) string {
	if p.tokens[i].Is("auto") {
		return fmt.Sprint("auto ", i)
	}
	return p.tokens[i].Text
}
