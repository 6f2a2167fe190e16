package portfolio

import (
	"errors"
	"slices"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/clone"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
)

// The search for unreached assertions takes as long as the proof did, within these bounds.
const leastReachTime, mostReachTime = time.Second, 2 * time.Second

// Unreached returns those of task.Watch to which no run of a verified program comes, as far as that is quickly proved.
//
// The explicit search knows. After another engine, the assertions are made to fail: each violation
// shows one that a run reaches, and a proof shows that none of the rest is reached.
func Unreached(task engine.Task, proof engine.Answer, options Options) []*core.Assert {
	doubtful := slices.DeleteFunc(slices.Clone(task.Watch), func(a *core.Assert) bool { return proof.Reached[a] })
	if proof.Reached != nil {
		return doubtful
	}
	allowed := min(max(task.Budget.Elapsed(), leastReachTime), mostReachTime)
	if left, limited := task.Budget.Remaining(); limited {
		allowed = max(min(allowed, left/2), time.Nanosecond)
	}
	task.Budget, task.Watch, task.Explain = task.Budget.Part(allowed), nil, false
	defer task.Budget.Stop()
	for len(doubtful) > 0 {
		reached, decided := reachOne(task, doubtful, options)
		if !decided {
			return nil
		} else if reached == nil {
			break
		}
		doubtful = slices.DeleteFunc(doubtful, func(a *core.Assert) bool { return a.Pos == reached.Pos })
	}
	return doubtful
}

// reachOne returns one of some assertions to which a run comes, or nil if there is none.
func reachOne(task engine.Task, assertions []*core.Assert, options Options) (reached *core.Assert, decided bool) {
	failing := clone.Program(task.Program, func(original, copied core.Node) core.Node {
		if a, ok := original.(*core.Assert); ok && slices.Contains(assertions, a) {
			copied.(*core.Assert).Cond = &core.Const{Pos: a.Pos, Type: core.Bool}
		}
		return copied
	})
	culprit := func(s *script.Script) *core.Assert {
		a, _ := failing.Original[s.Last[0].Node].(*core.Assert)
		return a
	}
	// The run is not replayed, since a false one would only keep a remark from being made.
	task.Program, options.Engine = failing.Program, "auto"
	options.Confirm = func(s *script.Script) error {
		if !slices.Contains(assertions, culprit(s)) {
			return errors.New("the run ends elsewhere")
		}
		return nil
	}
	answer, _ := Check(task, options)
	if answer.Verdict == result.Violated && options.Confirm(answer.Script) == nil {
		return culprit(answer.Script), true
	}
	return nil, answer.Verdict == result.Verified
}
