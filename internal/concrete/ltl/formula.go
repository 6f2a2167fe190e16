// Package ltl reads temporal formulas and turns them into automata.
//
// A formula is parsed to a tree, rewritten to a simplified negation normal
// form, expanded by a tableau into a generalised Büchi automaton with marks on
// its transitions, and reduced by simulation. Holds evaluates the tree directly
// and shares nothing with that path, so it can confirm what the automaton finds.
package ltl

import (
	"strings"

	"github.com/tenet/tenet/core"
)

// Op is a connective.
type Op uint8

// The connectives. Those from Not to Eventually have X alone; the later ones have Y too.
const (
	True Op = iota
	False
	Prop
	Not
	Next
	Always
	Eventually
	And
	Or
	Implies
	Iff
	Until
	WeakUntil
	Release
)

// Formula is a tree of connectives over numbered atoms.
type Formula struct {
	Op   Op
	Atom int // of a Prop
	X, Y *Formula
	Text string // as the user wrote it; may be empty
}

// Atom is a condition on a position of a run.
type Atom struct {
	Text  string
	Pos   core.Pos
	X     core.Expr // over the globals; nil for a label
	Label string
}

// Letter is the truth of the atoms at one position, a bit each.
type Letter uint64

// maxAtoms is what a Letter holds.
const maxAtoms = 64

// Has reports whether an atom is true.
func (l Letter) Has(atom int) bool { return l>>atom&1 != 0 }

// Word returns the letters for the truth of the atoms at some positions.
func Word(positions [][]bool) []Letter {
	word := make([]Letter, len(positions))
	for i, atoms := range positions {
		for atom, holds := range atoms {
			if holds {
				word[i] |= 1 << atom
			}
		}
	}
	return word
}

// Uses reports whether op occurs in f.
func (f *Formula) Uses(op Op) bool { return f != nil && (f.Op == op || f.X.Uses(op) || f.Y.Uses(op)) }

// Premise is the left side of an implication. If Never holds, the implication says nothing.
type Premise struct {
	Text  string
	Never *Formula
}

// Premises returns those of the implications that f asserts.
func (f *Formula) Premises() []Premise { return f.premises(false) }

// premises is told whether f may be asked of later positions than the first.
func (f *Formula) premises(later bool) []Premise {
	switch {
	case f == nil || f.Op == Not || f.Op == Iff:
		return nil
	case f.Op == Implies:
		never := &Formula{Op: Not, X: f.X}
		if later {
			never = &Formula{Op: Always, X: never}
		}
		return append([]Premise{{strings.Join(strings.Fields(f.X.Text), " "), never}}, f.Y.premises(later)...)
	}
	later = later || f.Op != And && f.Op != Or
	return append(f.X.premises(later), f.Y.premises(later)...)
}
