package c

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/tenet/tenet/internal/lang/c/pp"
)

// numbered repeats a format, in which %[1]d counts from 0 and %[2]d from 1.
func numbered(format string, n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i, i+1)
	}
	return b.String()
}

func TestEachLimitIsNamed(t *testing.T) {
	nested := func(open, inner, close string) string {
		return strings.Repeat(open, 20_000) + inner + strings.Repeat(close, 20_000)
	}
	for _, test := range []struct{ want, text string }{
		{"nests deeper", "int x = " + nested("(", "1", ")") + ";"},
		{"nests deeper", "int x = " + nested("!", "1", "") + ";"},
		{"nests deeper", "int x = " + nested("1 + ", "1", "") + ";"},
		{"nests deeper", "int main() " + nested("{", "", "}")},
		{"nests deeper", nested("namespace a {", "", "}")},
		{"nests deeper", "template <class T> struct A {};" + nested("A<", "int", ">") + " x;"},
		{"nests deeper", nested("template <", "class", "> class") + " A;"},
		{"nest deeper", "int x = " + nested("[] { return ", "1", "; }()") + ";"},
		{"nest deeper", "template <int N> struct A : A<N + 1> {}; A<0> a;"},
		{"more parts", "typedef int T0;" + numbered("typedef void (*T%[2]d)(T%[1]d, T%[1]d);", 60)},
		{"more bases", "struct T0 {};" + numbered("struct A%[1]d : T%[1]d {}; struct T%[2]d : A%[1]d, T%[1]d {};", 60)},
		{"more constructs", "int f0(int = 0, int = 0);" + numbered("int f%[2]d(int = f%[1]d(), int = f%[1]d());", 40) + "int x = f40();"},
		{"more constructs", "template <int N, class T> void f() { if constexpr (N) f<N - 1, T *>(), f<N - 1, T *const>(); } int main() { f<40, int>(); }"},
		{"steps", "constexpr int f() { while (true) {} } int a[f()];"},
		{"nested calls", "constexpr int f(int n) { return f(n + 1); } int a[f(0)];"},
	} {
		_, err := loadText(test.text, pp.Options{Dialect: pp.CPlusPlus})
		if err == nil || !strings.Contains(err.Error(), "the limit of") || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%.60s: got %v", test.text, err)
		}
	}
}

// Allocated bytes stand for the cost, since time depends on what else the machine does.
func TestCostGrowsWithLength(t *testing.T) {
	for _, shape := range [][3]string{
		{"", "int f%d(int x) { return x + %d; }", ""},
		{"", "int g%d = %d;", ""},
		{"int main() {", "int x%d = %d;", "}"},
		{"int a[] = {", "%d, %d,", "};"},
		{"int main() { int x = 0;", "if (x == %d) x = %d; else ", "; }"},
		{"int x, y = 0", "+ x * %d * %d", ";"},
	} {
		cost := func(n int) uint64 {
			var before, after runtime.MemStats
			text := shape[0] + numbered(shape[1], n) + shape[2]
			runtime.ReadMemStats(&before)
			if _, err := loadText(text, pp.Options{Dialect: pp.CPlusPlus}); err != nil {
				t.Fatal(err)
			}
			runtime.ReadMemStats(&after)
			return after.TotalAlloc - before.TotalAlloc
		}
		if short, long := cost(300), cost(3000); long > 15*short {
			t.Errorf("%s: %d bytes, and %d at ten times the length", shape[1], short, long)
		}
	}
}
