package fol

import (
	"fmt"
	"slices"
)

// style is a way to put a query to a solver.
type style struct {
	solver string
	// plain expands memories, pointers and definitions away. Otherwise they are axioms with triggers.
	plain bool
	// window, in a plain style, looks only for models in which quantified indices are at most this. It proves nothing.
	window int64
	unfold bool // predicates are replaced by their definitions, besides being kept for the lemmas
	lemmas bool
	// triggers chooses those of the user's quantifiers, which is otherwise left to the solver.
	triggers bool
	// depth, if not 0, bounds how many instantiations may lead to one another. A recursive
	// definition or a transitive lemma feeds itself, and a shallow search gets to the rest sooner.
	depth int
	// lean leaves out the axioms and the recursive definitions, whose instances can crowd out those of the
	// lemmas. A lemma then applies only to terms that are there already, and a hypothesis to any marked integer.
	lean bool
	// ground leaves out every hypothesis that has a quantifier, or a function that needs one.
	ground bool
	// preprocess lets Z3 transform the whole problem first, which takes a fresh start.
	preprocess bool
	options    string
}

// problem is a query in a style: formulas that are unsatisfiable if the query holds.
type problem struct {
	style
	asserted     []*Term
	show, prefer []*Term
	// exact says that a model of the formulas is a counterexample to the query.
	exact bool
}

func (c *Context) pose(q *Query, s style, show, prefer []*Term) *problem {
	p := &problem{style: s, show: show, prefer: prefer, asserted: append(slices.Clone(q.Hypotheses), c.Not(q.Goal))}
	known := relevant(q.Axioms, p.asserted, true)
	if s.ground {
		p.asserted = slices.DeleteFunc(p.asserted, func(t *Term) bool { return !isGround(t) })
		c.expand(p, nil)
		p.exact = false
		return p
	}
	if s.plain {
		c.expand(p, known)
		return p
	}
	if s.lemmas {
		known = relevant(slices.Concat(q.Axioms, q.Lemmas), p.asserted, true)
	}
	if s.lean {
		known = relevant(q.Lemmas, p.asserted, true)
	}
	if s.unfold {
		p.asserted = c.unfolded(p.asserted, len(known) > 0)
	}
	if s.triggers {
		p.asserted = c.marked(p.asserted, s.lean)
	}
	p.asserted = append(p.asserted, known...)
	return p
}

// unfolded replaces predicates by their definitions. If keep is set, it adds that each is what it was replaced by.
func (c *Context) unfolded(formulas []*Term, keep bool) []*Term {
	var links []*Term
	var unfold func(*Term) *Term
	unfold = c.Rewriter(func(t *Term) *Term {
		switch {
		case isMacro(t) && t.Symbol.Logic:
			applied := c.mapArgs(t, unfold)
			body := unfold(c.Unfold(applied))
			if keep && t.Closed() && t.Sort != Bool {
				links = append(links, c.Eq(applied, body))
			}
			if keep && t.Sort == Bool {
				return c.Apply(c.either(), applied, body)
			}
			return body
		case t.Op == OpForall:
			return c.realigned(c.mapArgs(t, unfold))
		}
		return nil
	})
	resolve := c.polarised()
	var made []*Term
	for _, formula := range formulas {
		made = append(made, resolve(unfold(formula), true))
	}
	for _, link := range links {
		made = append(made, resolve(link, true))
	}
	return made
}

// either takes two equivalent formulas. It stands only between unfolded and polarised.
func (c *Context) either() *Symbol {
	return c.function("either", 0, func(f *Symbol) { f.Sort = Bool })
}

// polarised returns a function that makes both forms of a predicate known: where the
// predicate is assumed it is their conjunction, and where it is to be proved, their disjunction.
func (c *Context) polarised() func(t *Term, positive bool) *Term {
	type use struct {
		t        *Term
		positive bool
	}
	done := map[use]*Term{}
	var resolve func(*Term, bool) *Term
	resolve = func(t *Term, positive bool) *Term {
		if done[use{t, positive}] == nil {
			made := c.mapArgs(t, func(arg *Term) *Term { return resolve(arg, positive != (t.Op == OpNot)) })
			switch {
			case made.Op != OpApply || made.Symbol != c.either():
			case positive:
				made = c.And(made.Args...)
			default:
				made = c.Or(made.Args...)
			}
			done[use{t, positive}] = made
		}
		return done[use{t, positive}]
	}
	return resolve
}

