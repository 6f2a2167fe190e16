package smc

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/contract/script"
)

// A script may pass many rounds of a counting loop at once. The machine takes the first of them step by step, and so
// sees what a round adds to each counter. It adds that for the rounds in between, if no counter leaves its type on the
// way, and takes the last round step by step again. Both must go round, and leave the counters where the script says.
// What is left to the engine is that the loop's tests are linear, so that they hold between two rounds that pass them.

var errBadSkip = errors.New("the run skips rounds of a loop that do not all add the same to its counters")

// performNext takes the first of some events, or all those of the rounds that it skips, and returns the rest.
func (r replayer) performNext(events []script.Event) ([]script.Event, error) {
	switch first := events[0]; {
	case first.Action == script.Skip:
		return nil, errBadSkip
	case first.Action != script.Round:
		return events[1:], r.perform(first)
	case first.Value.IsZero():
		return events[1:], r.beginRound(first)
	}
	rest, err := r.skipRounds(events[0], events[1:])
	if r.end != nil { // the rounds were said to go round, so a fault after a wrong skip is none
		r.end, err = nil, errBadSkip
	}
	return rest, err
}

// comeToRound runs a thread up to the next round of a loop.
func (r replayer) comeToRound(event script.Event) (mover, error) {
	loop, ok := event.Node.(*core.Loop)
	if !ok {
		return mover{}, errBadSkip
	}
	first := item{op: opTest, node: loop}
	if loop.BodyFirst {
		first = run(loop.Body)
	}
	t, s, err := r.advance(event, func(s *strand) bool {
		return s.children == nil && len(s.control) > 0 && s.peek().op == first.op && s.peek().node == first.node
	})
	return mover{r.machine, t, s}, err
}

func (r replayer) beginRound(event script.Event) error {
	m, err := r.comeToRound(event)
	if err == nil {
		r.step(m.t, m.strand)
	}
	return err
}

// takeRound takes one round, whose events end at the next Round of the loop, and returns the events from that on.
func (r replayer) takeRound(round script.Event, events []script.Event) ([]script.Event, error) {
	end := slices.IndexFunc(events, func(e script.Event) bool { return e.Mark == round.Mark })
	if end < 0 {
		return nil, errBadSkip
	}
	if err := r.beginRound(round); err != nil {
		return nil, err
	}
	return events[end:], r.follow(events[:end])
}

// counters runs up to the next round, and returns the values there of the variables that some Skip events name.
func (r replayer) counters(round script.Event, skips []script.Event) (m mover, values []*big.Int, err error) {
	if m, err = r.comeToRound(round); err != nil {
		return m, nil, err
	}
	for _, skip := range skips {
		v, ok := skip.Node.(*core.Var)
		if !ok || !v.Type.IsIntegral() || m.lookup(v) == nil {
			return m, nil, errBadSkip
		}
		held, amiss := r.store[m.lookup(v)].get(0, v.Type)
		if amiss != 0 || held.object != nil {
			return m, nil, errBadSkip
		}
		values = append(values, held.number.BigInt())
	}
	return m, values, nil
}

func (r replayer) skipRounds(round script.Event, events []script.Event) ([]script.Event, error) {
	count := slices.IndexFunc(events, func(e script.Event) bool { return e.Action != script.Skip })
	between := new(big.Int).Sub(round.Value.BigInt(), big.NewInt(2))
	if count < 0 || between.Sign() < 0 || len(r.threads) > 1 {
		return nil, errBadSkip
	}
	skips := events[:count]
	_, start, err := r.counters(round, skips)
	if err != nil {
		return nil, err
	}
	if events, err = r.takeRound(round, events[count:]); err != nil {
		return nil, err
	}
	m, second, err := r.counters(round, skips)
	if err != nil {
		return nil, err
	}
	m.locate(round.Node)
	r.journal.note(m.t, fmt.Sprintf("goes round %s more times in the same way", between))
	for i, skip := range skips {
		step := new(big.Int).Sub(second[i], start[i])
		if err := m.count(skip, new(big.Int).Add(second[i], new(big.Int).Mul(between, step)), step); err != nil {
			return nil, err
		}
	}
	if events, err = r.takeRound(round, events[1:]); err != nil {
		return nil, err
	}
	_, end, err := r.counters(round, skips)
	arrived := func(n *big.Int, skip script.Event) bool { return core.BigInt(n).Cmp(skip.Value) == 0 }
	if err == nil && !slices.EqualFunc(end, skips, arrived) {
		err = errBadSkip
	}
	return events, err
}

// count gives a counter its value before the last round, which must be in its type and one step short of the script's.
func (m mover) count(skip script.Event, n, step *big.Int) error {
	v, exact := skip.Node.(*core.Var), core.BigInt(n)
	stored, _ := arith.Convert(core.Integer, v.Type, exact)
	if stored.Cmp(exact) != 0 || core.BigInt(new(big.Int).Add(n, step)).Cmp(skip.Value) != 0 {
		return errBadSkip
	}
	m.write(value{object: m.lookup(v)}, scalar(v.Type, stored))
	return nil
}
