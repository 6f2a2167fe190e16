package liveness_test

import (
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/concrete/liveness"
)

const (
	prelude    = "#include <atomic>\n#include <cassert>\n#include <mutex>\n#include <thread>\nint __VERIFIER_nondet_int();\nstd::atomic<int> x, y;\n"
	twoThreads = "\nint main() { std::thread a(f), b(g); a.join(); b.join(); }"
	counts     = "int main() { x = 1; x = 1; y = 5; x = 2; }"
	waits      = "void f() { while (!y) {} x = 1; } void g() { y = 1; }" + twoThreads
	contends   = "std::mutex m; void f() { m.lock(); x = 1; m.unlock(); } void g() { for (;;) { m.lock(); m.unlock(); } }" + twoThreads
	idles      = "void f() { for (int i = 0;; i = 1 - i) {} } void g() { x = 1; }" + twoThreads
)

func TestFormulasOnOneCore(t *testing.T) { checkFormulas(t, 1) }

func TestFormulasOnTwoCores(t *testing.T) { checkFormulas(t, 2) }

func TestFormulasWithoutShortcuts(t *testing.T) {
	liveness.TakeNoShortcuts(t)
	checkFormulas(t, 2)
}

func checkFormulas(t *testing.T, workers int) {
	t.Helper()
	for _, c := range []struct{ name, text, formula, fair, unfair string }{
		{"the last position repeats", counts, "<> [] (x == 2)", "verified", "verified"},
		{"nothing else does", counts, "[] <> (x == 1)", "ltl", "ltl"},
		{"each write is a position", counts, "X (x == 1) && X X (x == 1) && X X X (x == 2)", "verified", "verified"},
		{"a write that is not named is none", counts, "X X X (x == 1)", "ltl", "ltl"},
		{"a bad prefix", counts, "[] (x < 2)", "ltl", "ltl"},
		{"a spinner needs the other to move", waits, "<> (x == 1)", "verified", "ltl"},
		{"so does X", waits, "X (x == 1)", "verified", "ltl"},
		{"weak fairness lets a lock starve", contends, "<> (x == 1)", "ltl", "ltl"},
		{"a request may come late", "void f() { for (y = 0; y < 9; y++) {} x = 1; while (y) {} x = 2; } void g() { for (;;) y = +y; }" + twoThreads, "[] (x == 1 -> <> (x == 2))", "ltl", "ltl"},
		{"a fault may come before any request", "int main() { y = 1; y = 2; assert(x); }", "[] (x == 1 -> <> (y == 2))", "assert", "assert"},
		{"a local loop takes turns", idles, "<> (x == 1)", "verified", "ltl"},
		{"a choice is never fair", "int main() { while (__VERIFIER_nondet_int()) {} x = 1; }", "<> (x == 1)", "ltl", "ltl"},
		{"a deadlock repeats", "std::mutex m; void f() { m.lock(); x = 1; } void g() { m.lock(); y = 1; }" + twoThreads, "<> (x == 1)", "ltl", "ltl"},
		{"a condition over two variables", "int a = 10, b; void f() { a--; b++; } void g() {}" + twoThreads, "[] (a + b == 10)", "ltl", "ltl"},
		{"one that holds", "void f() { x++; y++; } void g() { x++; y++; }" + twoThreads, "[] (x >= y) && <> (x + y == 4)", "verified", "verified"},
		{"a label", "int main() { x = 1; here: x = 2; }", "<> here && [] (here -> x == 1)", "verified", "verified"},
		{"a label is left", "int main() { here: x = 2; }", "<> [] here", "ltl", "ltl"},
		{"a condition that faults is false", "int *p; int main() { p = new int(0); }", "[] (p == 0 || *p == 0)", "verified", "verified"},
		{"a global is seen through a pointer", "int z, *p = &z; int main() { z = 1; z = 0; }", "[] (*p == 0)", "ltl", "ltl"},
		{"so is a local", "int *p; int main() { int z = 0; p = &z; z = 1; z = 0; p = 0; }", "[] (p == 0 || *p == 0)", "ltl", "ltl"},
		{"so is the heap", "int **p = new int *(new int); int main() { **p = 0; x = 1; **p = 7; **p = 0; }", "[] (x == 0 || **p == 0)", "ltl", "ltl"},
		{"and its end", "int *p = new int(0); int main() { delete p; p = new int(0); }", "[] (*p == 0)", "ltl", "ltl"},
		{"a pointer's target may settle", "int *p = new int(0); int main() { *p = 1; *p = 2; }", "<> (*p == 1) && <> [] (*p == 2)", "verified", "verified"},
		{"a section may hide a position", "void __VERIFIER_atomic_blink() { x = 1; x = 0; } int main() { __VERIFIER_atomic_blink(); }", "[] (x == 0)", "unknown", "unknown"},
		{"a fault counts too", "int main() { x = 1; assert(y); }", "[] <> (x == 1)", "assert", "assert"},
		{"even once the formula is settled", "int main() { x = 1; x = 2; x = 3; assert(y); }", "<> (x == 1)", "assert", "assert"},
		{"a sampled input proves nothing", "int main() { x = __VERIFIER_nondet_int() / 7; }", "[] (x != 12345)", "unknown", "unknown"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, err := tenet.LoadFrom("t.cpp", strings.NewReader(prelude+c.text), tenet.Options{})
			if err != nil {
				t.Fatal(err)
			}
			for unfair, want := range map[bool]string{false: c.fair, true: c.unfair} {
				r, err := p.Check(t.Context(), tenet.CheckOptions{LTL: c.formula, Unfair: unfair, Workers: workers})
				if err != nil {
					t.Fatal(err)
				}
				got := string(r.Verdict)
				if r.Violation != nil {
					got = r.Violation.Kind
				}
				if got != want {
					t.Errorf("unfair %v: %s %s, not %s", unfair, got, r.Reason, want)
				}
			}
		})
	}
}

func TestVacuity(t *testing.T) {
	p, err := tenet.LoadFrom("t.cpp", strings.NewReader(prelude+counts), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for formula, never := range map[string]string{
		"[] (x == 7 -> <> (y == 9))":              "x == 7",
		"(x == 7) |-> (y == 9)":                   "x == 7",
		"x == 1 -> y == 9":                        "x == 1",
		"[] <> (x == 1) -> <> (y == 9)":           "[] <> (x == 1)",
		"[] (x == 1 -> (y == 9 -> <> (x == 0)))":  "y == 9",
		"[] (x == 1 -> <> (y == 5))":              "",
		"<> [] (x == 2) -> <> (y == 5) && x == 0": "",
	} {
		r, err := p.Check(t.Context(), tenet.CheckOptions{LTL: formula})
		if err != nil || r.Verdict != tenet.Verified {
			t.Fatalf("%s: %+v, %v", formula, r, err)
		}
		if notes := strings.Join(r.Notes, "\n"); never == "" && notes != "" || never != "" && !strings.HasSuffix(notes, ": "+never+" is never true") {
			t.Errorf("%s: the notes are %q", formula, notes)
		}
	}
}

func TestADeepSearchNeedsNoRecursion(t *testing.T) {
	p, err := tenet.LoadFrom("t.cpp", strings.NewReader(prelude+"int main() { for (;;) x = (x + 1) % 50000; }"), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if r, err := p.Check(t.Context(), tenet.CheckOptions{LTL: "[] <> (x == 7)"}); err != nil || r.Verdict != tenet.Verified || r.Stats.States < 50000 {
		t.Errorf("%+v, %v", r, err)
	}
}
