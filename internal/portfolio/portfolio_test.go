package portfolio_test

import (
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

func check(t *testing.T, body string, timeout time.Duration) *tenet.CheckResult {
	t.Helper()
	program, err := tenet.LoadFrom("t.c", strings.NewReader("int main(void) {"+body+"}"), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := program.Check(t.Context(), tenet.CheckOptions{Limits: tenet.Limits{Timeout: timeout}})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

const (
	finite    = "int s = 0; for (int i = 0; i < 10; i++) s += i; assert(s == 45);"
	unbounded = "int n = unknown(), i = 0, j = 0; while (i < n) { i++; j++; } assert(i == j);"
	needle    = "int n = unknown(); if (n > 0 && n < 1000000) assert(3 * n + 1 != 1234567);"
)

func TestAutoDecidesWhatAnyEngineCan(t *testing.T) {
	for body, want := range map[string]tenet.Verdict{finite: tenet.Verified, unbounded: tenet.Verified, needle: tenet.Violated} {
		if r := check(t, body, time.Minute); r.Verdict != want || r.Engine == "auto" {
			t.Errorf("%s: got %s from %s (%s), want %s", body, r.Verdict, r.Engine, r.Reason, want)
		}
	}
}

// No invariant is known for this, but the inputs are few enough to try.
func TestAutoTriesEveryValueOfABoundedInput(t *testing.T) {
	const collatz = `int n = unknown(), steps = 0; if (n < 1 || n > 10000) return 0;
		for (long x = n; x != 1; x = x % 2 ? 3 * x + 1 : x / 2) steps++;`
	for claim, want := range map[string]tenet.Verdict{"steps <= 261": tenet.Verified, "steps < 261": tenet.Violated} {
		if r := check(t, collatz+"assert("+claim+");", time.Minute); r.Verdict != want {
			t.Errorf("%s: got %s (%s), want %s", claim, r.Verdict, r.Reason, want)
		}
	}
}

// The search comes to this fault first, but the reference machine would need many minutes for its run.
func TestAutoPrefersARunThatSkipsRounds(t *testing.T) {
	const body = "unsigned y = 0; for (int x = 0; x < 30000000; x++) y += 2; assert(y != 60000000);"
	if r := check(t, body, time.Minute); r.Verdict != tenet.Violated || r.Engine != "bmc" {
		t.Errorf("got %s from %s (%s)", r.Verdict, r.Engine, r.Reason)
	}
}

func TestAutoEndsWhenNoEngineCanProve(t *testing.T) {
	r := check(t, "int a, b, n = 0; while (n < 3) n += 1 + (&a < &b);", 0)
	if r.Verdict != tenet.Unknown || !strings.Contains(r.Reason, "different objects") {
		t.Errorf("got %s: %s", r.Verdict, r.Reason)
	}
}

func TestAutoWithNoSolver(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	if r := check(t, finite, time.Minute); r.Verdict != tenet.Verified || r.Engine != "explicit" {
		t.Errorf("got %s from %s: %s", r.Verdict, r.Engine, r.Reason)
	}
	if r := check(t, unbounded, time.Second); r.Verdict != tenet.Unknown || !strings.Contains(r.Reason, "install") {
		t.Errorf("got %s: %s", r.Verdict, r.Reason)
	}
}
