package smc

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// rule is the name of a rule of docs/semantics.md.
type rule string

// mover is a machine with the thread and the strand that take a step.
type mover struct {
	*machine
	t *thread
	*strand
}

// step applies the one rule that fits the top of s, which must be movable.
func (m *machine) step(t *thread, s *strand) rule {
	m.journal.stepping(t, s)
	t.top().root.begin(s)
	moving := mover{m, t, s}
	name := m.execution.follow(moving, moving.dispatch)
	m.advice = nil
	return name
}

// begin notes that the strands from s down to leaf have begun.
func (s *strand) begin(leaf *strand) bool {
	found := s == leaf ||
		!leaf.begun && slices.ContainsFunc(s.children, func(child *strand) bool { return child.begin(leaf) })
	s.begun = s.begun || found
	return found
}

func (m mover) dispatch() rule {
	if m.children != nil {
		m.locate(m.peek().node)
		return m.join()
	}
	it := m.popItem()
	switch it.op {
	case opRun:
		m.log = m.log[:0]
		m.locate(it.node)
		return m.command(it.node)
	case opEval:
		return m.expression(it.node)
	case opApply:
		m.locate(it.node)
		return m.apply(it)
	case opWrite:
		m.locate(it.node)
		return m.finishUpdate(it)
	case opSwap:
		slices.Reverse(m.values[len(m.values)-it.n:])
		return "swap"
	case opDrop:
		m.pop()
		return "drop"
	case opSettle:
		m.settle(it.n)
		return "sequence-point"
	case opSeq:
		return m.sequence(it.node.(*core.Seq), it.n)
	case opNext:
		m.then(run(it.node.(*core.Loop).Step), item{op: opTest, node: it.node})
		return "loop-next"
	case opTest:
		m.log = m.log[:0]
		m.then(eval(it.node.(*core.Loop).Cond), item{op: opApply, node: it.node})
		return "loop-test"
	case opCreate:
		m.create(it.node.(*core.Var))
		return "create"
	case opLeave:
		return m.leave(it)
	case opRelease:
		m.t.sections = max(m.t.sections-1, 0)
		return "atomic-end"
	case opJump:
		return m.unwind(it)
	case opEnter:
		f := it.node.(*core.Func)
		m.enter(nil, f, m.popAll(len(f.Params)))
		return "cal"
	case opResume:
		return m.resume()
	case opStarted:
		m.journal.started()
		return "started"
	}
	return m.finish()
}

// locate notes where in the user's code the thread is.
func (m mover) locate(n core.Node) {
	if fn := m.t.top().fn; fn != nil && !fn.Library && n != nil {
		if at := n.At(); at.Line > 0 {
			m.t.at, m.t.in = at, fn
		}
	}
}

func orderOf(n core.Node) core.Order {
	switch n := n.(type) {
	case *core.Index:
		return n.Order
	case *core.Binary:
		return n.Order
	case *core.Offset:
		return n.Order
	case *core.Distance:
		return n.Order
	case *core.Assign:
		return n.Order
	case *core.Update:
		return n.Order
	case *core.Call:
		return n.Order
	}
	return core.LeftToRight
}

// operands has the children of n evaluated, in n's order, before n's own rule.
func (m mover) operands(n core.Node) rule {
	m.then(item{op: opApply, node: n, n: len(m.log)})
	first, active := len(m.control), 0
	core.EachChild(n, func(child core.Node) {
		m.control = append(m.control, eval(child))
		switch child.(type) {
		case *core.Const, *core.Idn:
		default:
			active++
		}
	})
	operands := m.control[first:]
	switch order := orderOf(n); {
	case order == core.RightToLeft:
		m.control = slices.Insert(m.control, first, item{op: opSwap, n: len(operands)})
		return "operands-right-to-left"
	case order == core.LeftToRight || active < 2:
		slices.Reverse(operands)
		return "operands"
	default:
		m.order = order
		m.children = make([]*strand, len(operands))
		for i, operand := range operands {
			m.children[i] = newOperand(operand)
		}
		m.control = m.control[:first]
		return "fork"
	}
}

// join collects the values of unordered operands, and looks for unsequenced side effects among them.
func (m mover) join() rule {
	first := len(m.log)
	for _, child := range m.children {
		for _, a := range child.log {
			if m.order == core.Unsequenced {
				m.requireSequenced(a, m.log[first:], func(b access) bool { return a.write || b.write })
			}
		}
		m.log = append(m.log, child.log...)
		m.push(child.pop())
	}
	m.children = nil
	return "join"
}

func (m mover) requireSequenced(a access, earlier []access, matters func(access) bool) {
	for _, b := range earlier {
		if a.overlaps(b) && matters(b) {
			m.fault(
				m.t,
				core.FaultUnsequenced,
				"%s is changed, and also changed or read, with no sequence point in between",
				a.name(),
			)
		}
	}
}

func (s *strand) settle(from int) {
	for i := from; i < len(s.log); i++ {
		s.log[i].settled = true
	}
}

// choice returns what the driver advises for this step, or zero.
func (m *machine) choice() core.Number {
	if m.advice == nil {
		return core.Number{}
	}
	return *m.advice
}
