package bmc_test

import (
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/reference/smc"
	"github.com/tenet/tenet/internal/symbolic/bmc"
)

// outcome returns "verified", the kind of a fault that the reference machine has replayed, or the reason for unknown.
func outcome(t *testing.T, name, text, solver string, input *string) string {
	t.Helper()
	program, err := tenet.LoadFrom(name, strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	task := engine.Task{Program: program.Core(), Faults: core.DefaultFaults(), Input: input, Solver: solver, Budget: limit.None()}
	defer task.Budget.Stop()
	switch answer := bmc.Check(task); answer.Verdict {
	case tenet.Verified:
		return "verified"
	case tenet.Unknown:
		return answer.Reason
	default:
		replayed, err := smc.Replay(smc.Config{Program: task.Program, Faults: task.Faults, Input: input}, answer.Script)
		if err != nil || replayed.Violation == nil {
			t.Fatalf("the run does not replay: %v", err)
		}
		return replayed.Violation.Kind
	}
}

// Each case is the body of main, after some definitions; n is arbitrary.
var cases = []struct{ name, before, body, want string }{
	{"needle", "", "if (n > 0 && n < 1000000) assert(n * 3 + 1 != 1234567);", "assert"},
	{"overflow", "", "return n + 1;", "overflow"},
	{"wrapping", "", "unsigned u = n; assert(u + 1 > u || u == -1u);", "verified"},
	{"bits", "", "unsigned u = n; assert((u & (u - 1)) <= u && (u ^ u >> 1) != 0x1234);", "assert"},
	{"constant loop", "", "int s = 0; for (int i = 0; i < 100; i++) s += n & 1; assert(s == 0 || s == 100);", "verified"},
	{"deep", "", "for (int i = 0; i < n; i++) assert(i != 20);", "assert"},
	{"two loops", "", "int i = 0, j = 0; while (i < n) i++; while (j < n) j++; assert(n < 0 || n > 9 || i + j != 10);", "assert"},
	{"induction", "", "int a = 1, b = 2, c = 3; while (unknown()) { int t = a; a = b; b = c; c = t; assert(a != b); }", "verified"},
	{"induction needs its base", "", "int i = 0; while (unknown()) { if (i < 5) i++; assert(i != 4); }", "assert"},
	{"intervals", "", "int i = 0; while (i < n) i++; assert(i >= 0);", "verified"},
	{"jump into a loop", "", "int i = 0; if (n) goto in; while (i < 3) { i++; in: i++; } assert(i == 4);", "assert"},
	{"recursion", "int sum(int k) { return k <= 0 ? 0 : k + sum(k - 1); }", "assume(n < 9); assert(sum(n) != 21);", "assert"},
	{"bounded recursion", "int sum(int k) { return k <= 0 ? 0 : k + sum(k - 1); }", "assume(n < 5); assert(sum(n) <= 10);", "verified"},
	{"aliasing", "int x, y;", "int *p = n ? &x : &y, *q = &x; *p = 1; *q = 2; assert(*p == 1);", "assert"},
	{"bounds", "int a[4];", "if (n >= 0 && n <= 4) a[n] = 1;", "memory"},
	{"structs", "struct s { char c; long v[2]; } a, b;", "a.v[n & 1] = n; b = a; assert(b.v[n & 1] == n && b.c == 0);", "verified"},
	{"bytes", "", "unsigned u = n; assert(*(unsigned char *)&u == u % 256);", "verified"},
	{"use after free", "#include <stdlib.h>\n", "int *p = malloc(4); *p = 1; if (n == 7) free(p); return *p;", "memory"},
	{"list", "#include <stdlib.h>\nstruct node { struct node *next; } *head;", `
		for (int i = 0; i < 3; i++) if (unknown()) { struct node *p = malloc(sizeof *p); p->next = head; head = p; }
		while (head) { struct node *p = head; head = p->next; free(p); }`, "verified"},
	{"uninitialised", "", "int a[2]; a[0] = 0; return a[n & 1];", "uninit"},
	{"deadlock", "#include <pthread.h>\npthread_mutex_t m;", "pthread_mutex_lock(&m); if (n == 3) pthread_mutex_lock(&m);", "deadlock"},
	{"a number as a pointer", "int x;", "assert((int *)(long)n != &x);", "where objects lie"},
	{"a small number as a pointer", "int x;", "assert((int *)(long)(n & 7) != &x);", "verified"},
	{"one past the end", "int x, y;", "assert(&x + (n & 1) != &y);", "where objects lie"},
	{"an address used again", "#include <stdlib.h>\n", "int *p = malloc(4); free(p); assert(malloc(4) != p);", "where objects lie"},
	{"floats", "", "double d = n; assert(d * 2 != 1);", "verified"},
	{"a float that rounds", "", "float f = n; assume(n < 1 << 30); assert((int)f == n);", "assert"},
	{"a float that does not fit", "float reading(void);", "float f = reading(); if (f > 0) return f;", "overflow"},
	{"not a number", "float reading(void); float cells[2];", "cells[n & 1] = reading(); assert(cells[0] == cells[0]);", "assert"},
	{"a sine", "#include <math.h>", "assert(sin(n) <= 1);", "beyond the symbolic engines"},
}

func TestCheck(t *testing.T) {
	for _, c := range cases {
		for _, solver := range []string{"z3", "cvc5"} {
			t.Run(c.name+"/"+solver, func(t *testing.T) {
				text := c.before + "\nint main(void) { int n = unknown();\n" + c.body + "\n}"
				if got := outcome(t, "t.c", text, solver, nil); !strings.Contains(got, c.want) {
					t.Errorf("got %s, want %s", got, c.want)
				}
			})
		}
	}
}

func TestGivenInput(t *testing.T) {
	const text = "int main() { int a, b; cin >> a; if (a > 0) cin >> a; cin >> b; return 1 / b; }"
	for input, want := range map[string]string{"1 0 2": "verified", "0 0 2": "div-zero"} {
		if got := outcome(t, "t.cink", text, "z3", &input); got != want {
			t.Errorf("on %q: got %s, want %s", input, got, want)
		}
	}
}
