package smc

import (
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
)

// command takes the first step of a command.
func (m mover) command(n core.Node) rule {
	switch c := n.(type) {
	case *core.Nop, *core.Claim:
		return "nop"
	case core.Expr:
		m.then(eval(c), item{op: opDrop})
		return "eval"
	case *core.Eval:
		m.then(eval(c.X), item{op: opDrop})
		return "eval"
	case *core.Seq:
		return m.sequence(c, 0)
	case *core.Block:
		m.then(run(c.Body), item{op: opLeave, node: c, n: len(c.Vars)})
		m.createAll(c.Vars)
		return "blk"
	case *core.If:
		m.then(eval(c.Cond), item{op: opApply, node: c})
		return "if"
	case *core.Loop:
		if c.BodyFirst {
			m.then(run(c.Body), item{op: opNext, node: c})
		} else {
			m.then(item{op: opTest, node: c})
		}
		return "loop"
	case *core.Break, *core.Continue, *core.Goto:
		m.then(item{op: opJump, node: c})
		return "jump"
	case *core.Label:
		m.t.label = c.Name
		m.journal.atLabel(m.t, c)
		m.then(item{op: opApply, node: c})
		return "label-arrive"
	case *core.Choice:
		i := int(arith.LowBits(m.choice()) % uint64(len(c.Options)))
		m.journal.note(m.t, fmt.Sprintf("takes option %d of %d", i+1, len(c.Options)))
		m.then(run(c.Options[i]))
		return "choice"
	case *core.Atomic:
		m.t.sections++
		m.then(run(c.Body), item{op: opRelease, node: c})
		return "atomic"
	case *core.Await:
		m.t.sections++
		m.journal.awaiting()
		m.then(eval(c.Cond), item{op: opApply, node: c})
		return "await"
	}
	return m.operands(n)
}

func (m mover) sequence(c *core.Seq, i int) rule {
	if i+1 < len(c.Cmds) {
		m.then(item{op: opSeq, node: c, n: i + 1})
	}
	if i < len(c.Cmds) {
		m.then(run(c.Cmds[i]))
	}
	return "seq"
}

// perform is the rule of a command whose operands have been evaluated.
func (m mover) perform(n core.Node) rule {
	switch c := n.(type) {
	case *core.Declare:
		if m.write(value{object: m.lookup(c.Var)}, m.pop()); c.Var.Constant {
			return "cns"
		}
		return "ref"
	case *core.If:
		if m.pop().isTrue() {
			m.then(run(c.Then))
			return "if-true"
		}
		m.then(run(c.Else))
		return "if-false"
	case *core.Loop:
		if !m.pop().isTrue() {
			return "loop-false"
		}
		m.then(run(c.Body), item{op: opNext, node: c})
		return "loop-true"
	case *core.Return:
		if c.Value != nil {
			m.t.top().result = new(m.pop())
		}
		m.then(item{op: opJump, node: c})
		return "return"
	case *core.Label:
		m.t.label = ""
		m.journal.atLabel(m.t, c)
		return "label-leave"
	case *core.Print:
		return m.print(c)
	case *core.Exit:
		m.status = exitStatus(m.pop())
		m.journal.note(m.t, fmt.Sprint("exits with status ", m.status))
		m.stop(m.t, exited, "")
		return "exit"
	case *core.ExitThread:
		m.endThread()
		return "exit-thread"
	case *core.Free:
		m.free(m.pop(), c.Allocator)
		return "free"
	case *core.Copy:
		size, from, to := m.pop(), m.pop(), m.pop()
		m.copy(to, from, size.number)
		return "copy"
	case *core.Fill:
		size, filler, to := m.pop(), m.pop(), m.pop()
		m.fill(to, byte(arith.LowBits(filler.number)), size.number)
		return "fill"
	}
	return m.guard(n)
}

// guard is the rule of a command that may stop or hold up the run.
func (m mover) guard(n core.Node) rule {
	switch c := n.(type) {
	case *core.Assert:
		if m.pop().isTrue() {
			return "assert-true"
		}
		m.fault(m.t, c.Fault, "%s", c.Message)
		return "assert-false"
	case *core.Assume:
		if m.pop().isTrue() {
			return "assume-true"
		}
		m.stop(m.t, assumedAway, "an assumption is false")
		return "assume-false"
	case *core.Sync:
		return m.sync(c)
	case *core.AtomicMark:
		if c.Begin {
			m.t.sections++
			return "atomic-begin"
		}
		m.t.sections = max(m.t.sections-1, 0)
		return "atomic-end"
	case *core.Await:
		return m.await(c)
	}
	m.stop(m.t, unmodelled, "%s", n.(*core.Unmodelled).Reason)
	return "unmodelled"
}

func (m mover) await(c *core.Await) rule {
	holds := m.pop().isTrue()
	if !holds && (!c.Spurious || m.advice == nil) {
		m.journal.blockedAt(c)
		m.stop(m.t, blocked, "the thread is blocked")
		return "await-false"
	}
	m.t.sections--
	if m.journal.passed(m.t, holds); holds {
		return "await-true"
	}
	return "await-spurious"
}

func (m mover) print(c *core.Print) rule {
	count := 0
	core.EachChild(c, func(core.Node) { count++ })
	values, before := m.popAll(count), len(m.output)
	for _, it := range c.Items {
		if it.Value == nil {
			m.output = append(m.output, it.Text...)
			continue
		}
		m.output = append(m.output, arith.Format(it.Format, values[0].typ, m.address(values[0]))...)
		values = values[1:]
	}
	m.journal.printed(m.t, m.output[before:])
	return "print"
}

func exitStatus(v value) int {
	n, _ := arith.Convert(v.typ, core.Int32, v.number)
	status, _ := n.Int64()
	return int(status)
}
