package c

import (
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// The start of a declaration: its storage class, its qualifiers and its type.

// specifiers are the start of a declaration.
type specifiers struct {
	t   *types.Type // nil before a constructor, a destructor or a conversion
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
func (p typeParser) specifiers(declaration bool) specifiers {
	p.Descend()
	defer p.Ascend()
	s := specifiers{pos: p.Pos()}
	var words basicWords
	for {
		p.attributes(&s.attributes)
		if at := p.Pos(); s.t != nil && p.basicWord(&words) {
			p.Fail(at, "a second type follows '%s'; is a ';' missing before it?", s.t)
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
	s.t = p.withMode(s.t, s.width)
	if words.atomic {
		s.t = p.atomicOf(s.t, s.pos)
	}
	if words.constant {
		s.t = s.t.WithConst(true)
	}
	return s
}

func (p typeParser) missingType() {
	if p.startsName() {
		if n := p.name(); n.sym == nil {
			p.undeclared(n)
		} else {
			p.Fail(n.pos, "'%s' is not a type", n.text)
		}
	}
	p.Expected("a type")
}

func (p typeParser) atomicOf(t *types.Type, at core.Pos) *types.Type {
	if !t.IsScalar() && t.Kind != types.Class {
		p.Fail(at, "'%s' cannot be atomic", t)
	}
	u := *t
	u.Atomic = true
	return &u
}

func (p typeParser) qualifier(words *basicWords) bool {
	if p.Keyword(p.Tok()) == 0 {
		return false
	}
	switch strings.Trim(p.Tok().Text, "_") {
	case "const":
		words.constant = true
	case "Atomic":
		if p.Ahead(1).Is("(") {
			return false
		}
		words.atomic = true
	case "volatile", "restrict", "extension":
	default:
		return false
	}
	p.Next()
	return true
}

func (p typeParser) storageClass(s *specifiers) bool {
	if p.Keyword(p.Tok()) == 0 {
		return false
	}
	switch strings.Trim(p.Tok().Text, "_") {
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
		p.Refuse(p.Pos(), "virtual functions are")
	case "register", "Noreturn":
	case "auto":
		if p.cxx {
			return false
		}
	default:
		return false
	}
	p.Next()
	return true
}

func (p typeParser) basicWord(words *basicWords) bool {
	if p.Keyword(p.Tok())&syntax.TypeWord == 0 {
		return false
	}
	switch word := strings.Trim(p.Tok().Text, "_"); word {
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
			p.Fail(p.Pos(), "a declaration cannot have the two types '%s' and '%s'", words.base, word)
		}
	default:
		return false
	}
	words.seen = true
	p.Next()
	return true
}

func (p typeParser) basicType(w basicWords, at core.Pos) *types.Type {
	if w.signed && w.unsigned || w.short && w.longs > 0 || w.longs > 2 {
		p.Fail(at, "these words make no type")
	}
	signs := func(signed, unsigned *types.Type) *types.Type {
		if w.unsigned {
			return unsigned
		}
		return signed
	}
	switch {
	case w.base == "char" && (w.signed || w.unsigned):
		return signs(p.SChar, p.UChar)
	case w.base == "double" && w.longs > 0:
		return p.LongDouble
	case w.base != "" && w.base != "int":
		return p.typeCalled(w.base)
	case w.short:
		return signs(p.Short, p.UShort)
	case w.longs == 1:
		return signs(p.Long, p.ULong)
	case w.longs == 2:
		return signs(p.LongLong, p.ULongLong)
	}
	return signs(p.Int, p.UInt)
}

func (p typeParser) typeCalled(word string) *types.Type {
	switch word {
	case "void":
		return p.Void
	case "char":
		return p.Char
	case "float":
		return p.Float
	case "double":
		return p.Double
	case "bool", "Bool":
		return p.Bool
	case "wchar_t":
		return p.Int
	case "char16_t":
		return p.UShort
	case "char32_t":
		return p.UInt
	case "auto", "auto_type":
		return p.Auto
	case "builtin_va_list":
		return p.VaList
	case "tenet_thread":
		return p.Thread
	}
	return p.unsupportedType(word)
}

// unsupportedType may appear in the prototypes of a preprocessed file, but has no values.
func (p typeParser) unsupportedType(word string) *types.Type {
	t := p.class.newRecord(word, p.global)
	t.Record.Unsupported = true
	return t
}

// namedType reads a type specifier that is not made of basic words, if one is here.
func (p typeParser) namedType(s *specifiers, declaration bool) bool {
	switch word := strings.Trim(p.Tok().Text, "_"); {
	case p.Keyword(p.Tok()) == 0:
		return p.typeByName(s, declaration)
	case word == "struct" || word == "union" || word == "class":
		s.t, s.tagged = p.class.recordSpecifier(), true
	case word == "enum":
		s.t, s.tagged = p.class.enumSpecifier(), true
	case word == "typename":
		p.Next()
		if !p.typeByName(s, false) {
			p.missingType()
		}
	case word == "Atomic":
		p.Next()
		p.Enclosed("(", ")", func() { s.t = p.atomicOf(p.typeName(), s.pos) })
	case word == "typeof" || word == "decltype":
		s.t = p.typeOf()
	default:
		return false
	}
	return true
}

func (p typeParser) typeByName(s *specifiers, declaration bool) bool {
	if !p.startsName() || p.Is("operator") {
		return false
	}
	sym, end := p.peekName()
	if !sym.NamesType() {
		following := p.Token(end)
		startsDeclarator := p.IsName(following) || following.IsOneOf("*", "&") || p.cxx && following.Is("<")
		if sym == nil && declaration && startsDeclarator {
			p.missingType()
		}
		return false
	}
	if class := p.declaringClass(); declaration && class != nil && p.Token(end).Is("(") && !p.opensDeclarator(end) &&
		sym.Kind == types.SymType && sym.Type.Record == class && sym.Type.Kind == types.Class {
		return false // a constructor
	}
	switch sym.Kind {
	case types.SymPack:
		p.Fail(p.Pos(), "the pack '%s' is not expanded", sym.Name)
	case types.SymTemplate:
		s.t = &types.Type{Kind: types.Auto, Name: sym.Name, Template: sym.Template}
	default:
		s.t = sym.Type
	}
	p.At = end
	return true
}

// declaringClass returns the class among whose members the parser is, or nil.
func (p typeParser) declaringClass() *types.Record {
	if p.fn != p.start {
		return nil
	}
	for s := p.scope; s != nil; s = s.Parent {
		if s.Record != nil {
			return s.Record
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
func (p typeParser) typeOf() (t *types.Type) {
	declared := strings.HasPrefix(p.Next().Text, "decltype")
	if p.pattern && p.Is("(") && !p.Ahead(1).Is("auto") {
		p.Skip()
		return p.Dependent
	}
	p.Enclosed("(", ")", func() {
		switch {
		case declared && p.Accept("auto"):
			t = &types.Type{Kind: types.Auto, Name: exactAuto}
		case declared:
			t = p.declaredType(p.unevaluatedly(p.expr.expression))
		case p.startsType():
			t = p.typeName()
		default:
			t = p.unevaluatedly(p.expr.expression).t
		}
	})
	return t
}
