package deduce

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/fol"
	"github.com/tenet/tenet/internal/symbolic/horn"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// An invariant is inferred in two walks. The first gives each loop that has none an unknown predicate over
// its integers, so that every goal is a Horn clause; all that is not arithmetic becomes a variable. The
// second has the solution in place of the predicates, and proves it as it would the user's invariants.

const (
	inferenceTime = 10 * time.Second // for one function
	mostOptional  = 3                // loops that only some paths to a goal pass, each of which doubles its clauses
)

// kindConjecture is the kind of the goals that an inferred invariant has.
const kindConjecture core.Fault = "conjecture"

type inference struct {
	*prover
	terms    *smt.Context
	system   *clause.System
	guesses  []*guess
	solution clause.Solution
	plain    map[*fol.Term]*smt.Term
}

// guess is the invariant of a loop.
type guess struct {
	at       subject
	symbol   *fol.Symbol
	pred     *clause.Pred
	names    []string
	changing []*slot     // its first arguments
	fixed    []*fol.Term // and the rest
}

// conjecture demands the inferred invariant of a loop in the state before it, and assumes it at its head.
func (a *activation) conjecture(before, head *state, l *round, changed []*slot) *guess {
	in := a.inferred
	if in == nil || len(l.Invariants) > 0 {
		return nil
	}
	g := &guess{at: a.subject(kindConjecture, l.source, "")}
	isInteger := func(part *slot) bool { return part.role == holdsValue && part.t.IsIntegral() }
	for _, part := range changed {
		if isInteger(part) {
			g.changing, g.names = append(g.changing, part), append(g.names, part.name)
		}
	}
	fix := func(name string, value *fol.Term) {
		if value.Sort == fol.Int && !value.IsConst() && !slices.Contains(g.fixed, value) {
			g.fixed, g.names = append(g.fixed, value), append(g.names, name)
		}
	}
	for _, part := range before.slots() {
		if isInteger(part) && !slices.Contains(changed, part) {
			fix(part.name, before.values[part])
		}
	}
	for _, param := range a.root.fn.Params {
		fix(`\at(`+param.Name+`, Pre)`, a.root.args[param])
	}
	for _, part := range g.changing {
		if set := before.values[a.slotOf(part.v, holdsIsSet)]; set == nil || set.IsTrue() {
			fix(`\at(`+part.name+`, LoopEntry)`, before.values[part])
		}
	}
	if in.solution == nil {
		in.declare(g)
	} else if a.guesses < len(in.guesses) && len(g.names) == len(in.guesses[a.guesses].names) {
		g.pred = in.guesses[a.guesses].pred
	} else {
		return nil
	}
	a.guesses++
	a.maintain(before, g)
	a.assume(head, in.stated(g, head), nil)
	return g
}

// maintain demands an inferred invariant in a state.
func (a *activation) maintain(s *state, g *guess) {
	if g != nil && !s.dead() {
		a.demand(s, g.at, a.inferred.stated(g, s), "")
	}
}

func (in *inference) declare(g *guess) {
	g.symbol = in.c.Declare("invariant", fol.Bool)
	var params []*smt.Term
	for _, name := range g.names {
		params = append(params, in.terms.Fresh(name, smt.Int))
	}
	g.pred = in.system.Declare(clause.Pred{Kind: clause.Loop, Params: params, Pos: g.at.pos})
	in.guesses = append(in.guesses, g)
}

// stated returns what a guess says of a state.
func (in *inference) stated(g *guess, s *state) *fol.Term {
	var args []*fol.Term
	for _, part := range g.changing {
		args = append(args, s.values[part])
	}
	if args = append(args, g.fixed...); in.solution == nil {
		return in.c.Apply(g.symbol, args...)
	}
	var facts []*fol.Term
	for _, fact := range in.solution[g.pred.ID] {
		_ = try(func() { facts = append(facts, in.restate(fact, g.pred.Params, args)) }) // any may be left out
	}
	return in.c.And(facts...)
}

