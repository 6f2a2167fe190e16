package encode_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/symbolic/encode"
	"github.com/tenet/tenet/internal/symbolic/horn"
)

const prelude = `#include <assert.h>
#include <pthread.h>
#include <stdlib.h>
pthread_mutex_t m, other;
pthread_cond_t c;
pthread_t t, u;
int x, limit, cells[2];
_Bool loading, loaded;
_Thread_local int own;
#define LOCKED(m, body) pthread_mutex_lock(&m); body; pthread_mutex_unlock(&m);
_Atomic unsigned next, serving, turn;
#define TICKET(draw) unsigned mine; __VERIFIER_atomic_begin(); assume(next < 1u << 31); mine = draw; __VERIFIER_atomic_end(); while (serving != mine) {}
void __VERIFIER_atomic_begin(void), __VERIFIER_atomic_end(void);
#define SPIN while (__sync_lock_test_and_set(&cells[0], 1))
#define START(t, f) pthread_create(&t, 0, f, 0);
`

func TestThreadContexts(t *testing.T) {
	const visit = "x = 1; assert(x == 1); x = 0"
	for _, c := range []struct {
		name, f, g, main string
		proved           bool
	}{
		{"any number under a lock", "LOCKED(m, " + visit + ")", "", "while (1) START(t, f)", true},
		{"a lock of one's own", "while (__sync_lock_test_and_set(&cells[0], 1)) {} " + visit + "; __sync_lock_release(&cells[0]);", "", "while (1) START(t, f)", true},
		{"no lock", visit + ";", "", "while (1) START(t, f)", false},
		{"different locks", "LOCKED(m, " + visit + ")", "LOCKED(other, " + visit + ")", "START(t, f) START(u, g)", false},
		{"released too early", "LOCKED(m, ) " + visit + ";", "", "START(t, f) START(u, f)", false},
		{"a race that does no harm", "LOCKED(m, ) x = 1; assert(x == 1);", "", "START(t, f) START(u, f)", true},
		{"join", "x = 1;", "", "START(t, f) pthread_join(t, 0); assert(x == 1);", true},
		{"no join", "x = 1;", "", "START(t, f) assert(x == 1);", false},
		{"a write before the run ends", "x = 1; abort();", "", "START(t, f) assert(x == 0);", false},
		{"a stale local", "int seen = x; assert(seen == x);", "x = 1;", "START(t, f) START(u, g)", false},
		{"tickets", "TICKET(next++) " + visit + "; serving++;", "", "while (1) START(t, f)", true},
		{"a third thread", "LOCKED(m, assert(x != 2); x = x ? 2 : 1)", "", "while (1) START(t, f)", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			provesBothWays(t, program(c.f, c.g, c.main), c.proved, "assert")
		})
	}
}

func TestThreadContextsCoverEveryFault(t *testing.T) {
	const forever = "while (1) START(t, f)"
	for _, c := range []struct {
		name, f, g, main string
		proved           bool
	}{
		{"any number under a lock", "LOCKED(m, x = !x)", "", forever, true},
		{"a race between twins", "x = 1;", "", forever, false},
		{"a race on a value that nothing reads", "x = 0;", "", "START(t, f) x = 0;", false},
		{"a race in memory", "cells[x & 1] = 1;", "", "x = unknown(); START(t, f) START(u, f)", false},
		{"a read after the join", "x = unknown();", "", "START(t, f) pthread_join(t, 0); return x;", true},
		{"locks in one order", "LOCKED(m, LOCKED(other, ))", "LOCKED(other, )", "START(t, f) START(u, g) pthread_join(t, 0);", true},
		{"locks in two orders", "LOCKED(m, LOCKED(other, ))", "LOCKED(other, LOCKED(m, ))", "START(t, f) START(u, g) pthread_join(t, 0);", false},
		{"a join under the lock", "LOCKED(m, )", "", "START(t, f) LOCKED(m, pthread_join(t, 0))", false},
		{"a second lock before any thread", "", "", "LOCKED(other, ) LOCKED(m, LOCKED(m, )) START(t, f)", false},
		{"a deadlock after main has left", "LOCKED(m, LOCKED(m, ))", "", "START(t, f) pthread_exit(0);", false},
		{"another thread's mutex", "pthread_mutex_unlock(&m);", "", "pthread_mutex_lock(&m); " + forever, false},
		{"a spin lock", "SPIN; x = !x; __sync_lock_release(&cells[0]);", "", forever, true},
		{"a spin lock that is kept", "while (turn) {}", "", "turn = 1; START(t, f) pthread_join(t, 0);", false},
		{"a poll under a mutex", "int go = 0; while (!go) { LOCKED(m, go = x) }", "", "START(t, f) pthread_join(t, 0);", false},
		{"a count to a shared limit", "for (int i = 0; i < x; i++) {}", "", "x = unknown(); START(t, f) pthread_join(t, 0);", true},
		{"a thread's own variable", "assert(!own); own = 1; assert(own);", "", forever, true},
		{"a thread's number", "", "assert((long)pthread_self() == 3);", "if (unknown()) START(t, f) START(u, g)", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			provesBothWays(t, program(c.f, c.g, c.main), c.proved)
		})
	}
}

