package invariant

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// point is a state of a predicate.
type point struct {
	pred  *clause.Pred
	state state
}

// simulator runs clauses on concrete values, with random inputs.
type simulator struct {
	evaluator
	random    *rand.Rand
	constants []*big.Int
	leaving   [][]*clause.Clause // by the predicate of their only premise
	modest    bool               // draw no large inputs, so that nothing wraps
}

func newSimulator(system *clause.System, constants []*big.Int) *simulator {
	s := &simulator{
		random: rand.New(rand.NewPCG(1, 2)), constants: constants,
		leaving: make([][]*clause.Clause, len(system.Preds)),
	}
	s.c, s.draw = system.Context, s.input
	for _, cl := range system.Clauses {
		if cl.Head != nil && len(cl.Body) == 1 && slices.Equal(cl.Body[0].Args, cl.Body[0].Pred.Params) {
			from := cl.Body[0].Pred.ID
			s.leaving[from] = append(s.leaving[from], cl)
		}
	}
	return s
}

// input draws a value for t, favouring small numbers and the program's constants.
func (s *simulator) input(t *smt.Term) value {
	switch t.Sort.Kind {
	case smt.KindBool:
		return truth(s.random.IntN(2) == 0)
	case smt.KindArray:
		return value{array: &array{drawn: map[string]value{}}}
	case smt.KindInt:
		n := s.number()
		if bounds := t.Bounds(); !bounds.Has(n) {
			n = new(big.Int).Abs(n)
			if !bounds.Has(n) {
				n = firstOf(bounds.Lo, bounds.Hi)
			}
		}
		return value{n: n}
	case smt.KindFloat:
		return value{n: s.c.FloatConst(float64(s.number().Int64())/2, t.Sort).Int()}
	case smt.KindBits:
		return value{n: s.c.Number(s.number(), t.Sort).Int()}
	}
	return value{}
}

func firstOf(a, b *big.Int) *big.Int {
	if a != nil {
		return a
	}
	return b
}

func (s *simulator) number() *big.Int {
	switch kind := s.random.IntN(8); {
	case kind < 2:
		return zero
	case kind == 2 && len(s.constants) > 0 && !s.modest:
		return new(big.Int).Add(s.constants[s.random.IntN(len(s.constants))], big.NewInt(s.random.Int64N(3)-1))
	case kind == 3:
		return big.NewInt(s.random.Int64N(120) - 40)
	}
	return big.NewInt(s.random.Int64N(16) - 3)
}

// fire tries to take cl from a state of its premise, if it has one.
func (s *simulator) fire(cl *clause.Clause, from state) (point, bool) {
	const tries = 4 // enough to pass a test or two on fresh inputs
	var params []*smt.Term
	if len(cl.Body) > 0 {
		params = cl.Body[0].Args
	}
	for range tries {
		drew := false
		s.draw = func(t *smt.Term) value { drew = true; return s.input(t) }
		s.reset(params, from)
		if s.eval(cl.Guard).isTrue() {
			return s.head(cl), true
		}
		if !drew {
			break
		}
	}
	return point{}, false
}

func (s *simulator) head(cl *clause.Clause) point {
	return point{cl.Head.Pred, s.evalAll(cl.Head.Args)}
}

// walk takes up to steps random steps from a point, and visits every successor that it sees on the way.
// It mostly stays in a loop while it can, since a random exit would end it at once.
func (s *simulator) walk(from point, steps int, visit func(point)) {
	const leaveOneIn = 8 // so it stays for enough rounds to show how the variables move together
	for range steps {
		var next []point
		stay := -1
		for _, cl := range s.leaving[from.pred.ID] {
			if to, ok := s.fire(cl, from.state); ok {
				if to.pred == from.pred {
					stay = len(next)
				}
				next = append(next, to)
				visit(to)
			}
		}
		switch {
		case len(next) == 0:
			return
		case stay >= 0 && s.random.IntN(leaveOneIn) != 0:
			from = next[stay]
		default:
			from = next[s.random.IntN(len(next))]
		}
	}
}

// key tells apart states that differ in a number.
func (st state) key() string {
	var key strings.Builder
	for _, v := range st {
		key.WriteString(v.n.Text(big.MaxBase))
		key.WriteByte(' ')
	}
	return key.String()
}

