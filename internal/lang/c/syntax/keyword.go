package syntax

import "github.com/tenet/tenet/internal/lang/c/pp"

// WordClass says what a keyword can start, and in which dialects it is one.
type WordClass uint8

const (
	reserved WordClass = 1 << iota
	TypeWord           // starts a type
	DeclWord           // starts a declaration but no type
	cxxOnly
	cOnly
)

var keywords = map[string]WordClass{
	"void": TypeWord, "char": TypeWord, "short": TypeWord, "int": TypeWord, "long": TypeWord,
	"float": TypeWord, "double": TypeWord,
	"signed": TypeWord, "__signed": TypeWord, "__signed__": TypeWord, "unsigned": TypeWord, "_Bool": TypeWord,
	"struct": TypeWord, "union": TypeWord, "enum": TypeWord, "auto": TypeWord, "__auto_type": TypeWord,
	"const": TypeWord, "__const": TypeWord, "__const__": TypeWord, "volatile": TypeWord,
	"__volatile": TypeWord, "__volatile__": TypeWord,
	"restrict": TypeWord | cOnly, "__restrict": TypeWord, "__restrict__": TypeWord, "_Atomic": TypeWord,
	"typeof": TypeWord, "__typeof": TypeWord, "__typeof__": TypeWord, "__attribute__": TypeWord,
	"__attribute": TypeWord,
	"_Complex":    TypeWord, "__complex__": TypeWord, "__int128": TypeWord,
	"__builtin_va_list": TypeWord, "__tenet_thread": TypeWord,
	"bool": TypeWord | cxxOnly, "class": TypeWord | cxxOnly, "typename": TypeWord | cxxOnly,
	"decltype": TypeWord | cxxOnly,
	"wchar_t":  TypeWord | cxxOnly, "char16_t": TypeWord | cxxOnly, "char32_t": TypeWord | cxxOnly,

	"typedef": DeclWord, "extern": DeclWord, "static": DeclWord, "register": DeclWord,
	"inline": DeclWord, "__inline": DeclWord,
	"__inline__": DeclWord, "_Noreturn": DeclWord, "_Thread_local": DeclWord, "__thread": DeclWord,
	"_Alignas":       DeclWord,
	"_Static_assert": DeclWord, "static_assert": DeclWord | cxxOnly,
	"thread_local": DeclWord | cxxOnly, "alignas": DeclWord | cxxOnly,
	"constexpr": DeclWord | cxxOnly, "mutable": DeclWord | cxxOnly, "explicit": DeclWord | cxxOnly,
	"friend":  DeclWord | cxxOnly,
	"virtual": DeclWord | cxxOnly, "using": DeclWord | cxxOnly, "namespace": DeclWord | cxxOnly,
	"template": DeclWord | cxxOnly,

	"if": reserved, "else": reserved, "while": reserved, "do": reserved, "for": reserved,
	"switch": reserved, "case": reserved,
	"default": reserved, "break": reserved, "continue": reserved, "return": reserved,
	"goto": reserved, "sizeof": reserved,
	"_Alignof": reserved, "__alignof__": reserved, "__alignof": reserved, "_Generic": reserved,
	"__extension__": reserved,
	"asm":           reserved, "__asm": reserved, "__asm__": reserved, "__tenet_atomic": reserved,
	"alignof": reserved | cxxOnly, "true": reserved | cxxOnly, "false": reserved | cxxOnly,
	"nullptr": reserved | cxxOnly,
	"this":    reserved | cxxOnly, "new": reserved | cxxOnly, "delete": reserved | cxxOnly,
	"operator": reserved | cxxOnly,
	"public":   reserved | cxxOnly, "private": reserved | cxxOnly, "protected": reserved | cxxOnly,
	"noexcept": reserved | cxxOnly,
	"try":      reserved | cxxOnly, "catch": reserved | cxxOnly, "throw": reserved | cxxOnly,
	"typeid":      reserved | cxxOnly,
	"static_cast": reserved | cxxOnly, "const_cast": reserved | cxxOnly, "reinterpret_cast": reserved | cxxOnly,
	"dynamic_cast": reserved | cxxOnly,
}

// IsName reports whether t is an identifier and no keyword.
func (c *Cursor) IsName(t *pp.Token) bool {
	if t.Kind != pp.Ident {
		return false
	}
	class := keywords[t.Text]
	return class == 0 || class&cxxOnly != 0 && !c.cxx || class&cOnly != 0 && c.cxx
}

// Keyword returns the class of t, or 0 if it is no keyword here.
func (c *Cursor) Keyword(t *pp.Token) WordClass {
	if t.Kind != pp.Ident || c.IsName(t) {
		return 0
	}
	return keywords[t.Text]
}

// IsWord reports whether the current token is the given keyword of this dialect.
func (c *Cursor) IsWord(word string) bool { return c.Is(word) && !c.IsName(c.Tok()) }

// AcceptWord is Accept for a keyword of this dialect.
func (c *Cursor) AcceptWord(word string) bool { return c.IsWord(word) && c.Accept(word) }
