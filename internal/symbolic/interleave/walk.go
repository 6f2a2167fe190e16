// Package interleave runs a threaded program symbolically over all its schedules.
//
// Control is explicit and data is symbolic. There is one State for each junction,
// which says where every thread stands, and schedules that come to the same junction
// merge there. So a formula grows with the product of the threads' lengths, and not
// with the number of schedules. Unroll follows the runs up to a bound, and Cut
// divides them into loop-free blocks, for which invariants can be sought.
package interleave

import (
	"container/heap"
	"errors"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// What a round of a loop, or a recursive call, costs. A bound of 1 pays for one full round.
const (
	fullRound = 8
	loneRound = 1 // no other thread can move, so it multiplies nothing
)

const (
	mostJunctions = 400_000
	mostTerms     = 3_000_000
	mostFrames    = 20_000
)

// ErrTooLarge says that there are too many ways in which the threads can stand.
var ErrTooLarge = errors.New("the threads have too many combinations of places")

// Runs is what can happen within a bound.
type Runs struct {
	Stops  []symbolic.Stop
	Beyond []*smt.Term // the guards of the runs that go past it
}

// interleaving is one walk over junctions.
type interleaving struct {
	*courses
	Runs
	enc       *symbolic.Encoder
	c         *smt.Context
	program   *flow.Program
	allowance int
	agenda    agenda
	waiting   map[string]*junction
	spins     *spinWatch // nil if no round is dropped
	// cut, if not nil, takes the runs that come to a choice of thread or have gone round a loop.
	cut func(control, *symbolic.State)
}

func newInterleaving(c *courses, bound int) *interleaving {
	enc := c.encoder
	return &interleaving{
		courses: c, enc: enc, c: enc.Terms, program: enc.Program,
		allowance: bound * fullRound, waiting: map[string]*junction{},
	}
}

// Unroll follows every run until some thread has gone round a loop more often than a bound.
func Unroll(enc *symbolic.Encoder, bound int, budget *limit.Budget) (Runs, error) {
	v := newInterleaving(newCourses(enc), bound)
	v.spins = newSpinWatch(enc)
	err := v.walk(v.first(), enc.Initial(), budget)
	return v.Runs, err
}

func (v *interleaving) walk(from control, s *symbolic.State, budget *limit.Budget) error {
	v.visit(from.clone(), s, false)
	for visited := 0; len(v.agenda) > 0; visited++ {
		if visited > mostJunctions || v.c.Size() > mostTerms {
			return ErrTooLarge
		} else if budget.Spent() {
			return budget.Err()
		}
		j := heap.Pop(&v.agenda).(*junction)
		delete(v.waiting, j.key)
		v.visit(j.control, v.enc.Merge(j.states...), v.cut != nil)
	}
	return nil
}

func (v *interleaving) put(at control, s *symbolic.State) {
	key := v.key(at, s)
	j := v.waiting[key]
	if j == nil {
		j = &junction{control: at, key: key, progress: at.progress()}
		v.waiting[key] = j
		heap.Push(&v.agenda, j)
	}
	for i, t := range at.threads {
		j.threads[i].spent = max(j.threads[i].spent, t.spent)
		j.threads[i].hurried = j.threads[i].hurried || t.hurried
	}
	j.states = append(j.states, s)
}

// visit lets each thread move that matters: the one in a section, or else one whose next
// step no other can notice, or else all.
func (v *interleaving) visit(at control, s *symbolic.State, mayCut bool) {
	if mayCut && slices.ContainsFunc(at.threads, func(t thread) bool { return t.turns > 0 }) {
		v.cut(at, s)
		return
	}
	if at.depth > 0 {
		v.move(at, s, at.inside)
		return
	}
	var movers []int
	for i, t := range at.threads {
		if t.ended() {
			continue
		}
		// A loop must not keep the others out for ever.
		if yields := t.node.LoopHead && t.hurried; !yields && !v.visible(t.node) {
			v.move(at, s, i)
			return
		}
		movers = append(movers, i)
	}
	for _, i := range movers {
		if t := &at.threads[i]; !t.node.LoopHead && v.mayGoFirst(at, s, i) {
			t.hurried, at.contended = true, false
			v.move(at, s, i)
			return
		}
	}
	movers, stuck := v.unblocked(at, s, movers)
	if mayCut && len(movers) > 1 {
		v.cut(at, s)
		return
	}
	if !stuck.IsFalse() && v.program.Faults[core.FaultDeadlock] {
		deadlocked := s.Clone()
		deadlocked.Assume(stuck)
		v.Stops = append(v.Stops, symbolic.Stop{State: deadlocked, Fault: core.FaultDeadlock})
	}
	if at.contended = len(movers) > 1; len(movers) > 0 {
		for i, share := range v.enc.Split(s, len(movers)) {
			chosen := at.clone()
			chosen.threads[movers[i]].hurried = false
			v.move(chosen, share, movers[i])
		}
	}
}

func (v *interleaving) switchTo(at control, s *symbolic.State, i int) {
	s.Frame = at.frame(i)
	s.Set(v.enc.Self, identity(v.enc, i))
}

// identity returns the core.Thread of the thread that was started i-th.
func identity(enc *symbolic.Encoder, i int) *smt.Term {
	return enc.Constant(core.Thread, core.Int(int64(i)+1))
}

// move takes the edges out of one thread's node.
func (v *interleaving) move(at control, s *symbolic.State, i int) {
	v.switchTo(at, s, i)
	n := at.threads[i].node
	op := n.Out[0].Op
	v.Stops = append(v.Stops, v.races(at, s, i, n.Out[0])...)
	if n.LoopHead && !v.passHead(at, s, i) {
		return
	}
	noteWrites := v.spins.watch(s, i, op)
	next := v.enc.Successors(s, n)
	v.Stops = append(v.Stops, next.Stops...)
	for _, exit := range next.Exits {
		noteWrites(exit.State)
		after := at.clone()
		if after.depth == 0 {
			after.elders = len(at.threads)
		}
		after.inside, after.depth = i, symbolic.Nesting(op, at.depth)
		if v.arrive(&after, exit, i, op) {
			v.put(after, exit.State)
		}
	}
}

// passHead takes a thread past the head of a loop, and reports whether any run goes on.
func (v *interleaving) passHead(at control, s *symbolic.State, i int) bool {
	if v.spins == nil {
		v.doubtHang(at, s, i, v.c.True)
		return true
	}
	// A spin that does not repeat itself exactly goes past the bound, so it needs no Stop.
	repeats := v.spins.repeats(s, i, head{at.threads[i].node, at.depth})
	v.doubtHang(at, s, i, repeats)
	s.Assume(v.c.Not(repeats))
	return !s.Dead()
}

// arrive gives an operation the effect that the Encoder leaves to us, and reports whether the run goes on.
func (v *interleaving) arrive(at *control, exit symbolic.Exit, i int, op flow.Op) bool {
	s, t, cost := exit.State, &at.threads[i], fullRound
	if !at.contended {
		cost = loneRound
	}
	switch op := op.(type) {
	case *flow.Call:
		args := v.enc.Values(s, op.Args)
		v.enc.Prune(s, exit.Node)
		if t.call(op.Func); op.Func.Recursive {
			t.spent += cost
		}
		s.Frame = at.frame(i)
		v.enc.Pass(s, op.Func.Params, args)
	case *flow.Return:
		values := v.enc.Values(s, op.Values)
		v.enc.Prune(s, exit.Node)
		call := t.leave()
		s.Frame = at.frame(i)
		v.enc.Pass(s, call.Op.(*flow.Call).Dsts, values)
		v.advance(t, call.To, cost)
	case *flow.Exit:
		v.enc.Prune(s, exit.Node)
		*t, at.depth = thread{}, 0
		return op.Thread
	case *flow.Spawn:
		v.advance(t, exit.Node, cost)
		v.spawn(at, s, op)
	case *flow.Finished:
		v.enc.Assign(s, op.Dst, symbolic.Value{Term: at.ended(v.enc)(s, v.enc.Value(s, op.Thread).Term)})
		v.advance(t, exit.Node, cost)
	default:
		v.advance(t, exit.Node, cost)
	}
	if t = &at.threads[i]; t.spent > v.allowance || t.depth() >= mostFrames || len(at.threads) > limit.Threads {
		v.Beyond = append(v.Beyond, s.Guard())
		return false
	}
	if at.depth == 0 {
		v.enc.Prune(s, t.node)
	}
	return len(t.node.Out) > 0
}

func (v *interleaving) spawn(at *control, s *symbolic.State, op *flow.Spawn) {
	args, parent, child := v.enc.Values(s, op.Args), s.Frame, len(at.threads)
	v.enc.Assign(s, op.Dst, symbolic.Value{Term: identity(v.enc, child)})
	at.threads = append(at.threads, v.start(op.Func))
	s.Frame = at.frame(child)
	v.enc.Pass(s, op.Func.Params, args)
	s.Frame = parent
}
