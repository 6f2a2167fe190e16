package hoare_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

func load(t testing.TB, name, text string, set ...string) *tenet.Program {
	t.Helper()
	program, err := tenet.LoadFrom(name, strings.NewReader(text), tenet.Options{Set: set})
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return program
}

func prove(t testing.TB, program *tenet.Program, options tenet.CheckOptions) *tenet.CheckResult {
	t.Helper()
	r, err := program.Prove(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// marks are comments such as "// violated: variant" on the line of an obligation that is not verified.
var marks = regexp.MustCompile(`// ((?:violated|unknown): [a-z-]+)`)

// TestPrograms proves each file of testdata, and expects exactly the marked obligations to be left.
// A comment "// says: TEXT" asks for TEXT in the notes, reasons, values, invariants or correctness.
func TestPrograms(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*")
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		name, text := filepath.Base(path), string(data)
		t.Run(name, func(t *testing.T) { expect(t, name, text, "z3") })
		if !strings.Contains(text, "forall") {
			t.Run(name+"/cvc5", func(t *testing.T) { expect(t, name, text, "cvc5") })
		}
	}
}

func expect(t *testing.T, name, text, solver string) {
	options := tenet.CheckOptions{Solver: solver}
	if strings.Contains(text, "// hopeless") { // the search for an invariant would take all its time
		options.Timeout = 2 * time.Second
	}
	r := prove(t, load(t, name, text), options)
	var got, want []string
	for _, o := range r.Obligations {
		if o.Verdict != tenet.Verified {
			got = append(got, fmt.Sprintf("line %d %s: %s", o.Line, o.Verdict, o.Kind))
		}
	}
	report, verdict := fmt.Sprint(r.Notes, r.Reason, r.Obligations, r.Invariants, r.Correctness), tenet.Verified
	for i, line := range strings.Split(text, "\n") {
		for _, mark := range marks.FindAllStringSubmatch(line, -1) {
			want = append(want, fmt.Sprintf("line %d %s", i+1, mark[1]))
			if verdict != tenet.Violated {
				verdict = tenet.Verdict(mark[1][:strings.Index(mark[1], ":")])
			}
		}
		if _, said, ok := strings.Cut(line, "// says: "); ok && !strings.Contains(report, said) {
			t.Errorf("%q is not in %s", said, report)
		}
	}
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(slices.Compact(got), want) || r.Verdict != verdict {
		t.Errorf("%s with %q, want %s with %q\n%s", r.Verdict, got, verdict, want, report)
	}
}

func TestFirstValues(t *testing.T) {
	for _, text := range []string{"int x, y; pre: true post: y == 7 y = x + 1;", "int x, y; post: y == 7 y = y + x + 1;"} {
		if r := prove(t, load(t, "t.imp", text, "x=6"), tenet.CheckOptions{}); r.Verdict != tenet.Verified {
			t.Errorf("%s is %s", text, r.Verdict)
		}
	}
}

func rowOfIfs(n int) string {
	var declared, body strings.Builder
	for i := range n {
		fmt.Fprintf(&declared, ", x%d", i)
		fmt.Fprintf(&body, "if (x%d > 0) { y = y + x%[1]d; } else { y = y + 2; }\n", i)
	}
	return fmt.Sprintf("int y%s; pre: y == 0 post: y >= %d\n%s", &declared, n, &body)
}

func script(t *testing.T, text string) string {
	t.Helper()
	script, err := load(t, "t.imp", text).Compile(t.Context(), "smt2", tenet.CheckOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return script
}

func TestConditionsGrowLinearly(t *testing.T) {
	if small, large := len(script(t, rowOfIfs(100))), len(script(t, rowOfIfs(400))); large > 5*small {
		t.Errorf("100 ifs take %d bytes and 400 take %d", small, large)
	}
	if r := prove(t, load(t, "t.imp", rowOfIfs(100)), tenet.CheckOptions{}); r.Verdict != tenet.Verified {
		t.Errorf("100 ifs are %s: %s", r.Verdict, r.Reason)
	}
	if r := prove(t, load(t, "t.imp", strings.Replace(rowOfIfs(100), ">= 100", "> 100", 1)), tenet.CheckOptions{}); r.Verdict != tenet.Violated {
		t.Errorf("with a false postcondition they are %s: %s", r.Verdict, r.Reason)
	}
}

func BenchmarkHundredIfs(b *testing.B) {
	for b.Loop() {
		prove(b, load(b, "t.imp", rowOfIfs(100)), tenet.CheckOptions{})
	}
}

func TestSolversReadTheScript(t *testing.T) {
	text := script(t, "int a[2], x; pre: x > 0 post: a[0] == 1 a[0] = 7 / x; while (x > 0) invariant: x >= 0 { x = x - 1; }")
	for _, command := range [][]string{{"z3", "-in"}, {"cvc5", "--lang=smt2", "--incremental"}} {
		solver := exec.CommandContext(t.Context(), command[0], command[1:]...)
		solver.Stdin = strings.NewReader(text)
		if output, err := solver.CombinedOutput(); err != nil || !strings.HasSuffix(string(output), "unsat\nunsat\nsat\n") {
			t.Errorf("%s gives %s, %v for\n%s", command[0], output, err, text)
		}
	}
}

func TestFailuresSayWhatIsToBlame(t *testing.T) {
	const counting = "int i, n;\npre: i == 0 and n == 3\npost: i == %d\nwhile (i < n)\ninvariant: %s\n{ i = i + 1; }"
	for text, want := range map[string]string{
		fmt.Sprintf(counting, 4, "i <= n"): "the code is wrong",
		fmt.Sprintf(counting, 3, "0 <= i"): "the invariant at line 5 may be too weak",
	} {
		r := prove(t, load(t, "t.imp", strings.Replace(text, "pre: i == 0 and n == 3\n", "\n", 1), "n=3"), tenet.CheckOptions{})
		if r.Verdict != tenet.Violated {
			t.Fatalf("%s is %s", text, r.Verdict)
		}
		// On a machine too busy to find the run in time, the weaker message is the right one.
		if found := len(r.Trace) > 0; !strings.Contains(r.Violation.Message, want) && (found || !strings.Contains(r.Violation.Message, "too weak")) {
			t.Errorf("%s gives %q", text, r.Violation.Message)
		}
	}
	r := prove(t, load(t, "t.imp", fmt.Sprintf(counting, 3, "i == 3")), tenet.CheckOptions{})
	if last := r.Obligations[len(r.Obligations)-1]; last.Kind != "postcondition" || last.Assumes == nil || last.Assumes.Line != 5 {
		t.Errorf("the postcondition does not rest on the false invariant: %+v", r.Obligations)
	}
}
