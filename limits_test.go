package tenet_test

import (
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

// What is past a limit is refused, or ends the run, with a message that names the limit.
func TestPastTheLimits(t *testing.T) {
	const deep = 100_000
	for _, c := range []struct{ name, text, want string }{
		{"empty.imp", "", "holds no program"},
		{"brackets.imp", "x := " + strings.Repeat("(", deep) + "1" + strings.Repeat(")", deep), "limit of 2000 levels"},
		{"chain.imp", "x := 1" + strings.Repeat(" + 1", deep), "more operators than the limit"},
		{"terms.bplc", strings.Repeat("blk(", deep) + "nop" + strings.Repeat(")", deep), "limit of 2000 levels"},
		{"number.imp", "x := 2; while true do x := x * x", "bits"},
		{"calls.cink", "int f(int n) { return f(n + 1) + 1; } int main() { return f(0); }", "calls nest more than 1000000 deep"},
		{"heap.cink", "int main() { int *p = new int[1L << 40]; p[1] = 1; }", "an object has more than 1073741824 bytes"},
		{"global.c", "char a[1L << 35]; int main(void) { a[7] = 1; return a[unknown()]; }", "an object has more than 1073741824 bytes"},
		{"hoard.c", "char a[1L << 29]; int main(void) { a[7] = 1; return a[unknown()]; }", "memory limit"},
		{"threads.cink", "void f() {} int main() { while (true) { std::thread t(f); } }", "more than 1024 threads"},
	} {
		var got string
		if p, err := tenet.LoadFrom(c.name, strings.NewReader(c.text), tenet.Options{}); err != nil {
			got = err.Error()
		} else if r, err := p.Run(t.Context(), tenet.RunOptions{Limits: tenet.Limits{MaxMemory: 800 << 20}}); err == nil {
			got = r.Reason
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %.200q, want %q", c.name, got, c.want)
		}
	}
}

func TestEveryEngineKeepsToItsLimits(t *testing.T) {
	// Nobody knows whether this can fail.
	const collatz = `int main() {
		int n; cin >> n; assume(n > 4);
		for (int m = n % 2 ? 3 * n + 1 : n / 2; ; m = m % 2 ? 3 * m + 1 : m / 2) { assert(m != n); if (m == 1) break; }
	}`
	p, err := tenet.LoadFrom("t.cink", strings.NewReader(collatz), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, engine := range []string{"auto", "bmc", "slam", "blast", "horn"} {
		for want, limits := range map[string]tenet.Limits{"time limit": {Timeout: 300 * time.Millisecond}, "memory limit": {MaxMemory: 1 << 20}} {
			r, err := p.Check(t.Context(), tenet.CheckOptions{Engine: engine, Limits: limits})
			if err != nil || r.Verdict != tenet.Unknown || !strings.Contains(r.Reason, want) {
				t.Errorf("%s: got %s (%s), %v; want the %s", engine, r.Verdict, r.Reason, err, want)
			}
		}
	}
}

func TestALongRunIsRecordedWithinTheMemoryLimit(t *testing.T) {
	const text = "int a[9]; int main() { for (int i = 0; i < ROUNDS; i++) a[i % 9]++; assert(a[3] == 0); }"
	for rounds, want := range map[string]tenet.Verdict{"100000": tenet.Violated, "4000000": tenet.Unknown} {
		p, err := tenet.LoadFrom("t.cink", strings.NewReader(strings.Replace(text, "ROUNDS", rounds, 1)), tenet.Options{})
		if err != nil {
			t.Fatal(err)
		}
		r, err := p.Check(t.Context(), tenet.CheckOptions{Engine: "explicit", Limits: tenet.Limits{MaxMemory: 250 << 20}})
		if err != nil || r.Verdict != want || want == tenet.Unknown && !strings.Contains(r.Reason, "memory limit") {
			t.Errorf("%s rounds: got %s (%s), %v; want %s", rounds, r.Verdict, r.Reason, err, want)
		}
	}
}
