package deduce

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

const (
	fewRounds      = 8      // of a loop with no invariant, tried before one is inferred
	manyRounds     = 64     // and after
	unrollingSteps = 20_000 // after which a walk unrolls no more
	searchSteps    = 400    // and one that looks for a real run
)

// round is a loop that is being walked.
type round struct {
	*spec.Loop
	source       *core.Loop
	entry, start *state // before the loop, and before the present round
	left         []*state
	rest         []*access // what the rounds that are cut away may do
}

// loop takes s through a loop. It proves the invariants on entry, forgets what the loop may
// write, assumes them, and walks one round, at whose end it proves them again.
func (a *activation) loop(s *state, source *core.Loop) {
	for _, intruder := range a.entering(source) {
		a.refuse(intruder, source, "a jump into the middle of a loop is beyond prove; try check")
	}
	if s.dead() {
		return
	}
	l := &round{Loop: cmp.Or(a.spec.Loops[source], &spec.Loop{}), source: source, entry: s.clone()}
	labels := s.labels
	a.loops = append(a.loops, l)
	if l.Variant == nil {
		a.partial = cmp.Or(a.partial, a.position(source).Where()+": this loop has no variant")
	}
	a.assertInvariants(s, l, nil)
	if a.real || len(l.Invariants) == 0 && a.unroll > 0 {
		a.unrollLoop(s, l)
	}
	if !a.real && !s.dead() {
		a.cutLoop(s, l)
	}
	a.loops, s.guard = a.loops[:len(a.loops)-1], a.c.False
	*s = *a.merge(append(l.left, s)...)
	s.labels = labels
}

// unrollLoop takes the first rounds of l, and leaves in s the runs that go on.
// A round that no run can leave at is not counted, so a loop with a constant bound is unrolled whole.
func (a *activation) unrollLoop(s *state, l *round) {
	for rounds := 0; !s.dead() && rounds < a.unroll && a.steps < a.mostSteps(); {
		exits := len(l.left) + len(a.jumps)
		if a.checkedRound(s, l); len(l.left)+len(a.jumps) > exits {
			rounds++
		}
		a.steps++
	}
}

func (how tactic) mostSteps() int {
	if how.real {
		return searchSteps
	}
	return unrollingSteps
}

func (a *activation) cutLoop(s *state, l *round) {
	line := a.position(l.source).Line
	through := &cut{what: fmt.Sprint("the invariant of the loop on line ", line), first: a.c.Mark()}
	before := s.clone()
	changed := a.forgetLoop(s, l)
	through.last, s.facts = a.c.Mark(), append(s.facts, &fact{guard: s.guard, cond: a.c.True, cut: through})
	l.start = s
	for _, clause := range l.Invariants {
		if clause.Mode != spec.Check {
			source := &subject{kindInvariant, clause.Pos, a.fn.Name, clause.Text}
			a.assume(s, a.formula(s, &clause, a.bodyScope(s)), source)
		}
	}
	if len(l.Invariants) == 0 {
		const format = "the loop on line %d has no invariant, and none that suffices could be inferred; write one"
		a.suspect(s, fmt.Sprintf(format, line))
		a.guessed = true
	}
	guess := a.conjecture(before, s, l, changed)
	a.checkedRound(s, l)
	a.log = append(a.log, l.rest...)
	a.maintain(s, guess)
	if l.Variant == nil {
		advice := fmt.Sprintf("the loop on line %d must end, and has no variant; write one", line)
		a.requireEnd(s, l.source, a.c.False, "the loop ends", advice)
	}
}

// kindInvariant stands for both obligations of an invariant, as the source of a fact.
const kindInvariant core.Fault = "invariant"

