package pp

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

// userTokens preprocesses main.c among the given files, and drops the built-in tokens and the EOF.
func userTokens(texts map[string]string, options Options) ([]Token, error) {
	files := &source.Files{NoDisk: true}
	for name, text := range texts {
		if _, err := files.Add(filepath.FromSlash(name), []byte(text)); err != nil {
			return nil, err
		}
	}
	unit, err := Preprocess(files, files.Lookup("main.c"), options)
	if err != nil {
		return nil, err
	}
	var tokens []Token
	for _, t := range unit.Tokens {
		if !t.Builtin && t.Kind != EOF {
			tokens = append(tokens, t)
		}
	}
	return tokens, nil
}

func words(tokens []Token) string {
	var texts []string
	for _, t := range tokens {
		texts = append(texts, t.Text)
	}
	return strings.Join(texts, " ")
}

func expect(t *testing.T, texts map[string]string, options Options, want string) {
	t.Helper()
	tokens, err := userTokens(texts, options)
	if got := words(tokens); err != nil || got != want {
		t.Errorf("%s\n got %s (%v)\nwant %s", texts["main.c"], got, err, want)
	}
}

func TestOutput(t *testing.T) {
	for text, want := range map[string]string{
		"a+++b ... <: %> 1'000 0x1p-3 .5e+2f":                                              "a ++ + b ... [ } 1000 0x1p-3 .5e+2f",
		"a\\\nb /* x */ c // d \\\n e\nf":                                                  "ab c f",
		`R"x(a)"b)x" L'a' u8"s"`:                                                           `R"x(a)"b)x" L'a' u8"s"`,
		"a\u00a0größe":                                                                     "a größe",
		"#define a a b\n#define b a\na b":                                                  "a a a b",
		"#define f(x) x g\n#define g(x) f(x)\nf(1)(2)":                                     "1 2 g",
		"#define f(x) [x]\nf f\n(1) f(f(2)) f((a,b))":                                      "f [ 1 ] [ [ 2 ] ] [ ( a , b ) ]",
		"#define f(x) x\n#define g f\ng(g)(1)":                                             "f ( 1 )",
		"#define s(x) #x\n#define t(x) s(x)\n#define N 4\ns(N) t(N)":                       `"N" "4"`,
		`#define s(x) #x` + "\n" + `s( a  +"b\n" )`:                                        `"a +\"b\\n\""`,
		"#define c(a,b,d) a##b##d\nc(1,2,3) c(,4,5) c(6,,7) c(,,)":                         "123 45 67",
		"#define c(a,b) x a##b\nc(,y)":                                                     "x y",
		"#define p(f,...) g(f,##__VA_ARGS__)\np(1) p(1,2,3)":                               "g ( 1 ) g ( 1 , 2 , 3 )",
		"#define p(rest...) rest\np(1,2) p()":                                              "1 , 2",
		"#define p(a,...) a __VA_OPT__(+ __VA_ARGS__)\np(1) p(2,3)":                        "1 2 + 3",
		"#define f(x) x\nf(\n#ifdef f\n1\n#else\n2\n#endif\n)":                             "1",
		"#if 0\ndon't\n#if 1\n#else\n#endif\n#elif 1\na\n#elif 1/0\n#else\nb\n#endif":      "a",
		"#if -1 < 0u || 0 && 1/0\na\n#elif (2 ? -7/2 : 0) == -3 && 'a' == 97\nb\n#endif":   "b",
		"#define D defined X\n#define X\n#if D && !defined(Y)\na\n#endif":                  "a",
		"#if __has_include(<absent.h>) || !__has_include(\"main.c\")\na\n#endif\nb":        "b",
		"__LINE__\n#line 50 \"x.c\"\n__LINE__ __FILE__\n# 7 \"y.c\" 2\n__LINE__":           `1 50 "x.c" 7`,
		"__COUNTER__ __COUNTER__ _Pragma(\"GCC x\") _Pragma(\"pack(1)\")":                  "0 1 pack",
		"#define a 1\n#pragma push_macro(\"a\")\n#undef a\na\n#pragma pop_macro(\"a\")\na": "a 1",
	} {
		expect(t, map[string]string{"main.c": text}, Options{}, want)
	}
}

func TestOptions(t *testing.T) {
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{"A B F(2)", Options{Defines: []string{"A", "B=x y", "F(n)=n*n"}}, "1 x y 2 * 2"},
		{"a::b and c<::d> __cplusplus", Options{Dialect: CPlusPlus}, "a :: b && c < :: d > 201703L"},
		{"__LP64__ __ILP32__", Options{ILP32: true}, "__LP64__ 1"},
		{"/*@ a */ b", Options{}, "b"},
		{
			"#define N 3\n/*@ \\forall a[0..N] ==> b; // c\n @ d */ e //@ f\n//@{\ng", Options{Annotations: true},
			`/*@ \forall a [ 0 .. 3 ] ==> b ; d */ e //@ f */ g`,
		},
	} {
		expect(t, map[string]string{"main.c": c.text}, c.options, c.want)
	}
}

