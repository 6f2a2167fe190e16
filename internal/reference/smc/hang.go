package smc

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
)

// The machine confirms a hang by letting the threads take turns. None may end, fault or change shared data,
// and the configuration must come back. Taking and releasing a mutex is no change.

const (
	// maxSweeps is how many turns each thread gets. A configuration that has not come back by then is taken
	// to differ only in a variable that nothing depends on, such as a count of the attempts.
	maxSweeps = 1 << 9
	// maxTurn is how many steps a turn has at most.
	maxTurn = 1 << 14
	// maxSights is how many values the report gives for one thread.
	maxSights = 3
	// lateChanges is after how many changes past the script a thread is taken to be on its way to block.
	lateChanges = 8
)

var errChanges = errors.New("goes on changing")

// spinner is what is known of one thread in a hang.
type spinner struct {
	blocked *result.Wait // while it cannot move
	loop    core.Node    // the outermost that it goes round: a Loop or a Goto
	depth   [2]int       // of that: frames, and items of control
	where   result.Actor
	sights  []string // the shared values that it reads
	holders []int    // of the mutexes that it finds taken
}

// hang checks that no thread can do more than wait or go round a loop, and describes each.
//
// A script may stop a little early: an engine need not know of writes that nothing reads, nor store
// the state in which a thread blocks. So the run goes on past the first few changes.
func (r replayer) hang() (*result.Violation, error) {
	for changes := 1; ; changes++ {
		if err := r.closeSection(nil); err != nil {
			return nil, err
		}
		spinners, busy, err := replayer{r.clone()}.takeTurns()
		if err == nil {
			return describeHang(spinners)
		}
		if !errors.Is(err, errChanges) || changes > lateChanges*len(r.threads) {
			return nil, err
		}
		if _, _, _ = r.takeTurns(); changes%lateChanges == 0 { // it comes to the same change
			r.runUntilBlocked(r.threads[busy])
		}
	}
}

// takeTurns lets the threads move until the configuration comes back. If it fails, it says in whose turn.
func (r replayer) takeTurns() (spinners []spinner, busy int, err error) {
	spinners = make([]spinner, len(r.threads))
	shared, seen := r.sharedObjects(), map[string]bool{}
	for key := r.key(); !seen[key] && len(seen) < maxSweeps; key = r.key() {
		seen[key] = true
		for id := range spinners {
			if err := r.spin(r.threads[id], &spinners[id], shared); err != nil {
				return nil, id, err
			}
		}
	}
	return spinners, 0, nil
}

// runUntilBlocked runs t alone, for a bounded time.
func (r replayer) runUntilBlocked(t *thread) {
	for steps := 0; steps < maxTurn*maxSweeps && r.halted(t) == nil && r.obstacle(t) == nil; steps++ {
		r.accesses = r.accesses[:0]
		r.step(t, r.toward(t.top(), nil))
	}
}

// sharedObjects returns those that can be reached from the globals, or from two threads.
func (m *machine) sharedObjects() map[*object]bool {
	shared, reached := map[*object]bool{}, map[*object]bool{}
	for _, t := range m.threads {
		alone := *m
		alone.threads = []*thread{t}
		for o := range alone.encode(nil) {
			shared[o], reached[o] = reached[o], true
		}
	}
	none := *m
	none.threads = nil
	for o := range none.encode(nil) {
		shared[o] = true
	}
	return shared
}

// spin gives a thread a turn: until it blocks, takes or releases a mutex,
// or has looked at shared data and ends a round of a loop.
func (r replayer) spin(t *thread, s *spinner, shared map[*object]bool) error {
	looked, locked := false, false
	for steps := 0; !t.finished() && (t.sections > 0 || !locked && steps < maxTurn); steps++ {
		if err := r.halted(t); err != nil {
			return err
		}
		if s.blocked = r.obstacle(t); s.blocked != nil {
			return nil
		}
		next := r.toward(t.top(), nil)
		if loop := next.loopAhead(); loop != nil && t.sections == 0 {
			if s.goesRound(r.machine, t, next, loop); looked {
				return nil
			}
		}
		before := r.snapshot(next, shared)
		r.accesses = r.accesses[:0]
		if r.step(t, next); r.end != nil || t.finished() || len(r.threads) > before.threads {
			return fmt.Errorf("thread %d does not go round its loop for ever", t.id)
		}
		for _, a := range r.accesses {
			switch {
			case !a.write && (shared[a.object] || a.atomic && !a.object.isLocal()):
				looked = true
				s.sees(r.machine, t, a)
			case !a.write || !shared[a.object]:
			case a.atomic && a.typ == core.Thread:
				locked = true
			case !sameContents(before.held[a.object], r.store[a.object]):
				return fmt.Errorf("thread %d %w %s", t.id, errChanges, a.name())
			}
		}
	}
	return nil
}

