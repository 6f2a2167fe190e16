package explore_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/explore"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/reference/smc"
)

var (
	programs  = flag.Int("programs", 60, "how many programs to generate for each test")
	firstSeed = flag.Int("seed", 0, "the seed of the first")
)

// generator makes small programs that strain the reductions.
type generator struct {
	builder
	*rand.Rand
	atomics, plains, locks [2]place
	box, list              place // pointers
	looping                bool
	r, p                   place // the locals of the function in hand
	unruly                 bool  // it may access plain variables without their lock
}

func generate(seed, size int) *core.Program {
	g := &generator{Rand: rand.New(rand.NewPCG(uint64(seed), 0))}
	for i := range 2 {
		g.atomics[i], g.plains[i] = g.global(fmt.Sprint("a", i), core.Int32), g.global(fmt.Sprint("x", i), core.Int32)
		g.locks[i] = g.global(fmt.Sprint("m", i), core.Thread)
	}
	g.box, g.unruly = g.global("box", core.Pointer64), g.IntN(3) == 0
	g.list = g.global("list", core.Pointer64)
	bodies := []*core.Func{g.function(nil, g.body(size)), g.function(nil, g.body(size))}
	var threads []*core.Func
	for range 2 + g.IntN(size-1) {
		threads = append(threads, bodies[g.IntN(2)])
	}
	return g.finish(threads, func(handles []place) core.Cmd {
		if g.IntN(4) == 0 {
			g.Shuffle(len(handles), func(i, j int) { handles[i], handles[j] = handles[j], handles[i] })
		}
		var cmds []core.Cmd
		for _, handle := range handles {
			if g.IntN(5) == 0 {
				cmds = append(cmds, g.body(1))
			}
			if g.IntN(10) > 0 {
				cmds = append(cmds, g.join(handle))
			}
		}
		return g.seq(append(cmds, g.atomic(g.assert(g.is(g.atomics[0], core.Ne, 1+g.IntN(4)))))...)
	})
}

func (g *generator) body(size int) core.Cmd {
	var r, p *core.Var
	r, g.r = g.local(core.Int32)
	p, g.p = g.local(core.Pointer64)
	cmds := []core.Cmd{g.set(g.r, g.int(0))}
	for range 1 + g.IntN(size) {
		cmds = append(cmds, g.statement())
	}
	if g.IntN(3) == 0 {
		cmds = slices.Insert(cmds, 1+g.IntN(len(cmds)), core.Cmd(&core.Print{Pos: g.at(), Items: []core.Item{{Value: g.get(g.r)}}}))
	}
	return &core.Block{Pos: g.at(), Vars: []*core.Var{r, p}, Body: g.seq(cmds...)}
}

func (g *generator) successor(p place) core.Expr {
	return g.op(g.op(g.get(p), core.Add, g.int(1)), core.BitAnd, g.int(3))
}

// plain accesses the variable that lock i guards.
func (g *generator) plain(i int) core.Cmd {
	if g.unruly && g.IntN(3) == 0 {
		i = 1 - i
	}
	x := g.plains[i]
	return []core.Cmd{g.set(x, g.successor(x)), g.set(g.r, g.get(x)), g.set(x, g.successor(g.r)), g.assert(g.is(x, core.Ne, 2))}[g.IntN(4)]
}

// add is an addition whose result is not read, except in a loop, where it would make the states endless.
func (g *generator) add(a place) core.Cmd {
	if g.looping {
		return g.seq()
	}
	return g.atomic(g.set(a, g.op(g.get(a), core.Add, g.int(1))))
}

// push adds a node to the list, except in a loop, where it would make the states endless.
func (g *generator) push() core.Cmd {
	if g.looping {
		return g.seq()
	}
	node := &core.Alloc{Pos: g.at(), Elem: core.Pointer64, Count: g.int(1), Type: core.Pointer64}
	return g.seq(g.set(g.p, node), g.atomic(g.set(g.deref(g.p, core.Pointer64), g.get(g.list)), g.set(g.list, g.get(g.p))))
}

