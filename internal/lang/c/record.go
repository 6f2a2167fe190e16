package c

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// record is a struct, a union, a class or a lambda's closure.
type record struct {
	name      string
	pos       core.Pos
	t         *ctype
	scope     *scope
	fields    []*field // bases first
	core      *core.Type
	align     int64
	ancestors int       // its bases, and theirs
	text      string    // its name with its arguments, once that is needed
	inherits  []*record // the bases whose constructors it has too

	union, closure, complete bool
	unsupported, hidesFields bool
	aggregate                bool
	makes, copies, destroys  bool // whether default construction, copying and destruction run code

	template *template
	args     []argument
	pending  func() // instantiates it
	bound    *scope // holds its template's arguments

	anonymous *symbol   // the variable of an anonymous union in a block
	toPointer *function // a closure's conversion
}

// field is a data member or a base class.
type field struct {
	name  string
	pos   core.Pos
	t     *ctype
	owner *record
	attributes

	base, mutable bool
	dependent     bool // a base of the user's that names a parameter of the template
	isBits        bool
	width, shift  int // of a bit-field, in its unit
	fallback      int // the tokens of its default initialiser
	member        core.Member
}

func (p *parser) newRecord(name string, in *scope) *ctype {
	r := &record{name: name, scope: newScope(in), align: 1, core: &core.Type{Kind: core.KindStruct, Name: name}}
	r.scope.rec, r.t = r, &ctype{kind: kindRecord, rec: r}
	return r.t
}

func (r *record) String() string {
	switch {
	case r.closure:
		return "lambda"
	case r.name == "":
		return "struct"
	case r.template == nil:
		return r.name
	case r.text != "":
		return r.text
	}
	texts := make([]string, len(r.args))
	for i, arg := range r.args {
		texts[i] = arg.String()
	}
	if r.text = r.name + "<" + strings.Join(texts, ", ") + ">"; len(r.text) > maxTypeText {
		r.text = r.name + "<...>"
	}
	return r.text
}

func (r *record) bases() []*field {
	count := 0
	for count < len(r.fields) && r.fields[count].base {
		count++
	}
	return r.fields[:count]
}

func (r *record) isEmpty() bool {
	return !slices.ContainsFunc(r.fields, func(f *field) bool { return !f.base || !f.t.rec.isEmpty() })
}

// pathTo returns the bases and anonymous members that lead from r to another record, or nil.
func (r *record) pathTo(inner *record) []*field {
	for _, f := range r.fields {
		if f.name != "" || f.t.kind != kindRecord {
			continue
		}
		if rest := f.t.rec.pathTo(inner); rest != nil || f.t.rec == inner {
			return append([]*field{f}, rest...)
		}
	}
	return nil
}

// recordSpecifier = ("struct" | "union" | "class") name? (":" bases)? ("{" member* "}")?
func (p *parser) recordSpecifier() *ctype {
	word := p.next()
	var a attributes
	p.attributes(&a)
	var t *ctype
	switch tag := p.tok(); {
	case !p.isName(tag):
		t = p.newRecord("", p.scope)
	case p.cxx && (p.ahead(1).Is("::") || p.ahead(1).Is("<")):
		if t = p.specifiers(false).t; t.kind != kindRecord {
			return t
		}
	default:
		t = p.tagged(p.next().Text)
	}
	if t.kind != kindRecord {
		p.fail(word.Pos, "'%s' is not a %s", t, word.Text)
	}
	if p.opensClass() {
		if t.rec.complete {
			p.fail(word.Pos, "'%s' is defined twice", t)
		}
		p.defineRecord(t.rec, word.Text, word.Pos, a)
	} else if t.rec.name == "" {
		p.expected("a name or '{'")
	}
	return t
}

func (p *parser) opensClass() bool { return p.is("{") || p.cxx && (p.is(":") || p.is("final")) }

// tagged returns the record that a tag names, and declares it if it is new here.
func (p *parser) tagged(tag string) *ctype {
	home, known := p.tagScope(), p.lookupTag(tag)
	if p.opensClass() || p.is(";") && !p.tokens[max(p.at-3, 0)].Is("friend") {
		known = home.tags[tag]
	} else if sym := p.lookup(tag); known == nil && p.cxx && sym != nil && sym.kind == symType {
		known = sym
	} else {
		for home.prototype || p.cxx && home.rec != nil {
			home = home.parent
		}
	}
	if known != nil {
		return known.t
	}
	t := p.newRecord(tag, home)
	home.addTag(tag, t)
	return t
}

func (p *parser) defineRecord(r *record, word string, at core.Pos, a attributes) {
	p.descend()
	defer p.ascend()
	outer := p.scope
	r.pos, r.union, r.core.Library = at, word == "union", isBuiltin(at)
	p.scope = r.scope
	if p.cxx && r.name != "" {
		r.scope.addTag(r.name, r.t)
	}
	p.classDepth++
	p.atTopLevel(func() {
		if p.accept("final"); p.accept(":") {
			p.baseClasses(r)
		}
		hidden := word == "class"
		p.enclosed("{", "}", func() {
			for !p.is("}") {
				if p.isWord("public") || p.isWord("private") || p.isWord("protected") {
					hidden = !p.next().Is("public")
					p.expect(":")
					continue
				}
				count := len(r.fields)
				p.declaration()
				r.hidesFields = r.hidesFields || hidden && len(r.fields) > count
			}
		})
	})
	p.attributes(&a)
	p.completeRecord(r, a)
	p.scope = outer
	if p.classDepth--; p.classDepth == 0 {
		p.compileDeferred()
	}
}

