package encode

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const (
	mostSingles = 6   // threads that are told apart
	mostPlaces  = 200 // the clauses grow with the square of this
)

// interleaver checks each thread against its context, which is what any other thread may do.
//
// The context is the shared variables and, for each place, the number of threads
// that stand there, so one proof covers any number of them. One predicate holds of
// the context at all times. A place with live locals has its own, a station, which relates
// them to the context and must survive every step of another thread. Of two threads' locals
// only a few are related (pairs.go), so the clauses are an abstraction.
//
// Under Options.Local every place has a station, which leaves out the numbers at places. That is the method of Owicki
// and Gries, with the numbers as auxiliary variables: they show which two threads cannot be at their places at once.
type interleaver struct {
	*Problem
	roles     []*role
	singles   int64                // how many roles are single threads
	started   map[*flow.Edge]*role // by Spawn
	places    []*place
	context   []*smt.Term
	numbering numbering
	always    *clause.Pred
	pairs     map[pair]*clause.Pred
	fused     map[*flow.Var]bool
	local     bool // as in Options
	tallies   []*tally
}

// role is one thread, or any number that run one function.
type role struct {
	*outline
	f      *flow.Func
	id     int64     // the core.Thread of a single thread, up to renaming; 0 if there may be many
	done   *smt.Term // the slot that says that a single thread has ended
	named  bool      // there may be many, and each keeps its core.Thread as a local
	places map[*flow.Node]*place
	// begun and ended are slots that count the threads that have done so; nil unless their number is limited.
	begun, ended *smt.Term
}

// place is a node at which a role's step begins.
type place struct {
	role    *role
	node    *flow.Node
	count   *smt.Term // the slot that counts its threads; nil before any is started
	locals  []*smt.Term
	numbers []*smt.Term // the locals that are related to those of other threads
	pred    *clause.Pred
}

func (p *Problem) contexts(options Options) error {
	p.Exact = false
	dropIrrelevant(p.enc)
	t := &interleaver{
		Problem: p, context: slices.Clone(p.enc.Shared()),
		started: map[*flow.Edge]*role{}, pairs: map[pair]*clause.Pred{}, local: options.Local,
	}
	if err := t.cast(options); err != nil {
		return err
	}
	if len(t.places) > mostPlaces {
		return errors.New("the threads have too many steps for this engine; try --engine explicit")
	}
	t.declare()
	t.forbidRaces()
	if p.enc.Program.Faults[core.FaultDeadlock] {
		t.forbidDeadlocks()
	}
	if p.enc.Program.Faults[core.FaultHang] {
		t.forbidHangs()
	}
	s := p.enc.Initial()
	t.countNobody(s)
	t.derive(nil, s, t.places[0].pred)
	for _, from := range t.places {
		if !p.budget.Spent() {
			t.stepFrom(from)
		}
	}
	t.Slice(func(slot *smt.Term) bool {
		return slices.ContainsFunc(t.roles, func(r *role) bool { return slot == r.begun || slot == r.ended })
	})
	return nil
}

// countNobody makes a state one in which no thread has been started.
func (t *interleaver) countNobody(s *symbolic.State) {
	for _, slot := range t.context[len(t.enc.Shared()):] {
		s.Set(slot, t.Context.Zero(slot.Sort))
	}
}

func (t *interleaver) addPlaces(r *role) {
	r.places = map[*flow.Node]*place{}
	for _, n := range r.f.Nodes {
		if len(n.Out) == 0 || n.ID > 0 && !r.starts[n.ID] {
			continue
		}
		at := &place{role: r, node: n, locals: t.enc.Locals(n, 0)}
		if r.named {
			at.locals = append(at.locals, t.enc.Self)
		}
		if !r.alone[n.ID] {
			at.count = t.counter(fmt.Sprintf("threads_at(%d.%d)", n.Out[0].Pos.Line, len(t.places)), r.id != 0)
			t.Counts[at.count] = true
		}
		r.places[n], t.places = at, append(t.places, at)
	}
}