// pop takes a node off the list and frees it. An unruly one does so in two steps.
func (g *generator) pop() core.Cmd {
	take := g.set(g.p, g.get(g.list))
	unlink := g.when(g.is(g.p, core.Ne, 0), g.set(g.list, g.get(g.deref(g.p, core.Pointer64))))
	both := g.atomic(take, unlink)
	if g.unruly {
		both = g.seq(g.atomic(take), g.atomic(unlink))
	}
	return g.seq(both, &core.Free{Pos: g.at(), Pointer: g.get(g.p)})
}

func (g *generator) statement() core.Cmd {
	i, k := g.IntN(2), g.IntN(3)
	a, m, other := g.atomics[g.IntN(2)], g.locks[i], g.locks[1-i]
	load := func() core.Cmd { return g.atomic(g.set(g.r, g.get(a))) }
	free := &core.Free{Pos: g.at(), Pointer: g.get(g.p)}
	fresh := &core.Alloc{Pos: g.at(), Elem: core.Int32, Count: g.int(1), Zeroed: true, Type: core.Pointer64}
	options := []func() core.Cmd{
		load,
		func() core.Cmd { return g.add(a) },
		func() core.Cmd { return g.seq(g.lock(m), g.atomic(g.set(g.atomics[i], g.int(k))), g.unlock(m)) },
		func() core.Cmd { return g.atomic(g.set(a, g.int(k))) },
		func() core.Cmd { return g.atomic(g.set(a, g.successor(a))) },
		func() core.Cmd { return g.seq(load(), g.atomic(g.set(a, g.successor(g.r)))) },
		func() core.Cmd { return g.seq(load(), g.while(g.is(g.r, core.Eq, k), load())) },
		func() core.Cmd {
			defer func(was bool) { g.looping = was }(g.looping)
			g.looping = true
			return g.while(g.is(g.r, core.Ne, k), g.statement(), load())
		},
		g.push, g.pop, func() core.Cmd { return g.seq(g.push(), g.pop()) },
		func() core.Cmd { return g.await(g.is(a, core.Ne, k)) },
		func() core.Cmd { return g.when(g.is(g.r, core.Eq, k), g.statement()) },
		func() core.Cmd { return g.assert(g.is(g.r, core.Ne, 1+k)) },
		func() core.Cmd { return &core.Assume{Pos: g.at(), Cond: g.is(g.r, core.Ne, 1+k)} },
		func() core.Cmd { return &core.Choice{Pos: g.at(), Options: []core.Cmd{g.statement(), g.seq()}} },
		func() core.Cmd { return g.seq(g.lock(m), g.plain(i), g.unlock(m)) },
		func() core.Cmd { return g.seq(g.lock(m), g.plain(i), g.plain(i), g.unlock(m)) },
		func() core.Cmd { return g.seq(g.lock(m), g.plain(i), g.statement(), g.unlock(m)) },
		func() core.Cmd { return g.seq(g.lock(m), g.lock(other), g.plain(i), g.unlock(other), g.unlock(m)) },
		func() core.Cmd {
			try := g.atomic(g.set(g.r, g.int(1)), g.when(g.is(m, core.Eq, 0), g.set(m, g.self()), g.set(g.r, g.int(0))))
			return g.seq(try, g.when(g.is(g.r, core.Eq, 0), g.plain(i), g.unlock(m)))
		},
		func() core.Cmd { return g.seq(g.atomic(g.set(g.p, g.get(g.box)), g.set(g.box, fresh)), free) },
	}
	if g.unruly {
		options = append(options,
			func() core.Cmd { return g.plain(i) },
			func() core.Cmd { return g.plain(i) },
			func() core.Cmd { return g.while(g.is(g.plains[i], core.Eq, k)) },
			func() core.Cmd { return g.atomic(g.set(g.box, fresh)) },
			func() core.Cmd {
				return g.seq(g.atomic(g.set(g.p, g.get(g.box))), g.when(g.is(g.p, core.Ne, 0), g.set(g.deref(g.p, core.Int32), g.int(1))))
			},
		)
	}
	return options[g.IntN(len(options))]()
}

