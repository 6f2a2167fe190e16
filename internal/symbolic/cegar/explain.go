package cegar

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const skip = "skip"

// explain describes a round: the spurious path, the tests that contradict one another, and what was learnt.
func (l *loop) explain(steps []*step, core, learnt []*smt.Term) result.Round {
	round := result.Round{Path: []result.PathStep{}, Why: []string{}, Predicates: []string{}}
	for _, s := range steps {
		at := location(s.clause)
		for _, t := range s.tests {
			if !slices.Contains(smt.Conjuncts(s.clause.Guard), t.written) || isCoinToss(s.clause, t.written) && !slices.Contains(core, t.renamed) {
				continue
			}
			round.Path = append(round.Path, result.PathStep{Location: at, Text: "assume " + l.format(t.written)})
			if slices.Contains(core, t.renamed) {
				round.Why = append(round.Why, l.format(t.written))
			}
		}
		if effect := l.effect(s.clause); effect != skip {
			round.Path = append(round.Path, result.PathStep{Location: at, Text: effect})
		}
	}
	for _, p := range learnt {
		if text := l.format(p); !slices.Contains(round.Predicates, text) {
			round.Predicates = append(round.Predicates, text)
		}
	}
	return round
}

// isCoinToss reports whether a test is only of values that its block draws and does not keep.
func isCoinToss(cl *clause.Clause, test *smt.Term) bool {
	kept := smt.Vars(cl.Terms()[1:]...)
	return !slices.ContainsFunc(smt.Vars(test), func(v *smt.Term) bool { return slices.Contains(kept, v) })
}

// location returns where a block starts, or where it ends if it starts the program.
func location(cl *clause.Clause) result.Location {
	var place clause.Pred
	if len(cl.Body) > 0 {
		place = *cl.Body[0].Pred
	} else if cl.Head != nil {
		place = *cl.Head.Pred
	}
	return result.Location{File: place.Pos.File, Line: place.Pos.Line, Column: place.Pos.Column}
}

// effect returns a block's assignments, which are simultaneous.
func (l *loop) effect(cl *clause.Clause) string {
	if cl.Head == nil {
		return "error"
	}
	var targets, values []string
	for i, param := range cl.Head.Pred.Params {
		arg := cl.Head.Args[i]
		if arg == param {
			continue
		}
		value := l.format(arg)
		known := slices.ContainsFunc(cl.Body, func(app clause.App) bool { return slices.Contains(app.Args, arg) })
		if arg.Op == smt.OpVar && !known && !slices.Contains(smt.Vars(cl.Guard), arg) {
			value = "*"
		}
		targets, values = append(targets, l.format(param)), append(values, value)
	}
	return assignment(targets, values)
}

func assignment(targets, values []string) string {
	if len(targets) == 0 {
		return skip
	}
	return strings.Join(targets, ", ") + " := " + strings.Join(values, ", ")
}

// String returns the Boolean program: its variables, then under each place the statements that leave it.
func (b *boolean) String() string {
	var out strings.Builder
	for i, p := range b.variables {
		fmt.Fprintf(&out, "decl b%d;  // %s\n", i, b.format(p))
	}
	for _, place := range append([]*clause.Pred{nil}, b.system.Preds...) {
		leaving := slices.DeleteFunc(slices.Clone(b.statements), func(s *statement) bool {
			return origin(s.Clause) != place
		})
		if len(leaving) == 0 {
			continue
		}
		if place == nil {
			out.WriteString("\nstart:\n")
		} else {
			fmt.Fprintf(&out, "\n%s:  // line %d\n", label(place), place.Pos.Line)
		}
		for _, s := range leaving {
			fmt.Fprintf(&out, "  | %s;\n", strings.Join(b.commands(s), "; "))
		}
	}
	return out.String()
}

// origin returns the place at which a block starts, or nil if it starts the program.
func origin(cl *clause.Clause) *clause.Pred {
	if len(cl.Body) == 0 || cl.Body[0].Pred.Kind == clause.Summary {
		return nil
	}
	return cl.Body[0].Pred
}

func label(place *clause.Pred) string {
	switch {
	case place.Kind == clause.Entry && place.Func != nil:
		return place.Func.Name + "_entry"
	case place.Kind == clause.Summary && place.Func != nil:
		return place.Func.Name + "_summary"
	}
	return fmt.Sprintf("L%d", place.ID)
}

// text names a literal: b0 before a statement, b0' after it, and f_summary.b0 in the summary of a call.
func (s *statement) text(l literal) string {
	name := fmt.Sprintf("b%d", l.variable)
	if l.bank == 0 {
		name += "'"
	} else if s.Body[l.bank-1].Pred.Kind == clause.Summary {
		name = label(s.Body[l.bank-1].Pred) + "." + name
	}
	if !l.value {
		return "!" + name
	}
	return name
}

func (b *boolean) commands(s *statement) (commands []string) {
	for _, app := range s.Body {
		if app.Pred.Kind == clause.Summary {
			commands = append(commands, "use "+label(app.Pred))
		}
	}
	var targets, values, constraints []string
	for _, at := range s.bits {
		value := "*"
		if fixed, ok := s.fixed[at]; ok {
			value = fmt.Sprint(fixed)
		} else if earlier, ok := s.same[at]; ok {
			value = s.text(earlier)
		}
		if name := fmt.Sprintf("b%d", at.variable); at.bank == 0 && value != name {
			targets, values = append(targets, name), append(values, value)
		} else if at.bank > 0 && value != "*" {
			commands = append(commands, fmt.Sprintf("assume %s == %s", s.text(literal{at, true}), value))
		}
	}
	for _, impossible := range b.constraints[s.Clause] {
		var options []string
		for _, l := range impossible {
			options = append(options, s.text(literal{l.bit, !l.value}))
		}
		if len(options) == 0 {
			options = []string{"false"}
		}
		constraints = append(constraints, " constrain ("+strings.Join(options, " || ")+")")
	}
	commands = append(commands, assignment(targets, values)+strings.Join(constraints, ""))
	if s.Head == nil {
		return append(commands, "error")
	}
	return append(commands, "goto "+label(s.Head.Pred))
}
