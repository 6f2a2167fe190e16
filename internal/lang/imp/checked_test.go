package imp_test

import (
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

// Each program is checked with a = [1, 2, 2] and n = 3.
func TestCheckEvaluatesThePostcondition(t *testing.T) {
	for post, want := range map[string]tenet.Verdict{
		"a[0] == 1 and 7 / n == 2": tenet.Verified,
		"a[0] == 2":                tenet.Violated,
		"forall i, j (0 <= i < j < n implies a[i] <= a[j])":     tenet.Verified,
		"forall i, j (0 <= i < j < n implies a[i] < a[j])":      tenet.Violated,
		"exists k (k >= 0 and not (k >= n) and a[k] == 2)":      tenet.Verified,
		"exists k (0 <= k <= 2 and a[k] == 3)":                  tenet.Violated,
		"forall n (0 <= n <= 1 implies exists k (k == n + 1))":  tenet.Verified,
		"forall k (0 <= k implies a[0] <= k + 1)":               tenet.Unknown,
		"forall k (k < 0 or k > 5 or k < 4 and k < 9)":          tenet.Violated,
		"forall k ((0 <= k and k < 2 or k == 7) implies k < 2)": tenet.Unknown,
		"a[n] == 0":        tenet.Unknown,
		"1 / (n - 3) == 0": tenet.Unknown,
	} {
		text := "int a[3], n; post: " + post + "\n a[0] = 1; a[1] = 2; a[2] = 2; n = 3;"
		if got := check(t, text); got != want {
			t.Errorf("%s is %s, want %s", post, got, want)
		}
	}
}

func TestCheckStartsFromThePrecondition(t *testing.T) {
	if got := check(t, "{true} y := x + 1 {y = 1}"); got == tenet.Verified {
		t.Error("under a precondition, x was taken to be zero")
	}
	if got := check(t, "{x > 5} y := x + 1 {y = 7}", "x=6", "y=0"); got != tenet.Verified {
		t.Errorf("with every value given, the verdict is %s", got)
	}
}

func check(t *testing.T, text string, set ...string) tenet.Verdict {
	t.Helper()
	program, err := tenet.LoadFrom("t.imp", strings.NewReader(text), tenet.Options{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	checked, err := program.Check(t.Context(), tenet.CheckOptions{Engine: "explicit"})
	if err != nil {
		t.Fatal(err)
	}
	return checked.Verdict
}
