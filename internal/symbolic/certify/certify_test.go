package certify_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/symbolic/certify"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/encode"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

func TestCorruptInvariantsAreRefused(t *testing.T) {
	const text = "int x, y; int main() { int n = 0; cin >> n; while (x < n) { x++; y += 2; } assert(y == 2 * x); }"
	program, err := tenet.LoadFrom("t.cink", strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	budget := limit.None()
	defer budget.Stop()
	problem, err := encode.Build(engine.Task{Program: program.Core(), Faults: core.DefaultFaults(), Budget: budget}, encode.Options{})
	if err != nil || len(problem.Preds) != 1 {
		t.Fatal(err, problem.Preds)
	}
	c, params := problem.Context, problem.Preds[0].Params
	named := func(name string) *smt.Term {
		return params[slices.IndexFunc(params, func(v *smt.Term) bool { return v.Hint() == name })]
	}
	x, y := named("x"), named("y")
	twice := c.Eq(y, c.Add(x, x))
	for name, test := range map[string]struct {
		solution clause.Solution
		want     error
	}{
		"the invariant":         {clause.Solution{{twice}}, nil},
		"too weak":              {clause.Solution{{c.Le(c.Int64(0), x)}}, certify.ErrNotSafe},
		"false at the start":    {clause.Solution{{twice, c.Le(c.Int64(1), x)}}, certify.ErrNotInductive},
		"not kept":              {clause.Solution{{twice, c.Le(x, c.Int64(100))}}, certify.ErrNotInductive},
		"false":                 {clause.Solution{{c.False}}, certify.ErrNotInductive},
		"a variable from afar":  {clause.Solution{{c.Eq(x, c.Fresh("z", smt.Int))}}, certify.ErrMalformed},
		"no invariant anywhere": {nil, certify.ErrMalformed},
	} {
		for _, solver := range []string{"z3", "cvc5"} {
			if err := certify.Check(problem.System, test.solution, solver, budget); !errors.Is(err, test.want) {
				t.Errorf("%s, with %s: got %v, want %v", name, solver, err, test.want)
			}
		}
	}
}
