package explore_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/liveness"
	"github.com/tenet/tenet/internal/concrete/ltl"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/reference/smc"
)

// parse reads a formula in which the name of a global stands for its being 1.
func parse(t *testing.T, p *core.Program, text string) *ltl.Property {
	var b builder
	find := func(name string) int {
		return slices.IndexFunc(p.Globals, func(v *core.Var) bool { return v.Name == strings.TrimSpace(name) })
	}
	property, err := ltl.Parse(text, b.at(), ltl.Scope{
		Declares: func(name string) bool { return find(name) >= 0 },
		Atom: func(name string, _ core.Pos) (core.Expr, error) {
			return b.is(b.named(p.Globals[find(name)]), core.Eq, 1), nil
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	return property
}

func confirmLasso(t *testing.T, task engine.Task, property *ltl.Property, fair bool, run *script.Script) {
	config := smc.Config{Program: task.Program, Faults: task.Faults}
	for _, atom := range property.Atoms {
		config.Atoms = append(config.Atoms, smc.Atom{Text: atom.Text, X: atom.X})
	}
	switch replayed, err := smc.Replay(config, run); {
	case err != nil:
		t.Errorf("%s, fair %v: %v", property.Text, fair, err)
	case fair && !replayed.Lasso.Fair:
		t.Errorf("%s: the loop is not fair", property.Text)
	case !property.FailsOn(ltl.Word(replayed.Lasso.Prefix), ltl.Word(replayed.Lasso.Loop)):
		t.Errorf("%s, fair %v: the formula holds on %v", property.Text, fair, replayed.Lasso)
	}
}

func TestReductionsKeepFormulas(t *testing.T) {
	formulas := []string{"<> a0", "[] (a0 -> <> a1)", "<> [] !x0", "[] !(a1 && x1)", "X X !a0", "[] (a1 -> X (a1 || !x0))", "!x0 U (a0 || a1)"}
	eachProgram(t, 3, func(t *testing.T, p *core.Program) {
		task := taskFor(p, core.FaultLTL)
		for _, text := range formulas {
			for _, fair := range []bool{false, true} {
				property := parse(t, p, text)
				want, _ := liveness.Check(task, property, fair, reduce.Set{})
				got, _ := liveness.Check(task, property, fair, reduce.All)
				if got.Verdict != want.Verdict || got.Verdict == result.Unknown {
					t.Errorf("%s, fair %v, is %s %s with reductions and %s without", text, fair, got.Verdict, got.Reason, want.Verdict)
				} else if got.Verdict == result.Violated {
					confirmLasso(t, task, property, fair, got.Script)
					confirmLasso(t, task, property, fair, want.Script)
				}
			}
		}
	})
}
