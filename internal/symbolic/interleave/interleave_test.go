package interleave_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/interleave"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const prelude = `#include <assert.h>
#include <pthread.h>
pthread_mutex_t m, n; _Atomic int flag, count; int x, y, cells[2];
#define LOCKED(m, body) pthread_mutex_lock(&m); body; pthread_mutex_unlock(&m);
`

// The lines on which the two threads' bodies start.
const (
	firstLine  = 5
	secondLine = 15
)

// encode returns a program in which main starts two threads, joins them and does a last thing.
func encode(t *testing.T, first, second, last string) *symbolic.Encoder {
	t.Helper()
	text := prelude + "void *f(void *a) {" + first + " return 0; }"
	text += strings.Repeat("\n", secondLine-firstLine-strings.Count(first, "\n")) + "void *g(void *a) {" + second + " return 0; }\n" +
		"int main(void) { pthread_t t, u; pthread_create(&t, 0, f, 0); pthread_create(&u, 0, g, 0);" +
		"pthread_join(t, 0); pthread_join(u, 0);" + last + "}"
	program, err := tenet.LoadFrom("t.c", strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	graphs, err := flow.Build(program.Core(), flow.Options{Faults: core.DefaultFaults(), GlobalVars: true, Silent: true})
	if err != nil {
		t.Fatal(err)
	}
	return symbolic.New(smt.NewContext(), graphs, symbolic.Options{})
}

// findings lists what some run comes to: faults by kind, "doubt" for any other stop, and "beyond" for the bound.
func findings(t *testing.T, enc *symbolic.Encoder, runs interleave.Runs) string {
	t.Helper()
	solver, err := smt.Start(enc.Terms, "z3", limit.None())
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	guards := map[string][]*smt.Term{"beyond": runs.Beyond}
	for _, stop := range runs.Stops {
		kind := string(stop.Fault)
		if kind == "" {
			kind = "doubt"
		}
		guards[kind] = append(guards[kind], stop.State.Guard())
	}
	var found []string
	for kind, some := range guards {
		if solver.CheckOnly(enc.Terms.Or(some...)) != smt.Unsat {
			found = append(found, kind)
		}
	}
	slices.Sort(found)
	return strings.Join(found, " ")
}

func TestUnroll(t *testing.T) {
	for _, c := range []struct{ name, first, second, last, want string }{
		{"apart", "x = 1;", "y = 1;", "assert(x + y == 2);", ""},
		{"both orders", "count = 1;", "count = 2;", "assert(count == 2);", "assert"},
		{"a lost update", "count = count + 1;", "count = count + 1;", "assert(count == 2);", "assert"},
		{"two reads are no race", "y = x;", "assert(!x);", "", ""},
		{"a read and a write are", "y = x;", "x = 1;", "return y;", "race"},
		{"cells apart", "cells[flag] = 1;", "cells[1 - flag] = 1;", "", ""},
		{"one cell", "cells[flag] = 1;", "cells[0] = 1;", "", "race"},
		{"a mutex", "LOCKED(m, x++)", "LOCKED(m, x++)", "assert(x == 2);", ""},
		{"two orders of locks", "LOCKED(m, LOCKED(n, ))", "LOCKED(n, LOCKED(m, ))", "", "deadlock"},
		{"a spin needs no bound", "while (!flag) {} assert(x);", "x = 1; flag = 1;", "", ""},
		{"a spin that nobody ends", "while (!flag) {}", "", "", "doubt"},
		{"nor when the flag is set before", "while (flag != 2) {}", "", "flag = 2;", "doubt"},
		{"a loop with no way out", "for (;;) assert(!flag);", "", "", ""},
		{"a loop that may leave at will", "while (unknown()) if (flag) x = 1;", "", "", ""},
		{"a count does", "while (unknown()) count = 1 - count;", "", "", "beyond"},
		{"a long loop under a lock is cheap", "LOCKED(m, for (int i = 0; i < 14; i++) x++)", "LOCKED(m, x++)", "assert(x == 15);", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			enc := encode(t, c.first, c.second, c.last)
			runs, err := interleave.Unroll(enc, 2, limit.None())
			if got := findings(t, enc, runs); err != nil || got != c.want {
				t.Errorf("got %q (%v), want %q", got, err, c.want)
			}
		})
	}
}

// together reports whether some place has both threads on the second line of their bodies.
func together(places []*interleave.Place) bool {
	return slices.ContainsFunc(places, func(p *interleave.Place) bool {
		at := func(thread, line int) bool {
			return thread < len(p.Nodes) && p.Nodes[thread] != nil && p.Nodes[thread].Out[0].Pos.Line == line
		}
		return at(1, firstLine+1) && at(2, secondLine+1)
	})
}

func TestCutKnowsWhoHoldsAMutex(t *testing.T) {
	const body = "pthread_mutex_lock(&m);\ncount++; count--;\npthread_mutex_unlock(&m);"
	for second, want := range map[string]bool{body: false, strings.ReplaceAll(body, "&m", "&n"): true} {
		places, err := interleave.Cut(encode(t, body, second, ""), limit.None())
		if err != nil || together(places) != want {
			t.Errorf("beside %q: both inside is %v (%v)", second, !want, err)
		}
	}
}

func TestCutRefusesManyThreads(t *testing.T) {
	enc := encode(t, "count++;", "count++;", "for (;;) pthread_create(&t, 0, f, 0);")
	if _, err := interleave.Cut(enc, limit.None()); !errors.Is(err, interleave.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}
