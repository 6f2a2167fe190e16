package bmc_test

import (
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

func check(t *testing.T, text string, properties ...string) *tenet.CheckResult {
	t.Helper()
	program, err := tenet.LoadFrom("t.c", strings.NewReader("#include <assert.h>\n#include <stdlib.h>\n"+text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	options := tenet.CheckOptions{Engine: "bmc", Properties: properties, Limits: tenet.Limits{Timeout: time.Minute}}
	r, err := program.Check(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// Each loop leaves x with one value, which a native run gave. The run that is found must end with it.
func TestDeepFaults(t *testing.T) {
	for _, c := range []struct{ name, loop, want string }{
		{"a count", "while (x < 300000001) x += 3;", "300000003"},
		{"down, with the test last", "x = 900000000; do x -= 7; while (x > 10);", "4"},
		{"past the end of the type", "x = 4000000000u; while (x != 100000000) x += 4; x++;", "100000001"},
		{"two phases", "for (int i = 0; i < 200000000; i++) x += i < 50000000 ? 1 : 2;", "350000000"},
		{"a loop in a loop", "for (int i = 0; i < 30000; i++) for (int j = 0; j < 40000; j++) x++;", "1200000000"},
		{"a parity that stays", "for (int i = 0; i < 100000000; i++) x += x % 2 ? 1 : 2;", "200000000"},
		{"a loop that asks", "while (unknown()) x += 2; assume(x == 600000000);", "600000000"},
		{"a limit from the input", "int n = unknown(); for (int i = 0; i < n; i++) x += 2; assume(x == 444444444);", "444444444"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := check(t, "int main(void) { unsigned x = 0;\n"+c.loop+"\nunsigned last = x;\nassert(last == 1); }")
			last := ""
			for _, step := range r.Trace {
				for _, change := range step.Changes {
					if change.Name == "last" {
						last = change.Value
					}
				}
			}
			if r.Verdict != tenet.Violated || last != c.want {
				t.Errorf("got %s (%s) with %q, want a run that ends with %s", r.Verdict, r.Reason, last, c.want)
			}
		})
	}
}

func TestNoLeapPassesAFault(t *testing.T) {
	r := check(t, "int main(void) { for (int i = 0; i < 100000000; i++)\nassert(i != 5000000);\nreturn 1 / 0; }")
	if r.Violation == nil || r.Violation.Kind != "assert" {
		t.Errorf("got %s (%s): %+v", r.Verdict, r.Reason, r.Violation)
	}
}

func TestLeaks(t *testing.T) {
	const node = "struct node { struct node *next; } *kept; "
	for _, c := range []struct {
		name, body string
		want       tenet.Verdict
	}{
		{"freed on both ways", "char *p = malloc(4); if (n > 400) { free(p); return 1; } free(p);", tenet.Verified},
		{"lost on one", "char *p = malloc(4); if (n == 123456) return 1; free(p);", tenet.Violated},
		{"kept in a global", "kept = malloc(8); if (n) kept->next = malloc(8);", tenet.Verified},
		{"its holder is freed", "kept = malloc(8); kept->next = malloc(8); if (n == 77) free(kept);", tenet.Violated},
		{"a cycle", "struct node *p = malloc(8); p->next = p; if (n != 99) free(p);", tenet.Violated},
		{"held at exit", "char *p = malloc(4); if (n) exit(1); free(p);", tenet.Verified},
		{"lost before an abort", "char *p = malloc(4); if (n == 5) { p = 0; abort(); } free(p);", tenet.Violated},
		{"an endless loop that frees", "for (;;) { char *p = malloc(4); if (unknown()) *p = 1; free(p); }", tenet.Verified},
		{"an endless loop that does not", "for (;;) { char *p = malloc(4); if (unknown() != 8) free(p); }", tenet.Violated},
	} {
		t.Run(c.name, func(t *testing.T) {
			if r := check(t, node+"int main(void) { int n = unknown(); "+c.body+" }", "leak"); r.Verdict != c.want {
				t.Errorf("got %s (%s), want %s", r.Verdict, r.Reason, c.want)
			}
		})
	}
}
