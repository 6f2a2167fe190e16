package hoare

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// frame is what a function with an assigns clause may write. Every write is
// checked against it, so callers and loops may rely on it.
type frame struct {
	vars  map[*flow.Var]bool
	spans []span
	own   []*smt.Term // the objects that the function has made
}

// span is size bytes from an address on.
type span struct {
	symbolic.Value
	size *smt.Term
}

func (a *activation) span(s *symbolic.State, r flow.Region) span {
	count := a.meaning(s, flow.Clause{Pos: r.Pos, X: r.Count}, symbolic.Scope{})
	return span{
		a.value(s, flow.Clause{Pos: r.Pos, X: r.Addr}, symbolic.Scope{}),
		a.c.Mul(a.c.Int64(r.Type.Size), count),
	}
}

func (a *activation) newFrame(entry *symbolic.State) *frame {
	if !a.fn.Contract.Framed {
		return nil
	}
	f := &frame{vars: map[*flow.Var]bool{}}
	for _, r := range a.fn.Contract.Assigns {
		if r.Var != nil {
			f.vars[r.Var] = true
		} else {
			f.spans = append(f.spans, a.span(entry, r))
		}
	}
	return f
}

// target returns the region of memory that op writes, if any.
func target(op flow.Op, pos core.Pos) (flow.Region, bool) {
	switch op := op.(type) {
	case *flow.Store:
		return flow.Region{
			Pos:   pos,
			Addr:  op.Addr,
			Type:  flow.TypeOf(op.X),
			Count: &flow.Const{Type: core.Integer, Value: core.Int(1)},
		}, true
	case *flow.Copy:
		return flow.Region{Pos: pos, Addr: op.To, Type: core.Uint8, Count: op.Size}, true
	case *flow.Fill:
		return flow.Region{Pos: pos, Addr: op.To, Type: core.Uint8, Count: op.Size}, true
	}
	return flow.Region{}, false
}

// checkFrame follows an edge that has been taken.
func (a *activation) checkFrame(s *symbolic.State, e *flow.Edge) {
	if a.frame == nil {
		return
	}
	if alloc, ok := e.Op.(*flow.Alloc); ok {
		a.frame.own = append(a.frame.own, a.enc.Value(s, alloc.Dst).Object)
	}
	if r, ok := target(e.Op, e.Pos); ok {
		a.checkWrite(s, e, r)
	}
	flow.Defs(e.Op, func(v *flow.Var) { a.checkWrite(s, e, flow.Region{Var: v}) })
}

// checkWrite demands that a region lies within the frame.
func (a *activation) checkWrite(s *symbolic.State, e *flow.Edge, r flow.Region) {
	if a.frame == nil || r.Var != nil && !r.Var.Global {
		return
	}
	c, allowed, failure := a.c, a.c.False, "this can write memory that the assigns clause leaves out"
	if r.Var != nil {
		allowed, failure = c.Bool(
			a.frame.vars[r.Var],
		), fmt.Sprintf(
			"this writes '%s', which the assigns clause leaves out",
			r.Var.Name,
		)
	} else {
		written, anyByte := a.span(s, r), c.Fresh("byte", smt.Int)
		holds := func(in span) *smt.Term { return c.And(c.Le(in.Term, anyByte), c.Lt(anyByte, c.Add(in.Term, in.size))) }
		for _, in := range a.frame.spans {
			allowed = c.Or(allowed, c.And(c.Eq(in.Object, written.Object), holds(in)))
		}
		for _, object := range a.frame.own {
			allowed = c.Or(allowed, c.Eq(object, written.Object))
		}
		allowed = c.Implies(holds(written), allowed)
	}
	a.demand(s, e.From, a.framing(e), allowed, failure)
}

func (a *activation) framing(e *flow.Edge) subject {
	return subject{core.FaultPostcondition, e.Pos, a.functionAt(e), "writes only what " + a.root.fn.Name + " assigns"}
}

// checkUnframedCall demands that a callee with no assigns clause writes nothing outside the frame.
func (a *activation) checkUnframedCall(s *symbolic.State, e *flow.Edge, callee *flow.Func) {
	if a.frame == nil {
		return
	}
	outside := func(slot *smt.Term) bool { return !a.frame.vars[a.enc.Owner(slot)] }
	if slices.ContainsFunc(a.written(a.effectsOf(callee)), outside) {
		unsure := s.Clone()
		a.suspect(unsure, callee.Name+" has no assigns clause; write one")
		a.demand(unsure, e.From, a.framing(e), a.c.False, "")
	}
}