// infer settles what it can of a proof with inferred invariants.
func (p *prover) infer(pr *proof) {
	terms := smt.NewContext()
	in := &inference{prover: p, terms: terms, system: clause.New(terms), plain: map[*fol.Term]*smt.Term{}}
	f := pr.walk.root.fn
	for _, g := range p.walk(f, tactic{inferred: in}).goals {
		o := pr.index[g.subject]
		if open := o != nil && o.Verdict == result.Unknown; g.kind == kindConjecture || open && !g.cond.IsFalse() {
			in.addClauses(g)
		}
	}
	patience := inferenceTime
	if left, limited := p.task.Budget.Remaining(); limited {
		patience = max(min(patience, left/2), time.Millisecond)
	}
	budget := p.task.Budget.Part(patience)
	defer budget.Stop()
	if in.solution, _ = horn.Solve(in.system, p.solver.Solver(), budget); in.solution == nil {
		return
	}
	w := p.walk(f, tactic{inferred: in})
	var conjectures []*fol.Query
	for _, g := range w.goals {
		if g.kind == kindConjecture {
			conjectures = append(conjectures, p.query(g, nil))
		}
	}
	if slices.ContainsFunc(p.solver.Decide(fol.Quick, conjectures...), isUnproved) {
		return
	}
	if p.improve(pr, w); len(pr.with(result.Unknown)) == 0 {
		in.report()
	}
}

func (in *inference) application(t *fol.Term) *clause.App {
	for _, g := range in.guesses {
		if t.Symbol == g.symbol {
			app := &clause.App{Pred: g.pred}
			for _, arg := range t.Args {
				app.Args = append(app.Args, in.abstract(arg))
			}
			return app
		}
	}
	return nil
}

func (in *inference) addClauses(g *goal) {
	c, path := in.terms, g.state.guard.Conjuncts()
	whole := clause.Clause{Guard: in.abstract(g.state.guard), Head: in.application(g.cond)}
	if whole.Head == nil {
		whole.Guard = c.And(whole.Guard, c.Not(in.abstract(g.cond)))
	}
	cases := []clause.Clause{whole}
	for _, f := range g.state.facts {
		guard, app := in.abstract(in.without(f.guard, path)), in.application(f.cond)
		for i, one := range cases {
			switch {
			case app == nil:
				cases[i].Guard = c.And(one.Guard, c.Implies(guard, in.abstract(f.cond)))
			case guard.IsTrue() || len(cases) < 1<<mostOptional:
				cases[i].Guard, cases[i].Body = c.And(one.Guard, guard), append(slices.Clip(one.Body), *app)
				if one.Guard = c.And(one.Guard, c.Not(guard)); !one.Guard.IsFalse() {
					cases = append(cases, one)
				}
			}
		}
	}
	for _, one := range cases {
		in.system.Add(one)
	}
}

// abstract returns an integer or a formula with a variable for each part that is not arithmetic.
func (in *inference) abstract(t *fol.Term) *smt.Term {
	if in.plain[t] == nil {
		in.plain[t] = in.translate(t)
	}
	return in.plain[t]
}

func (in *inference) translate(t *fol.Term) *smt.Term {
	c := in.terms
	arithmetic := t.Op >= fol.OpNot && t.Op <= fol.OpMod && !slices.ContainsFunc(t.Args, func(arg *fol.Term) bool {
		return arg.Sort != fol.Int && arg.Sort != fol.Bool
	})
	switch {
	case t.IsConst() && t.Sort == fol.Bool:
		return c.Bool(t.IsTrue())
	case t.IsConst():
		return c.Int(t.Value)
	case !arithmetic && t.Sort == fol.Bool:
		return c.Fresh("b", smt.Bool)
	case !arithmetic:
		return c.Ranged("n", smt.Interval(t.Bounds))
	}
	var x []*smt.Term
	for _, arg := range t.Args {
		x = append(x, in.abstract(arg))
	}
	switch t.Op {
	case fol.OpNot:
		return c.Not(x[0])
	case fol.OpAnd:
		return c.And(x...)
	case fol.OpOr:
		return c.Or(x...)
	case fol.OpIte:
		return c.Ite(x[0], x[1], x[2])
	case fol.OpAdd:
		return c.Add(x[0], x[1:]...)
	}
	binary := map[fol.Op]func(a, b *smt.Term) *smt.Term{
		fol.OpEq: c.Eq, fol.OpLe: c.Le, fol.OpMul: c.Mul, fol.OpDiv: c.Div, fol.OpMod: c.Mod,
	}
	return binary[t.Op](x[0], x[1])
}

