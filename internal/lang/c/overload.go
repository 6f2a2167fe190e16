package c

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Overload resolution ([over.match]): of the viable functions, the one that is no worse than any other
// for every argument, and better for one.

// candidate is a viable function, and the cost of each argument, the object first.
type candidate struct {
	*types.Function
	costs []cost
}

// resolve picks the best of funcs for a call, and tells whether another was as good. object is nil where there is none.
func (l resolver) resolve(
	funcs []*types.Function, explicit []types.Argument, object *operand, args []operand, user bool,
) (best *types.Function, ambiguous bool) {
	var viable []candidate
	for _, f := range funcs {
		if c, ok := l.consider(f, explicit, object, args, user); ok {
			viable = append(viable, c)
		}
	}
	return bestOf(viable)
}

func (l resolver) consider(
	f *types.Function, explicit []types.Argument, object *operand, args []operand, user bool,
) (candidate, bool) {
	if f.Template != nil {
		if f = l.deduceCall(f, explicit, args); f == nil {
			return candidate{}, false
		}
	} else if explicit != nil {
		return candidate{}, false
	}
	params := f.Type.Params
	if len(args) > len(params) && !f.Type.Variadic || len(args) < len(params) && params[len(args)].Default == 0 {
		return candidate{}, false
	}
	takesOwnClass := f.Name == types.ConstructorName && len(params) > 0 && types.Alike(params[0].Type, f.Owner.Type)
	if takesOwnClass && len(args) == 1 { // it would need itself to copy its argument
		return candidate{}, false
	}
	c := candidate{Function: f}
	if object != nil {
		switch c.costs = append(c.costs, exact); {
		case f.Owner == nil:
		case object.t.Const && !f.Type.ConstThis:
			return c, false
		case f.Type.RefThis != types.Void:
			this := l.ReferenceTo(object.t.WithConst(f.Type.ConstThis), f.Type.RefThis)
			c.costs[0] = l.bindingCost(*object, this, false)
			if !c.costs[0].viable() {
				return c, false
			}
		case f.Type.ConstThis && !object.t.Const:
			c.costs[0]++
		}
	}
	for i, arg := range args {
		price := ellipsis
		if i < len(params) {
			price = l.cost(arg, params[i].Type, user)
		}
		if c.costs = append(c.costs, price); !price.viable() {
			return c, false
		}
	}
	return c, true
}

func bestOf(viable []candidate) (*types.Function, bool) {
	if len(viable) == 0 {
		return nil, false
	}
	best := viable[0]
	for _, c := range viable[1:] {
		if c.beats(best) {
			best = c
		}
	}
	return best.Function, slices.ContainsFunc(viable, func(c candidate) bool {
		return c.Function != best.Function && !best.beats(c)
	})
}

func (c candidate) beats(other candidate) bool {
	better := false
	for i := range c.costs {
		if c.costs[i] > other.costs[i] {
			return false
		}
		better = better || c.costs[i] < other.costs[i]
	}
	switch {
	case better:
		return true
	case (c.From == nil) != (other.From == nil):
		return c.From == nil
	case c.From != nil && c.From.Type.Weight() != other.From.Type.Weight():
		return c.From.Type.Weight() > other.From.Type.Weight()
	case c.From != nil && c.From.Type.Forwards() != other.From.Type.Forwards():
		return c.From.Type.Forwards() < other.From.Type.Forwards()
	}
	return other.Library && !c.Library
}

// mustResolve is resolve, and reports a call that fits no function or several.
func (l resolver) mustResolve(
	name string, funcs []*types.Function, explicit []types.Argument, object *operand, args []operand, at core.Pos,
) *types.Function {
	f, ambiguous := l.resolve(funcs, explicit, object, args, true)
	switch {
	case f == nil && len(funcs) == 1 && funcs[0].Template == nil && suitsObject(funcs[0], object):
		return funcs[0] // converting the arguments will say what is wrong
	case f == nil:
		l.Fail(at, "no '%s' takes (%s)", name, typesOf(args))
	case ambiguous && !f.Library:
		l.Fail(at, "the call of '%s' with (%s) is ambiguous", name, typesOf(args))
	}
	return f
}

func typesOf(args []operand) string {
	names := make([]string, len(args))
	for i, arg := range args {
		names[i] = arg.t.String()
	}
	return strings.Join(names, ", ")
}

// argumentDependent adds the functions of a name in the namespaces of the arguments' classes.
func (l resolver) argumentDependent(name string, funcs []*types.Function, args []operand) []*types.Function {
	all := &types.Symbol{Kind: types.SymFunctions, Funcs: funcs}
	for _, arg := range args {
		t := arg.t
		if t.Kind == types.Pointer {
			t = t.Elem
		}
		if l.cxx && t.Kind == types.Class {
			l.IsComplete(t) // an instance brings its friends
			if sym := t.Record.Scope.EnclosingNamespace().Find(name); sym != nil && sym.Kind == types.SymFunctions {
				all = types.MergeFunctions(all, sym)
			}
		}
	}
	return all.Funcs
}

// functionFor returns the function of a set that a pointer of type t can point to; if t is nil, the only one.
func (l resolver) functionFor(o operand, t *types.Type) *types.Function {
	var fitting []*types.Function
	for _, f := range o.overloads.funcs {
		if f.Template != nil {
			if f = l.deduceAddress(f, o.overloads.args, t); f == nil {
				continue
			}
		}
		if t == nil || !l.cxx || l.mayPointTo(t, f) {
			fitting = append(fitting, f)
		}
	}
	if len(fitting) != 1 || o.overloads.object != nil {
		return nil
	}
	return fitting[0]
}

// suitsObject reports whether f may be called on an object, which is nil if there is none, as far as const goes.
func suitsObject(f *types.Function, object *operand) bool {
	return object == nil || !object.t.Const || f.Type.ConstThis
}

// mayPointTo reports whether a pointer of type t can hold the address of f.
func (l resolver) mayPointTo(t *types.Type, f *types.Function) bool {
	return t.IsAddress() && t.Elem != nil && (t.Elem.Kind == types.Void || types.Alike(l.funcs.signature(f), t.Elem))
}