// What one thread knows, with no numbers of threads but the tallies.
func TestLocalFacts(t *testing.T) {
	const (
		forever = "while (1) START(t, f)"
		raise   = "int e = unknown(); LOCKED(m, if (e > x) x = e) assert(e <= x);"
		counted = "int n = unknown(); assume(n > 0); limit = n; START(u, g) for (int i = 0; i < n; i++) START(t, f)"
		load    = `LOCKED(m, if (loading) assert(!loaded); int mine = !loading && !loaded; if (mine) loading = 1; else loaded = 0)
			if (mine) { LOCKED(m, loaded = 1; loading = 0) }`
	)
	for _, c := range []struct {
		name, f, g, main string
		proved           bool
	}{
		{"a maximum only grows", raise, "", forever, true},
		{"unless a thread lowers it", raise, "LOCKED(m, x = 0)", "START(u, g) " + forever, false},
		{"as many increments as threads", "int seen = x; x = seen + 1;", "assert(x <= limit);", counted, true},
		{"and no fewer", "int seen = x; x = seen + 1;", "assert(x < limit);", counted, false},
		{"a protocol of flags", load, "", forever, true},
		{"with a gap in it", strings.Replace(load, "loaded = 1;", "loaded = 1) LOCKED(m,", 1), "", forever, false},
		{"tickets, of which main takes one and ends", "TICKET(next++) x = 1; assert(x); x = 0; serving++;", "",
			"while (unknown()) START(t, f) f(0);", true},
		{"a thread that exits", "LOCKED(m, x = 1; assert(x); x = 0) pthread_exit(0);", "", forever, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := provable(t, encode.Options{Local: true}, program(c.f, c.g, c.main), "assert"); got != c.proved {
				t.Errorf("proved: %v", got)
			}
		})
	}
}

// provesBothWays tries a program with the numbers of threads in every predicate, and without.
func provesBothWays(t *testing.T, text string, want bool, only ...core.Fault) {
	t.Helper()
	if got := provable(t, encode.Options{Fuse: true, Local: true}, text, only...); got != want {
		t.Errorf("with local facts, proved: %v", got)
	}
	if want {
		if !provable(t, encode.Options{Fuse: true}, text, only...) {
			t.Error("with the numbers, there is no proof")
		}
		return
	}
	// Spacer may need minutes to refute these clauses, so it is enough that they get no proof.
	task, problem := state(t, encode.Options{Fuse: true}, text, 4*time.Second, only)
	if _, err := horn.Solve(problem.System, "z3", task.Budget); err == nil {
		t.Error("with the numbers, there is a proof")
	}
}

func program(f, g, main string) string {
	return prelude + "void *f(void *a) {" + f + " return 0; }\nvoid *g(void *a) {" + g + " return 0; }\nint main(void) {" + main + "}"
}

// state returns the clauses of a program, and a task that lasts for some time.
func state(t *testing.T, options encode.Options, text string, lasts time.Duration, only []core.Fault) (engine.Task, *encode.Problem) {
	t.Helper()
	program, err := tenet.LoadFrom("t.c", strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	task := engine.Task{Program: program.Core(), Faults: core.DefaultFaults(), Budget: limit.New(t.Context(), 0, 0, nil)}
	t.Cleanup(task.Budget.Stop)
	if len(only) > 0 {
		task.Faults = core.Faults{only[0]: true}
	}
	problem, err := encode.Build(task, options)
	if err != nil {
		t.Fatal(err)
	}
	task.Budget = task.Budget.Part(lasts)
	return task, problem
}

// provable reports whether the clauses of a program have a solution, without fusing if need be.
// It fails the test if that stays open.
func provable(t *testing.T, options encode.Options, text string, only ...core.Fault) bool {
	t.Helper()
	task, problem := state(t, options, text, 4*time.Minute, only)
	solution, err := horn.Solve(problem.System, "z3", task.Budget)
	if errors.Is(err, horn.ErrRefuted) {
		return problem.Fused && provable(t, encode.Options{Local: options.Local}, text, only...)
	}
	if answer := horn.Conclude(task, problem, solution, err); answer.Verdict != tenet.Verified {
		t.Fatal(answer.Reason)
	}
	return true
}
