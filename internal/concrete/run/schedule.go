package run

import "math/rand/v2"

// manner is how a random schedule behaves. Uniform choices seldom starve a
// thread or keep two in lockstep, and many faults need one or the other.
type manner struct {
	odds     uint32 // against a turn ending at an access
	restless bool   // instead, every turn has one access, and the next is another thread's
	napOdds  uint32 // against a thread falling asleep when it starts or ends a turn; 0 if none does
	// straggler, if not 0, is a thread that moves only when no other can.
	straggler int
}

// straggleOdds is the odds against a manner having a straggler.
const straggleOdds = 6

// sleep is why a thread is passed over while others can move. The lighter sleeper wakes first.
type sleep uint8

const (
	awake sleep = iota
	napping
	straggling
	lingering // before it ends the program
)

func randomManner(random *rand.Rand) manner {
	t := manner{odds: 2 << random.IntN(9), restless: random.IntN(4) == 0}
	if random.IntN(straggleOdds) == 0 {
		t.straggler, t.odds = 1+random.IntN(3), t.odds<<(10*random.IntN(2))
	} else if random.IntN(3) > 0 {
		t.napOdds = 2 << random.IntN(7)
	}
	return t
}

// pick returns a thread that may be able to move: the first from an index on, or from a random one.
func (r *runner) pick(from int) (best *thread) {
	if r.random != nil && len(r.alive) > 1 {
		from = r.random.IntN(len(r.alive))
	}
	reluctance := func(t *thread) int {
		if r.manner.restless && t == r.current {
			return 2*int(t.sleep) + 1
		}
		return 2 * int(t.sleep)
	}
	for i := range r.alive {
		t := r.alive[(from+i)%len(r.alive)]
		if t.blocked && t.blockedIn == r.epoch || best != nil && reluctance(t) >= reluctance(best) {
			continue
		}
		if best = t; reluctance(t) == 0 {
			break
		}
	}
	if best != nil && best.sleep == napping {
		best.sleep = awake
	}
	return best
}

// preempts decides whether a random schedule ends the turn here.
func (r *runner) preempts() bool {
	switch {
	case r.random == nil || len(r.alive) == 1 || r.current.Depth > 0:
		return false
	case r.manner.restless:
		again := r.accessed
		r.accessed = true
		return again
	}
	return r.random.Uint32N(r.manner.odds) == 0
}

func (r *runner) mayNap(t *thread) {
	if r.manner.napOdds > 0 && t.sleep == awake && r.random.Uint32N(r.manner.napOdds) == 0 {
		t.sleep = napping
	}
}

// lingers decides whether a thread lets the others go on before it ends the program.
func (r *runner) lingers() bool {
	patient := r.manner.napOdds > 0 || r.manner.straggler > 0
	if !patient || r.current.sleep == lingering || r.current.Depth > 0 {
		return false
	}
	r.current.sleep = lingering
	return true
}