// realigned changes the variable of a quantifier so that a trigger can match its reads. No term matches
// a[m + k], but with j for m + k any a[j] does. Where the reads differ, each gets a copy of the quantifier.
func (c *Context) realigned(t *Term) *Term {
	if t.Op != OpForall {
		return t
	}
	vars, body := t.binding()
	if len(vars) != 1 || vars[0].Sort != Int {
		return t
	}
	v := vars[0]
	var indices []*Term // one for each way in which v is used; those that differ by a constant count as one
	Walk(func(u *Term) bool {
		if u.Op != OpShift || !u.Args[1].Uses(v) {
			return u.Uses(v)
		}
		index := u.Args[1]
		k, rest, linear := c.Linear(index, v)
		outer := !slices.ContainsFunc(rest.free, func(w *Term) bool { return !t.Uses(w) })
		if !linear || !outer || k.CmpAbs(one) != 0 {
			return true
		}
		if i := slices.IndexFunc(indices, func(seen *Term) bool { return c.Sub(seen, index).IsConst() }); i < 0 {
			indices = append(indices, index)
		} else if index == v {
			indices[i] = v
		}
		return true
	}, body)
	if len(indices) == 0 {
		return t
	}
	var copies []*Term
	for _, index := range indices {
		k, rest, _ := c.Linear(index, v)
		j := c.Var(v.Symbol.Name, Int)
		copies = append(copies, c.Forall([]*Term{j}, c.Instance(body, vars, []*Term{c.Mul(c.Big(k), c.Sub(j, rest))})))
	}
	return c.And(copies...)
}

// expander writes formulas in a plain style.
type expander struct {
	*Context
	*problem
	rewrite func(*Term) *Term
	made    map[string]*Symbol // by what they stand for
	narrow  []*Term            // what the window takes for granted
	limit   int                // on the Context's size
}

// mostExpanded bounds the terms that one expansion may make. Past it, the problem is given up.
const mostExpanded = 150_000

type tooLarge struct{}

func (c *Context) expand(p *problem, axioms []*Term) {
	e := &expander{Context: c, problem: p, made: map[string]*Symbol{}, limit: c.Size() + mostExpanded}
	defer func() {
		if r := recover(); r == (tooLarge{}) {
			p.asserted, p.show, p.prefer, p.exact = nil, nil, nil, false
		} else if r != nil {
			panic(r)
		}
	}()
	e.rewrite, p.exact = c.Rewriter(e.replace), true
	for _, axiom := range axioms {
		if axiom.Contains(func(t *Term) bool { return t.Sort.Index != nil }) {
			p.exact = false
		} else {
			p.asserted = append(p.asserted, axiom)
		}
	}
	all := func(ts []*Term) (made []*Term) {
		for _, t := range ts {
			made = append(made, e.rewrite(t))
		}
		return made
	}
	p.asserted = all(p.asserted)
	exact := p.exact // what is only shown does not matter to it
	p.show, p.prefer = all(p.show), all(p.prefer)
	p.asserted, p.exact = append(p.asserted, e.narrow...), exact
}

func (e *expander) replace(t *Term) *Term {
	switch {
	case e.Size() > e.limit:
		panic(tooLarge{})
	case t.Op == OpShift:
		return e.rewrite(e.Pointer(e.Object(t), e.Offset(t)))
	case t.Op == OpRead:
		return e.read(t.Args[0], e.rewrite(t.Args[1]))
	case t.Op == OpForall:
		return e.quantifier(t)
	case t.Op != OpApply || t.Sort.Index != nil:
		return nil
	case isMacro(t):
		return e.rewrite(e.Unfold(t))
	case t.Symbol == e.builtin["and"]:
		if exact := e.exactAnd(e.rewrite(t.Args[0]), e.rewrite(t.Args[1])); exact != nil {
			return exact
		}
	case t.Symbol.Logic:
		return e.specialised(t)
	}
	e.exact = e.exact && !t.Symbol.Inexact
	return nil
}