// counter adds to the context a slot that counts threads.
func (t *interleaver) counter(name string, single bool) *smt.Term {
	counts := smt.Interval{Lo: big.NewInt(0)}
	if single {
		counts.Hi = big.NewInt(1)
	}
	slot := t.Context.Ranged("threads", counts)
	t.names[slot], t.context = name, append(t.context, slot)
	return slot
}

// exposed reports whether other threads can move while one stands here.
func (p *place) exposed() bool { return p.count != nil && p.role.depth[p.node.ID] == 0 }

func (t *interleaver) declare() {
	c := t.Context
	var hints []*smt.Term
	for _, slot := range t.enc.Shared() {
		if v := t.enc.Owner(slot); v != nil && v.Type == core.Thread { // whether a mutex is held
			hints = append(hints, c.Ite(c.Eq(slot, c.Int64(0)), c.Int64(0), c.Int64(1)))
		}
	}
	t.declarePairs()
	var stretches []*smt.Term
	if len(t.pairs) > 0 {
		stretches = t.tallyStretches()
		hints = append(hints, stretches...)
	}
	t.tallyStarts()
	t.always = t.Declare(
		clause.Pred{Kind: clause.Shared, Params: t.context, Pos: t.enc.Program.Core.Main.Pos, Hints: hints},
	)
	seen := t.context
	if t.local {
		seen = slices.DeleteFunc(slices.Clone(seen), func(slot *smt.Term) bool { return t.Counts[slot] })
	}
	for _, at := range t.places {
		if at.pred = t.always; t.local || len(at.locals) > 0 || !at.exposed() {
			pred := t.at(clause.Station, at.node)
			pred.Params = slices.Concat(at.locals, seen)
			pred.Hints = slices.Concat(hints, t.distances(at, stretches))
			at.pred = t.Declare(pred)
			t.wheres[at.pred] = fmt.Sprintf("at_line(%d)", pred.Pos.Line)
		}
	}
}

// known returns the premises about a thread at a place.
func (t *interleaver) known(at *place) []clause.App {
	if t.local && at.count != nil {
		return []clause.App{at.pred.Self(), t.always.Self()}
	}
	return []clause.App{at.pred.Self()}
}

// identity returns the core.Thread of some thread of a role.
func (t *interleaver) identity(r *role) *smt.Term {
	if r.id != 0 {
		return t.Context.Int64(r.id)
	}
	return t.Context.Ranged("thread", smt.Interval{Lo: big.NewInt(t.singles + 1), Hi: t.enc.Self.Bounds().Hi})
}

// move changes the number of threads at a place, which may be nil, by one.
func (t *interleaver) move(s *symbolic.State, at *place, change int64) {
	c := t.Context
	if at == nil || at.count == nil {
		return
	}
	if at.role.id != 0 {
		s.Set(at.count, c.Int64(max(change, 0)))
	} else {
		t.add(s, at.count, change)
	}
	for _, sum := range t.tallies {
		if sum.places[at] {
			t.add(s, sum.slot, change)
		}
	}
}

func (t *interleaver) occupied(at *place, by int64) *smt.Term {
	return t.Context.Le(t.Context.Int64(by), at.count)
}

// nowhereElse says that a single thread stands at no place but one. No equality says so once the thread may have ended.
func (t *interleaver) nowhereElse(at *place) *smt.Term {
	var vacant []*smt.Term
	for _, other := range t.places {
		if at.role.id != 0 && other.role == at.role && other != at && other.count != nil {
			vacant = append(vacant, t.Context.Not(t.occupied(other, 1)))
		}
	}
	return t.Context.And(vacant...)
}

