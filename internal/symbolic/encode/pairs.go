package encode

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Threads that draw numbers from a shared counter get different ones: tickets, slots of a stack, slices of an array.
// A context cannot say that. So each two places at which such a number is live get a predicate over the locals of two
// distinct threads that stand there. It mentions nothing shared, so no third thread's step can break it; it has only to
// be shown when one of the two arrives. It is then a premise whenever one of them disturbs the other.

// mostPaired is how many places may take part. The predicates grow with the square of this.
const mostPaired = 8

// pair is two places, the first not after the second.
type pair [2]*place

// drawnNumbers returns the user's locals that get the value of a global which some thread counts up or down.
func drawnNumbers(program *flow.Program) map[*flow.Var]bool {
	// By variable, the global that it was computed from.
	from, counters := map[*flow.Var]*flow.Var{}, map[*flow.Var]bool{}
	for _, f := range program.Funcs {
		for edge := range f.Edges() {
			set, ok := edge.Op.(*flow.Set)
			if !ok || !set.Dst.Type.IsIntegral() {
				continue
			}
			operand, counts := set.X, false
			if sum, ok := operand.(*flow.Binary); ok && (sum.Op == core.Add || sum.Op == core.Sub) {
				_, counts = sum.Y.(*flow.Const)
				operand = sum.X
			}
			switch v, _ := operand.(*flow.Var); {
			case v == nil:
			case set.Dst.Global:
				counters[set.Dst] = counters[set.Dst] ||
					(counts || v.Source != nil) && (v == set.Dst || from[v] == set.Dst)
			case v.Global:
				from[set.Dst] = v
			case from[v] != nil:
				from[set.Dst] = from[v]
			}
		}
	}
	drawn := map[*flow.Var]bool{}
	for v, global := range from {
		drawn[v] = counters[global] && v.Source != nil && !v.Source.Hidden
	}
	if !usesDrawn(program, drawn, from) {
		return nil
	}
	return drawn
}

// usesDrawn reports whether a program relies on its threads' numbers being different: it waits until another global
// comes to one, or reads at one. Pairs are not worth their cost otherwise. from gives the global behind each variable.
func usesDrawn(program *flow.Program, drawn map[*flow.Var]bool, from map[*flow.Var]*flow.Var) (uses bool) {
	isTurn := func(x, y flow.Expr) bool {
		number, _ := x.(*flow.Var)
		served, _ := y.(*flow.Var)
		return drawn[number] && from[served] != nil && from[served] != from[number]
	}
	for _, f := range program.Funcs {
		for edge := range f.Edges() {
			switch op := edge.Op.(type) {
			case *flow.Load:
				flow.VarsOf(op.Addr, func(v *flow.Var) { uses = uses || drawn[v] })
			case *flow.Branch:
				test, ok := op.Cond.(*flow.Binary)
				uses = uses || ok && (isTurn(test.X, test.Y) || isTurn(test.Y, test.X))
			}
		}
	}
	return uses
}

// declarePairs gives places their drawn numbers and their pairs, unless there are too many.
func (t *interleaver) declarePairs() {
	drawn := drawnNumbers(t.enc.Program)
	numbers := map[*place][]*smt.Term{}
	var paired []*place
	for _, at := range t.places {
		numbers[at] = slices.DeleteFunc(
			slices.Clone(at.locals),
			func(slot *smt.Term) bool { return !drawn[t.enc.Owner(slot)] },
		)
		if at.exposed() && len(numbers[at]) > 0 {
			paired = append(paired, at)
		}
	}
	if len(paired) > mostPaired {
		return
	}
	others := map[*smt.Term]*smt.Term{} // by slot, the same in the second thread
	for i, second := range paired {
		second.numbers = numbers[second]
		var twins []*smt.Term
		for _, slot := range second.numbers {
			if others[slot] == nil {
				others[slot] = t.Context.Like(slot)
				t.names[others[slot]] = t.Format(slot) + "'"
			}
			twins = append(twins, others[slot])
		}
		for _, first := range paired[:i+1] {
			if first.role != second.role || first.role.id == 0 {
				t.pairs[pair{first, second}] = t.Declare(clause.Pred{
					Kind: clause.Pair, Params: slices.Concat(first.numbers, twins),
					Guesses: apart(t.Context, first.numbers, twins),
				})
			}
		}
	}
}

