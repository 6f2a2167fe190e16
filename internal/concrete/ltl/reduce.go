package ltl

import "slices"

// maxSimulated bounds the transitions of an automaton that is reduced by simulation, which is quadratic in them.
const maxSimulated = 6000

// reduced returns an automaton for the same words without useless states, with
// states that simulate each other merged, and without transitions that another outdoes.
func (a *Automaton) reduced() *Automaton {
	useful := a.useful(anyTransition)
	a = a.rebuilt(func(out []Transition) []Transition {
		return slices.DeleteFunc(out, func(t Transition) bool { return !useful[t.To] })
	})
	a.clearIdleMarks()
	size := 0
	for _, out := range a.States {
		size += len(out)
	}
	if size > maxSimulated {
		return a
	}
	simulates := a.simulation()
	return a.rebuilt(func(out []Transition) []Transition {
		for i, t := range out {
			for s := t.To; s >= 0; s-- {
				if simulates[s][t.To] && simulates[t.To][s] {
					out[i].To = s
				}
			}
		}
		return undominated(out, func(t, u Transition) bool { return t.covers(u) && simulates[t.To][u.To] })
	})
}

// clearIdleMarks removes the marks of states that lie on no accepting cycle, which lets more states simulate them.
func (a *Automaton) clearIdleMarks() {
	a.components(anyTransition, func(states []int, marks Marks) {
		for _, s := range states {
			for i := range a.States[s] {
				if marks != a.All {
					a.States[s][i].Marks = 0
				}
			}
		}
	})
}

// simulation returns the greatest relation in which s simulates r if it can match each of r's transitions.
func (a *Automaton) simulation() [][]bool {
	simulates := make([][]bool, len(a.States))
	for s := range simulates {
		simulates[s] = slices.Repeat([]bool{true}, len(a.States))
	}
	for changed := true; changed; {
		changed = false
		for s, out := range a.States {
			unmatched := func(u Transition) bool {
				return !slices.ContainsFunc(
					out,
					func(t Transition) bool { return t.covers(u) && simulates[t.To][u.To] },
				)
			}
			for r := range a.States {
				if s != r && simulates[s][r] && slices.ContainsFunc(a.States[r], unmatched) {
					simulates[s][r], changed = false, true
				}
			}
		}
	}
	return simulates
}

// rebuilt returns the part of a that is reachable once edit has changed each state's transitions.
func (a *Automaton) rebuilt(edit func([]Transition) []Transition) *Automaton {
	b, old, numbers := &Automaton{All: a.All}, []int{0}, map[int]int{0: 0}
	for len(b.States) < len(old) {
		out := edit(slices.Clone(a.States[old[len(b.States)]]))
		for i, t := range out {
			if _, known := numbers[t.To]; !known {
				numbers[t.To], old = len(old), append(old, t.To)
			}
			out[i].To = numbers[t.To]
		}
		b.States = append(b.States, out)
	}
	return b
}