func eachProgram(t *testing.T, size int, check func(*testing.T, *core.Program)) {
	for seed := *firstSeed; seed < *firstSeed+*programs && !t.Failed(); seed++ {
		p := generate(seed, size)
		if err := p.Validate(); err != nil {
			t.Fatal(err)
		}
		if check(t, p); t.Failed() {
			t.Logf("seed %d:\n%s", seed, p)
		}
	}
}

func taskFor(p *core.Program, kinds ...core.Fault) engine.Task {
	faults := core.Faults{}
	for _, kind := range kinds {
		faults[kind] = true
	}
	return engine.Task{Program: p, Faults: faults, Budget: limit.None(), Workers: 2}
}

func replay(t *testing.T, task engine.Task, run *script.Script) result.Outcome {
	t.Helper()
	replayed, err := smc.Replay(smc.Config{Program: task.Program, Faults: task.Faults, Input: task.Input}, run)
	if err != nil {
		t.Errorf("the reference machine cannot replay a run for %v: %v", task.Faults, err)
		return result.Outcome{}
	}
	return replayed.Outcome
}

var (
	kinds      = []core.Fault{core.FaultAssert, core.FaultRace, core.FaultDeadlock, core.FaultHang, core.FaultMemory, core.FaultLeak}
	reductions = []reduce.Set{
		{Fuse: true}, {Eager: true}, {Quiet: true}, {Fuse: true, Locks: true}, {Fuse: true, Atomics: true},
		{Eager: true, Symmetry: true}, reduce.All,
	}
)

func TestReductionsKeepVerdicts(t *testing.T) {
	eachProgram(t, 4, func(t *testing.T, p *core.Program) {
		for _, kind := range kinds {
			task := taskFor(p, kind)
			brief := task
			brief.Budget = task.Budget.Part(time.Second)
			want := explore.Check(brief, explore.Options{})
			if brief.Budget.Spent() {
				return // a campaign meets a few programs with millions of states
			}
			for i, r := range append(reductions, reduce.All) {
				check := explore.Check
				if i == len(reductions) {
					check = explore.CheckMending
				}
				got := check(task, explore.Options{Reductions: r})
				if got.Verdict != want.Verdict || got.Verdict == result.Unknown {
					t.Errorf("%s is %s %s with %+v, and %s without", kind, got.Verdict, got.Reason, r, want.Verdict)
				}
				if got.Verdict == result.Violated && kind != core.FaultLeak && replay(t, task, got.Script).Violation == nil {
					t.Errorf("the run for %s with %+v shows no violation", kind, r)
				}
			}
		}
	})
}

func summarise(o result.Outcome) string {
	kind := ""
	if o.Violation != nil {
		kind = o.Violation.Kind
	}
	return fmt.Sprint(o.Stdout, o.Exit, o.Globals, kind)
}

func TestOutcomesAreThoseOfTheReferenceMachine(t *testing.T) {
	eachProgram(t, 2, func(t *testing.T, p *core.Program) {
		task := taskFor(p, core.FaultAssert, core.FaultRace, core.FaultDeadlock, core.FaultMemory)
		reference, err := smc.Search(smc.Config{Program: p, Faults: task.Faults}, 20000)
		if err != nil {
			t.Fatal(err)
		}
		want, raced := map[string]bool{}, false
		for _, o := range reference {
			if o.Violation != nil && o.Violation.Kind == "race" {
				raced = true
			} else {
				want[summarise(o)] = true
			}
		}
		for _, r := range []reduce.Set{{}, reduce.All} {
			got, options := map[string]bool{}, explore.Options{Reductions: r}
			for _, run := range explore.Search(task, options).Scripts {
				got[summarise(replay(t, taskFor(p, core.FaultAssert, core.FaultDeadlock, core.FaultMemory), run))] = true
			}
			if !maps.Equal(got, want) {
				t.Errorf("with %+v the outcomes are\n%q, not\n%q", r, slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)))
			}
			if verdict := explore.Check(taskFor(p, core.FaultRace), options).Verdict; raced != (verdict == result.Violated) {
				t.Errorf("with %+v race is %s, but the reference machine says %v", r, verdict, raced)
			}
		}
	})
}
