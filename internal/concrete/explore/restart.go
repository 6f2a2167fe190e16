package explore

import (
	"math/rand/v2"
	"slices"

	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/concrete/step"
	"github.com/tenet/tenet/internal/flow"
)

// The reductions start from hopeful assumptions, and a search tells them of each that it sees broken.
// Its space is then stale. This file is about starting again at little cost.

// maxRestarts is how often a check revises what its reductions assume, before it does without those.
const maxRestarts = 24

// maxScoutings is how often it starts again before any search, since random walks have broken an assumption.
const maxScoutings = 100

// settle searches the program's space, and does so again whenever that leaves the space stale,
// or undecided with room for more threads or values.
func settle(p *flow.Program, steps step.Options, options Options, search func(*space) (undecided bool)) {
	plan := reduce.NewPlan(p, options.Reductions)
	stepper, strict := step.New(p, plan, steps), false
	var s *space
	for restarts, scoutings := 0, 0; ; {
		if s == nil || !s.stale.Load() || s.plan != plan || !s.mend() {
			s = newSpace(plan, stepper, steps, strict, options.Inconclusive)
		}
		if restarts > 0 && scoutings < maxScoutings {
			if s.scout(uint64(restarts + scoutings)); s.stale.Load() && !s.budget.Spent() {
				scoutings++
				continue
			}
		}
		switch undecided := search(s); {
		case s.stale.Load():
			strict = strict || s.cramped
			plan.Restarted(s.searched)
			if restarts++; restarts == maxRestarts {
				plan = reduce.NewPlan(p, options.Reductions.Unconditional())
				stepper = step.New(p, plan, steps)
			}
		case undecided && stepper.Widen():
		case undecided && stepper.EnumerateMore():
			if options.Renewed != nil {
				options.Renewed()
			}
		default:
			return
		}
	}
}

// scout takes a few random walks. They go deep quickly, and so break most of the assumptions that
// the search would break later and at more cost. If they break none, the search gains the steps that they have learned.
func (s *space) scout(seed uint64) {
	const walks, length, effort = 16, 256, 1 << 17
	random, enough := rand.New(rand.NewPCG(seed, 0)), s.stepper.Effort()+effort
	for walk := 0; walk < walks && (walk < 2 || !s.stale.Load()); walk++ {
		next := []State{s.initial}
		if walk%4 != 3 && len(s.outposts) > 0 { // one broken assumption often hides the next
			next = slices.Clone(s.outposts)
		}
		for i := 0; i < length && len(next) > 0 && !s.budget.Spent() && s.stepper.Effort() < enough; i++ {
			next = s.lead.expand(next[random.IntN(len(next))], next[:0], ignore)
		}
	}
}

// worthMending is the size of a memo from which a stale space is mended.
// A new one has a tighter layout, but must learn every step again.
var worthMending = 1 << 12

// mend makes a stale space good again by forgetting only the steps that the revisions concern,
// and reports whether it could.
func (s *space) mend() bool {
	outdated := func(slot step.Slot) bool {
		usage := s.stepper.Usage(slot)
		return usage != nil && usage.RevisedSince(s.revision)
	}
	switch {
	case max(s.memo.count, s.lead.memo.count) < worthMending:
		return false
	case s.cramped || s.doubt != "" || !s.plan.OnlyChunksSince(s.revision):
		return false
	case !s.prologueStands():
		return false
	}
	s.memo.forget(outdated)
	s.lead.memo.forget(outdated)
	s.lead.lull, s.revision = lull{}, s.plan.Revision()
	s.stale.Store(false)
	return true
}

// prologueStands reports whether the program's first step still leads to the first state.
func (s *space) prologueStands() bool {
	if s.prologue == nil {
		return false
	}
	revision := s.plan.Revision()
	outcomes := s.stepper.Step(blank{}, 0).Outcomes
	same := func(a, b step.Write) bool { return a.Slot == b.Slot && a.Content == b.Content }
	if len(outcomes) != 1 || s.plan.Revision() != revision ||
		!slices.EqualFunc(outcomes[0].Writes, s.prologueWrites, same) {
		return false
	}
	*s.prologue = outcomes[0].Route
	return true
}

// tell reports a broken assumption to the reductions, which may leave the space stale.
func (s *space) tell(report func(*reduce.Plan)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	report(s.plan)
	s.announce()
}
