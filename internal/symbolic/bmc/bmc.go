// Package bmc is bounded model checking with k-induction.
//
// It unrolls the program to a bound that doubles (unroll.go, or package interleave for
// threads), and asks the solver for a run that faults.
// If no run reaches the bound either, that is a proof.
// Otherwise k-induction (induction.go) tries to extend the result to every depth.
// A fault that lies millions of rounds deep is sought with shortcuts through counting loops (leap.go).
// Machine integers are tried both as integers and as bit-vectors, since each
// encoding is fast where the other is hopeless.
package bmc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/interleave"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const (
	firstPatience = 1500 * time.Millisecond // for one query; it doubles when every encoding has used it up
	lastPatience  = 10 * time.Minute
	huntTime      = 30 * time.Second
	deepest       = 1 << 16
)

// checker is one check of a program.
type checker struct {
	task      engine.Task
	c         *smt.Context
	solver    *smt.Solver
	program   *flow.Program
	encodings []bool // whether each uses bit-vectors; the first is in use
	patience  time.Duration
	leapt     bool   // runs that skip rounds have been tried
	doubt     string // why no proof is possible
}

// Check looks for a fault at ever greater depths, and for a proof that there is none.
func Check(task engine.Task) engine.Answer {
	program, err := symbolic.Compile(task)
	k := &checker{task: task, c: smt.NewContext(), program: program, patience: firstPatience}
	if err == nil {
		k.solver, err = smt.Start(k.c, task.Solver, task.Budget)
	}
	if err != nil {
		return engine.Unknown(err.Error())
	}
	defer k.solver.Close()
	k.encodings = encodings(program)
	answer := k.deepen()
	answer.Unprovable = k.doubt != ""
	answer.Stats.Transitions = k.solver.Queries
	return answer
}

func (k *checker) deepen() engine.Answer {
	covered, failures := 0, 0
	var err error
	for bound := 1; bound <= deepest && k.patience <= lastPatience && !k.task.Budget.Spent() && !k.huntIsOver(); {
		k.task.Budget.Report(limit.Progress{Engine: "bmc", Depth: bound, Detail: fmt.Sprintf("bound %d", bound)})
		var answer *engine.Answer
		if answer, err = k.attempt(bound); answer != nil {
			return *answer
		}
		if (err != nil || bound >= leapAfter) && !k.leapt {
			if answer := k.leap(); answer != nil {
				return *answer
			}
		}
		if err == nil {
			covered, bound = bound, 2*bound
			continue
		}
		if errors.Is(err, errTooLarge) || errors.Is(err, interleave.ErrTooLarge) {
			break
		}
		k.encodings = append(k.encodings[1:], k.encodings[0])
		if failures++; failures%len(k.encodings) == 0 {
			k.patience *= 2
		}
	}
	if k.doubt != "" {
		return engine.Unknown(k.doubt)
	}
	why, advice := cmp.Or(k.task.Budget.Err(), err, errors.New("the greatest bound was reached")), "try --engine horn"
	if errors.Is(why, limit.ErrTime) {
		advice = "try a longer --timeout, or --engine horn"
	}
	return engine.Unknown(fmt.Sprintf("%v; no run goes wrong within %d rounds of each loop; %s", why, covered, advice))
}

// huntIsOver reports whether a check that can prove nothing, and has no time limit, has looked for faults long enough.
func (k *checker) huntIsOver() bool {
	_, limited := k.task.Budget.Remaining()
	return k.doubt != "" && !limited && k.task.Budget.Elapsed() > huntTime
}

// session is one encoding of the program.
type session struct {
	*checker
	enc *symbolic.Encoder
}

// attempt returns the answer if a bound settles it, and fails if it cannot tell whether a run faults within that bound.
func (k *checker) attempt(bound int) (*engine.Answer, error) {
	s := &session{k, symbolic.New(k.c, k.program, symbolic.Options{BitVectors: k.encodings[0], Input: k.task.Input})}
	u, err := s.unroll(bound)
	if err != nil {
		return nil, err
	}
	if answer, err := s.findFault(u.stops); answer != nil || err != nil {
		return answer, err
	}
	if err := s.findDoubt(u.stops); err != nil {
		return nil, err
	}
	if s.satisfy(k.c.Or(u.beyond...), k.patience) != smt.Unsat && (k.doubt != "" || !s.induct(bound)) {
		return nil, nil
	}
	if k.doubt != "" {
		return new(engine.Unknown(k.doubt)), nil
	}
	return &engine.Answer{Verdict: result.Verified}, nil
}

