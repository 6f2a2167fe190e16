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
	// warm is the options with which Z3 has settled its last query, in a scope that is still open.
	// To pop that scope takes a twentieth of the time of a reset, which is most of the time of an easy query.
	warm string
}

func (s *session) close() {
	for _, solver := range s.solvers {
		solver.Close()
	}
}

func prelude(how style, effort int) string {
	if how.solver == "cvc5" {
		return fmt.Sprintf("(set-option :incremental false)(set-option :rlimit-per %d)%s", effort*cvc5Work, how.options)
	}
	// Z3 keeps its options through a reset, so all are set each time.
	const format = "(set-option :rlimit 0)(set-option :smt.mbqi %t)" +
		"(set-option :smt.auto_config false)(set-option :smt.arith.solver 6)" +
		"(set-option :smt.qi.eager_threshold %d)(set-option :smt.qi.lazy_threshold %d)%s"
	if how.depth > 0 {
		return fmt.Sprintf(format, how.plain, how.depth, how.depth+2, how.options)
	}
	const eager, lazy = 10, 20 // Z3's own
	return fmt.Sprintf(format, how.plain, eager, lazy, how.options)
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
		if answer, _ := s.check(solver, how, text.text+"(assert "+wish+")\n", effort); answer == smt.Sat {
			return answer, s.valuesOf(solver, text.show), nil
		}
	}
	answer, err := s.check(solver, how, text.text, effort)
	if answer != smt.Sat {
		return answer, nil, err
	}
	return answer, s.valuesOf(solver, text.show), nil
}

func (s *session) check(solver *smt.Solver, how style, text string, effort int) (smt.Result, error) {
	if solver.IsZ3() {
		text += fmt.Sprintf("(set-option :rlimit %d)(check-sat)(set-option :rlimit 0)", effort*z3Work)
	} else {
		text += "(check-sat)"
	}
	switch scoped := solver.IsZ3() && !how.preprocess; {
	case scoped && s.warm == solver.Prelude:
		text = "(pop 1)(push 1)" + text
	case scoped:
		text = "(push 1)" + text
		fallthrough
	default:
		solver.Reset()
	}
	answer := smt.Unknown
	replies, err := solver.Raw(text)
	if err == nil && len(replies) > 0 {
		answer = map[string]smt.Result{"sat": smt.Sat, "unsat": smt.Unsat}[replies[len(replies)-1].Atom]
	}
	if solver.IsZ3() {
		s.warm = map[bool]string{true: solver.Prelude}[answer != smt.Unknown && !how.preprocess]
	}
	return answer, err
}

// valuesOf returns nil if the solver cannot give them all. A formula is 0 or 1.
func (s *session) valuesOf(solver *smt.Solver, terms []string) (values []*big.Int) {
	if len(terms) == 0 {
		return nil
	}
	replies, err := solver.Raw("(get-value (" + strings.Join(terms, " ") + "))")
	if err != nil || len(replies) != 1 || len(replies[0].List) != len(terms) {
		s.warm = ""
		return nil
	}
	digits := strings.NewReplacer("(- ", "-", ")", "", "true", "1", "false", "0")
	for _, pair := range replies[0].List {
		n, _ := new(big.Int).SetString(digits.Replace(pair.List[len(pair.List)-1].String()), 10)
		values = append(values, n)
	}
	return values
}