func (p *parser) baseClasses(r *record) {
	for more := true; more; more = p.accept(",") {
		for p.accept("public") || p.accept("private") || p.accept("protected") {
		}
		if p.is("virtual") {
			p.refuse(p.pos(), "virtual base classes are")
		}
		if dots := p.afterItem(p.at); p.token(dots).Is("...") {
			p.forEachElement(p.at, dots, func() { p.baseClass(r) })
			p.at = dots + 1
		} else {
			p.baseClass(r)
		}
	}
}

func (p *parser) baseClass(r *record) {
	start, at := p.at, p.pos()
	t := p.specifiers(false).t
	if p.requireComplete(t, at); t.kind != kindRecord {
		p.fail(at, "'%s' cannot be a base class", t)
	}
	if r.ancestors += 1 + t.rec.ancestors; r.ancestors > maxTypeParts {
		p.exceed("the class has more bases", maxTypeParts)
	}
	dependent := r.template != nil && slices.ContainsFunc(p.tokens[start:p.at], func(t pp.Token) bool { return !t.Builtin && r.scope.parent.names[t.Text] != nil })
	r.fields = append(r.fields, &field{pos: at, t: t.plain(), owner: r, base: true, dependent: dependent})
}

// addField reads what follows a member's declarator: a width or a default initialiser.
func (p *parser) addField(r *record, s specifiers, d declarator) {
	f := &field{name: d.text, pos: d.pos, t: d.t, owner: r, mutable: s.mutable}
	if f.isBits = p.accept(":"); f.isBits {
		p.requireInteger(operand{t: p.promoted(d.t), pos: d.pos})
		if f.width = int(p.constantInt()); f.width < 0 || int64(f.width) > 8*p.bitUnit(d.t).Size || f.width == 0 && f.name != "" {
			p.fail(d.pos, "the width does not suit the type '%s'", d.t)
		}
		p.attributes(&d.attributes)
	}
	if p.cxx && (p.accept("=") || p.is("{")) {
		f.fallback = p.at
		p.at = p.itemEnd(p.at)
	}
	if d.t.isVariableLength() {
		p.refuse(d.pos, "a member of variable length is")
	}
	if d.t.kind != kindArray || d.t.length >= 0 {
		p.requireComplete(d.t, d.pos)
	}
	f.align, f.packed = max(s.align, d.align), s.packed || d.packed
	r.fields = append(r.fields, f)
	if f.name != "" {
		p.declare(r.scope, &symbol{kind: symField, name: f.name, pos: f.pos, t: f.t, field: f})
	} else if !f.isBits {
		p.liftMembers(f.t.rec, r.scope)
	}
}

// liftMembers makes the members of an anonymous struct or union known around it.
func (p *parser) liftMembers(r *record, into *scope) {
	for _, sym := range r.scope.names {
		if sym.kind == symField {
			p.declare(into, sym)
		}
	}
}

func roundUp(n, to int64) int64 { return (n + to - 1) / to * to }

// completeRecord lays the members out as the System V ABI does.
func (p *parser) completeRecord(r *record, a attributes) {
	var bits, size int64
	for _, f := range r.fields {
		if r.union {
			bits = 0
		}
		align := p.alignOf(f.t)
		if f.packed || a.packed {
			align = 1
		}
		align = max(align, f.align)
		if f.isBits {
			bits = p.placeBits(f, bits, f.packed || a.packed)
		} else {
			f.member = core.Member{Name: f.name, Type: p.coreType(f.t), Offset: roundUp(roundUp(bits, 8)/8, align)}
			if bits = 8 * (f.member.Offset + f.member.Type.Size); f.base && f.t.rec.isEmpty() {
				bits = 8 * f.member.Offset
			}
		}
		if !f.isBits || f.name != "" {
			r.core.Members, r.align = append(r.core.Members, f.member), max(r.align, align)
			size = max(size, f.member.Offset+f.member.Type.Size)
		}
		size = max(size, roundUp(bits, 8)/8)
		p.checkSize(size, 1, f.pos)
	}
	r.fields = slices.DeleteFunc(r.fields, func(f *field) bool { return f.isBits && f.name == "" })
	for i, f := range r.fields {
		if f.isBits && !r.union {
			f.narrow(r.fields[max(i-unitBits, 0):min(i+unitBits, len(r.fields))])
			r.core.Members[i] = f.member
		}
	}
	if p.cxx {
		size = max(size, 1)
	}
	r.align = max(r.align, a.align)
	r.core.Size, r.complete, r.aggregate = roundUp(size, r.align), true, true
	if p.cxx {
		p.declareSpecialMembers(r)
		p.inheritConstructors(r)
	}
}