// restate returns a fact of the solution with args for its params.
func (in *inference) restate(t *smt.Term, params []*smt.Term, args []*fol.Term) *fol.Term {
	c := in.c
	switch i := slices.Index(params, t); {
	case i >= 0:
		return args[i]
	case t.IsConst() && t.Sort == smt.Bool:
		return c.Bool(t.IsTrue())
	case t.IsConst() && t.Sort == smt.Int:
		return c.Big(t.Int())
	}
	var x []*fol.Term
	for _, arg := range t.Args {
		x = append(x, in.restate(arg, params, args))
	}
	many := map[smt.Op]func(...*fol.Term) *fol.Term{smt.OpAnd: c.And, smt.OpOr: c.Or, smt.OpAdd: c.Add}
	binary := map[smt.Op]func(a, b *fol.Term) *fol.Term{
		smt.OpEq: c.Eq, smt.OpLe: c.Le, smt.OpMul: c.Mul, smt.OpDiv: c.Div, smt.OpMod: c.Mod,
	}
	switch {
	case t.Op == smt.OpNot:
		return c.Not(x[0])
	case t.Op == smt.OpIte:
		return c.Ite(x[0], x[1], x[2])
	case many[t.Op] != nil:
		return many[t.Op](x...)
	case binary[t.Op] != nil && len(x) == 2:
		return binary[t.Op](x[0], x[1])
	}
	panic(meaningless{"the fact is not arithmetic"})
}

func (in *inference) report() {
	for _, g := range in.guesses {
		var facts []string
		for _, fact := range in.solution[g.pred.ID] {
			facts = append(facts, g.spell(fact, true))
		}
		if len(facts) > 0 {
			in.invariants = append(in.invariants, result.Invariant{
				Location: location(g.at.pos), Kind: "loop", Function: g.at.function,
				Formula: strings.Join(facts, " && "),
			})
		}
	}
}

// spell writes a fact, or its negation, in ACSL.
func (g *guess) spell(t *smt.Term, positive bool) string {
	join := func(operator string) string {
		var parts []string
		for _, arg := range t.Args {
			parts = append(parts, g.spell(arg, positive))
		}
		return "(" + strings.Join(parts, operator) + ")"
	}
	switch {
	case t.Op == smt.OpVar && slices.Contains(g.pred.Params, t):
		return g.names[slices.Index(g.pred.Params, t)]
	case t.Op == smt.OpNot:
		return g.spell(t.Args[0], !positive)
	case t.Op == smt.OpAnd || t.Op == smt.OpOr:
		return join(map[bool]string{true: " && ", false: " || "}[(t.Op == smt.OpAnd) == positive])
	case t.Op == smt.OpLe || t.Op == smt.OpEq && t.Args[0].Sort == smt.Int:
		relations := map[bool][2]string{true: {" == ", " <= "}, false: {" != ", " > "}}[positive]
		left, right := g.sides(t.Args[0], t.Args[1])
		return left + relations[map[bool]int{true: 1}[t.Op == smt.OpLe]] + right
	case t.IsConst() && t.Sort == smt.Bool:
		return fmt.Sprintf(`\%t`, t.IsTrue() == positive)
	case t.Op == smt.OpIte:
		then, otherwise := g.spell(t.Args[1], positive), g.spell(t.Args[2], positive)
		return fmt.Sprintf("(%s ? %s : %s)", g.spell(t.Args[0], true), then, otherwise)
	case t.Op == smt.OpEq:
		return "(" + g.spell(t.Args[0], true) + " <==> " + g.spell(t.Args[1], positive) + ")"
	case t.IsConst():
		return t.Int().String()
	}
	return join(map[smt.Op]string{smt.OpAdd: " + ", smt.OpMul: " * ", smt.OpDiv: " / ", smt.OpMod: " % "}[t.Op])
}

// sides writes the two sides of a comparison so that no term is negative.
func (g *guess) sides(a, b *smt.Term) (left, right string) {
	var sides [2][]string
	for i, t := range []*smt.Term{a, b} {
		monomials, constant := smt.Linear(t)
		for _, m := range append(monomials, smt.Monomial{Coefficient: constant}) {
			size, side := new(big.Int).Abs(m.Coefficient).String(), i
			if m.Coefficient.Sign() < 0 {
				side = 1 - i
			}
			switch {
			case size == "0":
			case m.Term == nil:
				sides[side] = append(sides[side], size)
			default:
				sides[side] = append(sides[side], strings.TrimPrefix(size+" * ", "1 * ")+g.spell(m.Term, true))
			}
		}
	}
	return cmp.Or(strings.Join(sides[0], " + "), "0"), cmp.Or(strings.Join(sides[1], " + "), "0")
}
