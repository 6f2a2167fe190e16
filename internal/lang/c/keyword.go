package c

import "github.com/tenet/tenet/internal/lang/c/pp"

type wordClass uint8

const (
	reserved wordClass = 1 << iota
	typeWord           // starts a type
	declWord           // starts a declaration but no type
	cxxOnly
	cOnly
)

var keywords = map[string]wordClass{
	"void": typeWord, "char": typeWord, "short": typeWord, "int": typeWord, "long": typeWord, "float": typeWord, "double": typeWord,
	"signed": typeWord, "__signed": typeWord, "__signed__": typeWord, "unsigned": typeWord, "_Bool": typeWord,
	"struct": typeWord, "union": typeWord, "enum": typeWord, "auto": typeWord, "__auto_type": typeWord,
	"const": typeWord, "__const": typeWord, "__const__": typeWord, "volatile": typeWord, "__volatile": typeWord, "__volatile__": typeWord,
	"restrict": typeWord | cOnly, "__restrict": typeWord, "__restrict__": typeWord, "_Atomic": typeWord,
	"typeof": typeWord, "__typeof": typeWord, "__typeof__": typeWord, "__attribute__": typeWord, "__attribute": typeWord,
	"_Complex": typeWord, "__complex__": typeWord, "__int128": typeWord, "__builtin_va_list": typeWord, "__tenet_thread": typeWord,
	"bool": typeWord | cxxOnly, "class": typeWord | cxxOnly, "typename": typeWord | cxxOnly, "decltype": typeWord | cxxOnly,
	"wchar_t": typeWord | cxxOnly, "char16_t": typeWord | cxxOnly, "char32_t": typeWord | cxxOnly,

	"typedef": declWord, "extern": declWord, "static": declWord, "register": declWord, "inline": declWord, "__inline": declWord,
	"__inline__": declWord, "_Noreturn": declWord, "_Thread_local": declWord, "__thread": declWord, "_Alignas": declWord,
	"_Static_assert": declWord, "static_assert": declWord | cxxOnly, "thread_local": declWord | cxxOnly, "alignas": declWord | cxxOnly,
	"constexpr": declWord | cxxOnly, "mutable": declWord | cxxOnly, "explicit": declWord | cxxOnly, "friend": declWord | cxxOnly,
	"virtual": declWord | cxxOnly, "using": declWord | cxxOnly, "namespace": declWord | cxxOnly, "template": declWord | cxxOnly,

	"if": reserved, "else": reserved, "while": reserved, "do": reserved, "for": reserved, "switch": reserved, "case": reserved,
	"default": reserved, "break": reserved, "continue": reserved, "return": reserved, "goto": reserved, "sizeof": reserved,
	"_Alignof": reserved, "__alignof__": reserved, "__alignof": reserved, "_Generic": reserved, "__extension__": reserved,
	"asm": reserved, "__asm": reserved, "__asm__": reserved, "__tenet_atomic": reserved,
	"alignof": reserved | cxxOnly, "true": reserved | cxxOnly, "false": reserved | cxxOnly, "nullptr": reserved | cxxOnly,
	"this": reserved | cxxOnly, "new": reserved | cxxOnly, "delete": reserved | cxxOnly, "operator": reserved | cxxOnly,
	"public": reserved | cxxOnly, "private": reserved | cxxOnly, "protected": reserved | cxxOnly, "noexcept": reserved | cxxOnly,
	"try": reserved | cxxOnly, "catch": reserved | cxxOnly, "throw": reserved | cxxOnly, "typeid": reserved | cxxOnly,
	"static_cast": reserved | cxxOnly, "const_cast": reserved | cxxOnly, "reinterpret_cast": reserved | cxxOnly,
	"dynamic_cast": reserved | cxxOnly,
}

// isName reports whether t is an identifier and no keyword.
func (p *parser) isName(t *pp.Token) bool {
	if t.Kind != pp.Ident {
		return false
	}
	class := keywords[t.Text]
	return class == 0 || class&cxxOnly != 0 && !p.cxx || class&cOnly != 0 && p.cxx
}

// keyword returns the class of t, or 0 if it is no keyword here.
func (p *parser) keyword(t *pp.Token) wordClass {
	if t.Kind != pp.Ident || p.isName(t) {
		return 0
	}
	return keywords[t.Text]
}

// isWord reports whether the current token is the given keyword of this dialect.
func (p *parser) isWord(word string) bool { return p.is(word) && !p.isName(p.tok()) }

func (p *parser) acceptWord(word string) bool { return p.isWord(word) && p.accept(word) }
