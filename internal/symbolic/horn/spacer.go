package horn

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/symbolic/certify"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// ErrRefuted says that the clauses have no solution: a goal can be derived.
var ErrRefuted = errors.New("a fault is reachable in the clauses")

var errNoAnswer = errors.New("the Horn solver gave up")

// Inlining would make Spacer's answer name the removed predicates with quantified formulas.
const keepPredicates = `(set-option :fp.xform.inline_eager false)
(set-option :fp.xform.inline_linear false)
(set-option :fp.xform.slice false)
(set-option :fp.xform.subsumption_checker false)
(set-option :fp.xform.compress_unbound false)
`

// Options for Spacer.
const (
	quantifiedLemmas = `(set-option :fp.spacer.q3.use_qgen true)
(set-option :fp.spacer.ground_pobs false)
(set-option :fp.spacer.mbqi false)
`
	otherLemmas = `(set-option :fp.spacer.iuc.arith 2)
(set-option :fp.spacer.use_euf_gen true)
(set-option :fp.spacer.order_children 1)
`
)

// spacer is a run of Z3's Horn solver in the background. It touches no term until it has ended.
type spacer struct {
	known   clause.Solution
	budget  *limit.Budget
	done    chan struct{}
	replies []smt.Sexpr
	err     error
}

// startSpacer asks for what must be added to known, which is inductive, to solve the system.
// It calls ended when it has an answer, and stops budget when it is stopped.
func startSpacer(
	system *clause.System,
	known clause.Solution,
	r round,
	budget *limit.Budget,
	ended func(),
) *spacer {
	s := &spacer{known: append(clause.Solution(nil), known...), budget: budget, done: make(chan struct{})}
	query := keepPredicates + r.options + hornText(system, known) + "(check-sat)"
	go func() {
		defer close(s.done)
		if s.replies, s.err = ask(query, r.humble, s.budget); s.err == nil || errors.Is(s.err, ErrRefuted) {
			ended()
		}
	}()
	return s
}

func ask(query string, humble bool, budget *limit.Budget) ([]smt.Sexpr, error) {
	solver, err := smt.Start(smt.NewContext(), "z3", budget)
	if err != nil {
		return nil, err
	}
	defer solver.Close()
	solver.Humble = humble
	replies, err := solver.Raw(query)
	switch {
	case err != nil:
		return nil, err
	case len(replies) == 1 && replies[0].Atom == "sat":
		return solver.Raw("(get-model)")
	case len(replies) == 1 && replies[0].Atom == "unsat":
		return nil, ErrRefuted
	}
	return nil, errNoAnswer
}

func (s *spacer) stop() {
	s.budget.Stop()
	<-s.done
}

func predName(p *clause.Pred) string { return fmt.Sprintf("$p%d", p.ID) }

// proof returns the solution of a run that has ended, if it is one.
// Z3 can give formulas that are not inductive, and the search must then go on.
func (s *spacer) proof(system *clause.System, budget *limit.Budget) (clause.Solution, error) {
	solution, err := s.solution(system)
	if err == nil && certify.Check(system, solution, "z3", budget) != nil {
		return nil, errNoAnswer
	}
	return solution, err
}

// solution reads the answer of a run that has ended.
func (s *spacer) solution(system *clause.System) (clause.Solution, error) {
	if s.err != nil {
		return nil, s.err
	}
	definitions := map[string]smt.Sexpr{}
	for _, reply := range s.replies {
		for _, definition := range reply.List {
			if definition.Head() == "define-fun" && len(definition.List) > 1 {
				definitions[definition.List[1].Atom] = definition
			}
		}
	}
	solution := make(clause.Solution, len(system.Preds))
	for _, p := range system.Preds {
		solution[p.ID] = append(solution[p.ID], s.known[p.ID]...)
		if definition, ok := definitions[predName(p)]; ok {
			formula, err := system.Context.ParseDefinition(definition, p.Params)
			if err != nil {
				return nil, fmt.Errorf("the Horn solver's answer cannot be read: %w", err)
			}
			solution[p.ID] = append(solution[p.ID], smt.Conjuncts(formula)...)
		}
	}
	return solution, nil
}

// hornText writes the clauses in SMT-LIB, with the known facts among their premises.
func hornText(system *clause.System, known clause.Solution) string {
	c := system.Context
	var out strings.Builder
	out.WriteString("(set-logic HORN)\n")
	for _, p := range system.Preds {
		sorts := make([]string, len(p.Params))
		for i, param := range p.Params {
			sorts[i] = param.Sort.String()
		}
		fmt.Fprintf(&out, "(declare-fun %s (%s) Bool)\n", predName(p), strings.Join(sorts, " "))
	}
	for _, cl := range system.Clauses {
		w := &ruleWriter{c: c, conditions: []*smt.Term{cl.Guard, system.Premises(cl, known, c.False)}}
		body, head := "", "false"
		for _, app := range cl.Body {
			body += w.application(app) + " "
		}
		if cl.Head != nil {
			head = w.application(*cl.Head)
		}
		constraint := c.And(w.conditions...)
		vars := smt.Vars(append(w.arguments, constraint)...)
		rule := fmt.Sprintf("(=> (and %s%s %s) %s)", body, c.Ranges(vars...), constraint, head)
		if len(vars) > 0 {
			rule = fmt.Sprintf("(forall (%s) %s)", binders(vars), rule)
		}
		fmt.Fprintf(&out, "(assert %s)\n", rule)
	}
	return out.String()
}

func binders(vars []*smt.Term) string {
	var out strings.Builder
	for _, v := range vars {
		fmt.Fprintf(&out, "(%s %s)", v, v.Sort)
	}
	return out.String()
}

// ruleWriter names the arguments of a rule's predicates, so that all its terms stand in
// one constraint and are shared there.
type ruleWriter struct {
	c          *smt.Context
	conditions []*smt.Term
	arguments  []*smt.Term
}

func (w *ruleWriter) application(app clause.App) string {
	if len(app.Args) == 0 {
		return predName(app.Pred)
	}
	text := "(" + predName(app.Pred)
	for _, arg := range app.Args {
		if arg.Op != smt.OpVar {
			name := w.c.Fresh("arg", arg.Sort)
			w.conditions, arg = append(w.conditions, w.c.Eq(name, arg)), name
		}
		w.arguments = append(w.arguments, arg)
		text += " " + arg.String()
	}
	return text + ")"
}
