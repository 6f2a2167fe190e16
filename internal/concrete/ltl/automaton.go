package ltl

import (
	"slices"

	"github.com/tenet/tenet/internal/base/scc"
)

// Marks is a set of acceptance conditions, a bit each.
type Marks uint64

// Automaton is a generalised Büchi automaton. It starts in state 0, and accepts
// a word on which it can take transitions with each of the marks All infinitely often.
type Automaton struct {
	States [][]Transition
	All    Marks // never empty
}

// Transition reads a letter in which the atoms of Holds are true and those of Fails are false.
type Transition struct {
	Holds, Fails Letter
	Marks        Marks
	To           int
}

// Reads reports whether t can be taken on l.
func (t Transition) Reads(l Letter) bool { return l&t.Holds == t.Holds && l&t.Fails == 0 }

// covers reports whether t reads all that u does and has all its marks.
func (t Transition) covers(u Transition) bool {
	return t.Holds&^u.Holds == 0 && t.Fails&^u.Fails == 0 && u.Marks&^t.Marks == 0
}

// AcceptsAll reports whether a state plainly accepts every word, so that a finite prefix decides.
func (a *Automaton) AcceptsAll(state int) bool {
	for _, t := range a.States[state] {
		if t == (Transition{Marks: a.All, To: state}) {
			return true
		}
	}
	return false
}

// Total reports whether the automaton can plainly follow every word to any length, accepted or not.
func (a *Automaton) Total() bool {
	return slices.ContainsFunc(a.States[0], func(t Transition) bool { return t.Holds|t.Fails == 0 && t.To == 0 })
}

// Finite reports whether every accepted word has a prefix that leads to a state which AcceptsAll.
// That is so for the negation of a safety formula.
func (a *Automaton) Finite() bool {
	finite := true
	a.components(anyTransition, func(states []int, marks Marks) {
		finite = finite && (marks != a.All || len(states) == 1 && a.AcceptsAll(states[0]))
	})
	return finite
}

// Recurrent tells for each state whether it lies on an accepting cycle.
func (a *Automaton) Recurrent() []bool {
	recurrent := make([]bool, len(a.States))
	a.components(anyTransition, func(states []int, marks Marks) {
		for _, s := range states {
			recurrent[s] = marks == a.All
		}
	})
	return recurrent
}

// AcceptsRepeated tells for each state whether it accepts l repeated for ever.
func (a *Automaton) AcceptsRepeated(l Letter) []bool {
	return a.useful(func(t Transition) bool { return t.Reads(l) })
}

func anyTransition(Transition) bool { return true }

// useful tells for each state whether the allowed transitions lead from it to an accepting cycle.
func (a *Automaton) useful(allowed func(Transition) bool) []bool {
	useful := make([]bool, len(a.States))
	a.components(allowed, func(states []int, marks Marks) {
		leads := marks == a.All
		for _, s := range states {
			for _, t := range a.States[s] {
				leads = leads || allowed(t) && useful[t.To]
			}
		}
		for _, s := range states {
			useful[s] = leads
		}
	})
	return useful
}

// components yields each strongly connected set of states, after those that it leads to, with the marks inside it.
func (a *Automaton) components(allowed func(Transition) bool, yield func(states []int, marks Marks)) {
	all, home := make([]int, len(a.States)), make([]int, len(a.States))
	for s := range all {
		all[s] = s
	}
	successors := func(s int) (to []int) {
		for _, t := range a.States[s] {
			if allowed(t) {
				to = append(to, t.To)
			}
		}
		return to
	}
	scc.Each(all, successors, func(states []int, _ bool) {
		for _, s := range states {
			home[s] = states[0] + 1
		}
		var marks Marks
		for _, s := range states {
			for _, t := range a.States[s] {
				if allowed(t) && home[t.To] == home[s] {
					marks |= t.Marks
				}
			}
		}
		yield(states, marks)
	})
}
