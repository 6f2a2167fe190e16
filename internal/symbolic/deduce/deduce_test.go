package deduce_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

func prove(t *testing.T, name, text string, options tenet.CheckOptions) (*tenet.CheckResult, error) {
	t.Helper()
	program, err := tenet.LoadFrom(name, strings.NewReader(text), tenet.Options{})
	if err != nil {
		return nil, err
	}
	return program.Prove(t.Context(), options)
}

// mark is a comment such as "//! violated variant says: TEXT", on the line of an obligation that is not
// verified. Either half may stand alone; the text must be in a note, a reason or the values.
var mark = regexp.MustCompile(`//! (?:((?:violated|unknown) [a-z-]+) ?)?(?:says: (.*))?`)

// TestMarkedPrograms expects exactly the marked obligations of each file to be left.
func TestMarkedPrograms(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.c*")
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			r, err := prove(t, path, string(text), tenet.CheckOptions{})
			if err != nil {
				t.Fatal(err)
			}
			compare(t, r, strings.Split(string(text), "\n"))
		})
	}
}

func compare(t *testing.T, r *tenet.CheckResult, lines []string) {
	left := map[string]string{}
	for _, o := range r.Obligations {
		if o.Verdict != tenet.Verified {
			left[fmt.Sprintf("line %d: %s %s", o.Line, o.Verdict, o.Kind)] = o.Reason
		}
	}
	if (r.Verdict == tenet.Verified) != (len(left) == 0) {
		t.Errorf("the verdict is %s, with %d obligations left: %s", r.Verdict, len(left), r.Reason)
	}
	report := fmt.Sprint(r.Notes, r.Obligations)
	for i, line := range lines {
		found := mark.FindStringSubmatch(line)
		if found == nil {
			continue
		}
		key := fmt.Sprintf("line %d: %s", i+1, found[1])
		if _, isLeft := left[key]; found[1] != "" && !isLeft {
			t.Errorf("missing: %s", key)
		}
		if delete(left, key); !strings.Contains(report, found[2]) {
			t.Errorf("%q is not in %s", found[2], report)
		}
	}
	for key, reason := range left {
		t.Errorf("unexpected: %s: %s", key, reason)
	}
}

const halving = `/*@ requires 0 <= n <= 100;
    ensures \result == n / 2; */
int half(int n) {
  int h = 0;
  /*@ loop invariant 0 <= n && 0 <= h && 2 * h + n == \at(n, Pre); */
  while (n > 2) { n -= 2; h++; }
  return h;
}`

func TestWrongCodeComesWithItsRun(t *testing.T) {
	r, err := prove(t, "t.c", halving, tenet.CheckOptions{})
	if err != nil || r.Verdict != tenet.Violated || !strings.Contains(r.Violation.Message, "the code is wrong") {
		t.Fatalf("got %+v, %v", r, err)
	}
	if !slices.ContainsFunc(r.Trace, func(step tenet.Step) bool { return step.Line == 4 }) {
		t.Errorf("the trace does not pass line 4: %+v", r.Trace)
	}
}

// The other solver is there, and fails the test if it is started.
func TestANamedSolverWorksAlone(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in is a shell script")
	}
	const inferred = `/*@ requires 0 <= n <= 1000; ensures \result == n; */
		int f(int n) { int i = 0; while (i < n) i++; return i; }`
	for named, other := range map[string]string{"z3": "cvc5", "cvc5": "z3"} {
		t.Run(named, func(t *testing.T) {
			folder := t.TempDir()
			started := filepath.Join(folder, "started")
			if err := os.WriteFile(filepath.Join(folder, other), []byte("#!/bin/sh\n: > "+started), 0o700); err != nil {
				t.Fatal(err)
			}
			t.Setenv("PATH", folder+string(os.PathListSeparator)+os.Getenv("PATH"))
			for text, want := range map[string]tenet.Verdict{inferred: tenet.Verified, halving: tenet.Violated} {
				if r, err := prove(t, "t.c", text, tenet.CheckOptions{Solver: named}); err != nil || r.Verdict != want {
					t.Errorf("want %s, got %+v, %v", want, r, err)
				}
			}
			if _, err := os.Stat(started); err == nil {
				t.Errorf("%s was started", other)
			}
		})
	}
}

func TestSolversReadTheScript(t *testing.T) {
	program, err := tenet.Load("../../../examples/proofs/peak.c", tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	script, err := program.Compile(t.Context(), "smt2", tenet.CheckOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range [][]string{{"z3", "-in"}, {"cvc5", "--lang=smt2", "--incremental"}} {
		solver := exec.CommandContext(t.Context(), command[0], command[1:]...)
		solver.Stdin = strings.NewReader(script)
		output, err := solver.CombinedOutput()
		want := strings.Repeat("unsat\n", strings.Count(script, "(check-sat)"))
		if err != nil || string(output) != want || want == "" {
			t.Errorf("%s gives %s, %v", command[0], output, err)
		}
	}
}

// Each branch doubles the paths, so a walk that followed them one by one would not end.
func TestMergedStatesAreNotTakenApart(t *testing.T) {
	text := `/*@ requires \valid(p + (0 .. 60)); ensures \result == 7; */
		int f(int *p, unsigned n) { int a[2] = {0, 7};` + strings.Repeat("if (n-- > 5) { a[0] = 1; p++; }", 60) + `
		int *q = p; return a[1] + (q - p); }`
	if r, err := prove(t, "t.c", text, tenet.CheckOptions{}); err != nil || r.Verdict != tenet.Verified {
		t.Errorf("got %+v, %v", r, err)
	}
}
