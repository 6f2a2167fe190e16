package smc

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
)

// Atom is a condition of a temporal formula: an expression over the globals, or else a label.
type Atom struct {
	Text  string
	X     core.Expr
	Label string
}

// Lasso is an endless run as a formula sees it: the truth of each atom at each position.
type Lasso struct {
	Prefix [][]bool
	// Loop repeats for ever. It is empty only where the script gave a prefix alone.
	Loop [][]bool
	// Starved names the unfinished threads that take no step in the loop.
	Starved []string
	// Fair is set unless one of them stays able to move.
	Fair bool
}

// maxTurns is how often a loop may go round before the whole configuration, dead variables included, must repeat.
const maxTurns = 64

func (r replayer) lasso(s *script.Script) (*Lasso, error) {
	w, loop := r.journal.watcher, s.Events[:0]
	prefix := s.Events
	if 0 <= s.Loop && s.Loop < len(s.Events) {
		prefix, loop = s.Events[:s.Loop], s.Events[s.Loop:]
	}
	if err := r.follow(prefix); err != nil && (r.end == nil || r.end.how != exited || len(loop) > 0) {
		return nil, err
	}
	if len(w.word) == 0 {
		return nil, errors.New("the run ends before it starts")
	}
	if s.Loop < 0 {
		return &Lasso{Prefix: w.word, Fair: true}, nil
	}
	lasso := &Lasso{Prefix: w.word, Fair: true}
	r.journal.looping = true
	if err := r.checkFairness(loop, lasso); err != nil {
		return nil, err
	}
	shown := len(r.journal.entries)
	r.journal.cut()
	turnEnds := map[string]int{}
	for range maxTurns {
		key := r.key()
		if start, seen := turnEnds[key]; seen {
			if lasso.Prefix, lasso.Loop = w.word[:start], w.word[start:]; len(lasso.Loop) == 0 {
				lasso.Loop = w.word[start-1:]
			}
			r.journal.entries = r.journal.entries[:min(shown, len(r.journal.entries))]
			return lasso, nil
		}
		turnEnds[key] = len(w.word)
		if err := r.follow(loop); err != nil && len(loop) > 0 {
			return nil, err
		}
	}
	return nil, errors.New("the loop does not come back to its start")
}

// checkFairness goes once round the loop, and sees whether each thread that
// has no part in it is at some time unable to move.
func (r replayer) checkFairness(loop []script.Event, lasso *Lasso) error {
	var idle []*thread
	for _, t := range r.threads {
		if r.end == nil && !t.finished() &&
			!slices.ContainsFunc(loop, func(e script.Event) bool { return e.Thread == t.id }) {
			idle = append(idle, t)
		}
	}
	waiting, anyRests := slices.Clone(idle), false
	for i := 0; ; i++ {
		waiting = slices.DeleteFunc(waiting, func(t *thread) bool {
			rests, spins := r.rests(t)
			if spins {
				idle, anyRests = slices.DeleteFunc(idle, func(other *thread) bool { return other == t }), true
			}
			return rests || spins
		})
		if i == len(loop) {
			break
		}
		if err := r.perform(loop[i]); err != nil {
			return err
		}
	}
	for _, t := range idle {
		lasso.Starved = append(lasso.Starved, fmt.Sprintf("thread %d (%s)", t.id, t.displayName()))
	}
	if lasso.Fair = len(waiting) == 0; len(loop) == 0 && !lasso.Fair && !anyRests {
		return errors.New("the run can go on, but the script does not")
	}
	return nil
}

// writesBeyondLocals leaves out locals whose address is taken, since a call
// into a header takes that of nearly every argument.
func writesBeyondLocals(a access) bool {
	return a.write && (a.object.variable == nil || a.object.variable.Storage != core.Local)
}

// rests tries t alone, and tells whether it blocks, or runs for ever, before it does what another thread could notice.
func (r replayer) rests(t *thread) (blocks, spins bool) {
	trial := replayer{r.clone()}
	if trial.closeSection(nil) != nil {
		return false, false
	}
	t = trial.threads[t.id]
	seen := map[string]bool{}
	for steps := 0; steps < 1<<20 && trial.halted(t) == nil; steps++ {
		if trial.obstacle(t) != nil {
			return true, false
		}
		s := trial.toward(t.top(), nil)
		if s.children == nil && (s.peek().op == opTest || s.peek().op == opJump) {
			key := trial.key()
			if seen[key] {
				return false, true
			}
			seen[key] = true
		}
		trial.accesses = nil
		trial.step(t, s)
		if r.journal.watcher.labels(t.label) && t.label != "" ||
			slices.ContainsFunc(trial.accesses, writesBeyondLocals) {
			break
		}
	}
	return false, false
}
