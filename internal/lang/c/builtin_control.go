package c

import (
	"strings"

	"github.com/tenet/tenet/core"
)

// The builtins that end a run, or that start, hold up and end threads.

// assertion = assert(condition) | __tenet_assert(condition, fault, message)
func (c invocation) assertion() core.Cmd {
	check := &core.Assert{Pos: c.at, Cond: c.condition(c.args[0]), Fault: core.FaultAssert, Message: "assertion failed"}
	if len(c.args) == 3 {
		check.Fault, check.Message = core.Fault(c.literalText(c.args[1])), c.literalText(c.args[2])
	}
	return check
}

func (c invocation) failedAssertion() operand { return c.failure("assertion failed", c.at) }

func (c invocation) assumption() core.Cmd {
	return &core.Assume{Pos: c.at, Cond: c.condition(c.args[0])}
}

func (c invocation) abort() core.Cmd {
	return &core.Assume{Pos: c.at, Cond: constant(core.Bool, 0, c.at)}
}

// exit runs the finaliser, which its quicker forms do not.
func (c invocation) exit() core.Cmd {
	at, status := c.at, c.integerValue(c.args[0])
	if c.name == "exit" {
		held := c.temporary(c.Promoted(c.Decayed(c.args[0].t)), at)
		finalise := &core.Call{Pos: at, Func: c.funcs.use(c.finaliser), Type: core.Void}
		status = then(assign(held, status, at), finalise, load(held, at))
	}
	return &core.Exit{Pos: at, Status: status}
}

func (c invocation) unmodelled() core.Cmd {
	return &core.Unmodelled{Pos: c.at, Reason: c.literalText(c.args[0])}
}

func (c invocation) nothing() core.Cmd { return command(c.effectsOfAll(c.args), c.at) }

func (c invocation) atomicMark() core.Cmd {
	return &core.AtomicMark{Pos: c.at, Begin: strings.HasSuffix(c.name, "begin")}
}

// await = __tenet_await(condition, what the thread waits to do)
func (c invocation) await() core.Cmd {
	spurious := strings.HasSuffix(c.name, "spurious")
	return &core.Await{Pos: c.at, Cond: c.condition(c.args[0]), What: c.literalText(c.args[1]), Spurious: spurious}
}

func (c invocation) exitThread() core.Cmd { return &core.ExitThread{Pos: c.at} }

func (c invocation) self() operand { return prvalue(c.Thread, &core.Self{Pos: c.at}, c.at) }

// seat gives a small number that is the thread's own; see core.Arbitrary.
func (c invocation) seat() operand {
	return prvalue(c.UChar, &core.Arbitrary{Pos: c.at, Type: core.Uint8, Seat: true}, c.at)
}

func (c invocation) finished() operand {
	return prvalue(c.Bool, &core.Finished{Pos: c.at, Thread: c.cast(c.args[0], c.Thread)}, c.at)
}