// applyFrame forgets what a callee with a contract may write. entry holds its arguments.
func (a *activation) applyFrame(s *symbolic.State, e *flow.Edge, callee *flow.Func, entry *symbolic.State) {
	effects := a.effectsOf(callee)
	if !callee.Contract.Framed {
		a.checkUnframedCall(s, e, callee)
		a.havoc(s, a.written(effects), e.Pos)
	} else {
		for _, r := range callee.Contract.Assigns {
			a.checkWrite(s, e, r)
		}
		a.havocRegions(s, callee.Contract.Assigns, entry)
		a.assumeInitialised(s, a.written(effects), e.Pos)
		a.havoc(s, a.written(slices.DeleteFunc(slices.Clone(effects), withinFrame)), e.Pos)
	}
	a.suspectAllocation(s, effects, e.Pos)
}

// withinFrame reports whether an assigns clause covers what op does.
func withinFrame(op flow.Op) bool {
	return !is[*flow.Alloc](op) && !is[*flow.Free](op) && !is[*flow.Input](op)
}

func (a *activation) suspectAllocation(s *symbolic.State, effects []flow.Op, pos core.Pos) {
	if slices.ContainsFunc(effects, func(op flow.Op) bool { return is[*flow.Alloc](op) || is[*flow.Free](op) }) {
		a.suspect(
			s,
			fmt.Sprintf(
				"annotations cannot describe the memory that is allocated or freed at line %d; try check",
				pos.Line,
			),
		)
	}
}

func (a *activation) havocRegions(s *symbolic.State, regions []flow.Region, entry *symbolic.State) {
	for _, r := range regions {
		if err := a.enc.HavocRegion(s, r, entry); err != nil {
			a.refuse(s, r.Pos, err.Error())
		}
	}
}

func (a *activation) havoc(s *symbolic.State, slots []*smt.Term, pos core.Pos) {
	a.forgetValues(s, slots)
	a.assumeInitialised(s, slots, pos)
}

func (p *prover) forgetValues(s *symbolic.State, slots []*smt.Term) {
	p.enc.Havoc(s, slices.DeleteFunc(slices.Clone(slots), p.enc.TracksInitialisation)...)
}

// assumeInitialised stops tracking which of the memory in slots is initialised, since annotations cannot say.
func (a *activation) assumeInitialised(s *symbolic.State, slots []*smt.Term, pos core.Pos) {
	for _, slot := range slots {
		switch everywhere := a.blank.Get(slot); {
		case everywhere == slot || everywhere == s.Get(slot):
		case !a.enc.TracksInitialisation(slot):
			a.suspect(
				s,
				fmt.Sprintf(
					"annotations cannot say which bytes hold pointers after line %d, in memory that is also accessed as characters; try check",
					pos.Line,
				),
			)
		default:
			if s.Set(slot, everywhere); !a.lenient {
				a.lenient = true
				a.note(
					pos,
					"annotations cannot say which memory is initialised, so uninit is not proved of memory from here on; check finds such faults",
				)
			}
		}
	}
}

// lasting reports whether op has an effect that outlives the block that it stands in.
func lasting(op flow.Op) bool {
	switch op := op.(type) {
	case *flow.Alloc:
		return op.Allocator != core.Stack
	case *flow.Free:
		return op.Allocator != core.Stack
	}
	return true
}

// effectsOf returns the operations by which a call of f may change what its caller sees.
func (p *prover) effectsOf(f *flow.Func) []flow.Op {
	if known, ok := p.effects[f]; ok {
		return known
	}
	var effects []flow.Op
	seen := map[*flow.Func]bool{f: true}
	for work := []*flow.Func{f}; len(work) > 0; work = work[1:] {
		if trusted(work[0]) {
			effects = append(effects, promised(work[0])...)
		}
		for e := range work[0].Edges() {
			if call, ok := e.Op.(*flow.Call); ok && !seen[call.Func] {
				seen[call.Func], work = true, append(work, call.Func)
			}
			if lasting(e.Op) && len(p.written([]flow.Op{e.Op})) > 0 {
				effects = append(effects, e.Op)
			}
		}
	}
	p.effects[f] = effects
	return effects
}

// promised returns operations that stand for the writes of a function with no body. An Unmodelled writes everything.
func promised(f *flow.Func) (effects []flow.Op) {
	if !f.Contract.Framed {
		return []flow.Op{&flow.Unmodelled{}}
	}
	for _, r := range f.Contract.Assigns {
		if r.Var != nil {
			effects = append(effects, &flow.Havoc{Dst: r.Var})
		} else {
			effects = append(effects, &flow.Fill{To: r.Addr})
		}
	}
	return effects
}

// written returns the slots outside any function that effects may change.
func (p *prover) written(effects []flow.Op) (slots []*smt.Term) {
	all := map[*smt.Term]bool{}
	for _, op := range effects {
		if unmodelled, ok := op.(*flow.Unmodelled); ok && unmodelled.Reason == "" {
			return p.enc.Shared()
		}
		for _, slot := range p.enc.Writes(op) {
			if owner := p.enc.Owner(slot); owner == nil || owner.Global {
				all[slot] = true
			}
		}
	}
	return smt.Sorted(all)
}
