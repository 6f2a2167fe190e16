package hoare

import (
	"cmp"
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
)

func noContract(f *flow.Func) string {
	return fmt.Sprintf("the recursive function %s has no contract; write one, or use check", f.Name)
}

// call returns the runs that come back from a call, or nil.
func (a *activation) call(s *symbolic.State, e *flow.Edge, op *flow.Call) *symbolic.State {
	callee, args := op.Func, a.enc.Values(s, op.Args)
	switch {
	case a.fn == a.program.Main && callee.Core == a.program.Core.Main && hasContract(callee):
		if a.startsProgram(callee) {
			a.verify(callee, s)
		}
		return nil
	case hasContract(callee):
		a.useContract(s, e, op, args)
	case callee.Recursive:
		a.partial = cmp.Or(a.partial, e.Pos.Where()+": "+callee.Name+" has no variant")
		a.checkUnframedCall(s, e, callee)
		a.havoc(s, a.written(a.effectsOf(callee)), e.Pos)
		a.enc.Havoc(s, a.slots(op.Dsts)...)
		a.suspect(s, noContract(callee))
	default:
		return a.inline(s, op, args)
	}
	return s
}

// inline walks a callee that was too large for the flow graph to hold a copy of.
func (a *activation) inline(s *symbolic.State, op *flow.Call, args []symbolic.Value) *symbolic.State {
	var back []*symbolic.State
	inner := &activation{
		walk: a.walk,
		fn:   op.Func,
		returned: func(s *symbolic.State, _ *flow.Edge, values []symbolic.Value) {
			a.enc.Pass(s, op.Dsts, values)
			back = append(back, s.Clone())
		},
	}
	a.enc.Pass(s, op.Func.Params, args)
	inner.run(s)
	return a.enc.Merge(back...)
}

// useContract demands the callee's precondition, forgets what it may write, and assumes its postcondition.
func (a *activation) useContract(s *symbolic.State, e *flow.Edge, op *flow.Call, args []symbolic.Value) {
	callee, contract, caller := op.Func, op.Func.Contract, s.Clone()
	if trusted(callee) {
		a.note(callee.Core.Pos, "%s has no body here, so its contract is assumed", callee.Name)
	}
	a.enc.Pass(s, callee.Params, args)
	for _, clause := range contract.Requires {
		cond := a.meaning(s, clause, symbolic.Scope{})
		what := subject{core.FaultPrecondition, e.Pos, a.functionAt(e), callee.Name + " requires " + clause.Text}
		a.demand(s, e.From, what, cond, fmt.Sprintf("the call can break the precondition of %s: %s", callee.Name, clause.Text)).state = caller
		s.Assume(cond)
	}
	if callee.Recursive && a.cycles[callee] == a.cycles[a.root.fn] {
		a.checkDescent(s, caller, e, callee)
	}
	scope := symbolic.Scope{Old: s.Clone()}
	a.applyFrame(s, e, callee, scope.Old)
	results := make([]symbolic.Value, len(op.Dsts))
	for i, dst := range op.Dsts {
		results[i] = symbolic.Value{Term: a.c.True} // that there is a result is an obligation of the callee
		if i == 0 {
			results[i] = a.enc.Arbitrary(dst)
			scope.Result = results[i]
		}
	}
	for _, clause := range contract.Ensures {
		s.Assume(a.meaning(s, clause, scope))
	}
	copySlots(s, caller, a.slots(callee.Params)) // in a recursion they are the caller's too
	a.enc.Pass(s, op.Dsts, results)
}

// checkDescent demands that a recursive call, whose arguments s holds, decreases the variant.
func (a *activation) checkDescent(s, caller *symbolic.State, e *flow.Edge, callee *flow.Func) {
	root := a.root
	if !hasContract(root.fn) || root.fn.Contract.Variant == nil || callee.Contract.Variant == nil {
		a.partial = cmp.Or(a.partial, e.Pos.Where()+": this recursion has no variant")
		return
	}
	variant := *root.fn.Contract.Variant
	variant.X = &flow.Old{X: variant.X}
	before, after := a.meaning(s, variant, root.scope()), a.meaning(s, *callee.Contract.Variant, symbolic.Scope{})
	decreases := a.c.And(a.c.Le(a.c.Int64(0), before), a.c.Lt(after, before))
	what := subject{core.FaultVariant, e.Pos, a.functionAt(e), variant.Text}
	a.demand(s, e.From, what, decreases, "the call can come with the variant negative, or not decrease it: "+variant.Text).state = caller
}