// stepFrom adds the clauses for a step of a thread at a place: for itself, for the context and for those who stand by.
func (t *interleaver) stepFrom(from *place) {
	s, body := t.enc.Any(), t.known(from)
	if !from.role.named {
		s.Set(t.enc.Self, t.identity(from.role))
	}
	if from.count != nil {
		s.Assume(t.occupied(from, 1))
		s.Assume(t.tallied(from))
		s.Assume(t.nowhereElse(from))
	} else { // a place that does not see the counts must be told that they are zero
		t.countNobody(s)
	}
	t.move(s, from, -1)
	after := t.enc.Merge(t.run(from, s, from.node)...)
	if after == nil {
		return
	}
	t.derive(body, after, t.always)
	for _, other := range t.places {
		if mayStandBy(other, from) && other.pred != t.always {
			t.disturb(other, from, after)
		}
	}
}

// disturb says that what holds at a place survives another thread's step.
func (t *interleaver) disturb(other, from *place, after *symbolic.State) {
	_, premises, present := t.bystander(other, from)
	then := apply(other.pred, after)
	copy(then.Args, premises[0].Args[:len(other.locals)])
	if !slices.Equal(then.Args, premises[0].Args) {
		t.Add(clause.Clause{Body: premises, Guard: t.Context.And(after.Guard(), present), Head: &then, Aside: true})
	}
}

// run takes a thread from a node to its next places, and returns the states in which other threads exist.
func (t *interleaver) run(from *place, s *symbolic.State, n *flow.Node) (ends []*symbolic.State) {
	body, r := t.known(from), from.role
	var block symbolic.Block
	var child *place
	var args []symbolic.Value
	var name *smt.Term
	if symbolic.Interacts(n) {
		edge := n.Out[0]
		block = symbolic.Block{Stops: t.enc.Step(s, edge), Exits: []symbolic.Exit{{Node: edge.To, State: s}}}
		switch op := edge.Op.(type) {
		case *flow.Spawn:
			child, args = t.started[edge].places[op.Func.Nodes[0]], t.enc.Values(s, op.Args)
			name = t.identity(t.started[edge])
			t.enc.Assign(s, op.Dst, symbolic.Value{Term: name})
			t.move(s, child, 1)
			t.add(s, t.started[edge].begun, 1)
		case *flow.Finished:
			t.enc.Assign(s, op.Dst, symbolic.Value{Term: t.finished(s, t.enc.Value(s, op.Thread).Term)})
		}
	} else {
		block = t.enc.Block(s, n, func(n *flow.Node) bool { return r.starts[n.ID] })
	}
	t.forbid(body, block.Stops)
	for _, exit := range block.Exits {
		if !r.starts[exit.Node.ID] {
			ends = append(ends, t.run(from, exit.State, exit.Node)...)
			continue
		}
		if t.settle(from, exit); !r.alone[exit.Node.ID] {
			ends = append(ends, exit.State)
		}
		if child != nil && child.pred != t.always {
			inside := exit.State.Clone()
			inside.Set(t.enc.Self, name)
			t.enc.Pass(inside, child.role.f.Params, args)
			t.derive(body, inside, child.pred)
			t.meet(from, standingIn(child, inside), inside.Guard())
			if parent := r.places[exit.Node]; parent != nil {
				for _, head := range t.relate(standingIn(parent, exit.State), standingIn(child, inside)) {
					t.Add(clause.Clause{Body: body, Guard: inside.Guard(), Head: &head, Aside: true})
				}
			}
		}
	}
	return ends
}

// settle ends a step, at a place or at the end of the thread.
func (t *interleaver) settle(from *place, exit symbolic.Exit) {
	r := from.role
	to := r.places[exit.Node]
	t.move(exit.State, to, 1)
	switch {
	case to == nil && r.done != nil:
		exit.State.Set(r.done, t.Context.True)
	case to == nil:
		t.add(exit.State, r.ended, 1)
	case to.pred != t.always:
		t.derive(t.known(from), exit.State, to.pred)
		t.meet(from, standingIn(to, exit.State), exit.State.Guard())
	}
}
