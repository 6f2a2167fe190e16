package encode_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

// Each invariant is put before the test of its loop, at HERE, and the program is run
// natively with undefined behaviour trapped.
func TestInvariantsHoldAsC(t *testing.T) {
	for _, c := range []struct{ name, text, input, mentions string }{
		{"a product past 32 bits", `int main(void) {
			unsigned n = unknown(), i = 0;
			unsigned long long s = 0;
			while (HERE i < n) { i++; s += 4000000; }
			assert(s == 4000000ULL * n); }`, "2000", "s"},
		{"a difference below zero", `int main(void) {
			unsigned i = 0, j = 5, n = unknown();
			if (n > 1000000) return 0;
			while (HERE i < n) { i++; j++; }
			assert(j == n + 5); }`, "9", "j"},
		{"two calls of one loop", `int count(int from, int n) {
			int i = from;
			while (HERE i < n) i += 2;
			return i; }
			int main(void) { int n = unknown(); if (n > 1000000) return 0;
			assert(count(0, n) % 2 == 0); assert(count(1, n) % 2 == 1); }`, "9", ""},
		{"a variable that is written and never read again", `int main(void) {
			int n = unknown(), i = 0;
			if (n < 0) return 0;
			int limit = n;
			n = -1;
			while (HERE i < limit) i++;
			assert(i == limit); }`, "9", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			text := "#include <assert.h>\n" + c.text
			program, err := tenet.LoadFrom("t.c", strings.NewReader(strings.Replace(text, "HERE", "", 1)), tenet.Options{})
			if err != nil {
				t.Fatal(err)
			}
			r, err := program.Check(t.Context(), tenet.CheckOptions{Engine: "horn", Limits: tenet.Limits{Timeout: 2 * time.Minute}})
			if err != nil || len(r.Invariants) == 0 || !strings.Contains(r.Invariants[0].Expression, c.mentions) {
				t.Fatalf("got %+v, %v", r, err)
			}
			checks := ""
			for _, invariant := range r.Invariants {
				if invariant.Expression != "" {
					checks += "assert(" + invariant.Expression + "), "
				}
			}
			runNatively(t, fmt.Sprintf("#define unknown() %s\n#define HERE %s\n%s", c.input, checks, text))
		})
	}
}

func runNatively(t *testing.T, text string) {
	t.Helper()
	source, binary := filepath.Join(t.TempDir(), "t.c"), filepath.Join(t.TempDir(), "t")
	if err := os.WriteFile(source, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, command := range [][]string{{"gcc", "-ftrapv", "-o", binary, source}, {binary}} {
		if out, err := exec.Command(command[0], command[1:]...).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s\n%s", err, out, text)
		}
	}
}
