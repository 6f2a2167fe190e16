package encode_test

import (
	"flag"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/symbolic/encode"
	"github.com/tenet/tenet/internal/symbolic/invariant"
)

var programs = flag.Int("programs", 6, "how many programs with threads to generate")

var (
	holes   = regexp.MustCompile(`\$[SAVTM]`)
	fillers = map[string][]string{
		"$S": {
			"$A", "$A", "LOCKED(m, $A $A)", "LOCKED(m, $A) $A", "LOCKED(other, LOCKED(m, $A))", "if ($T) { $S }",
			"__VERIFIER_atomic_begin(); $A $A __VERIFIER_atomic_end();",
			"__VERIFIER_atomic_begin(); for (int i = 0; i < 2; i++) { $A } __VERIFIER_atomic_end();",
			"SPIN; $A __sync_lock_release(&cells[0]);", "{ TICKET(next++) $A serving++; }",
		},
		"$A": {"x = $V;", "limit = $V;", "mine0 = $V;", "x++;", "x++;", "x--;", "loaded = $T;", "cells[1] = $V;", "assume($T);"},
		"$V": {"0", "1", "x", "limit", "mine0", "mine0 + 1", "cells[1]"},
		"$T": {"x < 1", "x < 2", "x >= 0", "x == mine0", "limit == x", "limit < 1", "!loaded", "cells[1] < 1"},
		"$M": {
			"START(t, f) START(u, g)", "for (int i = 0; i < 2; i++) START(t, f) START(u, g) $A",
			"START(u, g) for (int i = 0; i < 3; i++) START(t, f)", "$A START(t, f) START(u, f) pthread_join(t, 0); assert($T);",
		},
	}
)

func expand(r *rand.Rand, text string) string {
	return holes.ReplaceAllStringFunc(text, func(hole string) string { return expand(r, fillers[hole][r.IntN(len(fillers[hole]))]) })
}

// Contexts are an abstraction, so they must not prove a program in which a search of every state finds a fault.
func TestContextsHideNoFault(t *testing.T) {
	faulty, proved := 0, 0
	for seed := range uint64(*programs) {
		r := rand.New(rand.NewPCG(seed, 20))
		const start = "int mine0 = 0; "
		text := program(expand(r, start+"$S $S assert($T);"), expand(r, start+"$S LOCKED(m, assert($T))"), expand(r, start+"$M"))
		loaded, err := tenet.LoadFrom("t.c", strings.NewReader(text), tenet.Options{})
		if err != nil {
			t.Fatal(err)
		}
		searched, err := loaded.Check(t.Context(), tenet.CheckOptions{Engine: "explicit", Properties: []string{"assert"}})
		if err != nil {
			t.Fatal(err)
		}
		safe := linearlySafe(t, loaded.Core(), encode.Options{Local: true, Fuse: seed%2 == 0})
		switch {
		case searched.Verdict == tenet.Violated && safe:
			t.Errorf("seed %d: a proof of\n%s", seed, text)
		case searched.Verdict == tenet.Violated:
			faulty++
		case safe:
			proved++
		}
	}
	if t.Logf("%d faulty, %d proved", faulty, proved); faulty == 0 || proved == 0 {
		t.Error("the programs are all of one kind")
	}
}

func linearlySafe(t *testing.T, program *core.Program, options encode.Options) bool {
	t.Helper()
	task := engine.Task{Program: program, Faults: core.Faults{core.FaultAssert: true}, Budget: limit.New(t.Context(), time.Minute, 0, nil)}
	defer task.Budget.Stop()
	problem, err := encode.Build(task, options)
	if err != nil {
		t.Fatal(err)
	}
	safe, err := invariant.New(problem.System, "z3").Strengthen(invariant.Linear, task.Budget)
	if err != nil {
		t.Fatal(err)
	}
	return safe
}
