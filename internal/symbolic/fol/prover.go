package fol

import (
	"cmp"
	"errors"
	"math/big"
	"slices"
	"sync"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Status is what is known of a query.
type Status uint8

// The statuses.
const (
	Open Status = iota
	Proved
	Refuted
)

// Effort says how hard to try: it is a number of rounds, each longer than all before it together.
type Effort int

// The efforts.
const (
	Glance Effort = iota + 1 // the first styles, on the goal as it is
	Quick                    // all styles, on its parts
	Patient
	Utmost
)

var effortOfRound = [...]int{1, 2, 10, 40}

// Prover decides queries with several solvers at once.
type Prover struct {
	c       *Context
	budget  *limit.Budget
	solvers []string
	idle    []*session // one for each worker
	mutex   sync.Mutex // guards the Context and every task
}

// NewProver returns a Prover that uses the named solver, or all that are installed if the name is empty.
func NewProver(c *Context, solver string, workers int, budget *limit.Budget) (*Prover, error) {
	p := &Prover{c: c, budget: budget, idle: make([]*session, max(workers, 1))}
	_, err := smt.Find(solver)
	for _, name := range []string{"z3", "cvc5"} {
		if _, missing := smt.Find(name); missing == nil && (solver == "" || solver == name) {
			p.solvers = append(p.solvers, name)
		}
	}
	if len(p.solvers) == 0 {
		return nil, err
	}
	return p, nil
}

// Close ends the solvers' processes.
func (p *Prover) Close() {
	for i, s := range p.idle {
		if s != nil {
			s.close()
			s.budget.Stop()
		}
		p.idle[i] = nil
	}
}

// Task is a query on its way to an answer. It holds once all its parts are proved.
type Task struct {
	Status Status
	Err    error // of a solver that failed, if the query is Open

	refutation *attempt
	query      *Query
	parts      []*part
	rounds     Effort
}

type part struct {
	*Query
	proved bool
	// spent are the attempts that ended of their own accord, so that more effort would change nothing.
	spent map[attemptKey]bool
}

type attemptKey struct {
	style
	induction int // which of the part's inductions, from 1; 0 is none
}

// attempt is one run of a solver.
type attempt struct {
	attemptKey
	task  *Task
	part  *part
	query *Query
	rank  int // attempts are made in this order, so that no goal waits for the last resorts of another
}

func (a *attempt) needed() bool { return a.task.Status == Open && !a.part.proved }

// NewTask returns a task on which nothing has been tried.
func NewTask(q *Query) *Task { return &Task{query: q} }

// Decide is Advance for queries that get no second try.
func (p *Prover) Decide(effort Effort, queries ...*Query) []*Task {
	var tasks []*Task
	for _, q := range queries {
		tasks = append(tasks, NewTask(q))
	}
	p.Advance(effort, tasks...)
	return tasks
}

// Advance works on the tasks that are Open, up to an effort.
func (p *Prover) Advance(effort Effort, tasks ...*Task) {
	for round := Glance; round <= effort && !p.budget.Spent(); round++ {
		var attempts []*attempt
		for _, t := range tasks {
			if t.Status == Open && t.rounds < round {
				t.rounds = round
				attempts = append(attempts, p.plan(t)...)
			}
		}
		slices.SortStableFunc(attempts, func(a, b *attempt) int { return a.rank - b.rank })
		p.run(attempts, effortOfRound[round-1])
	}
}

// plan returns the attempts of a task's next round.
func (p *Prover) plan(t *Task) (attempts []*attempt) {
	if t.rounds <= Quick {
		t.parts = nil
		for _, q := range p.c.introduce(t.query, map[Effort]int{Glance: 1, Quick: mostParts}[t.rounds]) {
			t.parts = append(t.parts, &part{Query: q, spent: map[attemptKey]bool{}})
		}
	}
	t.settle()
	for _, part := range t.parts {
		styles := p.styles(part.Query, t.rounds)
		for rank, how := range styles {
			attempts = append(attempts, &attempt{attemptKey{how, 0}, t, part, part.Query, 2 * rank})
		}
		if !part.Induct || t.rounds == Glance {
			continue
		}
		for i, q := range p.c.inductions(part.Query) {
			for rank, how := range p.inductionStyles(q, t.rounds) {
				attempts = append(attempts, &attempt{attemptKey{how, i + 1}, t, part, q, i + 4*rank})
			}
		}
	}
	return slices.DeleteFunc(attempts, func(a *attempt) bool { return a.part.spent[a.attemptKey] })
}

func (t *Task) settle() {
	if t.Status == Open && !slices.ContainsFunc(t.parts, func(p *part) bool { return !p.proved }) {
		t.Status = Proved
	}
}

// run makes the attempts that are still needed when their turn comes.
func (p *Prover) run(attempts []*attempt, effort int) {
	running := make([]*attempt, len(p.idle))
	var workers sync.WaitGroup
	for i := range p.idle {
		workers.Go(func() {
			p.mutex.Lock()
			defer p.mutex.Unlock()
			for len(attempts) > 0 && !p.budget.Spent() {
				a := attempts[0]
				if attempts = attempts[1:]; !a.needed() {
					continue
				}
				running[i] = a
				p.make(a, p.session(i), effort)
				running[i] = nil
				for j, other := range running {
					if other != nil && !other.needed() {
						p.idle[j].budget.Stop()
					}
				}
			}
		})
	}
	workers.Wait()
}

// session returns a worker's solvers, new ones if the last were stopped.
func (p *Prover) session(worker int) *session {
	s := p.idle[worker]
	if s != nil && !s.budget.Spent() {
		return s
	}
	if s != nil {
		s.close()
	}
	p.idle[worker] = &session{budget: p.budget.Part(0), solvers: map[string]*smt.Solver{}}
	return p.idle[worker]
}

// make is called with the mutex held, and lets go of it while the solver works.
func (p *Prover) make(a *attempt, s *session, effort int) {
	problem := p.c.pose(a.query, a.style, nil, nil)
	text := p.c.print(problem)
	p.mutex.Unlock()
	answer, _, err := s.solve(a.style, text, effort)
	p.mutex.Lock()
	switch t := a.task; {
	case !a.needed():
	case answer == smt.Unsat && (a.window == 0 || a.query.ModelOnly && t.rounds > Glance):
		a.part.proved = true
		t.settle()
	case answer == smt.Sat && problem.exact && a.induction == 0:
		t.Status, t.refutation = Refuted, a
	case answer != smt.Unknown:
		a.part.spent[a.attemptKey] = true
	case err != nil && !errors.Is(err, smt.ErrTimeout) && !s.budget.Spent():
		t.Err = cmp.Or(t.Err, err)
	}
}

// Counterexample returns the values of integers and formulas where a Refuted task fails, or nil. A formula is 0 or 1,
// and a value that the solver does not give is nil. The first of prefer that can hold there, does.
func (p *Prover) Counterexample(t *Task, show, prefer []*Term) []*big.Int {
	a := t.refutation
	text := p.c.print(p.c.pose(a.query, a.style, show, prefer))
	_, values, _ := p.session(0).solve(a.style, text, effortOfRound[max(t.rounds, Patient)-1])
	return values
}

// Named returns the constants that stand for the variables of a Refuted task's goal.
func (t *Task) Named() []*Term { return slices.Clone(t.refutation.query.named) }

// Solver returns the name of the first solver that p uses.
func (p *Prover) Solver() string { return p.solvers[0] }

// Script returns a query in SMT-LIB, without its check-sat.
func (c *Context) Script(q *Query) string {
	how := style{unfold: true, lemmas: true}
	if isDecidable(q) {
		how = style{plain: true}
	}
	return c.print(c.pose(q, how, nil, nil)).text
}
