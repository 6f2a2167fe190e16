// Package engine is the contract between the methods of checking and their
// caller. An engine's "violated" is only a claim until its script is replayed.
package engine

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
)

// Task is a question for an engine: can a run of Program show one of Faults?
type Task struct {
	Program *core.Program
	Faults  core.Faults
	Input   *string // the program's input; nil if it is arbitrary
	Budget  *limit.Budget
	Workers int    // how many cores the engine may keep busy
	Solver  string // "z3" or "cvc5"
	Explain bool   // record the rounds of refinement

	Predicates []string              // with which refinement starts, in the source's syntax
	Line       func(core.Pos) string // the text of a line of the source; may be nil
	Watch      []*core.Assert        // of which the caller wants to know whether a run reaches them
	// BesideBMC says that bounded model checking is at work on the task too, so no other engine need start it.
	BesideBMC bool
}

// Answer is what an engine found.
type Answer struct {
	Verdict result.Verdict
	Script  *script.Script // of a violation
	Reason  string         // of unknown: why, what was covered and what to try
	// Unprovable is set if no invariant can verify the program, as when a run reaches
	// something that the symbolic engines do not model.
	Unprovable bool
	Notes      []string
	Stats      result.Stats
	Invariants []result.Invariant // of a proof, once the separate checker has confirmed them
	Rounds     []result.Round

	// Reached tells, of a proof, which of Task.Watch some run reaches. It is nil if the engine does not know.
	Reached map[*core.Assert]bool

	Abstraction []result.Statement
	// Method, if not empty, names the engines that really decided, where the one that was asked turned to another.
	Method string
}

// Unknown returns the Answer that decides nothing.
func Unknown(reason string) Answer { return Answer{Verdict: result.Unknown, Reason: reason} }