// takeRound walks the test and the body once, and leaves in s the runs that come to the next round.
func (a *activation) takeRound(s *state, l *round) {
	l.start = s.clone()
	mark, labels := len(a.jumps), s.labels
	test := func() {
		cond := a.eval(s, l.source.Cond)
		if leaving := a.branch(s, a.c.Not(cond)); !leaving.dead() {
			l.left = append(l.left, leaving)
		}
		s.guard = a.c.And(s.guard, cond)
	}
	if !l.source.BodyFirst {
		test()
	}
	a.exec(s, l.source.Body)
	mark = min(mark, len(a.jumps))
	a.arrive(s, continues, mark)
	if a.exec(s, l.source.Step); l.source.BodyFirst {
		test()
	}
	for _, j := range a.take(breaks, mark) {
		l.left = append(l.left, j.s)
	}
	s.labels = labels
}

// checkedRound is takeRound with the goals at its end.
func (a *activation) checkedRound(s *state, l *round) {
	mark, made := len(a.log), a.made
	if a.takeRound(s, l); s.dead() {
		return
	}
	start := l.start
	a.assertInvariants(s, l, start)
	if v := l.Variant; v != nil {
		c := a.c
		l.start = start
		decreases := a.meaning(s, v.X, a.bodyScope(s))
		if v.X.Type != core.Bool {
			before := a.meaning(s, v.X, a.bodyScope(start))
			decreases = c.And(c.Le(c.Int(0), before), c.Lt(decreases, before))
		}
		decreases = c.Implies(a.wantsEnd(l.source), decreases)
		what := subject{core.FaultVariant, v.Pos, a.fn.Name, v.Text}
		g := a.demand(s, what, decreases, "a round can start with the variant negative, or not decrease it: "+v.Text)
		g.round, g.node = start, l.source
	}
	if l.Frame != nil {
		a.checkLoopFrame(s, start, l, a.log[mark:], made)
	}
}

// assertInvariants adds the goals on entry to a loop or, if start is not nil, at the end of the round that began there.
func (a *activation) assertInvariants(s *state, l *round, start *state) {
	kind, failure := core.FaultInvariantEntry, "the invariant can be false on entry to the loop"
	if start != nil {
		kind, failure = core.FaultInvariantStep, "a round of the loop can break the invariant"
	}
	l.start = s
	for _, clause := range l.Invariants {
		g := a.assert(s, kind, &clause, a.bodyScope(s), failure)
		g.round, g.node = start, l.source
	}
}

func (a *activation) loopLimit(s *state, l *round) limit {
	what := subject{core.FaultInvariantStep, l.Frame.Pos, a.fn.Name, "loop assigns " + l.Frame.Text}
	return limit{what, a.c.True, a.areasOf(s, l.Frame, a.bodyScope(s))}
}

// checkLoopFrame demands that the clause, as it stands after a round,
// covers that round's writes and all that it covered before.
func (a *activation) checkLoopFrame(s, start *state, l *round, log []*access, made int64) {
	allowed := a.loopLimit(s, l)
	a.demand(s, allowed.subject, a.c.True, "")
	for _, x := range log {
		isOwn := x.area != nil && x.slot != nil && (start.values[x.slot] == nil || x.slot.v.Hidden)
		if x.writes && !isOwn && !x.private {
			line := a.position(x.node).Line
			failure := fmt.Sprintf("line %d can write %s, which 'loop assigns' leaves out", line, x.what)
			a.confine(s, x, allowed, made, allowed.subject, failure)
		}
	}
	for i, earlier := range a.loopLimit(start, l).areas {
		if earlier.slot == nil && i < len(allowed.areas) && !a.sameArea(earlier, allowed.areas[i]) {
			x := &access{area: earlier, guard: a.c.True}
			const failure = "'loop assigns' can stop covering what earlier rounds wrote"
			a.confine(s, x, allowed, made, allowed.subject, failure)
		}
	}
}

// sameArea reports whether two values of one set of locations are plainly the same.
func (p *prover) sameArea(x, y *area) bool {
	return slices.Equal(p.over(x, y.vars).terms(), y.terms())
}

// over returns an area with other variables.
func (p *prover) over(x *area, vars []*fol.Term) *area {
	return x.rewritten(func(t *fol.Term) *fol.Term { return p.c.Instance(t, x.vars, vars) })
}

