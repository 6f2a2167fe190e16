package c

import (
	"strings"

	"github.com/tenet/tenet/core"
)

// specifiers are the start of a declaration.
type specifiers struct {
	t   *ctype // nil before a constructor, a destructor or a conversion
	pos core.Pos
	attributes

	typedef, extern, static, perThread, inline   bool
	constexpr, mutable, explicit, friend, tagged bool
}

type attributes struct {
	align   int64
	packed  bool
	width   int // of a mode, in bits
	cleanup int // the token that names the function to call when a variable ends
}

// basicWords counts the words of a type such as "unsigned long int".
type basicWords struct {
	base                    string
	longs                   int
	short, signed, unsigned bool
	constant, atomic, seen  bool
}

// specifiers = (storage-class | qualifier | attribute | type-specifier)*
func (p *parser) specifiers(declaration bool) specifiers {
	p.descend()
	defer p.ascend()
	s := specifiers{pos: p.pos()}
	var words basicWords
	for {
		p.attributes(&s.attributes)
		if at := p.pos(); s.t != nil && p.basicWord(&words) {
			p.fail(at, "a second type follows '%s'; is a ';' missing before it?", s.t)
		}
		if p.qualifier(&words) || declaration && p.storageClass(&s) || p.basicWord(&words) {
			continue
		}
		if s.t != nil || words.seen || !p.namedType(&s, declaration) {
			break
		}
	}
	switch {
	case s.t == nil && (words.seen || !p.cxx && (declaration || words.constant)):
		s.t = p.basicType(words, s.pos)
	case s.t == nil && !declaration:
		p.missingType()
	case s.t == nil:
		return s
	}
	if words.atomic {
		s.t = p.atomicOf(s.t, s.pos)
	}
	if words.constant {
		s.t = s.t.withConst(true)
	}
	return s
}

func (p *parser) missingType() {
	if p.startsName() {
		if n := p.name(); n.sym == nil {
			p.undeclared(n)
		} else {
			p.fail(n.pos, "'%s' is not a type", n.text)
		}
	}
	p.expected("a type")
}

func (p *parser) atomicOf(t *ctype, at core.Pos) *ctype {
	if !t.isScalar() && t.kind != kindRecord {
		p.fail(at, "'%s' cannot be atomic", t)
	}
	u := *t
	u.atomic = true
	return &u
}

func (p *parser) qualifier(words *basicWords) bool {
	if p.keyword(p.tok()) == 0 {
		return false
	}
	switch strings.Trim(p.tok().Text, "_") {
	case "const":
		words.constant = true
	case "Atomic":
		if p.ahead(1).Is("(") {
			return false
		}
		words.atomic = true
	case "volatile", "restrict", "extension":
	default:
		return false
	}
	p.next()
	return true
}

func (p *parser) storageClass(s *specifiers) bool {
	if p.keyword(p.tok()) == 0 {
		return false
	}
	switch strings.Trim(p.tok().Text, "_") {
	case "typedef":
		s.typedef = true
	case "extern":
		s.extern = true
	case "static":
		s.static = true
	case "Thread_local", "thread_local", "thread":
		s.perThread = true
	case "inline":
		s.inline = true
	case "constexpr":
		s.constexpr = true
	case "mutable":
		s.mutable = true
	case "explicit":
		s.explicit = true
	case "friend":
		s.friend = true
	case "virtual":
		p.refuse(p.pos(), "virtual functions are")
	case "register", "Noreturn":
	case "auto":
		if p.cxx {
			return false
		}
	default:
		return false
	}
	p.next()
	return true
}

func (p *parser) basicWord(words *basicWords) bool {
	if p.keyword(p.tok())&typeWord == 0 {
		return false
	}
	switch word := strings.Trim(p.tok().Text, "_"); word {
	case "long":
		words.longs++
	case "short":
		words.short = true
	case "signed":
		words.signed = true
	case "unsigned":
		words.unsigned = true
	case "Complex", "complex":
		words.base = "_Complex"
	case "void", "char", "int", "float", "double", "bool", "Bool", "wchar_t", "char16_t", "char32_t", "int128",
		"auto", "auto_type", "builtin_va_list", "tenet_thread":
		if words.base == "" {
			words.base = word
		} else if words.base != "_Complex" {
			p.fail(p.pos(), "a declaration cannot have the two types '%s' and '%s'", words.base, word)
		}
	default:
		return false
	}
	words.seen = true
	p.next()
	return true
}

func (p *parser) basicType(w basicWords, at core.Pos) *ctype {
	if w.signed && w.unsigned || w.short && w.longs > 0 || w.longs > 2 {
		p.fail(at, "these words make no type")
	}
	signs := func(signed, unsigned *ctype) *ctype {
		if w.unsigned {
			return unsigned
		}
		return signed
	}
	switch {
	case w.base == "char" && (w.signed || w.unsigned):
		return signs(p.schar, p.uchar)
	case w.base == "double" && w.longs > 0:
		return p.ldouble
	case w.base != "" && w.base != "int":
		return p.typeCalled(w.base)
	case w.short:
		return signs(p.short, p.ushort)
	case w.longs == 1:
		return signs(p.long, p.ulong)
	case w.longs == 2:
		return signs(p.llong, p.ullong)
	}
	return signs(p.integer, p.uint)
}