func TestIncludes(t *testing.T) {
	expect(t, map[string]string{
		"main.c":  "#include \"sub/a.h\"\n#include \"sub/../sub/a.h\"\n#define H <c.h>\n#include H\n",
		"sub/a.h": "#pragma once\na\n#include \"b.h\"",
		"sub/b.h": "b",
		"one/c.h": "c\n#include_next <c.h>",
		"two/c.h": "d",
	}, Options{IncludeDirs: []string{"one", "two"}}, "a b c d")
}

func TestDiskIsReadOnlyWhereAllowed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.h")
	if err := os.WriteFile(path, []byte("a"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, noDisk := range []bool{false, true} {
		files := &source.Files{NoDisk: noDisk}
		main, _ := files.Add("main.c", []byte(`#include "`+path+`"`))
		if _, err := Preprocess(files, main, Options{}); (err != nil) != noDisk {
			t.Errorf("NoDisk = %v: error %v", noDisk, err)
		}
	}
}

func TestPositions(t *testing.T) {
	tokens, err := userTokens(map[string]string{"main.c": "#define f(x) \\\n [x]\n/* é */ f(a) \\\n b"}, Options{})
	var got []string
	for _, token := range tokens {
		got = append(got, fmt.Sprintf("%s@%d:%d", token.Text, token.Line, token.Column))
	}
	if want := "[@3:9 a@3:11 ]@3:9 b@4:2"; err != nil || strings.Join(got, " ") != want {
		t.Errorf("got %v (%v), want %s", got, err, want)
	}
}

func TestErrors(t *testing.T) {
	doubling := "#define d(x) x x\n" + strings.Repeat("d(", 40) + "a" + strings.Repeat(")", 40)
	for text, want := range map[string]string{
		"a /* b":                           "1:3: this comment never ends",
		"\n \"abc":                         "2:2: missing closing \"",
		"“a”":                              "1:1: stray “",
		"#if 1":                            "1:2: this conditional has no #endif",
		"#else":                            "#else without #if",
		"#if 0\n#else\n#else\n#endif":      "3:2: #else after #else",
		"#if 1 +\n#endif":                  "expected a value",
		"#if 1/0\n#endif":                  "division by zero",
		"#error no  way":                   "#error no way",
		"#inclde <a>":                      "did you mean 'include'?",
		"#include <absent.h>":              "1:10: the header <absent.h> is not supported",
		"#include <cassert>":               "is a C++ header",
		"#include \"main.c\"":              "includes nest deeper",
		"#define f(a,a)":                   "is repeated",
		"#define f(a,)":                    "expected the name of a parameter",
		"#define f(a) #b":                  "not followed by a parameter",
		"#define f(a) a\nf(1,2)":           "2:1: the macro 'f' takes 1 argument(s), not 2",
		"#define f(a) a\nf(1":              "missing ')'",
		"#define f(a) a##+\nf(1)":          "does not give one token",
		doubling:                           "more than the limit",
		"#if " + strings.Repeat("(", 5000): "nests deeper",
	} {
		if _, err := userTokens(map[string]string{"main.c": text}, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestLiteral(t *testing.T) {
	for text, want := range map[string]string{
		`"a\n\101\x41\0"`: "[97 10 65 65 0]", `"é\u00e9"`: "[195 169 195 169]", `L"é"`: "[233]",
		`u"😀"`: "[55357 56832]", `R"-(\n)-"`: "[92 110]", `'\''`: "[39]", `"\x100"`: "error", `''`: "error", `"\u12"`: "error",
	} {
		tokens, err := Scan(text, core.Pos{}, Options{})
		if err != nil {
			t.Fatal(err)
		}
		_, units, err := tokens[0].Literal()
		got := fmt.Sprint(units)
		if err != nil {
			got = "error"
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestExpandUsesTheUnitsMacros(t *testing.T) {
	files := &source.Files{NoDisk: true}
	main, _ := files.Add("main.c", []byte("#define N 3"))
	unit, err := Preprocess(files, main, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if tokens, err := unit.Expand("x < N", core.Pos{}); err != nil || Spell(tokens) != "x < 3" {
		t.Errorf("got %q (%v)", Spell(tokens), err)
	}
}

func FuzzPreprocess(f *testing.F) {
	f.Add("#define f(a,...) #a a##__VA_ARGS__ __VA_OPT__(,)\nf(1,2)\n#if defined f && 'a' > 1\n#endif")
	f.Add("/*@ \\old(x) */ R\"(a)\" '\\x41' \\\n#include \"main.c\"\n#line 3 \"a\"\n_Pragma(\"once\")")
	f.Fuzz(func(t *testing.T, text string) {
		tokens, err := userTokens(map[string]string{"main.c": text}, Options{Annotations: true})
		if _, ok := errors.AsType[*source.Error](err); err != nil && !ok {
			t.Fatalf("an error with no position: %v", err)
		}
		for _, token := range tokens {
			if token.Kind == String || token.Kind == Char {
				_, _, _ = token.Literal()
			}
		}
	})
}