// rehearse walks a round from a state of which nothing is known, to see what it can write.
// It returns that state, the one after the round, and the round's accesses.
func (a *activation) rehearse(s *state, l *round) (start, end *state, log []*access) {
	start = s.clone()
	start.guard, start.facts = a.c.True, nil
	for _, part := range start.slots() {
		if part.role != holdsAddress && part != a.doubt {
			start.values[part] = a.anyValue(part)
		}
	}
	trial, jumps, mark, how := *l, a.jumps, len(a.log), a.tactic
	end, a.jumps, a.tactic, a.loops[len(a.loops)-1] = start.clone(), nil, tactic{}, &trial
	a.muted++
	a.takeRound(end, &trial)
	a.muted--
	log = slices.Clone(a.log[mark:])
	a.jumps, a.log, a.tactic, a.loops[len(a.loops)-1] = jumps, a.log[:mark], how, l
	return start, end, log
}

// forgetLoop gives arbitrary values to what a loop may write, and to as little else as it can tell apart.
// It returns the variables among that.
func (a *activation) forgetLoop(s *state, l *round) (changed []*slot) {
	c, mark, made := a.c, a.c.Mark(), a.made
	start, end, log := a.rehearse(s, l)
	if end.dead() {
		return nil
	}
	var written []*area
	ch := change{}
	for _, x := range log {
		ch.allocates, ch.frees = ch.allocates || x.allocates, ch.frees || x.frees != nil
		if x.writes && x.slot == nil && (x.anywhere() || !c.Lt(c.Object(x.address), c.Int(-made)).IsTrue()) {
			written = append(written, x.area)
		}
	}
	// What the rehearsal's constants stand for, where that is the same in every round.
	fixed := map[*fol.Term]*fol.Term{}
	for _, part := range start.slots() {
		switch {
		case part.role == holdsMemory:
			if !slices.ContainsFunc(written, func(x *area) bool { return a.sharingWith(part.t, x.t) != apart }) {
				fixed[start.values[part]] = s.values[part]
			}
		case part.role == holdsOther || end.values[part] == nil:
		case end.values[part] == start.values[part]:
			fixed[start.values[part]] = s.values[part]
		case part.sort == fol.Pointer && strideOf(end.values[part], start.values[part]) > 0:
			// It stays among the elements of its array, which no invariant of the form a <= p would say.
			stride := strideOf(end.values[part], start.values[part])
			s.values[part] = c.Shift(s.values[part], c.Fresh(part.name, fol.Int), stride)
			changed = append(changed, part)
		case part.role == holdsValue:
			s.values[part], changed = a.anyValue(part), append(changed, part)
		case part.role == holdsIsSet && !s.values[part].IsTrue():
			set := a.anyValue(part)
			s.values[part], a.unsure[set] = c.Or(s.values[part], set), true
		}
	}
	for i, x := range written {
		written[i] = a.inAllRounds(x, mark, fixed)
	}
	all := a.writing("the loop", l.source, written)
	all.allocates, all.frees = ch.allocates, ch.frees
	a.forgetMemory(s, l, all)
	l.rest = a.summary(s, l, written, changed, all)
	return changed
}

// strideOf returns the step by which a pointer has been moved from another on every path: 0 if
// it is the other, and -1 if there is no such step.
func strideOf(moved, from *fol.Term) int64 {
	known := map[*fol.Term]int64{from: 0}
	var of func(t *fol.Term) int64
	of = func(t *fol.Term) int64 {
		if _, ok := known[t]; ok {
			return known[t]
		}
		x, y := int64(-1), int64(-1)
		switch t.Op {
		case fol.OpShift:
			x, y = of(t.Args[0]), t.Value.Int64()
		case fol.OpIte:
			x, y = of(t.Args[1]), of(t.Args[2])
		}
		if known[t] = -1; min(x, y) == 0 || x == y {
			known[t] = max(x, y)
		}
		return known[t]
	}
	return of(moved)
}