func (p *parser) typeCalled(word string) *ctype {
	switch word {
	case "void":
		return p.void
	case "char":
		return p.char
	case "float":
		return p.float
	case "double":
		return p.double
	case "bool", "Bool":
		return p.boolean
	case "wchar_t":
		return p.integer
	case "char16_t":
		return p.ushort
	case "char32_t":
		return p.uint
	case "auto", "auto_type":
		return p.auto
	case "builtin_va_list":
		return p.vaList
	case "tenet_thread":
		return p.thread
	}
	return p.unsupportedType(word)
}

// unsupportedType may appear in the prototypes of a preprocessed file, but has no values.
func (p *parser) unsupportedType(word string) *ctype {
	t := p.newRecord(word, p.global)
	t.rec.unsupported = true
	return t
}

// namedType reads a type specifier that is not made of basic words, if one is here.
func (p *parser) namedType(s *specifiers, declaration bool) bool {
	switch word := strings.Trim(p.tok().Text, "_"); {
	case p.keyword(p.tok()) == 0:
		return p.typeByName(s, declaration)
	case word == "struct" || word == "union" || word == "class":
		s.t, s.tagged = p.recordSpecifier(), true
	case word == "enum":
		s.t, s.tagged = p.enumSpecifier(), true
	case word == "typename":
		p.next()
		if !p.typeByName(s, false) {
			p.missingType()
		}
	case word == "Atomic":
		p.next()
		p.enclosed("(", ")", func() { s.t = p.atomicOf(p.typeName(), s.pos) })
	case word == "typeof" || word == "decltype":
		s.t = p.typeOf()
	default:
		return false
	}
	return true
}

func (p *parser) typeByName(s *specifiers, declaration bool) bool {
	if !p.startsName() || p.is("operator") {
		return false
	}
	sym, end := p.peekName()
	if !sym.namesType() {
		if following := p.token(end); sym == nil && declaration && (p.isName(following) || following.Is("*") || following.Is("&")) {
			p.missingType()
		}
		return false
	}
	if class := p.declaringClass(); declaration && class != nil && p.token(end).Is("(") && !p.opensDeclarator(end) &&
		sym.kind == symType && sym.t.rec == class && sym.t.kind == kindRecord {
		return false // a constructor
	}
	switch sym.kind {
	case symPack:
		p.fail(p.pos(), "the pack '%s' is not expanded", sym.name)
	case symTemplate:
		s.t = &ctype{kind: kindAuto, name: sym.name, template: sym.template}
	default:
		s.t = sym.t
	}
	p.at = end
	return true
}

// declaringClass returns the class among whose members the parser is, or nil.
func (p *parser) declaringClass() *record {
	if p.fn != p.start {
		return nil
	}
	for s := p.scope; s != nil; s = s.parent {
		if s.rec != nil {
			return s.rec
		}
	}
	return nil
}

// The names of the auto that keeps a reference, and of a structured binding's, which copies an array.
const (
	exactAuto = "decltype(auto)"
	wholeAuto = "auto []"
)

// typeOf = "typeof" "(" (type-name | expression) ")" | "decltype" "(" ("auto" | expression) ")"
func (p *parser) typeOf() (t *ctype) {
	declared := strings.HasPrefix(p.next().Text, "decltype")
	if p.pattern && p.is("(") && !p.ahead(1).Is("auto") {
		p.skip()
		return p.dependent
	}
	p.enclosed("(", ")", func() {
		switch {
		case declared && p.accept("auto"):
			t = &ctype{kind: kindAuto, name: exactAuto}
		case declared:
			t = p.declaredType(p.unevaluatedly(p.expression))
		case p.startsType():
			t = p.typeName()
		default:
			t = p.unevaluatedly(p.expression).t
		}
	})
	return t
}

// declaredType returns what decltype makes of an expression.
func (p *parser) declaredType(o operand) *ctype {
	switch {
	case o.declared != nil:
		return o.declared
	case o.isLvalue():
		return p.referenceTo(o.t, kindRef)
	case o.place != nil:
		return p.referenceTo(o.t, kindMoveRef)
	}
	return o.t
}

// attributes = ("__attribute__" "((" … "))" | "[[" … "]]" | "_Alignas" "(" … ")")*
func (p *parser) attributes(a *attributes) {
	for {
		switch {
		case p.is("[") && p.ahead(1).Is("["):
			p.skip()
		case p.is("__attribute__") || p.is("__attribute"):
			p.next()
			p.expect("(")
			p.expect("(")
			for !p.accept(")") {
				p.attribute(a)
			}
			p.expect(")")
		case p.acceptWord("_Alignas") || p.acceptWord("alignas"):
			p.alignment(a)
		default:
			return
		}
	}
}

