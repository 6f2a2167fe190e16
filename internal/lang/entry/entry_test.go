package entry_test

import (
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

const prelude = `#include <assert.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
struct node { struct node *next; int value; };
`

// outcome returns "verified", the kind of a violation, or the reason for unknown.
func outcome(t *testing.T, name, text, entry string, properties ...string) string {
	t.Helper()
	program, err := tenet.LoadFrom(name, strings.NewReader(prelude+text), tenet.Options{Entry: entry})
	if err != nil {
		t.Fatal(err)
	}
	r, err := program.Check(t.Context(), tenet.CheckOptions{Properties: properties, Limits: tenet.Limits{Timeout: time.Minute}})
	switch {
	case err != nil:
		t.Fatal(err)
	case r.Violation != nil:
		return r.Violation.Kind
	case r.Verdict == tenet.Unknown:
		return r.Reason
	}
	return string(r.Verdict)
}

// Most cases fail an assertion only for one input, which must therefore be among those that are made.
func TestArguments(t *testing.T) {
	for _, c := range []struct{ name, text, only, want string }{
		{"numbers", "int f(int a, int b) { return a < 0 || b < a ? -1 : (a + b) / 2; }", "", "overflow"},
		{"null", "int f(struct node *p) { return p->value; }", "", "memory"},
		{"a test for null", "int f(struct node *p) { return p ? p->value : 0; }", "", "verified"},
		{"deep in a list", "void f(struct node *p) { for (int i = 0; p; p = p->next, i++) assert(i != 3 || p->value != 41); }", "assert", "assert"},
		{"a pointer read twice", "void f(struct node *p) { if (p) assert(p->next == p->next); }", "", "verified"},
		{"a write is kept", "void f(struct node *p) { if (p && p->next) { p->next->value = 1; assert(p->next->value == 1); } }", "", "verified"},
		{"a copy shares its pointers", "void f(struct node *p) { if (p) { struct node c = *p; assert(c.next == p->next); } }", "", "verified"},
		{"and has its numbers", "void f(void *p) { struct node c; memcpy(&c, p, sizeof c); assert(!c.next || c.next->value != 5); }", "assert", "assert"},
		{"through void", "void f(void *p) { assert(((struct node *)p)->value != 77); }", "assert", "assert"},
		{"an array", "void f(int *a, int n) { for (int i = 0; i < n; i++) assert(i != 2 || a[i] != 9); }", "assert", "assert"},
		{"may be short", "void f(int *a, int n) { for (int i = 0; a && i < n; i++) a[i] = 0; }", "", "memory"},
		{"a string", "void f(const char *s) { assert(strlen(s) != 3); }", "assert", "assert"},
		{"a member array", "struct s { struct s *next; char name[4]; }; void f(struct s *p, int i) { assert(p->name[i & 3] != 7 || !p->next); }", "assert", "assert"},
		{"is no array of structs", "struct s { long n; char name[4]; }; int f(struct s *p, int i) { return p ? p->name[i & 3] : 0; }", "", "verified"},
		{"an array of pointers", "void f(int **a, int i) { assert(i != 1 || *a[i] != 3); }", "assert", "assert"},
		{"before the pointer", "void f(int *p) { assert(p[-1] != 4); }", "assert", "assert"},
		{"a callback", "void f(int (*g)(int)) { if (g) assert(g(1) != 12); }", "", "assert"},
		{"freed twice", "void f(struct node *p) { free(p); free(p); }", "", "memory"},
		{"freed once", "void f(struct node *p) { if (p) free(p->next); free(p); }", "", "verified"},
		{"what the caller holds is no leak", "void *f(void **out) { if (out) *out = malloc(1); return malloc(1); }", "leak", "verified"},
		{"a mutex", "struct s { pthread_mutex_t m; int n; };\nvoid f(struct s *p) { if (p) { pthread_mutex_lock(&p->m); p->n = 0; pthread_mutex_unlock(&p->m); } }", "", "verified"},
		{"a union", "union u { int *p; long n; }; void f(union u *x) { if (x && x->n == 5) *x->p = 0; }", "", "both as a pointer and as a number"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := outcome(t, "t.c", c.text, "f", strings.Fields(c.only)...); !strings.Contains(got, c.want) {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestCPlusPlus(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"a reference is not null", "int f(node &n) { return n.value; }", "verified"},
		{"nor is this", "struct box { int n; int f() { return n / 2; } };", "verified"},
		{"a member is arbitrary", "struct box { int n; int f() { return 2 / n; } };", "div-zero"},
		{"a struct by value", "node f(node n) { assert(n.value != 3); return n; }", "assert"},
		{"a container", "#include <vector>\nint f(std::vector<int> &v) { return v.empty() ? 0 : v[0]; }", "not modelled"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := outcome(t, "t.cpp", c.text, "f"); !strings.Contains(got, c.want) {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestOtherInputs(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"a function with no body", "struct node *get(void); int main(void) { struct node *p = get(); if (p) assert(p->value != 8); }", "assert"},
		{"which may give null", "struct node *get(void); int main(void) { return get()->value; }", "memory"},
		{"argc", "int main(int argc, char **argv) { assert(argc != 4); }", "assert"},
		{"is at least 1", "int main(int argc, char **argv) { assert(argc > 0); }", "verified"},
		{"a missing argument", "int main(int argc, char **argv) { return argv[1][0]; }", "memory"},
		{"an option", `int main(int argc, char **argv) { assert(argc < 2 || strcmp(argv[1], "-x")); }`, "assert"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := outcome(t, "t.c", c.text, ""); !strings.Contains(got, c.want) {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestAssumptionsAndMistakes(t *testing.T) {
	const text = "int first(int *p, int *q) { return p && q && p == q; }"
	program, err := tenet.LoadFrom("t.c", strings.NewReader(text), tenet.Options{Entry: "first"})
	if err != nil {
		t.Fatal(err)
	}
	r, err := program.Check(t.Context(), tenet.CheckOptions{})
	if err != nil || !strings.Contains(strings.Join(r.RestsOn, "; "), "same object") {
		t.Errorf("the verdict rests on %q (%v)", r.RestsOn, err)
	}
	_, err = tenet.LoadFrom("t.c", strings.NewReader(text), tenet.Options{Entry: "frist"})
	if err == nil || !strings.Contains(err.Error(), "'first'") {
		t.Errorf("got %v", err)
	}
}