// reachable returns, by predicate, some states that runs of the system reach.
func (in *Inference) reachable(modest bool) [][]state {
	const (
		runs      = 40      // with different inputs, so that no equality holds by chance
		work      = 400_000 // terms evaluated in all, which takes less than a few queries
		maxSteps  = 120     // of one run; the solver finds what lies deeper
		crewSteps = 150     // of one run of threads, whose steps are short
		maxStates = 400     // of one predicate; several for each monomial that may be fitted
	)
	states, seen := make([][]state, len(in.system.Preds)), make([]map[string]bool, len(in.system.Preds))
	visit := func(p point) {
		id := p.pred.ID
		if seen[id] == nil {
			seen[id] = map[string]bool{}
		}
		if len(states[id]) < maxStates || p.pred.Kind == clause.Shared {
			if key := p.state.key(); !seen[id][key] {
				seen[id][key], states[id] = true, append(states[id], p.state)
			}
		}
	}
	in.simulator.modest = modest
	steps := min(max(work/runs/in.blockSize, 8), maxSteps)
	threads := newCrew(in.system, in.simulator)
	for run := 0; run < runs && !in.budget.Spent(); run++ {
		for _, cl := range in.system.Clauses {
			if len(cl.Body) > 0 || cl.Head == nil {
				continue
			}
			start, ok := in.start(cl)
			if !ok {
				continue
			}
			if visit(start); threads != nil && start.pred.Kind == clause.Station {
				threads.walk(start, crewSteps, visit)
			} else {
				in.simulator.walk(start, min(steps, 10+run*run/8), visit)
			}
		}
	}
	return states
}

// Witnessed returns a test of whether a formula holds in some state of p that random runs reach.
func (in *Inference) Witnessed(p *clause.Pred, budget *limit.Budget) func(*smt.Term) bool {
	var states []state
	_ = in.within(budget, func() { states = in.reachable(false)[p.ID] }) // with no solver, nothing is witnessed
	return func(t *smt.Term) bool {
		return slices.ContainsFunc(states, func(st state) bool {
			in.simulator.reset(p.Params, st)
			return in.simulator.eval(t).isTrue()
		})
	}
}

// start returns a state that a clause with no premise gives. Where random inputs miss
// its guard, the solver finds some that keep as many of them as it can.
func (in *Inference) start(cl *clause.Clause) (point, bool) {
	const maxSize = 300 // terms; with a larger guard, the queries cost more than the states save
	if p, ok := in.simulator.fire(cl, nil); ok || smt.Size(cl.Guard) > maxSize {
		return p, ok
	}
	var inputs, wishes []*smt.Term
	for _, v := range smt.Vars(cl.Guard) {
		if v.Sort == smt.Int || v.Sort == smt.Bool {
			inputs, wishes = append(inputs, v), append(wishes, in.c.Eq(v, in.c.Number(in.simulator.input(v).n, v.Sort)))
		}
	}
	in.solver.Push()
	defer in.solver.Pop()
	in.solver.Assert(cl.Guard)
	if in.grant(wishes) != smt.Sat {
		return point{}, false
	}
	pinned := *cl
	pinned.Body = []clause.App{{Args: inputs}}
	return in.simulator.fire(&pinned, valuesIn(in.solver.Model(), inputs))
}

// grant decides the solver's assertions. A model meets as many of some wishes as it easily can.
func (in *Inference) grant(wishes []*smt.Term) smt.Result {
	result := in.solver.Check(wishes...)
	for result == smt.Unsat && len(wishes) > 0 {
		core := in.solver.Core()
		if len(core) == 0 {
			break
		}
		given := core[in.simulator.random.IntN(len(core))]
		wishes = slices.DeleteFunc(wishes, func(t *smt.Term) bool { return t == given })
		result = in.solver.Check(wishes...)
	}
	return result
}

// valuesIn reads the numbers and Booleans among terms from a model.
func valuesIn(model *smt.Model, terms []*smt.Term) state {
	model.Fetch(terms...)
	values := make(state, len(terms))
	for i, t := range terms {
		if t.Sort.Kind != smt.KindArray {
			values[i].n = model.Eval(t).Int()
		}
	}
	return values
}
