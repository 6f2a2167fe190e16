package smc

import (
	"errors"
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/contract/script"
)

var errBadSkip = errors.New("the run skips rounds of something that is no counting loop")

// beginRound runs a thread just into the next round of a loop, before that reads anything.
func (r replayer) beginRound(event script.Event) error {
	loop, ok := event.Node.(*core.Loop)
	if !ok {
		return errBadSkip
	}
	first := item{op: opTest, node: loop}
	if loop.BodyFirst {
		first = run(loop.Body)
	}
	t, s, err := r.advance(event, func(s *strand) bool {
		return s.children == nil && len(s.control) > 0 && s.peek().op == first.op && s.peek().node == first.node
	})
	if err != nil {
		return err
	}
	r.step(t, s)
	if !event.Value.IsZero() {
		mover{r.machine, t, s}.locate(loop)
		r.journal.note(t, fmt.Sprintf("goes round %s times; the solver has shown that those rounds only count", event.Value))
	}
	return nil
}

// skip gives a counter the value that it has after the rounds that are left out.
func (r replayer) skip(event script.Event) error {
	v, ok := event.Node.(*core.Var)
	if !ok || !v.Type.IsIntegral() || event.Thread != 0 || len(r.threads) > 1 || r.halted(r.threads[0]) != nil {
		return errBadSkip
	}
	t := r.threads[0]
	m := mover{r.machine, t, r.toward(t.top(), nil)}
	counter := m.lookup(v)
	if counter == nil {
		return errBadSkip
	}
	n, _ := arith.Convert(core.Rational, v.Type, event.Value)
	m.write(value{object: counter}, scalar(v.Type, n))
	return nil
}
