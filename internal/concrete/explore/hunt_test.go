package explore_test

import (
	"strings"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/explore"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/concrete/run"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/flow"
)

func compile(t *testing.T, p *core.Program, faults core.Faults) *flow.Program {
	compiled, err := flow.Build(p, flow.Options{Faults: faults})
	if err != nil {
		t.Fatal(err)
	}
	return compiled
}

func TestRandomRunsShowOnlyRealFaultsAndMostOfThem(t *testing.T) {
	var real, found int
	eachProgram(t, 3, func(t *testing.T, p *core.Program) {
		task := taskFor(p, core.FaultAssert, core.FaultDeadlock, core.FaultMemory)
		if explore.Check(task, explore.Options{Reductions: reduce.All}).Verdict == result.Violated {
			real++
		}
		if hit := run.Hunt(compile(t, p, task.Faults), run.HuntOptions{Runs: 30}); hit != nil {
			if found++; replay(t, task, hit).Violation == nil {
				t.Error("a random run shows no violation")
			}
		}
	})
	if found < real*3/4 {
		t.Errorf("random runs find %d faults of %d", found, real)
	}
}

func TestRandomRunsReachADeepFault(t *testing.T) {
	var b builder
	n, x := b.global("n", core.Int32), b.global("x", core.Int32)
	p := b.finish(nil, func([]place) core.Cmd {
		return b.seq(
			b.set(x, &core.Arbitrary{Pos: b.at(), Type: core.Int32}),
			b.while(&core.Arbitrary{Pos: b.at(), Type: core.Bool}, b.set(n, b.op(b.get(n), core.Add, b.int(1)))),
			b.when(b.is(n, core.Gt, 5000), b.assert(b.op(b.op(b.get(x), core.Div, b.int(2)), core.Ne, b.int(10)))),
		)
	})
	task := taskFor(p, core.FaultAssert)
	if hit := run.Hunt(compile(t, p, task.Faults), run.HuntOptions{Runs: 100000}); hit == nil || replay(t, task, hit).Violation == nil {
		t.Error("no run shows the fault")
	}
}

func TestGraphHasAStateForEachWrite(t *testing.T) {
	var b builder
	x := b.global("x", core.Int32)
	p := b.finish(nil, func([]place) core.Cmd {
		return b.seq(b.set(x, b.int(1)), b.set(x, b.int(2)), b.assert(b.is(x, core.Eq, 1)))
	})
	task := taskFor(p, core.FaultAssert)
	text, err := explore.Graph(task, explore.Options{}, 10)
	for _, want := range []string{`s0 [label="x = 0"]`, `s1 [label="x = 1"]`, "s0 -> s1", "label=\"assert\""} {
		if err != nil || !strings.Contains(text, want) {
			t.Errorf("%v: no %s in\n%s", err, want, text)
		}
	}
	if _, err := explore.Graph(task, explore.Options{}, 1); err == nil {
		t.Error("a graph past its limit is drawn")
	}
}

func TestRandomRunsCanGiveAnInputTheSameValueEveryTime(t *testing.T) {
	var b builder
	n, x, y := b.global("n", core.Int32), b.global("x", core.Int32), b.global("y", core.Int32)
	p := b.finish(nil, func([]place) core.Cmd {
		return b.seq(
			b.set(x, &core.Arbitrary{Pos: b.at(), Type: core.Int32}),
			b.while(b.op(b.get(x), core.Ne, b.get(y)), b.seq(
				b.set(y, &core.Arbitrary{Pos: b.at(), Type: core.Int32}),
				b.set(n, b.op(b.get(n), core.Add, b.int(1))),
				b.assert(b.is(n, core.Lt, 20_000)),
			)),
		)
	})
	task := taskFor(p, core.FaultAssert)
	if hit := run.Hunt(compile(t, p, task.Faults), run.HuntOptions{Runs: 2000}); hit == nil || replay(t, task, hit).Violation == nil {
		t.Error("no run shows the fault")
	}
}
