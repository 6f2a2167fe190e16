package acsl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// fold = ("\sum" | "\product" | "\numof") "(" term "," term "," "\lambda" "integer" name ";" term ")"
//
// It becomes a recursive function of the bounds and of whatever the lambda takes from around it.
// Folds of one shape share their function, so that what an invariant says of one serves a postcondition.
func (p *parser) fold(word *pp.Token) operand {
	p.expect("(")
	low := p.number(p.term())
	p.expect(",")
	high := p.number(p.term())
	p.expect(",")
	p.expect(`\lambda`)
	outer := len(p.bound)
	vars := p.binders(func(*Type) {})
	if len(vars) != 1 || vars[0].Type != core.Integer {
		p.fail(word.Pos, `the \lambda of %s takes one integer`, word.Text)
	}
	p.expect(";")
	body := p.term()
	if word.Text == `\numof` {
		body = rvalue(boolean, p.condition(body))
	}
	f := &spec.Func{Pos: word.Pos, Name: word.Text[1:], Result: core.Integer}
	f.Params = []*core.Var{{Pos: word.Pos, Name: "low", Type: core.Integer}, vars[0]}
	c := &closure{f: f, args: []*spec.Term{low, high}, own: vars}
	step := c.lift(p.number(body))
	p.expect(")")
	p.bound = p.bound[:outer]

	shape := word.Text + c.shape.String()
	if p.funcs[shape] == nil {
		defineFold(f, step, word.Text == `\product`)
		p.funcs[shape], p.Spec.Funcs = []*function{{Func: f}}, append(p.Spec.Funcs, f)
	}
	x := term(spec.Apply, core.Integer, word.Pos, c.args...)
	x.Func, x.Labels = p.funcs[shape][0].Func, c.states
	return rvalue(integer, x)
}

// defineFold makes f(low, k, …) be f(low, k-1, …) combined with step.
func defineFold(f *spec.Func, step *spec.Term, product bool) {
	op, unit := spec.Add, int64(0)
	if product {
		op, unit = spec.Mul, 1
	}
	earlier := &spec.Term{Pos: f.Pos, Op: spec.Apply, Type: core.Integer, Func: f, Labels: f.Labels}
	for _, param := range f.Params {
		earlier.Args = append(earlier.Args, bound(param))
	}
	empty := formula(spec.Lt, earlier.Args[1], earlier.Args[0])
	earlier.Args[1] = term(spec.Sub, core.Integer, f.Pos, earlier.Args[1], constant(core.Integer, 1, f.Pos))
	more := term(op, core.Integer, f.Pos, earlier, step)
	f.Body = term(spec.Cond, core.Integer, f.Pos, empty, constant(core.Integer, unit, f.Pos), more)
}

// closure turns the body of a lambda into that of a function.
type closure struct {
	f      *spec.Func
	own    []*core.Var  // bound by the lambda or inside it
	args   []*spec.Term // for the function's parameters
	states []spec.Label // for its labels
	shape  strings.Builder
}

// lift returns x with a parameter in place of each largest part that does not depend on the lambda.
func (c *closure) lift(x *spec.Term) *spec.Term {
	depends := false
	x.Walk(func(t *spec.Term) { depends = depends || t.Op == spec.Bound && slices.Contains(c.own, t.Var) })
	if !depends && x.Op != spec.Const {
		param := &core.Var{Pos: x.Pos, Name: "x", Type: x.Type}
		if x.Type.IsIntegral() {
			param.Type = core.Integer
		}
		c.f.Params, c.args = append(c.f.Params, param), append(c.args, x)
		fmt.Fprintf(&c.shape, " _%d", param.Type.Kind)
		return bound(param)
	}
	c.own = append(c.own, x.Vars...)
	lifted := *x
	lifted.Args, lifted.Labels, lifted.Sets = nil, nil, nil
	fmt.Fprintf(&c.shape, "(%d %p %v %d %p", x.Op, x.Type, x.Value, x.Size, x.Func)
	fmt.Fprintf(&c.shape, " %d %d", len(x.Vars), slices.Index(c.own, x.Var))
	for _, state := range x.Labels {
		if !slices.Contains(c.states, state) {
			c.f.Labels = append(c.f.Labels, spec.Label(fmt.Sprint("L", len(c.states))))
			c.states = append(c.states, state)
		}
		label := c.f.Labels[slices.Index(c.states, state)]
		lifted.Labels = append(lifted.Labels, label)
		c.shape.WriteString(string(label))
	}
	for _, v := range x.Vars {
		fmt.Fprintf(&c.shape, " %p", v.Type)
	}
	for _, arg := range x.Args {
		lifted.Args = append(lifted.Args, c.lift(arg))
	}
	for _, set := range x.Sets {
		lifted.Sets = append(lifted.Sets, c.liftSet(set))
	}
	c.shape.WriteString(")")
	return &lifted
}

func (c *closure) liftSet(set *spec.Locations) *spec.Locations {
	lifted := &spec.Locations{Type: set.Type}
	fmt.Fprintf(&c.shape, "{%p", set) // so that it has a shape of its own
	for _, r := range set.Ranges {
		for _, end := range []**spec.Term{&r.Low, &r.High} {
			if *end != nil {
				*end = c.lift(*end)
			}
		}
		c.own, lifted.Ranges = append(c.own, r.Var), append(lifted.Ranges, r)
	}
	lifted.Address = c.lift(set.Address)
	return lifted
}
