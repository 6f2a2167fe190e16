package horn_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

func check(t *testing.T, body string) *tenet.CheckResult {
	t.Helper()
	return checkAfter(t, "", body)
}

func checkAfter(t *testing.T, before, body string, properties ...string) *tenet.CheckResult {
	t.Helper()
	text := "#include <assert.h>\n#include <stdlib.h>\n" + before + "int main(void) { int n = unknown(); if (n < 1 || n > 100000) return 0;\n" + body + "}"
	program, err := tenet.LoadFrom("t.c", strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := program.Check(t.Context(), tenet.CheckOptions{Engine: "horn", Properties: properties, Limits: tenet.Limits{Timeout: 2 * time.Minute}})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

const twoArrays = `int a[n], *b = malloc(n * sizeof(int));
	for (int i = 0; i < n; i++) { a[i] = i; b[i] = WHAT; }
	for (int i = 0; i < n; i++) assert(a[i] == i && b[i] == 7);`

// Each program is right with the first text in place of WHAT, and wrong with the second.
func TestMachineArithmetic(t *testing.T) {
	for name, c := range map[string]struct{ body, right, wrong string }{
		"two arrays": {twoArrays, "7", "i == 2 ? 8 : 7"},
		"sums that wrap": {`unsigned x = 0, y = 0, z = 0;
			while (unknown()) { x += 4u * unknown(); y += 8u * unknown(); z += WHAT * unknown(); assert(x + y + z != 2); }`, "12u", "3u"},
		"cells that wrap": {`unsigned a[n], b[n];
			for (int i = 0; i < n; i++) a[i] = unknown();
			for (int i = 0; i < n; i++) b[i] = a[i] + 9;
			for (int i = 0; i < n; i++) assert(WHAT);`, "b[i] == a[i] + 9", "b[i] > a[i]"},
	} {
		t.Run(name, func(t *testing.T) {
			for what, want := range map[string]tenet.Verdict{c.right: tenet.Verified, c.wrong: tenet.Violated} {
				if r := check(t, strings.Replace(c.body, "WHAT", what, 1)); r.Verdict != want {
					t.Errorf("with %s: got %s (%s), want %s", what, r.Verdict, r.Reason, want)
				}
			}
		})
	}
}

// As above, for what needs a table, a sentinel, an order or a bound on a whole array.
func TestLaterStages(t *testing.T) {
	for name, c := range map[string]struct{ before, body, right, wrong string }{
		"a table": {"int fib(int k) { return k < 2 ? k : fib(k - 1) + fib(k - 2); }",
			"if (n <= 40) assert(fib(n) >= n - WHAT);", "1", "0"},
		"a table of two arguments": {"int ack(int m, int k) { return !m ? k + 1 : ack(m - 1, k ? ack(m, k - 1) : 1); }",
			"assert(ack(0, n) > WHAT); if (n <= 20) assert(ack(3, n) >= 13);", "1", "2"},
		"a sentinel": {"", `int *a = calloc(n, sizeof(int)), i = 0;
			a[n / 2] = WHAT;
			while (i < n && a[i] != 5) i++;
			assert(i < n);`, "5", "6"},
		"an insertion": {"", `int a[n];
			for (int i = 0; i < n; i++) a[i] = unknown();
			for (int j = 1; j < n; j++) {
				int key = a[j], i = j - 1;
				for (; i >= WHAT && a[i] > key; i--) a[i + 1] = a[i];
				a[i + 1] = key;
			}
			for (int i = 1; i < n; i++) assert(a[i - 1] <= a[i]);`, "0", "1"},
		"a chain of copies": {"", `int a[n], b[n], c[n], d[n];
			for (int i = 0; i < n; i++) a[i] = unknown();
			for (int i = 0; i < n; i++) b[i] = a[i];
			for (int i = 0; i < n; i++) c[i] = b[i];
			for (int i = 0; i < n; i++) d[i] = WHAT;
			for (int i = 0; i < n; i++) assert(d[i] == a[i]);`, "c[i]", "c[0]"},
		"a set": {"", `int a[n], size = 0;
			while (size < n) {
				int value = unknown(), i = WHAT;
				while (i < size && a[i] != value) i++;
				if (i >= size) a[size++] = value;
			}
			for (int x = 0; x < size; x++) for (int y = x + 1; y < size; y++) assert(a[x] != a[y]);`, "0", "1"},
		"a product by recursion": {"int times(int a, int k) { return k ? a + times(a, k - 1) : 0; }",
			"int k = unknown(); if (k > 0 && k < 1000) assert(times(n, k) == times(k, WHAT));", "n", "1"},
		"a sum that cannot wrap": {"long add(long a, long k) { return !k ? a : k > 0 ? add(a + 1, k - 1) : add(a - 1, k + 1); }",
			"int a = unknown(), k = unknown(); if (a > 0 && k > WHAT) assert(add(a, k) > 1);", "0", "-1"},
		"a field beside an array": {"struct { int items[4], count; } s;", `while (unknown()) {
				s.items[unknown() & 3] = 9;
				if (s.count < n) s.count += 2;
				assert(s.count <= n + WHAT); }`, "1", "0"},
		"a buffer": {"int buffer[500];", `while (unknown()) {
				unsigned in = unknown(), out = unknown(), value = unknown();
				if (value < WHAT) buffer[in % 500] = value;
				assert(buffer[out % 500] != 70); }`, "70", "71"},
	} {
		t.Run(name, func(t *testing.T) {
			for what, want := range map[string]tenet.Verdict{c.right: tenet.Verified, c.wrong: tenet.Violated} {
				if r := checkAfter(t, c.before, strings.Replace(c.body, "WHAT", what, 1), "assert"); r.Verdict != want {
					t.Errorf("with %s: got %s (%s), want %s", what, r.Verdict, r.Reason, want)
				}
			}
		})
	}
}

// With cvc5 chosen, a Z3 that is started leaves a mark.
func TestCVC5StartsNoZ3(t *testing.T) {
	folder := t.TempDir()
	mark := filepath.Join(folder, "started")
	if err := os.WriteFile(filepath.Join(folder, "z3"), []byte("#!/bin/sh\n: > '"+mark+"'\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", folder+string(filepath.ListSeparator)+os.Getenv("PATH"))
	const text = "int main(void) { int n = unknown(), i = 0, j = 0; while (i < n) { i++; j++; } assert(i == j); }"
	program, err := tenet.LoadFrom("t.c", strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, engine := range []string{"horn", "slam", "blast", "auto"} {
		r, err := program.Check(t.Context(), tenet.CheckOptions{Engine: engine, Solver: "cvc5"})
		if _, missing := os.Stat(mark); err != nil || r.Verdict != tenet.Verified || missing == nil {
			t.Errorf("%s: got %+v, %v; Z3 was started: %v", engine, r, err, missing == nil)
		}
	}
}

func TestReportsNameAllocatedObjects(t *testing.T) {
	var invariants string
	for _, invariant := range check(t, strings.Replace(twoArrays, "WHAT", "7", 1)).Invariants {
		invariants += invariant.Formula
	}
	if !strings.Contains(invariants, "a[k]") || !strings.Contains(invariants, "heap_at_4[k]") {
		t.Errorf("the invariants are %s", invariants)
	}
	var changed []string
	for _, step := range check(t, strings.Replace(twoArrays, "WHAT", "8", 1)).Trace {
		for _, change := range step.Changes {
			changed = append(changed, change.Name)
		}
	}
	if !slices.Contains(changed, "a[0]") {
		t.Errorf("the run changes %v", changed)
	}
}

func TestTwoAllocationsOfOneLineHaveTwoNames(t *testing.T) {
	r := check(t, strings.NewReplacer("a[n]", "*a = malloc(n * sizeof(int))", "WHAT", "7").Replace(twoArrays))
	if len(r.Invariants) == 0 {
		t.Fatalf("got %s (%s) with no invariants", r.Verdict, r.Reason)
	}
	if last := r.Invariants[len(r.Invariants)-1].Formula; !strings.Contains(last, "heap_at_4[k]") || !strings.Contains(last, "heap_at_4_2[k] == 7") {
		t.Errorf("the invariant is %s", last)
	}
}
