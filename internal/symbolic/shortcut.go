package symbolic

import (
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Shortcut summarises rounds of a loop that all go the same way, and only add a constant to each of some counters.
//
// Whenever When holds at the loop's head, a round can have that effect and no other. The states of k such rounds lie on
// a line, and When is convex along it: each conjunct is linear in the counters, or the same at every point of the line.
// So if it holds before the first round and before the last, it holds before them all.
type Shortcut struct {
	When  *smt.Term
	Steps map[*smt.Term]*smt.Term // by slot of frame 0, the constant that a round adds
	// Inputs are what a round reads or chooses. Every round of one leap takes the same values.
	Inputs []*smt.Term

	round *trail
}

// FewestSkipped is the least number of rounds in a leap. A reader is better served by all the steps of a shorter run.
const FewestSkipped = 64

// leap is one use of a Shortcut.
type leap struct {
	rounds *smt.Term
	vars   []*flow.Var
	values []*smt.Term // of vars, afterwards

	round       *trail
	first, last map[*smt.Term]*smt.Term // what the variables of round are in the first and the last of them
}

// CanSkip reports whether the reference machine can be told to skip rounds at a node.
func CanSkip(head *flow.Node) bool {
	if len(head.Out) != 1 {
		return false
	}
	_, ofSource := head.Out[0].Op.(*flow.Loop)
	return ofSource
}

// ShortcutOf returns the Shortcut through the round that a model shows. round is the runs that come back to head from
// Any there. It returns the way of that round too, so that the next model can be another; ok is false if that is no
// Shortcut.
func (e *Encoder) ShortcutOf(head *flow.Node, round *State, m *smt.Model) (cut Shortcut, way *smt.Term, ok bool) {
	c, slots := e.Terms, e.Live(head)
	p := c.Follow(m)
	p.Require(round.Guard())
	cut.Steps, cut.round, ok = map[*smt.Term]*smt.Term{}, round.trail, true
	isSlot := func(v *smt.Term) bool { return slices.Contains(slots, v) }
	var steady []*smt.Term
	for _, slot := range slots {
		switch next := p.Decide(round.Get(slot)); {
		case next == slot:
		case slot.Sort == smt.Int && !slices.ContainsFunc(smt.Vars(c.Sub(next, slot)), isSlot):
			// A step that comes from an input, or from the rounds of an inner loop, keeps the model's value.
			step := m.Eval(c.Sub(next, slot))
			if steady = append(steady, c.Eq(c.Sub(next, slot), step)); step.Int().Sign() != 0 {
				cut.Steps[slot], ok = step, ok && isCounter(e.Owner(slot))
			}
		case slot.Sort.Kind == smt.KindArray:
			ok = false
		default: // it is set afresh, as a flag is, so it must have that value already
			steady = append(steady, c.Eq(slot, next))
		}
	}
	way = c.And(p.Literals...)
	cut.When = c.And(way, c.And(steady...))
	cut.Inputs = slices.DeleteFunc(smt.Vars(cut.When), isSlot)
	bends := func(literal *smt.Term) bool { return !e.isConvex(literal, cut.Steps) }
	return cut, way, ok && len(cut.Steps) > 0 && !slices.ContainsFunc(smt.Conjuncts(cut.When), bends)
}

// isCounter reports whether a variable, which may be nil, is a whole integer variable of the source.
func isCounter(v *flow.Var) bool {
	return v != nil && v.Source != nil && v.Source.Type == v.Type && v.Type.IsIntegral()
}

// isConvex reports whether a literal that holds at two states holds at those that some steps lead through between them.
func (e *Encoder) isConvex(literal *smt.Term, steps map[*smt.Term]*smt.Term) bool {
	c := e.Terms
	moves := func(t *smt.Term) bool {
		return slices.ContainsFunc(smt.Vars(t), func(v *smt.Term) bool { return steps[v] != nil })
	}
	atom := literal
	if literal.Op == smt.OpNot {
		atom = literal.Args[0]
	}
	if !moves(atom) {
		return true
	}
	isBound := atom.Op == smt.OpLe || atom.Op == smt.OpEq && atom == literal
	if !isBound || atom.Args[0].Sort != smt.Int {
		return false
	}
	// A remainder may stay the same although its operand moves.
	bends := func(part smt.Monomial) bool {
		t := part.Term
		if t.Op == smt.OpVar || !moves(t) {
			return false
		}
		if t.Op != smt.OpMod || !t.Args[1].IsConst() {
			return true
		}
		operand, step := t.Args[0], c.Int64(0)
		parts, _ := smt.Linear(operand)
		for _, inner := range parts {
			if by := steps[inner.Term]; by != nil {
				step = c.Add(step, c.Mul(c.Int(inner.Coefficient), by))
			} else if moves(inner.Term) {
				return true
			}
		}
		return c.Mod(step, t.Args[1]) != c.Int64(0)
	}
	parts, _ := smt.Linear(c.Sub(atom.Args[0], atom.Args[1]))
	return !slices.ContainsFunc(parts, bends)
}

// Leap lets the runs of s, at the head of a loop, skip any number of rounds by a
// Shortcut: none, or at least FewestSkipped.
func (e *Encoder) Leap(s *State, head *flow.Node, cut Shortcut) {
	c := e.Terms
	first, last := map[*smt.Term]*smt.Term{}, map[*smt.Term]*smt.Term{}
	l := &leap{rounds: c.Ranged("rounds", smt.Interval{Lo: new(big.Int)}), round: cut.round, first: first, last: last}
	for _, input := range cut.Inputs {
		first[input] = c.Like(input)
		last[input] = first[input]
	}
	here := append(e.Locals(head, s.Frame), e.shared...)
	var inRange []*smt.Term
	for i, slot := range e.Live(head) {
		value := s.Get(here[i])
		first[slot], last[slot] = value, value
		if step := cut.Steps[slot]; step != nil {
			after := c.Add(value, c.Mul(step, l.rounds))
			last[slot], inRange = c.Sub(after, step), append(inRange, e.within(after, slot.Bounds()))
			l.vars, l.values = append(l.vars, e.Owner(slot)), append(l.values, after)
			s.Set(here[i], after)
		}
	}
	far := c.Le(c.Int64(FewestSkipped), l.rounds)
	allowed := c.And(far, c.And(inRange...), c.Substitute(cut.When, first), c.Substitute(cut.When, last))
	s.Assume(c.Or(c.Eq(l.rounds, c.Int64(0)), allowed))
	s.trail = &trail{before: s.trail, leap: l}
}

// retraceLeap returns the steps of a leap's last round and then of its first, each backward.
func (e *Encoder) retraceLeap(l *leap, eval func(*smt.Term) *smt.Term) (run []Taken) {
	rounds := eval(l.rounds).Int()
	if rounds.Sign() == 0 {
		return nil
	}
	for _, start := range []map[*smt.Term]*smt.Term{l.last, l.first} {
		from := e.Terms.Rewriter(func(t *smt.Term) *smt.Term { return start[t] })
		run = append(run, e.retrace(l.round, func(t *smt.Term) *smt.Term { return eval(from(t)) })...)
	}
	head := &run[len(run)-1]
	head.Value = core.BigInt(rounds)
	for i, v := range l.vars {
		mark := script.Mark{Action: script.Skip, Node: v.Source}
		head.skipped = append(head.skipped, script.Event{Mark: mark, Value: Number(v.Type, eval(l.values[i]))})
	}
	return run
}