// read looks through the definitions of memories. One that has none becomes a function of its own.
func (e *expander) read(memory, index *Term) *Term {
	switch {
	case memory.Op == OpIte:
		either := func(m *Term) *Term { return e.rewrite(e.Read(m, index)) }
		return e.Ite(e.rewrite(memory.Args[0]), either(memory.Args[1]), either(memory.Args[2]))
	case memory.Op == OpVar:
		e.exact = false
		return e.Read(memory, index)
	case memory.Symbol.Cell != nil:
		return e.Instance(e.rewrite(memory.Symbol.Body), []*Term{memory.Symbol.Cell}, []*Term{index})
	}
	args := []*Term{index}
	if index.Sort == Pointer {
		args = []*Term{e.Object(index), e.Offset(index)}
	}
	key := fmt.Sprint("memory ", memory.id)
	if e.made[key] == nil {
		e.made[key] = e.Declare(memory.Symbol.Name, memory.Sort.Elem)
		for range args {
			e.made[key].Params = append(e.made[key].Params, e.Var("i", Int))
		}
	}
	raw, within := e.Apply(e.made[key], args...), memory.Sort.Range
	if within == (Interval{}) {
		return raw
	}
	return narrowed(e.Ite(e.In(raw, within), raw, e.Int(0)), within)
}

// specialised applies a copy of a function that has the memories of t built in.
func (e *expander) specialised(t *Term) *Term {
	f := t.Symbol
	var params, args, hidden, memories []*Term
	key := fmt.Sprint(f.Serial)
	for i, arg := range t.Args {
		if arg.Sort.Index != nil && arg.Closed() {
			hidden, memories, key = append(hidden, f.Params[i]), append(memories, arg), fmt.Sprint(key, " ", arg.id)
		} else {
			params, args = append(params, f.Params[i]), append(args, e.rewrite(arg))
		}
	}
	if e.made[key] == nil {
		g := e.Declare(f.Name, f.Sort, params...)
		e.made[key], g.Range = g, f.Range
		// Without its definition, or as several unrelated functions, it could be more than it is.
		e.exact = e.exact && !f.Inexact && f.Cases == nil && (f.Body != nil || len(memories) == 0)
		if f.Body != nil {
			body := f.Body
			if f.Domain != nil {
				body = e.Ite(f.Domain, body, e.Apply(e.Declare(f.Name, f.Sort, params...), params...))
			}
			g.Recursive, g.Body = true, e.rewrite(e.Instance(body, hidden, memories))
		}
	}
	return e.Apply(e.made[key], args...)
}

// quantifier writes out a quantifier over indices for those in the window, and takes it that no other matters.
func (e *expander) quantifier(t *Term) *Term {
	vars, body := t.binding()
	isRead := func(u *Term) bool { return u.Op == OpRead || u.Op == OpApply && u.Symbol.Logic }
	indexes := func(v *Term) bool {
		return v.Sort == Int && body.Contains(func(u *Term) bool { return isRead(u) && u.Uses(v) })
	}
	const mostVars = 3
	overIndices := !slices.ContainsFunc(vars, func(v *Term) bool { return !indexes(v) })
	if e.window == 0 || !t.Closed() || len(vars) > mostVars || !overIndices {
		return nil
	}
	var idle, inside []*Term
	for _, part := range body.parts(OpOr) {
		if part.Op == OpNot && part.Args[0].Op == OpAnd {
			for _, premise := range part.Args[0].Args {
				idle = append(idle, e.Not(premise))
			}
		} else {
			idle = append(idle, part)
		}
	}
	idle = slices.DeleteFunc(idle, func(part *Term) bool {
		return part.quantified || part.Contains(func(u *Term) bool { return isRead(u) && !u.Closed() })
	})
	if len(idle) == 0 {
		return nil
	}
	instances := []*Term{body}
	for _, v := range vars {
		inside = append(inside, e.Le(e.Int(0), v), e.Le(v, e.Int(e.window)))
		var next []*Term
		for _, instance := range instances {
			for i := range e.window + 1 {
				next = append(next, e.Instance(instance, []*Term{v}, []*Term{e.Int(i)}))
			}
		}
		instances = next
	}
	e.narrow = append(e.narrow, e.Forall(vars, e.rewrite(e.Or(append(idle, e.And(inside...))...))))
	return e.rewrite(e.And(instances...))
}
