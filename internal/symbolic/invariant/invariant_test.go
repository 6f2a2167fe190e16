package invariant_test

import (
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/symbolic/certify"
	"github.com/tenet/tenet/internal/symbolic/encode"
	"github.com/tenet/tenet/internal/symbolic/invariant"
)

const never = invariant.Algebraic + 1

// firstProof returns the first stage after which the facts are a proof that the separate checker accepts.
func firstProof(t *testing.T, body string) invariant.Stage {
	program, err := tenet.LoadFrom("t.c", strings.NewReader("int main(void) { int n = unknown();"+body+"}"), tenet.Options{Ints: "unbounded"})
	if err != nil {
		t.Fatal(err)
	}
	budget := limit.None()
	defer budget.Stop()
	problem, err := encode.Build(engine.Task{Program: program.Core(), Faults: core.Faults{core.FaultAssert: true}, Budget: budget}, encode.Options{})
	if err != nil {
		t.Fatal(err)
	}
	in := invariant.New(problem.System, "z3")
	for stage := range never {
		if safe, err := in.Strengthen(stage, budget); err != nil {
			t.Fatal(err)
		} else if safe {
			if err := certify.Check(problem.System, in.Known, "z3", budget); err != nil {
				t.Error(err)
			}
			return stage
		}
	}
	return never
}

func TestStages(t *testing.T) {
	const protocol = `int state = 10, sent = 0;
		while (unknown()) switch (state) {
			case 10: state = n ? 30 : 20; sent = 1; break;
			case 20: state = 50; sent = 4; break;
			case 30: state = 50; sent = 2; break;
			case 50: assert(sent == (n ? 2 : 4)); state = 10; sent = 3; break;
		}`
	const fill = "int a[5000], b[5000]; for (int i = 0; i < 5000; i++) { a[i] = unknown(); b[i] = COPY; }"
	for name, c := range map[string]struct {
		body string
		want invariant.Stage
	}{
		"an equality":         {"int i = 0, j = 0; while (i < n) { i++; j += 3; } assert(j == 3 * i);", invariant.Linear},
		"a remainder":         {"int i = 1; while (i < n) i += 4; assert(i % 4 == 1);", invariant.Linear},
		"a bounded sum":       {"int i = 0, s = 0; while (i < 900) { s += (unsigned char)unknown(); i++; } assert(s <= 229500);", invariant.Linear},
		"a state machine":     {protocol, invariant.Modes},
		"a copy":              {strings.Replace(fill, "COPY", "a[i]", 1) + "for (int k = 0; k < 5000; k++) assert(a[k] == b[k]);", invariant.Arrays},
		"a search":            {"int a[5000]; for (int i = 0; i < 5000; i++) a[i] = unknown(); int at = -1; for (int i = 0; i < 5000 && at < 0; i++) if (a[i] == n) at = i; if (at >= 0) assert(a[at] == n); else for (int k = 0; k < 5000; k++) assert(a[k] != n);", invariant.Arrays},
		"two cases of a cell": {strings.Replace(fill, "b[i] = COPY;", "if (a[i] > 7) b[i] = 1; else b[i] = 2;", 1) + "int bad = 0; for (int k = 0; k < 5000; k++) if (a[k] > 7 && b[k] > 1) bad = 1; assert(!bad);", invariant.Arrays},
		"two phases":          {"int i = 0, j = 50; while (i < 100) { if (i >= 50) j++; i++; } assert(j == 100);", invariant.Conditional},
		"a polynomial":        {"int i = 0, s = 0; while (i < n) { s += 2 * i + 1; i++; } assert(s == i * i);", invariant.Algebraic},
		"a faulty protocol":   {strings.Replace(protocol, "sent = 4", "sent = 2", 1), never},
		"no copy":             {strings.Replace(fill, "COPY", "i < 4999 ? a[i] : 0", 1) + "for (int k = 0; k < 5000; k++) assert(a[k] == b[k]);", never},
	} {
		t.Run(name, func(t *testing.T) {
			if got := firstProof(t, c.body); got != c.want {
				t.Errorf("the proof came with stage %d, not %d", got, c.want)
			}
		})
	}
}
