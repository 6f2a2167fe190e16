package cegar_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

func load(t *testing.T, before, body string) *tenet.Program {
	t.Helper()
	text := "#include <assert.h>\n" + before + "\nint main(void) { int n = unknown(); " + body + " return 0; }"
	program, err := tenet.LoadFrom("t.c", strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func check(t *testing.T, program *tenet.Program, options tenet.CheckOptions) *tenet.CheckResult {
	t.Helper()
	options.Timeout = 2 * time.Minute
	r, err := program.Check(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

const (
	locks   = "int held; void lock(void) { assert(!held); held = 1; } void unlock(void) { assert(held); held = 0; }"
	retries = "unsigned old, new = 0; do { lock(); old = new; if (unknown()) { unlock(); new += STEP; } } while (new != old); unlock();"
	counter = "unsigned calls; void down(int k) { if (k > 0) { calls++; down(k - 1); } }"
)

// Each case is the body of main, after some definitions; n is arbitrary.
var cases = []struct {
	name, before, body string
	want               tenet.Verdict
}{
	{"retry", locks + "\n#define STEP 1", retries, tenet.Verified},
	{"retry with no progress", locks + "\n#define STEP 0", retries, tenet.Violated},
	{"long count", locks, "int x = 0; lock(); do x++; while (x != 88000000); if (x < 77) lock();", tenet.Verified},
	{"twin counters", "", "int i = 0, j = 0; while (i < n) { i++; j++; } assert(i == j);", tenet.Verified},
	{"third turn", "", "for (int i = 0; i < n; i++) assert(i != 3);", tenet.Violated},
	{"wrapping", "", "unsigned char c = 254; while (unknown()) c++; assert(c >= 254);", tenet.Violated},
	{"summary", "int copy(int k) { return k == 0 ? 0 : copy(k - 1) + 1; }", "if (n >= 0) assert(copy(n) == n);", tenet.Verified},
	{"summary of a global", counter, "down(n); assert(n > 0 || calls == 0);", tenet.Verified},
	{"a call changes a global", counter, "down(n); assert(calls != 2);", tenet.Violated},
	{"aliasing", "int x, y;", "int *p = n ? &x : &y; while (unknown()) *p = 1; assert(y == 0);", tenet.Violated},
	{"the greatest float", "float reading(void);",
		"float most = 1; while (unknown()) { float f = reading(); if (f > most) most = f; } assert(most >= 1);", tenet.Verified},
	{"a sine is not proved", "#include <math.h>", "assert(sin(n) <= 1);", tenet.Unknown},
}

func TestVerdicts(t *testing.T) {
	for _, engine := range []string{"slam", "blast", "horn"} {
		for _, c := range cases {
			t.Run(engine+"/"+c.name, func(t *testing.T) {
				if r := check(t, load(t, c.before, c.body), tenet.CheckOptions{Engine: engine}); r.Verdict != c.want {
					t.Errorf("got %s (%s), want %s", r.Verdict, r.Reason, c.want)
				}
			})
		}
	}
}

// cvc5 gives no interpolants, so this is refinement by cores and weakest preconditions.
func TestWeakestPreconditions(t *testing.T) {
	for _, engine := range []string{"slam", "blast"} {
		r := check(t, load(t, cases[0].before, cases[0].body), tenet.CheckOptions{Engine: engine, Solver: "cvc5", Explain: true})
		if r.Verdict != tenet.Verified || !slices.Contains(r.Rounds[0].Predicates, "held == 0") {
			t.Errorf("%s: got %s (%s) after %v", engine, r.Verdict, r.Reason, r.Rounds)
		}
	}
}

func TestEvidence(t *testing.T) {
	program := load(t, cases[0].before, cases[0].body)
	r := check(t, program, tenet.CheckOptions{Engine: "slam", Explain: true})
	first := r.Rounds[0]
	if first.Path[len(first.Path)-1].Text != "error" || !slices.Equal(first.Why, []string{"held := 0 (line 4)", "held != 0 (line 2)"}) || len(first.Predicates) == 0 {
		t.Errorf("the first round is %+v", first)
	}
	if len(r.Invariants) != 1 || r.Invariants[0].Kind != "loop" || !strings.Contains(r.Invariants[0].Formula, "held") {
		t.Errorf("the invariants are %+v", r.Invariants)
	}
	text, err := program.Compile(t.Context(), "boolean", tenet.CheckOptions{})
	for _, want := range []string{"decl b0;  // held", "start:", "tracks b0", "goto L0;", "error;"} {
		if err != nil || !strings.Contains(text, want) {
			t.Errorf("the Boolean program lacks %q: %v\n%s", want, err, text)
		}
	}
}
