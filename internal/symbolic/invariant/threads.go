package invariant

import (
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
)

// The clauses of threads join several premises, so a walk from one state cannot follow them. A crew keeps a state for
// each thread and one for what they share. Each of its steps shows a state of every one of those predicates, and each
// such state saves the solver a query.

const (
	mostMembers = 6 // enough to show that a count is not bounded by one or two
	switchOneIn = 3 // so a thread often gets through a critical section
)

// crew is some threads that run together.
type crew struct {
	*simulator
	steps     [][]*clause.Clause // by station, those of a thread that moves from it
	disturbed []bool             // by station, whether others may move while a thread is there
	shared    point
	members   []point
}

// newCrew returns nil unless every step of a thread begins at a station.
func newCrew(system *clause.System, s *simulator) *crew {
	n := len(system.Preds)
	c := &crew{simulator: s, steps: make([][]*clause.Clause, n), disturbed: make([]bool, n)}
	for _, cl := range system.Clauses {
		switch {
		case cl.Head == nil || len(cl.Body) == 0:
		case cl.Body[0].Pred.Kind != clause.Station:
			return nil
		case cl.Aside:
			c.disturbed[cl.Head.Pred.ID] = true
		default:
			c.steps[cl.Body[0].Pred.ID] = append(c.steps[cl.Body[0].Pred.ID], cl)
		}
	}
	return c
}

// walk starts the main thread at a point, tries some steps under a random schedule, and visits the states on the way.
func (c *crew) walk(main point, steps int, visit func(point)) {
	c.shared, c.members = point{}, []point{main}
	turn := 0
	for range steps {
		if len(c.members) == 0 {
			return
		}
		turn = min(turn, len(c.members)-1)
		moved := c.move(turn)
		if moved {
			c.show(visit)
		}
		sheltered := moved && turn < len(c.members) && !c.disturbed[c.members[turn].pred.ID]
		if !moved || !sheltered && c.random.IntN(switchOneIn) == 0 {
			turn = c.random.IntN(max(len(c.members), 1))
		}
	}
}

// move takes a step of one member, if it can. All its clauses get the same inputs.
func (c *crew) move(turn int) bool {
	from := c.members[turn]
	c.draw = c.input
	c.reset(from.pred.Params, from.state)
	for i, v := range c.shared.state {
		c.set(c.shared.pred.Params[i], v)
	}
	var next []point
	for _, cl := range c.steps[from.pred.ID] {
		if c.eval(cl.Guard).isTrue() {
			next = append(next, c.head(cl))
		}
	}
	// One of next is what is shared, and one takes the place of the member.
	if len(next) == 0 || len(c.members)+len(next)-2 > mostMembers {
		return false
	}
	if i := slices.IndexFunc(next, func(p point) bool { return p.pred.Kind == clause.Shared }); i >= 0 {
		c.shared = next[i]
		next = slices.Delete(next, i, i+1)
	}
	c.members = slices.Replace(c.members, turn, turn+1, next...)
	return true
}

// show visits what is shared, and each member with that.
func (c *crew) show(visit func(point)) {
	if c.shared.pred != nil {
		visit(c.shared)
	}
	for _, member := range c.members {
		c.reset(member.pred.Params, member.state)
		for i, v := range c.shared.state {
			c.set(c.shared.pred.Params[i], v)
		}
		visit(point{member.pred, c.evalAll(member.pred.Params)})
	}
}

// backersOf returns, for each station, the predicate of shared data if every clause that assumes the one assumes both.
func backersOf(system *clause.System) []*clause.Pred {
	backers := make([]*clause.Pred, len(system.Preds))
	shared := system.Shared()
	for _, p := range system.Preds {
		if p.Kind == clause.Station {
			backers[p.ID] = shared
		}
	}
	for _, cl := range system.Clauses {
		if !slices.ContainsFunc(cl.Body, func(app clause.App) bool { return app.Pred == shared }) {
			for _, app := range cl.Body {
				backers[app.Pred.ID] = nil
			}
		}
	}
	return backers
}