func (o *object) isLocal() bool { return o.variable != nil && o.variable.Storage == core.Local }

// snapshot is what a step may change.
type snapshot struct {
	threads int
	held    map[*object]*contents
}

// snapshot keeps the contents of the shared objects that the next step of s may write, which are among its values.
func (m *machine) snapshot(s *strand, shared map[*object]bool) snapshot {
	before := snapshot{threads: len(m.threads)}
	for _, v := range s.values {
		if held := m.store[v.object]; held != nil && shared[v.object] {
			if before.held == nil {
				before.held = map[*object]*contents{}
			}
			held.shared, before.held[v.object] = true, held
		}
	}
	return before
}

func sameContents(a, b *contents) bool {
	if a == nil || b == nil || !slices.Equal(a.bytes, b.bytes) {
		return false
	}
	for offset := range a.cells {
		x, whole := a.cellAt(offset)
		y, _ := b.cellAt(offset)
		if whole && (x.object != y.object || x.fn != y.fn || x.number.Cmp(y.number) != 0) {
			return false
		}
	}
	return true
}

// loopAhead returns the Loop whose round the next step of s ends, or the Goto that it begins, or nil.
func (s *strand) loopAhead() core.Node {
	if s.children != nil {
		return nil
	}
	if it := s.peek(); it.op == opNext || it.op == opRun && isGoto(it.node) {
		return it.node
	}
	return nil
}

// goesRound notes a round of a loop, and keeps it if it lies outside those so far.
func (s *spinner) goesRound(m *machine, t *thread, at *strand, loop core.Node) {
	depth := [2]int{len(t.frames), len(at.control)}
	if isGoto(loop) && s.loop != nil && !isGoto(s.loop) && depth[0] == s.depth[0] {
		return // it may be a jump within the Loop
	}
	if s.loop != nil && slices.Compare(depth[:], s.depth[:]) >= 0 {
		return
	}
	s.loop, s.depth, s.where = loop, depth, m.actor(t, t.at, t.in)
	if fn := t.top().fn; fn != nil && !fn.Library && loop.At().Line > 0 {
		s.where = m.actor(t, loop.At(), fn)
	}
}

// sees notes the value that a read of shared data has found.
func (s *spinner) sees(m *machine, t *thread, a access) {
	if a.typ == nil || a.object.variable != nil && a.object.variable.ReadOnly {
		return
	}
	v, _ := m.store[a.object].get(a.offset, a.typ)
	sight := a.name() + " is " + v.text()
	if a.typ == core.Thread {
		holder := int(bounded(v.number)) - 1
		if holder < 0 || holder == t.id || slices.Contains(s.holders, holder) {
			return
		}
		s.holders, sight = append(s.holders, holder), a.name()+" is taken"
	}
	if !slices.Contains(s.sights, sight) {
		s.sights = append(s.sights, sight)
	}
}

func describeHang(spinners []spinner) (*result.Violation, error) {
	v := &result.Violation{Kind: string(core.FaultHang)}
	spinning := 0
	for _, s := range spinners {
		switch {
		case s.loop != nil && len(s.sights) > 0:
			// What decides is mostly read last, after the pointers that lead to it.
			sights := strings.Join(s.sights[max(0, len(s.sights)-maxSights):], " and ")
			v.Waits = append(
				v.Waits,
				result.Wait{Actor: s.where, What: "leave this loop, but " + sights, For: s.holders},
			)
			if spinning++; spinning == 1 || isEndless(spinners[v.Thread].loop) {
				v.Location, v.Thread = s.where.Location, s.where.Thread
				v.Message = fmt.Sprintf(
					"hang: thread %d spins for ever, since %s and no thread will change that",
					v.Thread,
					sights,
				)
			}
		case s.blocked != nil:
			v.Waits = append(v.Waits, *s.blocked)
		case s.loop != nil:
			v.Waits = append(v.Waits, result.Wait{Actor: s.where, What: "leave this loop, which reads nothing shared"})
		}
	}
	if spinning == 0 {
		return nil, errors.New("no thread goes round a loop that reads shared data")
	}
	return v, nil
}

// isEndless reports whether a loop has no test of its own, which makes it the less likely to be the one that waits.
func isEndless(loop core.Node) bool {
	l, ok := loop.(*core.Loop)
	if !ok {
		return false
	}
	_, constant := l.Cond.(*core.Const)
	return l.Cond == nil || constant
}