// satisfy decides a formula. A small one over integers is not worth the cost of the solver's preprocessing.
func (s *session) satisfy(t *smt.Term, patience time.Duration) smt.Result {
	const small = 1500
	if s.solver.Timeout = patience; !s.encodings[0] && smt.Size(t) < small && !smt.HasFloats(t) {
		return s.solver.Try(t)
	}
	return s.solver.Solve(t)
}

func (s *session) anyOf(stops []symbolic.Stop) *smt.Term {
	guards := make([]*smt.Term, len(stops))
	for i, stop := range stops {
		guards[i] = stop.State.Guard()
	}
	return s.c.Or(guards...)
}

// reach returns a stop that some run comes to under a condition, leaving the solver at its model.
// It is nil if there is none.
func (s *session) reach(stops []symbolic.Stop, under *smt.Term) (*symbolic.Stop, *smt.Model, error) {
	switch s.satisfy(s.c.And(s.anyOf(stops), under), s.patience) {
	case smt.Unsat:
		return nil, nil, nil
	case smt.Unknown:
		return nil, nil, s.solver.Err()
	}
	model := s.solver.Model()
	model.Fetch(s.anyOf(stops))
	i := slices.IndexFunc(stops, func(stop symbolic.Stop) bool { return model.Holds(stop.State.Guard()) })
	if i < 0 {
		return nil, nil, errors.New("the solver's model shows no run")
	}
	return &stops[i], model, model.Err()
}

func (s *session) findFault(stops []symbolic.Stop) (*engine.Answer, error) {
	faults := slices.DeleteFunc(slices.Clone(stops), func(stop symbolic.Stop) bool { return stop.Fault == "" })
	stop, model, err := s.reach(faults, s.enc.Modest())
	if stop == nil && err == nil && !s.enc.Modest().IsTrue() {
		stop, model, err = s.reach(faults, s.c.True)
	}
	if stop == nil || err != nil {
		return nil, err
	}
	return &engine.Answer{Verdict: result.Violated, Script: s.enc.Script(*stop, model)}, nil
}

func (s *session) findDoubt(stops []symbolic.Stop) error {
	if s.doubt = cmp.Or(s.doubt, s.enc.Unprovable()); s.doubt != "" {
		return nil
	}
	doubts := slices.DeleteFunc(slices.Clone(stops), func(stop symbolic.Stop) bool { return stop.Fault != "" })
	stop, _, err := s.reach(doubts, s.c.True)
	if stop != nil {
		s.doubt = stop.Unmodelled()
	}
	return err
}

// encodings puts bit-vectors first if the program works on bits, multiplies variables or converts floats.
// It leaves them out if the program has no machine integer.
func encodings(p *flow.Program) []bool {
	machine, bitwise := false, false
	var scan func(flow.Expr)
	scan = func(x flow.Expr) {
		if b, ok := x.(*flow.Binary); ok && flow.TypeOf(b.X).Kind == core.KindInt {
			_, constantX := b.X.(*flow.Const)
			_, constantY := b.Y.(*flow.Const)
			machine = true
			onBits := core.BitAnd <= b.Op && b.Op <= core.Shr
			nonlinear := core.Mul <= b.Op && b.Op <= core.Rem && !constantX && !constantY
			bitwise = bitwise || onBits || nonlinear
		}
		if k, ok := x.(*flow.Convert); ok &&
			(k.Type.Kind == core.KindFloat) != (flow.TypeOf(k.X).Kind == core.KindFloat) {
			machine, bitwise = true, true
		}
		flow.Parts(x, scan)
	}
	for _, f := range p.Funcs {
		for e := range f.Edges() {
			flow.Operands(e.Op, scan)
		}
	}
	if !machine {
		return []bool{false}
	}
	return []bool{bitwise, !bitwise}
}
