package hoare

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const (
	mostValues   = 40
	mostElements = 12 // of an array
)

// witness reads a counterexample in the user's terms.
type witness struct {
	*prover
	model   *smt.Model
	matters map[*smt.Term]bool // the variables of the goal
	objects []*smt.Term        // in the order in which they are shown
	values  []result.Change
}

// values returns what the solver's model makes of the variables where g fails, and earlier where they differ.
func (p *prover) values(g *goal) []result.Change {
	w := &witness{prover: p, model: p.solver.Model(), matters: map[*smt.Term]bool{}}
	for _, v := range smt.Vars(g.bad) {
		w.matters[v] = true
	}
	earlier, when := g.in.entry, " on entry"
	if g.round != nil {
		earlier, when = g.round, " before the round"
	}
	for _, v := range p.visible(g) {
		now := w.show(g.state, v, g.scope)
		if v.Global || g.round != nil || slices.Contains(g.in.fn.Params, v) {
			if before := w.show(earlier, v, g.scope); before != now {
				w.add(v.Name+when, before)
			}
		}
		w.add(v.Name, now)
	}
	if g.scope.Result.Term != nil {
		w.add(`\result`, w.show(g.state, &flow.Result{Type: g.in.fn.Results[0]}, g.scope))
	}
	if g.clause != nil {
		w.addReads(g, g.clause)
	}
	for _, o := range p.program.Objects {
		if !o.Var.Hidden {
			w.add(o.Var.Name, w.showObject(g.state, o))
		}
	}
	if w.model.Err() != nil {
		return nil
	}
	return w.values
}

// visible returns the user's variables that have a value at a goal.
func (p *prover) visible(g *goal) []*flow.Var {
	var vars []*flow.Var
	for _, slot := range p.enc.Live(g.node) {
		if v := p.enc.Owner(slot); v != nil {
			vars = append(vars, v)
		}
	}
	// The graph keeps a parameter up to date only while it is live, but a postcondition reads its first value.
	for _, param := range slices.Backward(g.in.fn.Params) {
		if !slices.ContainsFunc(vars, func(v *flow.Var) bool { return v.Source == param.Source }) {
			vars = slices.Insert(vars, 0, param)
		}
	}
	return slices.DeleteFunc(vars, func(v *flow.Var) bool { return v.Source == nil || v.Source.Hidden })
}

func (w *witness) add(name, value string) {
	if change := (result.Change{Name: name, Value: value}); value != "" && len(w.values) < mostValues &&
		!slices.Contains(w.values, change) {
		w.values = append(w.values, change)
	}
}

// show returns the value of x, or "" if it has no bearing on the goal.
func (w *witness) show(s *symbolic.State, x flow.Expr, scope symbolic.Scope) string {
	value, err := w.enc.Clause(s.Clone(), x, scope)
	t := flow.TypeOf(x)
	if err != nil || t.Kind == core.KindFloat {
		return ""
	}
	vars := smt.Vars(value.Term)
	if value.Object != nil {
		vars = smt.Vars(value.Term, value.Object)
	}
	switch {
	case len(vars) > 0 && !slices.ContainsFunc(vars, func(v *smt.Term) bool { return w.matters[v] }):
		return ""
	case value.Object != nil:
		return w.showPointer(w.model.Eval(value.Object), w.model.Eval(value.Term))
	}
	return symbolic.Number(t, w.model.Eval(value.Term)).Text(t)
}

// showPointer numbers the objects, so that aliases can be seen.
func (w *witness) showPointer(object, offset *smt.Term) string {
	text := "null"
	if object.Int().Sign() == 0 && offset.Int().Sign() != 0 {
		return "a pointer to no live object"
	}
	if object.Int().Sign() != 0 {
		if !slices.Contains(w.objects, object) {
			w.objects = append(w.objects, object)
		}
		text = fmt.Sprint("&object", slices.Index(w.objects, object)+1)
	}
	if offset.Int().Sign() != 0 {
		text += fmt.Sprintf(" + %d bytes", offset.Int())
	}
	return text
}

func (w *witness) showObject(s *symbolic.State, o *flow.Object) string {
	t, addr := o.Var.Type, &flow.Addr{Object: o, Type: w.program.Core.Pointer}
	if t.IsScalar() {
		return w.show(s, &flow.Peek{Addr: addr, Type: t}, symbolic.Scope{})
	}
	if t.Kind != core.KindArray || !t.Elem.IsScalar() {
		return ""
	}
	var elements []string
	for i := range min(t.Len, mostElements) {
		at := &flow.Offset{
			Pointer: addr,
			Index:   &flow.Const{Type: core.Integer, Value: core.Int(i)},
			Stride:  t.Elem.Size,
		}
		elements = append(elements, w.show(s, &flow.Peek{Addr: at, Type: t.Elem}, symbolic.Scope{}))
	}
	if slices.Contains(elements, "") {
		return ""
	}
	if t.Len > mostElements {
		elements = append(elements, "…")
	}
	return "[" + strings.Join(elements, ", ") + "]"
}

// addReads adds the memory that an annotation reads outside its quantifiers.
func (w *witness) addReads(g *goal, x flow.Expr) {
	switch x := x.(type) {
	case *flow.Quantifier:
	case *flow.Peek:
		w.add(placeName(x), w.show(g.state, x, g.scope))
	case *flow.Old:
		if read, ok := x.X.(*flow.Peek); ok {
			w.add(placeName(read)+" on entry", w.show(g.state, x, g.scope))
		}
	default:
		flow.Parts(x, func(part flow.Expr) { w.addReads(g, part) })
	}
}

func placeName(read *flow.Peek) string {
	if at, ok := read.Addr.(*flow.Offset); ok && at.Stride == read.Type.Size {
		index := at.Index
		if widened, ok := index.(*flow.Convert); ok {
			index = widened.X
		}
		return strings.TrimPrefix(flow.FormatExpr(at.Pointer), "&") + "[" + flow.FormatExpr(index) + "]"
	}
	return strings.TrimPrefix(flow.FormatExpr(read), "*&")
}