// passAttributes reads some where none has a meaning.
func (p *parser) passAttributes() {
	var a attributes
	if p.attributes(&a); a.cleanup != 0 {
		p.refuse(p.tokens[a.cleanup].Pos, "the attribute 'cleanup' in this place is")
	}
}

func (p *parser) alignment(a *attributes) {
	at := p.pos()
	p.enclosed("(", ")", func() {
		if p.startsType() {
			a.align = max(a.align, p.alignOf(p.typeName()))
		} else {
			a.align = max(a.align, p.constantInt())
		}
	})
	if a.align&(a.align-1) != 0 || a.align > 1<<28 {
		p.fail(at, "%d is no alignment", a.align)
	}
}

// attribute ignores those that do not change what a program does.
func (p *parser) attribute(a *attributes) {
	t := p.tok()
	p.skip()
	switch word := strings.Trim(t.Text, "_"); word {
	case "packed":
		a.packed = true
	case "aligned":
		if p.is("(") {
			p.alignment(a)
		} else {
			a.align = 16
		}
	case "mode":
		word := p.program.Pointer.Bits()
		a.width = map[string]int{"QI": 8, "byte": 8, "HI": 16, "SI": 32, "DI": 64, "word": word, "pointer": word}[strings.Trim(p.ahead(1).Text, "_")]
	case "cleanup":
		a.cleanup = p.at + 1
	case "constructor", "destructor", "vector_size", "alias", "ifunc":
		p.refuse(t.Pos, "the attribute '"+word+"' is")
	}
}

// resized applies a mode attribute.
func (p *parser) resized(t *ctype, width int) *ctype {
	for _, candidate := range []*ctype{p.schar, p.uchar, p.short, p.ushort, p.integer, p.uint, p.long, p.ulong, p.llong, p.ullong} {
		if t.kind == kindInt && candidate.bits == width && candidate.core.Signed == t.core.Signed {
			return candidate
		}
	}
	return t
}

// enumSpecifier = "enum" "class"? name? (":" type)? ("{" (name ("=" constant)? ",")* "}")?
func (p *parser) enumSpecifier() *ctype {
	p.next()
	scoped := p.acceptWord("class") || p.accept("struct")
	var a attributes
	p.attributes(&a)
	t := &ctype{kind: kindEnum, name: "enum", scope: newScope(nil), scoped: scoped, elem: p.integer}
	tag := ""
	if p.isName(p.tok()) {
		tag = p.next().Text
		t.name = tag
	}
	fixed := scoped
	if p.cxx && p.accept(":") {
		if t.elem, fixed = p.specifiers(false).t.plain(), true; t.elem.kind != kindInt && t.elem.kind != kindBool {
			p.fail(p.pos(), "an enumeration must be based on an integer type")
		}
	}
	if known := p.lookupTag(tag); known != nil && !p.is("{") {
		return known.t
	}
	if known := p.tagScope().tags[tag]; known != nil && known.t.kind == kindEnum && known.t.scope.names == nil { // it was only declared
		*known.t, t = ctype{kind: kindEnum, name: tag, scope: known.t.scope, scoped: scoped, elem: t.elem}, known.t
	}
	t.core = t.elem.core
	if tag != "" {
		p.tagScope().addTag(tag, t)
	}
	if p.accept("{") {
		p.enumerators(t, fixed)
	}
	return t
}

// tagScope is where a tag or an enumerator goes. C's structs are no scopes.
func (p *parser) tagScope() *scope {
	s := p.scope
	for !p.cxx && s.rec != nil {
		s = s.parent
	}
	return s
}

func (p *parser) enumerators(t *ctype, fixed bool) {
	home := p.tagScope()
	p.enterScope()
	var value, least, most int64
	var all []*symbol
	p.list("}", func() {
		id := p.identifier()
		p.attributes(&attributes{})
		if p.accept("=") {
			value = p.constantInt()
		}
		number := core.Int(value)
		sym := &symbol{kind: symConstant, name: id.Text, pos: id.Pos, t: p.integer, value: &number}
		if int64(int32(value)) != value {
			sym.t = p.llong
		}
		all = append(all, p.scope.add(t.scope.add(sym)))
		least, most, value = min(least, value), max(most, value), value+1
	})
	p.leaveScope()
	switch {
	case fixed:
	case least >= 0 && most < 1<<32 && (!p.cxx && !p.Unbounded || most >= 1<<31):
		t.elem = p.uint
	case least < -1<<31 || most >= 1<<31:
		t.elem = p.llong
	}
	t.core = t.elem.core
	for _, sym := range all {
		if p.cxx {
			sym.t = t
		}
		if !t.scoped {
			p.declare(home, sym)
		}
	}
}
