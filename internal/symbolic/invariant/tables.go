package invariant

import (
	"math/big"
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// A recursive function whose result grows faster than any polynomial, as Fibonacci's or Ackermann's does, has no short
// summary. But it overflows soon, so a program calls it with a small argument. This stage tabulates it: for each small
// value of one argument, it calls the function at a few points and fits its results to an affine function of the other
// arguments. Where there is none, it fixes a second argument. Each row is used to compute the later ones, so the work
// is linear where the recursion is not. The rows are only guesses until they are found to be inductive.

const (
	fewestRows = 16     // a table reaches this far even if the program names no such number
	mostRows   = 100    // past it, even a doubling has overflowed
	allRows    = 300    // of all tables; each is a case for the solver in every query
	callFuel   = 20_000 // clauses for one point, which is a few hundredths of a second
	callDepth  = 1000   // a row that needs more has not been helped by the earlier ones
)

// row says that where some inputs of a function have fixed values, each output is an affine function of the inputs.
type row struct {
	fixed   map[int]int64 // by the index of an input
	outputs []affine
}

// affine is a constant and a coefficient for each input.
type affine struct {
	constant     *big.Int
	coefficients []*big.Int
}

// table is what is known of one function.
type table struct {
	*clause.Pred
	inputs, outputs []int // the indices of the parameters that are numbers or Booleans
	rows            []row
	results         map[string]state
}

type tabulator struct {
	*Inference
	evaluator evaluator
	tables    map[*clause.Pred]*table
	fuel      int
	rows      int
}

func (in *Inference) newTabulator() *tabulator {
	t := &tabulator{Inference: in, tables: map[*clause.Pred]*table{}}
	t.evaluator = evaluator{c: in.c, draw: func(*smt.Term) value { return value{} }}
	for _, p := range in.system.Preds {
		if p.Kind == clause.Summary && p.Call != nil {
			t.tables[p] = newTable(p)
		}
	}
	return t
}

// sampleCalls gives each summary the states of some calls with small arguments, which no random walk comes to.
func (in *Inference) sampleCalls(runs [][]state) {
	const calls, largest = 90, 14 // more calls than the monomials of a fit
	t := in.newTabulator()
	for _, p := range in.system.Preds {
		f := t.tables[p]
		for i := 0; f != nil && i < calls && !in.budget.Spent(); i++ {
			at := make(state, len(p.Params))
			for _, input := range f.inputs {
				at[input].n = big.NewInt(in.simulator.random.Int64N(largest))
			}
			t.fuel = callFuel
			if result := t.call(f, at, 0); result != nil {
				runs[p.ID] = append(runs[p.ID], result)
			} else if len(runs[p.ID]) < i/2 { // it mostly does not end
				break
			}
		}
	}
}

// tableGuesses returns, for each summary, its cases that make no call, and its table.
func (in *Inference) tableGuesses() clause.Solution {
	t := in.newTabulator()
	guesses := make(clause.Solution, len(in.system.Preds))
	for _, p := range in.system.Preds {
		if f := t.tables[p]; f != nil {
			for _, i := range t.tested(f) {
				t.tabulate(f, i, nil)
			}
			guesses[p.ID] = t.baseCases(f)
			for _, r := range f.rows {
				guesses[p.ID] = append(guesses[p.ID], t.fact(f, r))
			}
		}
	}
	return guesses
}

func newTable(p *clause.Pred) *table {
	f := &table{Pred: p, results: map[string]state{}}
	for i, param := range p.Params {
		switch isOutput := slices.Contains(p.Call.Outputs, param); {
		case param.Sort == smt.Int && !isOutput:
			f.inputs = append(f.inputs, i)
		case isOutput && (param.Sort == smt.Int || param.Sort == smt.Bool):
			f.outputs = append(f.outputs, i)
		}
	}
	return f
}

// tested returns the inputs that the function compares with a constant, since a recursion ends by such a test.
func (t *tabulator) tested(f *table) (inputs []int) {
	for i, at := range f.inputs {
		argument := slices.Index(f.Call.Arguments, f.Params[at])
		tests := func(atom *smt.Term) bool {
			sum, _, ok := comparison(atom)
			return ok && sum == f.Call.Entry.Params[argument]
		}
		if argument >= 0 && slices.ContainsFunc(t.text.atoms.list, tests) {
			inputs = append(inputs, i)
		}
	}
	return inputs
}

// lastRow returns how far a table goes: just past the largest small number of the program.
func (t *tabulator) lastRow() int64 {
	last := int64(fewestRows)
	for _, k := range t.text.constants {
		if k.IsInt64() && k.Int64() < mostRows {
			last = max(last, k.Int64()+1)
		}
	}
	return last
}

// tabulate adds a row for each small value of an input, beside those that are fixed already.
func (t *tabulator) tabulate(f *table, input int, fixed map[int]int64) {
	const mostFailures = 2 // in a row; a function may be undefined at 0
	failures := 0
	for v := int64(0); v <= t.lastRow() && failures < mostFailures && t.rows < allRows && !t.budget.Spent(); v++ {
		here := map[int]int64{input: v}
		for i, w := range fixed {
			here[i] = w
		}
		r, computed, fits := t.fit(f, here)
		switch failures++; {
		case fits:
			f.rows, t.rows, failures = append(f.rows, r), t.rows+1, 0
		case computed && fixed == nil:
			for _, other := range t.tested(f) {
				if other != input {
					t.tabulate(f, other, here)
				}
			}
		}
	}
}

// fit returns the row that agrees with the function at some points, if it can be computed at them and there is one.
func (t *tabulator) fit(f *table, fixed map[int]int64) (r row, computed, fits bool) {
	const base, trials = 2, 4
	point := func(free func(i int) int64) state {
		at := make(state, len(f.Params))
		for i, param := range f.inputs {
			v, isFixed := fixed[i]
			if !isFixed {
				v = free(i)
			}
			at[param].n = big.NewInt(v)
		}
		return at
	}
	compute := func(at state) state {
		t.fuel = callFuel
		return t.call(f, at, 0)
	}
	start := point(func(int) int64 { return base })
	first := compute(start)
	if first == nil {
		return r, false, false
	}
	r = row{fixed: fixed, outputs: make([]affine, len(f.outputs))}
	for o, output := range f.outputs {
		r.outputs[o].constant = first[output].n
	}
	for moved, param := range f.inputs {
		next := compute(point(func(i int) int64 { return base + truth(i == moved).n.Int64() }))
		if next == nil {
			return r, false, false
		}
		for o, output := range f.outputs {
			a, slope := &r.outputs[o], new(big.Int).Sub(next[output].n, first[output].n)
			slope = balanced(slope, f.Params[output])
			a.coefficients = append(a.coefficients, slope)
			a.constant = new(big.Int).Sub(a.constant, new(big.Int).Mul(slope, start[param].n))
		}
	}
	for trial := range int64(trials) {
		at := point(func(i int) int64 { return 1 + (trial*int64(i+1)+3)%5 })
		got, want := compute(at), f.apply(r, at)
		if got == nil || got.key() != want.key() {
			return r, got != nil, false
		}
	}
	return r, true, true
}

// modulusOf returns the number of values of a variable that wraps, or nil.
func modulusOf(v *smt.Term) *big.Int {
	if v.Sort != smt.Int {
		return nil
	}
	return wrapsAt(v)
}

// balanced returns the number nearest to zero that is the same as n to a variable that wraps.
func balanced(n *big.Int, v *smt.Term) *big.Int {
	modulus := modulusOf(v)
	if modulus == nil {
		return n
	}
	half := new(big.Int).Rsh(modulus, 1)
	n = new(big.Int).Add(n, half)
	return n.Sub(n.Mod(n, modulus), half)
}

// wrapped brings n into the range of a variable.
func wrapped(n *big.Int, v *smt.Term) *big.Int {
	modulus := modulusOf(v)
	if modulus == nil {
		return n
	}
	n = new(big.Int).Sub(n, v.Bounds().Lo)
	return n.Add(n.Mod(n, modulus), v.Bounds().Lo)
}

// apply returns a state with the outputs that a row gives for its inputs.
func (f *table) apply(r row, at state) state {
	at = slices.Clone(at)
	for o, output := range f.outputs {
		sum := new(big.Int).Set(r.outputs[o].constant)
		for i, param := range f.inputs {
			sum.Add(sum, new(big.Int).Mul(r.outputs[o].coefficients[i], at[param].n))
		}
		at[output].n = wrapped(sum, f.Params[output])
	}
	return at
}

func (f *table) matches(r row, at state) bool {
	for i, v := range r.fixed {
		if at[f.inputs[i]].n.Cmp(big.NewInt(v)) != 0 {
			return false
		}
	}
	return true
}

// call returns the inputs of a state with the outputs that the function gives for them, or nil if it cannot tell.
func (t *tabulator) call(f *table, at state, depth int) state {
	unknown := func(st state) func(int) bool { return func(i int) bool { return st[i].n == nil } }
	if f == nil || depth > callDepth || slices.ContainsFunc(f.inputs, unknown(at)) {
		return nil
	}
	if i := slices.IndexFunc(f.rows, func(r row) bool { return f.matches(r, at) }); i >= 0 {
		return f.apply(f.rows[i], at)
	}
	key := at.key()
	if known := f.results[key]; known != nil {
		return known
	}
	here, ok := point{f.Call.Entry, make(state, len(f.Call.Arguments))}, true
	for i, argument := range f.Call.Arguments {
		here.state[i] = at[slices.Index(f.Params, argument)]
	}
	for ok && here.pred != f.Pred {
		here, ok = t.advance(here, depth)
	}
	if !ok || slices.ContainsFunc(f.outputs, unknown(here.state)) {
		return nil
	}
	result := slices.Clone(at)
	for _, output := range f.outputs {
		result[output] = here.state[output]
	}
	f.results[key] = result
	return result
}

// advance takes the one clause that leads on from a point within its function.
func (t *tabulator) advance(from point, depth int) (point, bool) {
	for _, cl := range t.system.Clauses {
		leaves := len(cl.Body) > 0 && cl.Body[0].Pred == from.pred && cl.Head != nil &&
			cl.Head.Pred.Kind != clause.Entry
		if !leaves {
			continue
		}
		if t.fuel--; t.fuel < 0 {
			break
		}
		if t.bindCalls(cl, from.state, depth) && t.evaluator.eval(cl.Guard).isTrue() {
			return point{cl.Head.Pred, t.evaluator.evalAll(cl.Head.Args)}, true
		}
	}
	return point{}, false
}

// bindCalls makes the calls of a clause, unless its guard is false, and leaves the evaluator with all their results.
func (t *tabulator) bindCalls(cl *clause.Clause, from state, depth int) bool {
	vars, values := slices.Clone(cl.Body[0].Args), slices.Clone(from)
	t.evaluator.reset(vars, values)
	for _, app := range cl.Body[1:] {
		f := t.tables[app.Pred]
		if t.evaluator.eval(cl.Guard).isFalse() {
			return false
		}
		result := t.call(f, t.evaluator.evalAll(app.Args), depth+1)
		if result == nil {
			t.fuel = 0
			return false
		}
		for _, output := range f.outputs {
			vars, values = append(vars, app.Args[output]), append(values, result[output])
		}
		t.evaluator.reset(vars, values)
	}
	return true
}

// fact states a row. An output that depends on an input is given up to wrapping, which holds for all of its values.
func (t *tabulator) fact(f *table, r row) *smt.Term {
	c := t.c
	var given, claims []*smt.Term
	for i, param := range f.inputs {
		if v, fixed := r.fixed[i]; fixed {
			given = append(given, c.Eq(f.Params[param], c.Int64(v)))
		}
	}
	for o, output := range f.outputs {
		result, sum := f.Params[output], c.Int(r.outputs[o].constant)
		for i, param := range f.inputs {
			sum = c.Add(sum, c.Mul(c.Int(r.outputs[o].coefficients[i]), f.Params[param]))
		}
		switch modulus := modulusOf(result); {
		case result.Sort == smt.Bool:
			claims = append(claims, c.Eq(result, c.Not(c.Eq(sum, c.Int64(0)))))
		case sum.IsConst():
			claims = append(claims, c.Eq(result, c.Int(wrapped(sum.Int(), result))))
		case modulus == nil:
			claims = append(claims, c.Eq(result, sum))
		default:
			claims = append(claims, congruent(c, result, sum, modulus))
		}
	}
	return c.Implies(c.And(given...), c.And(claims...))
}

// congruent says that a and b differ by a multiple of a modulus.
// It lists the few that there can be, which suits a solver better.
func congruent(c *smt.Context, a, b *smt.Term, modulus *big.Int) *smt.Term {
	const mostMultiples = 5
	gap := c.Sub(a, b)
	if bounds := gap.Bounds(); bounds.Bounded() {
		var cases []*smt.Term
		for k := new(big.Int).Div(bounds.Lo, modulus); len(cases) <= mostMultiples; k = new(big.Int).Add(k, one) {
			multiple := new(big.Int).Mul(k, modulus)
			if multiple.Cmp(bounds.Hi) > 0 {
				return c.Or(cases...)
			}
			cases = append(cases, c.Eq(gap, c.Int(multiple)))
		}
	}
	return c.Eq(c.Mod(gap, c.Int(modulus)), c.Int64(0))
}

// baseCases says what a function gives where it goes straight from its start to its end.
func (t *tabulator) baseCases(f *table) (facts []*smt.Term) {
	for _, cl := range t.system.Clauses {
		if len(cl.Body) != 1 || cl.Body[0].Pred != f.Call.Entry || cl.Head == nil || cl.Head.Pred != f.Pred {
			continue
		}
		before := t.system.Binder(clause.App{Pred: f.Call.Entry, Args: f.Call.Arguments})
		for _, output := range f.outputs {
			fact := t.c.Implies(before(cl.Guard), t.c.Eq(f.Params[output], before(cl.Head.Args[output])))
			if f.Covers(fact) {
				facts = append(facts, fact)
			}
		}
	}
	return facts
}
