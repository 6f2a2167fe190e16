package smc

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
)

// value is a scalar or a place. A pointer and a place are an offset in number from object; with no object, from null.
type value struct {
	number core.Number
	object *object
	fn     *core.Func
	typ    *core.Type // nil for a place, and Void for no value
}

var nothing = value{typ: core.Void}

func scalar(t *core.Type, n core.Number) value { return value{number: n, typ: t} }
func (v value) isTrue() bool                   { return !v.number.IsZero() }
func (v value) isAddress() bool                { return v.object != nil || v.fn != nil }

// opcode says what an item of control does with its node.
type opcode uint8

const (
	opRun     opcode = iota // a command
	opEval                  // an expression or a place
	opApply                 // the node's own rule, its operands being on the value stack
	opWrite                 // the second half of an Update
	opSwap                  // puts n operands that went right to left in order
	opDrop                  // a value
	opSettle                // a sequence point, for the accesses from n on
	opSeq                   // goes on with command n
	opNext                  // of a Loop, after its body
	opTest                  // of a Loop
	opCreate                // a variable
	opLeave                 // a scope that has n variables left
	opRelease               // an atomic section
	opJump                  // unwinds toward the target of a jump
	opEnter                 // a function that has no Call: Init, Main or a thread's
	opResume                // the caller, at the end of a call or a Do
	opStarted
	opFinish
)

type item struct {
	op   opcode
	node core.Node
	n    int
}

// strand is a control stack and a value stack. A frame has one, which forks into one for each unordered operand.
type strand struct {
	control []item
	values  []value
	log     []access // of the expression being evaluated
	operand core.Node
	begun   bool
	busy    bool // with a call or a Do, whose frame is above
	guided  bool // a script has named one of its actions

	order    core.Order
	children []*strand
}

// newOperand returns a strand that evaluates one operand. Most need little room, which comes in one piece.
func newOperand(operand item) *strand {
	made := &struct {
		strand
		firstItems  [4]item
		firstValues [2]value
		firstLog    [1]access
	}{}
	made.control, made.values, made.log = append(made.firstItems[:0], operand), made.firstValues[:0], made.firstLog[:0]
	made.operand = operand.node
	return &made.strand
}

func (s *strand) clone() *strand {
	c := *s
	c.control, c.values, c.log, c.children = slices.Clone(
		s.control,
	), slices.Clone(
		s.values,
	), slices.Clone(
		s.log,
	), slices.Clone(
		s.children,
	)
	for i, child := range c.children {
		c.children[i] = child.clone()
	}
	return &c
}

// then makes items the next to run, in the order given. Those for a missing command or expression are left out.
func (s *strand) then(items ...item) {
	for _, it := range slices.Backward(items) {
		if it.node != nil || it.op != opRun && it.op != opEval {
			s.control = append(s.control, it)
		}
	}
}

func run(c core.Node) item  { return item{op: opRun, node: c} }
func eval(x core.Node) item { return item{op: opEval, node: x} }

func (s *strand) push(v value) { s.values = append(s.values, v) }
func (s *strand) pop() value   { return s.popAll(1)[0] }

// popAll returns the top n values, oldest first. They are good until the next push.
func (s *strand) popAll(n int) []value {
	top := s.values[len(s.values)-n:]
	s.values = s.values[:len(s.values)-n]
	return top
}

func (s *strand) peek() item { return s.control[len(s.control)-1] }
func (s *strand) done() bool { return len(s.control) == 0 && !s.busy }

func (s *strand) popItem() item {
	it := s.peek()
	s.control = s.control[:len(s.control)-1]
	return it
}

// held returns the strand under s that is in the middle of an indivisible action, or nil.
func (s *strand) held() *strand {
	if s.busy || s.children == nil && len(s.control) > 0 && s.peek().op == opWrite {
		return s
	}
	for _, child := range s.children {
		if inner := child.held(); inner != nil {
			return inner
		}
	}
	return nil
}

// open appends to an empty list the children of s that may move. With none, s itself moves.
func (s *strand) open(open []*strand) []*strand {
	for _, child := range s.children {
		if child.done() {
			continue
		}
		if s.order == core.Indeterminate && child.begun {
			return append(open[:0], child)
		}
		open = append(open, child)
	}
	return open
}

// movable returns the strands that may take the frame's next step, leftmost first.
func (f *frame) movable() []*strand {
	if s := f.root.held(); s != nil {
		return []*strand{s}
	}
	var leaves []*strand
	var visit func(*strand)
	visit = func(s *strand) {
		open := s.open(nil)
		if open == nil {
			leaves = append(leaves, s)
		}
		for _, child := range open {
			visit(child)
		}
	}
	visit(f.root)
	return leaves
}

// mark returns the action that the next step of s performs, as a script names it.
func (s *strand) mark() script.Mark {
	if s.children != nil {
		return script.Mark{}
	}
	it := s.peek()
	as := func(action script.Action) script.Mark { return script.Mark{Action: action, Node: it.node} }
	switch it.op {
	case opWrite:
		return as(script.Write)
	case opCreate:
		return as(script.Create)
	case opStarted:
		return as(script.Perform)
	case opFinish:
		return as(script.Finish)
	case opLeave:
		if it.n > 0 {
			return script.Mark{Action: script.Destroy, Node: variablesOf(it.node)[it.n-1]}
		}
	case opRun, opEval:
		switch it.node.(type) {
		case *core.Do, *core.Atomic, *core.Choice:
			return as(script.Perform)
		case *core.Label:
			return as(script.Arrive)
		}
	case opApply:
		switch it.node.(type) {
		case *core.Load, *core.Update:
			return as(script.Read)
		case *core.Assign, *core.Declare:
			return as(script.Write)
		case *core.ExitThread:
			return script.Mark{Action: script.Finish}
		case *core.Call,
			*core.Label,
			*core.AtomicMark,
			*core.Await,
			*core.Spawn,
			*core.Finished,
			*core.Alloc,
			*core.Extent,
			*core.Free,
			*core.Copy,
			*core.Fill,
			*core.Print,
			*core.Input,
			*core.Arbitrary,
			*core.Exit,
			*core.Sync:
			return as(script.Perform)
		}
	}
	return script.Mark{}
}

func variablesOf(scope core.Node) []*core.Var {
	switch scope := scope.(type) {
	case *core.Block:
		return scope.Vars
	case *core.Do:
		return scope.Vars
	}
	return scope.(*core.Func).Params
}
