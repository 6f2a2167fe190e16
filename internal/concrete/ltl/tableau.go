package ltl

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tenet/tenet/internal/base/limit"
)

// maxTransitions bounds an automaton, and the ways to satisfy any one term.
const maxTransitions = 1 << 18

// maxMarks is what Marks holds, less one so that their mask can be computed.
const maxMarks = 63

// ErrTooLarge says that a formula's automaton is past the limit.
var ErrTooLarge = errors.New("the formula's automaton is too large; check its conjuncts one by one")

// way is one way to satisfy a term: a condition on this letter, and what is left for the next.
type way struct {
	holds, fails Letter
	putOff       Marks   // the Until terms that it leaves unfulfilled
	rest         []*term // sorted by id
}

type tableau struct {
	*terms
	budget *limit.Budget
	ways   map[*term][]way
	marks  map[*term]Marks
	err    error
}

// Negation returns an automaton for the words on which f is false.
func Negation(f *Formula, budget *limit.Budget) (*Automaton, error) {
	t := &tableau{terms: newTerms(), budget: budget, ways: map[*term][]way{}, marks: map[*term]Marks{}}
	a := t.explore(t.convert(f, false))
	if t.err != nil {
		return nil, t.err
	}
	return a.reduced(), nil
}

func (t *tableau) explore(root *term) *Automaton {
	a, numbers, size := &Automaton{}, map[string]int{}, 0
	var states [][]*term
	number := func(state []*term) int {
		var key []byte
		for _, x := range state {
			key = fmt.Append(key, x.id, " ")
		}
		if _, known := numbers[string(key)]; !known {
			numbers[string(key)], states = len(states), append(states, state)
		}
		return numbers[string(key)]
	}
	for number(conjuncts(root)); len(a.States) < len(states) && t.fits(size); {
		ways := []way{{}}
		for _, x := range states[len(a.States)] {
			ways = t.both(ways, t.expand(x))
		}
		var out []Transition
		for _, w := range ways {
			out = append(
				out,
				Transition{Holds: w.holds, Fails: w.fails, Marks: ^w.putOff, To: number(essential(w.rest))},
			)
		}
		a.States, size = append(a.States, out), size+len(out)
	}
	a.All = 1<<max(len(t.marks), 1) - 1
	for _, out := range a.States {
		for i := range out {
			out[i].Marks &= a.All
		}
	}
	return a
}

func (t *tableau) fits(size int) bool {
	if t.err == nil && t.budget.Spent() {
		t.err = t.budget.Err()
	} else if t.err == nil && size > maxTransitions {
		t.err = ErrTooLarge
	}
	return t.err == nil
}

func conjuncts(x *term) []*term {
	switch x.op {
	case True:
		return nil
	case And:
		return union(conjuncts(x.x), conjuncts(x.y))
	}
	return []*term{x}
}

func union(a, b []*term) []*term {
	all := slices.Concat(a, b)
	slices.SortFunc(all, func(x, y *term) int { return x.id - y.id })
	return slices.Compact(all)
}

// essential drops the terms that a Release in the state brings back at once. That keeps []<>p to one state.
func essential(state []*term) []*term {
	var renewed []*term
	for _, x := range state {
		if x.op == Release {
			renewed = append(renewed, conjuncts(x.y)...)
		}
	}
	return slices.DeleteFunc(slices.Clone(state), func(x *term) bool { return slices.Contains(renewed, x) })
}

func (t *tableau) expand(x *term) []way {
	ways, known := t.ways[x]
	if known {
		return ways
	}
	switch x.op {
	case True:
		ways = []way{{}}
	case Prop:
		ways = []way{{holds: 1 << x.atom}}
	case Not:
		ways = []way{{fails: 1 << x.atom}}
	case Next:
		ways = []way{{rest: conjuncts(x.x)}}
	case And:
		ways = t.both(t.expand(x.x), t.expand(x.y))
	case Or:
		ways = slices.Concat(t.expand(x.x), t.expand(x.y))
	case Until:
		ways = slices.Concat(t.expand(x.y), t.both(t.expand(x.x), []way{{putOff: t.mark(x), rest: []*term{x}}}))
	case Release:
		ways = t.both(t.expand(x.y), slices.Concat(t.expand(x.x), []way{{rest: []*term{x}}}))
	}
	t.ways[x] = necessary(ways)
	return t.ways[x]
}

func (t *tableau) mark(until *term) Marks {
	if len(t.marks) == maxMarks {
		t.err = ErrTooLarge
		return 0
	}
	t.marks[until] = 1 << len(t.marks)
	return t.marks[until]
}

func (t *tableau) both(as, bs []way) []way {
	var ways []way
	for _, a := range as {
		if !t.fits(len(ways)) {
			return nil
		}
		for _, b := range bs {
			if holds, fails := a.holds|b.holds, a.fails|b.fails; holds&fails == 0 {
				ways = append(ways, way{holds, fails, a.putOff | b.putOff, union(a.rest, b.rest)})
			}
		}
	}
	return necessary(ways)
}

// necessary drops each way for which another asks less.
func necessary(ways []way) []way {
	return undominated(ways, func(a, b way) bool {
		return a.holds&^b.holds == 0 && a.fails&^b.fails == 0 && a.putOff&^b.putOff == 0 &&
			!slices.ContainsFunc(a.rest, func(x *term) bool { return !slices.Contains(b.rest, x) })
	})
}

// undominated keeps one of each set of best elements under a preorder.
// It is quadratic, so it leaves a long list as it is.
func undominated[T any](all []T, asGood func(a, b T) bool) []T {
	if len(all) > 2048 {
		return all
	}
	var best []T
	for _, x := range all {
		if !slices.ContainsFunc(best, func(b T) bool { return asGood(b, x) }) {
			best = append(slices.DeleteFunc(best, func(b T) bool { return asGood(x, b) }), x)
		}
	}
	return best
}
