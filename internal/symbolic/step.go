package symbolic

import (
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Stop is the runs that cannot take an edge, because of a selected fault or, if
// Fault is empty, because the edge has no exact meaning for them.
type Stop struct {
	State  *State // before the edge
	Edge   *flow.Edge
	Fault  core.Fault
	Reason string
	Rival  Taken // in a race, the access before which the other thread stands
}

// Unmodelled explains a Stop that has no Fault.
func (s Stop) Unmodelled() string {
	return fmt.Sprintf("%s: %s, so no proof is possible", s.Edge.Pos.Where(), s.Reason)
}

// step is the work on one edge or one annotation.
type step struct {
	*Encoder
	c     *smt.Context
	state *State
	edge  *flow.Edge
	stops []Stop

	when  *smt.Term // the condition under which the present part of an expression counts
	scope Scope
	bound map[*flow.Var]Value
	facts []*smt.Term // what is known of the values that an annotation has read from memory
}

func (e *Encoder) begin(s *State, edge *flow.Edge) *step {
	return &step{Encoder: e, c: e.Terms, state: s, edge: edge, when: e.Terms.True}
}

// require goes on with the runs in which cond holds. The others stop, and are reported if that matters.
func (x *step) require(cond *smt.Term, fault core.Fault, reason string) {
	if cond.IsTrue() {
		return
	}
	if fault == "" || x.Program.Faults[fault] {
		stopped := x.state.Clone()
		if stopped.Assume(x.c.Not(cond)); !stopped.Dead() {
			x.stops = append(x.stops, Stop{State: stopped, Edge: x.edge, Fault: fault, Reason: reason})
		}
	} else {
		x.leaksIf(x.c.Not(cond))
	}
	x.state.Assume(cond)
}

// refuse stops the runs in which cond holds, because what they do has no exact meaning here.
func (x *step) refuse(cond *smt.Term, what string) {
	x.require(x.c.Not(x.c.And(x.when, cond)), "", what+" is beyond the symbolic engines")
}

// Step takes an edge: it changes s, which may become Dead, and returns the runs
// that stop. Await is an assumption. Of a Call, Return, Spawn or Finished, which
// an engine must give their effect, it only checks that the operands have a meaning.
func (e *Encoder) Step(s *State, edge *flow.Edge) []Stop {
	x := e.begin(s, edge)
	e.record(s, edge, x.perform(edge.Op))
	return x.stops
}

// perform returns what the operation yields for a script, if anything.
func (x *step) perform(op flow.Op) *smt.Term {
	switch op := op.(type) {
	case *flow.Set:
		x.Assign(x.state, op.Dst, x.value(op.X))
	case *flow.Havoc:
		return x.havoc(op)
	case *flow.Input:
		value := x.input(op)
		x.Assign(x.state, op.Dst, Value{Term: value})
		return value
	case *flow.Branch:
		x.assume(x.c.Eq(x.term(op.Cond), x.c.Bool(op.Is)))
	case *flow.Assume:
		cond := x.term(op.Cond)
		x.leaksIf(x.c.Not(cond))
		x.assume(cond)
	case *flow.Exit:
		x.leaksIf(x.c.True)
	case *flow.Await:
		x.await(op)
	case *flow.Check:
		x.require(x.term(op.Cond), op.Fault, op.Message)
	case *flow.Unmodelled:
		x.require(x.c.False, "", op.Reason)
	case *flow.Load:
		return x.load(op)
	case *flow.Store:
		x.store(op)
	case *flow.Copy:
		x.copy(op)
	case *flow.Fill:
		x.fill(op)
	case *flow.Alloc:
		x.alloc(op)
	case *flow.Free:
		x.free(op)
	case *flow.Extent:
		x.extent(op)
	case *flow.Call, *flow.Return, *flow.Spawn, *flow.Finished:
		flow.Operands(op, func(operand flow.Expr) { x.value(operand) })
	}
	return nil
}

// await is an assumption, except that a lone thread which blocks is in a deadlock.
func (x *step) await(op *flow.Await) {
	alone := !x.Program.Threaded && !x.options.Modular
	switch cond := x.term(op.Cond); {
	case alone && op.Spurious && x.Program.Faults[core.FaultDeadlock], alone && !op.Spurious:
		x.require(cond, core.FaultDeadlock, "the only thread blocks")
	case !op.Spurious:
		x.assume(cond)
	}
}

func (x *step) assume(cond *smt.Term) { x.state.Assume(cond) }

func (x *step) havoc(op *flow.Havoc) *smt.Term {
	if op.Dst.Type.Kind == core.KindPointer && !op.Indeterminate && !x.options.Modular {
		x.refuse(x.c.True, "an arbitrary pointer")
	}
	value := x.Arbitrary(op.Dst)
	x.Assign(x.state, op.Dst, value)
	if value.Object != nil {
		return nil
	}
	return value.Term
}

// Arbitrary returns any value that a variable can have.
func (e *Encoder) Arbitrary(v *flow.Var) Value {
	s := e.Any()
	e.Havoc(s, e.Slots(v)...)
	return e.read(s, v)
}

// Value returns the value of an expression of the code. Where it has no exact
// meaning, s loses those runs; Step reports them.
func (e *Encoder) Value(s *State, expr flow.Expr) Value { return e.begin(s, nil).value(expr) }

// Values is Value for each of several expressions.
func (e *Encoder) Values(s *State, exprs []flow.Expr) []Value {
	values := make([]Value, len(exprs))
	for i, expr := range exprs {
		values[i] = e.Value(s, expr)
	}
	return values
}

// Pass assigns values to variables, such as arguments to parameters.
func (e *Encoder) Pass(s *State, dsts []*flow.Var, values []Value) {
	for i, dst := range dsts {
		e.Assign(s, dst, values[i])
	}
}

// Writes returns the slots that an operation may change, apart from what the function of a Call does.
func (e *Encoder) Writes(op flow.Op) (slots []*smt.Term) {
	flow.Defs(op, func(v *flow.Var) { slots = append(slots, e.Slots(v)...) })
	switch op.(type) {
	case *flow.Alloc, *flow.Free:
		if e.watched != nil {
			slots = append(slots, e.watched)
		}
	}
	switch op := op.(type) {
	case *flow.Store:
		return e.regionOf(op.Addr).slotsFor(flow.TypeOf(op.X))
	case *flow.Copy:
		return e.regionOf(op.To).contents()
	case *flow.Fill:
		return e.regionOf(op.To).contents()
	case *flow.Free:
		return append(slots, e.regionOf(op.Addr).bookkeeping()...)
	case *flow.Alloc:
		made := e.pointers.made[op]
		slots = append(append(slots, made.region.contents()...), made.region.bookkeeping()...)
		if !made.single {
			slots = append(slots, e.next)
		}
	case *flow.Input:
		if e.position != nil {
			slots = append(slots, e.position)
		}
	}
	return slots
}
