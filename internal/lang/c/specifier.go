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
		if following := p.token(end); sym == nil && declaration && (p.isName(following) || following.Is("*") || following.Is("&") || p.cxx && following.Is("<")) {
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
