package bmc

import (
	"container/heap"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/limit"
	"github.com/tenet/tenet/internal/smt"
	"github.com/tenet/tenet/internal/symbolic"
)

const (
	// loneRound is the cost of a round while no other thread can move, which multiplies nothing.
	loneRound = 8
	// mostJunctions bounds the work on one bound, as mostTerms does where little is symbolic.
	mostJunctions = 400_000
)

// interleaving unrolls a threaded program. Control is explicit and data is symbolic: there is
// one State for each junction, which says where every thread stands, and schedules that
// come to the same junction merge there. So the formula grows with the product of the
// threads' lengths, and not with the number of schedules.
type interleaving struct {
	*unrolling
	*courses
	agenda  agenda
	waiting map[string]*junction
	spins   *spinWatch
}

func (s *session) interleave(bound int) (*unrolling, error) {
	u := &unrolling{session: s, allowance: bound * fullRound}
	v := &interleaving{unrolling: u, courses: newCourses(s.enc), waiting: map[string]*junction{}, spins: newSpinWatch(s.enc)}
	v.put(control{threads: []thread{v.start(s.program.Main)}}, s.enc.Initial())
	for visited := 0; len(v.agenda) > 0; visited++ {
		if visited > mostJunctions || s.c.Size() > mostTerms {
			return nil, errTooLarge
		} else if s.task.Budget.Spent() {
			return nil, s.task.Budget.Err()
		}
		j := heap.Pop(&v.agenda).(*junction)
		delete(v.waiting, j.key)
		v.visit(j.control, s.enc.Merge(j.states...))
	}
	return u, nil
}

func (v *interleaving) put(at control, s *symbolic.State) {
	key := at.key()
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

// visit lets each thread move that matters: the one in a section, or else one whose next step no other can notice, or else all.
func (v *interleaving) visit(at control, s *symbolic.State) {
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
		if t := &at.threads[i]; !t.node.LoopHead && (v.independent(at, i) || v.surelyPasses(at, s, i)) {
			t.hurried = true
			v.move(at, s, i)
			return
		}
	}
	movers, stuck := v.unblocked(at, s, movers)
	if !stuck.IsFalse() && v.program.Faults[core.FaultDeadlock] {
		deadlocked := s.Clone()
		deadlocked.Assume(stuck)
		v.stops = append(v.stops, symbolic.Stop{State: deadlocked, Fault: core.FaultDeadlock})
	}
	if at.contended = len(movers) > 1; len(movers) > 0 {
		for i, share := range v.enc.Split(s, len(movers)) {
			chosen := at.clone()
			chosen.threads[movers[i]].hurried = false
			v.move(chosen, share, movers[i])
		}
	}
}

// surelyPasses reports whether a thread stands before a test that could end the run, but plainly holds.
func (v *interleaving) surelyPasses(at control, s *symbolic.State, i int) bool {
	edge := at.threads[i].node.Out[0]
	switch edge.Op.(type) {
	case *flow.Check, *flow.Assume:
		v.switchTo(at, s, i)
		trial := s.Unguarded()
		v.enc.Step(trial, edge)
		return trial.Guard().IsTrue() && len(v.touches(edge)) == 0
	}
	return false
}

// unblocked leaves out the threads that plainly cannot move, and says when none can.
func (v *interleaving) unblocked(at control, s *symbolic.State, threads []int) (_ []int, stuck *smt.Term) {
	stuck = v.c.Bool(len(threads) > 0)
	return slices.DeleteFunc(threads, func(i int) bool {
		n, waits := at.threads[i].node, v.c.False
		if _, begins := n.Out[0].Op.(*flow.Begin); begins {
			v.switchTo(at, s, i)
			waits = v.enc.Waits(s.Unguarded(), n, 0, func(*flow.Node) bool { return true }, at.ended(v.enc))
		}
		stuck = v.c.And(stuck, waits)
		return waits.IsTrue() && v.surelyBlocks(at, s, i)
	}), stuck
}

// surelyBlocks reports whether a thread's section comes straight to an Await that is false and not spurious, with no fault or race on the way.
func (v *interleaving) surelyBlocks(at control, s *symbolic.State, i int) bool {
	s, at.depth, at.elders = s.Unguarded(), 1, len(at.threads)
	for n := at.threads[i].node; len(n.Out) == 1 && !n.LoopHead; n = n.Out[0].To {
		edge := n.Out[0]
		if op, asks := edge.Op.(*flow.Finished); asks {
			v.enc.Assign(s, op.Dst, symbolic.Value{Term: at.ended(v.enc)(s, v.enc.Value(s, op.Thread).Term)})
		} else if symbolic.Interacts(n) || len(v.races(at, s, i, edge)) > 0 || len(v.enc.Step(s, edge)) > 0 {
			return false
		}
		if s.Dead() {
			return true
		}
	}
	return false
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
	v.stops = append(v.stops, v.races(at, s, i, n.Out[0])...)
	if n.LoopHead && !v.spins.passHead(s, i, head{n, at.depth}) {
		return
	}
	noteWrites := v.spins.watch(s, i, op)
	next := v.enc.Successors(s, n)
	v.stops = append(v.stops, next.Stops...)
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
		v.beyond = append(v.beyond, s.Guard())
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

// races returns the runs in which thread i's edge conflicts with an access before which another thread stands.
func (v *interleaving) races(at control, s *symbolic.State, i int, edge *flow.Edge) (stops []symbolic.Stop) {
	if !v.program.Faults[core.FaultRace] {
		return nil
	}
	for _, mine := range v.touches(edge) {
		for j, other := range at.threads {
			// Two plain accesses are tried one way round. A thread that this very section started has not come to its access.
			if other.ended() || j == i || at.depth == 0 && j > i || at.depth > 0 && j >= at.elders {
				continue
			}
			for _, theirs := range v.touches(other.node.Out[0]) {
				if !mine.MayConflict(theirs) {
					continue
				}
				racing := s.Clone()
				if racing.Assume(v.enc.Conflict(s, mine, theirs, at.frame(j))); !racing.Dead() {
					stops = append(stops, symbolic.Stop{State: racing, Edge: edge, Fault: core.FaultRace, Rival: symbolic.Taken{Edge: other.node.Out[0], Thread: j}})
				}
			}
		}
	}
	return stops
}
