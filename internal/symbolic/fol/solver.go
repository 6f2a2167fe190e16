package fol

import (
	"fmt"
	"math/big"
	"strings"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// An attempt is limited by the solver's own count of its work, so that a busy machine proves the same
// things as an idle one. One unit of effort takes about a tenth of a second. The clock is only a backstop.
const (
	z3Work     = 250_000
	cvc5Work   = 15_000
	effortTime = 500 * time.Millisecond
	startTime  = 2 * time.Second
)

// session is the solver processes of one worker.
type session struct {
	budget  *limit.Budget
	solvers map[string]*smt.Solver
}

func (s *session) close() {
	for _, solver := range s.solvers {
		solver.Close()
	}
}

func prelude(how style, effort int) string {
	if how.solver == "cvc5" {
		return fmt.Sprintf("(set-option :incremental %t)(set-option :rlimit-per %d)%s", how.plain, effort*cvc5Work, how.options)
	}
	// Z3 keeps its options from one query to the next, so all are set each time.
	const format = "(set-option :rlimit %d)(set-option :smt.mbqi %t)(set-option :smt.auto_config %[2]t)" +
		"(set-option :smt.arith.solver 6)(set-option :smt.qi.eager_threshold 10)%s"
	return fmt.Sprintf(format, effort*z3Work, how.plain, how.options)
}

// solve returns the solver's answer and, if that is sat, the values that the script shows.
func (s *session) solve(how style, text script, effort int) (smt.Result, []*big.Int, error) {
	if s.solvers[how.solver] == nil {
		solver, err := smt.Start(smt.NewContext(), how.solver, s.budget)
		if err != nil {
			return smt.Unknown, nil, err
		}
		s.solvers[how.solver] = solver
	}
	solver := s.solvers[how.solver]
	solver.Prelude, solver.Timeout = prelude(how, effort), startTime+time.Duration(effort)*effortTime
	for _, wish := range text.prefer {
		solver.Reset()
		if answer, _ := check(solver, text.text+"(assert "+wish+")\n"); answer == smt.Sat {
			return answer, valuesOf(solver, text.show), nil
		}
	}
	solver.Reset()
	answer, err := check(solver, text.text)
	if answer != smt.Sat {
		return answer, nil, err
	}
	return answer, valuesOf(solver, text.show), nil
}

func check(solver *smt.Solver, text string) (smt.Result, error) {
	replies, err := solver.Raw(text + "(check-sat)")
	if err == nil && len(replies) > 0 {
		switch replies[len(replies)-1].Atom {
		case "sat":
			return smt.Sat, nil
		case "unsat":
			return smt.Unsat, nil
		}
	}
	return smt.Unknown, err
}

// valuesOf returns nil if the solver cannot give them all. A formula is 0 or 1.
func valuesOf(solver *smt.Solver, terms []string) (values []*big.Int) {
	if len(terms) == 0 {
		return nil
	}
	replies, err := solver.Raw("(get-value (" + strings.Join(terms, " ") + "))")
	if err != nil || len(replies) != 1 || len(replies[0].List) != len(terms) {
		return nil
	}
	digits := strings.NewReplacer("(- ", "-", ")", "", "true", "1", "false", "0")
	for _, pair := range replies[0].List {
		n, _ := new(big.Int).SetString(digits.Replace(pair.List[len(pair.List)-1].String()), 10)
		values = append(values, n)
	}
	return values
}