// apart returns ways in which two threads' numbers may be apart: they differ, or bound ranges that do not overlap.
func apart(c *smt.Context, mine, theirs []*smt.Term) (guesses []*smt.Term) {
	ranges := func(numbers []*smt.Term) (all [][2]*smt.Term) {
		for _, low := range numbers {
			for _, high := range numbers {
				if low != high {
					all = append(all, [2]*smt.Term{low, high})
				}
			}
		}
		return all
	}
	for _, a := range mine {
		for _, b := range theirs {
			differ := c.Not(c.Eq(a, b))
			guesses = append(guesses, differ, c.Or(differ, c.Le(a, c.Int64(0)))) // 0 often says that none was left
		}
	}
	for _, a := range ranges(mine) {
		for _, b := range ranges(theirs) {
			guesses = append(guesses, c.Or(c.Le(a[1], a[0]), c.Le(b[1], b[0]), c.Le(a[1], b[0]), c.Le(b[1], a[0])))
		}
	}
	return guesses
}

// standing is a thread at a place, with the values of that place's numbers.
type standing struct {
	at      *place
	numbers []*smt.Term
}

func standingIn(at *place, s *symbolic.State) standing {
	values := make([]*smt.Term, len(at.numbers))
	for i, slot := range at.numbers {
		values[i] = s.Get(slot)
	}
	return standing{at, values}
}

// relate returns the predicates of two threads, applied: none, one, or two if they stand at one place.
func (t *interleaver) relate(a, b standing) (apps []clause.App) {
	for _, order := range [][2]standing{{a, b}, {b, a}} {
		if pred := t.pairs[pair{order[0].at, order[1].at}]; pred != nil {
			apps = append(apps, clause.App{Pred: pred, Args: slices.Concat(order[0].numbers, order[1].numbers)})
		}
	}
	return apps
}

// bystander returns what is known of another thread that stands at a place while one
// steps from another, and when there is one.
func (t *interleaver) bystander(other, from *place) (them standing, premises []clause.App, present *smt.Term) {
	theirs, needed := t.enc.Any(), int64(1)
	t.enc.Havoc(theirs, other.locals...)
	if other == from {
		needed++
	}
	them = standingIn(other, theirs)
	premises = append([]clause.App{apply(other.pred, theirs)}, t.known(from)...)
	premises = append(premises, t.relate(standing{from, from.numbers}, them)...)
	return them, premises, t.occupied(other, needed)
}

// mayStandBy reports whether another thread can stand at a place while one steps from another.
func mayStandBy(other, from *place) bool {
	return from.count != nil && other.exposed() && (other.role != from.role || from.role.id == 0)
}

// meet relates a thread that arrives at a place, by a step from another or by being
// started in it, to those that stand by.
func (t *interleaver) meet(from *place, arriving standing, guard *smt.Term) {
	for _, other := range t.places {
		if len(arriving.numbers) == 0 || len(other.numbers) == 0 || !mayStandBy(other, from) {
			continue
		}
		them, premises, present := t.bystander(other, from)
		for _, head := range t.relate(arriving, them) {
			t.Add(clause.Clause{Body: premises, Guard: t.Context.And(guard, present), Head: &head, Aside: true})
		}
	}
}

// distances returns how far each of a place's numbers is ahead of each counter, less the threads in a stretch.
// A waiting ticket is at least the one that is served, and more while that is in use.
func (t *interleaver) distances(at *place, stretches []*smt.Term) (hints []*smt.Term) {
	changing := t.enc.Changing()
	for _, number := range at.numbers {
		for _, slot := range t.enc.Shared() {
			if v := t.enc.Owner(slot); changing[v] && v.Type == t.enc.Owner(number).Type {
				for _, stretch := range stretches {
					hints = append(hints, t.Context.Sub(t.Context.Sub(number, slot), stretch))
				}
			}
		}
	}
	return hints
}