// summary returns accesses that stand for the earlier rounds of a loop, to a loop or an expression around it.
// The round that is walked does not do for that: its writes are on paths that end at the loop's head.
func (a *activation) summary(s *state, l *round, written []*area, changed []*slot, ch change) (log []*access) {
	add := func(x *access) {
		x.guard, x.node, x.sealed, x.settled = s.guard, l.source, true, true
		log = append(log, x)
	}
	vague := fmt.Sprintf("the loop on line %d has no 'loop assigns'; write one", a.position(l.source).Line)
	if l.Frame != nil {
		related := func(x *area) bool {
			return x.slot == nil && slices.ContainsFunc(written, func(y *area) bool { return a.related(x.t, y.t) })
		}
		written, vague = slices.DeleteFunc(a.loopLimit(s, l).areas, func(x *area) bool { return !related(x) }), ""
	}
	for _, x := range written {
		add(&access{area: x, writes: true, what: "what its loop writes", vague: vague})
	}
	for _, part := range changed {
		add(&access{area: &area{slot: part, t: part.t}, writes: true, what: part.name})
	}
	if ch.allocates {
		add(&access{allocates: true})
	}
	if ch.frees {
		add(&access{frees: a.c.Fresh("freed", fol.Int)})
	}
	return log
}

// inAllRounds returns an area that holds what x stands for in any round: itself, its whole object, or anywhere.
func (a *activation) inAllRounds(x *area, mark int, fixed map[*fol.Term]*fol.Term) *area {
	c := a.c
	varies := func(t *fol.Term) bool {
		return t.Contains(func(u *fol.Term) bool {
			return u.Op == fol.OpApply && len(u.Args) == 0 && u.Symbol.Serial > mark && fixed[u] == nil
		})
	}
	actual := c.Rewriter(func(t *fol.Term) *fol.Term { return fixed[t] })
	switch {
	case !slices.ContainsFunc(x.terms(), varies):
		return x.rewritten(actual)
	case varies(c.Object(x.address)) || !c.Object(x.address).Closed():
		return &area{t: x.t}
	}
	k := c.Var("k", fol.Int)
	return a.ranging(c.Shift(c.Pointer(actual(c.Object(x.address)), c.Int(0)), k, x.t.Size), x.t, k, nil, nil)
}

// forgetMemory applies a loop's change as far as its own clause allows, or if it has none, the function's.
func (a *activation) forgetMemory(s *state, l *round, all change) {
	c := a.c
	if l.Frame == nil {
		limits := slices.Clone(a.limits)
		for i := range limits {
			limits[i].applies = a.trusting(s, limits[i])
		}
		own, narrowed := func(q *fol.Term) *fol.Term { return c.Lt(c.Object(q), c.Int(0)) }, a.within(limits, all)
		ch := all
		ch.cells = func(t *core.Type, q *fol.Term) *fol.Term {
			return c.And(all.cells(t, q), c.Or(own(q), narrowed.cells(t, q)))
		}
		a.apply(s, ch)
		return
	}
	// The clause speaks of the state at the head, which is the one being made. So it is read
	// in a state where all that the loop writes is forgotten, and then said to be the same there.
	wider := s.clone()
	a.muted++
	a.apply(wider, all)
	a.muted--
	allowed := a.loopLimit(wider, l)
	allowed.applies = a.trusting(s, allowed)
	a.apply(s, a.within([]limit{allowed}, all))
	for i, actual := range a.loopLimit(s, l).areas {
		if i >= len(allowed.areas) || actual.slot != nil || a.sameArea(actual, allowed.areas[i]) {
			continue
		}
		read := allowed.areas[i]
		renamed := a.over(actual, read.vars)
		same := c.And(c.Eq(read.address, renamed.address), c.Eq(read.within, renamed.within))
		if x, y := read.row, actual.row; x != nil && y != nil && x.first != nil && x.last != nil {
			same = c.And(c.Eq(x.object, y.object), c.Eq(x.first, y.first), c.Eq(x.last, y.last))
		}
		a.assume(s, c.Forall(read.vars, same), nil)
	}
}
