package cegar

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const skip = "skip"

// explain describes a round: the spurious path, the parts of it that contradict one another, and what was learnt.
func (l *loop) explain(steps []*step, conflict, learnt []*smt.Term) result.Round {
	round := result.Round{Path: []result.PathStep{}, Why: []string{}, Predicates: []string{}}
	for _, s := range steps {
		at, names := location(s.clause), inputNames(s.clause)
		var done, blamed []string
		for _, t := range s.tests {
			if l.problem.Given[t.written] {
				continue
			}
			text, needed := l.problem.FormatWith(t.written, names), slices.Contains(conflict, t.renamed)
			if needed {
				blamed = append(blamed, text)
			}
			isOwn := slices.Contains(
				smt.Conjuncts(s.clause.Guard),
				t.written,
			) // not an invariant that was known already
			if isOwn && (needed || !isCoinToss(s.clause, t.written)) {
				done = append(done, "assume "+text)
			}
		}
		// The ties of the head come last, one for each parameter.
		for i, tie := range s.ties[len(s.ties)-len(s.state):] {
			if slices.Contains(conflict, tie) {
				blamed = append(blamed, l.assignments(s.clause, i, names)...)
			}
		}
		for _, text := range l.withEffect(s.clause, done, names) {
			round.Path = append(round.Path, result.PathStep{Location: at, Text: text})
		}
		for _, text := range l.readable(s.clause, blamed) {
			round.Why = append(round.Why, fmt.Sprintf("%s (line %d)", text, at.Line))
		}
	}
	round.Predicates = l.announce(learnt)
	return round
}

// announce names each predicate in the round that first finds it. A later round says only that more places track it.
func (l *loop) announce(learnt []*smt.Term) []string {
	texts := []string{}
	for _, p := range learnt {
		if text := l.problem.Format(p); !l.announced[text] {
			l.announced[text], texts = true, append(texts, text)
		}
	}
	if len(texts) == 0 && len(learnt) > 0 {
		return []string{"none, but more places track those there are"}
	}
	return texts
}

// inputNames calls the values that a clause draws input, input' and so on.
func inputNames(cl *clause.Clause) map[*smt.Term]string {
	names, primes := map[*smt.Term]string{}, ""
	for _, v := range smt.Vars(cl.Terms()...) {
		given := slices.ContainsFunc(cl.Body, func(app clause.App) bool { return slices.Contains(app.Pred.Params, v) })
		if !given && v.Sort.Kind != smt.KindArray {
			names[v], primes = "input"+primes, primes+"'"
		}
	}
	for i, app := range cl.Body {
		for j, arg := range app.Args {
			if app.Pred.Call != nil && slices.Contains(app.Pred.Call.Outputs, app.Pred.Params[j]) {
				output := slices.Index(app.Pred.Call.Outputs, app.Pred.Params[j])
				names[arg] = fmt.Sprintf("%s.output%d", callName(cl, i), output+1)
			}
		}
	}
	return names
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

// assignments returns what a block does to one parameter of its head.
func (l *loop) assignments(cl *clause.Clause, i int, names map[*smt.Term]string) []string {
	return l.problem.Assignments(cl.Head.Pred.Params[i], cl.Head.Args[i], names)
}

// withEffect returns a block's tests, followed by its assignments, which are simultaneous, or by its fault.
func (l *loop) withEffect(cl *clause.Clause, tests []string, names map[*smt.Term]string) []string {
	if cl.Head == nil {
		return append(l.readable(cl, tests), "error")
	}
	var all []string
	for i := range cl.Head.Args {
		all = append(all, l.assignments(cl, i, names)...)
	}
	if slices.ContainsFunc(slices.Concat(tests, all), isUnreadable) || len(all) == 0 {
		return l.readable(cl, append(tests, all...))
	}
	return append(tests, strings.Join(l.readable(cl, all), ", "))
}

// isUnreadable reports whether a formula is too long to help, or shows how memory is encoded.
func isUnreadable(text string) bool {
	const longest = 100
	return len(text) > longest || strings.Contains(text, "store(") || strings.Contains(text, "heap.")
}

// readable returns each of some parts of a block once.
// If one is unreadable, the block's line of source stands for them all.
func (l *loop) readable(cl *clause.Clause, parts []string) (texts []string) {
	if slices.ContainsFunc(parts, isUnreadable) {
		at := location(cl)
		line := l.line(core.Pos{File: at.File, Line: at.Line})
		if l.problem.ByStatement && len(cl.Body) > 0 && line != "" {
			return []string{strings.TrimSuffix(line, ";")}
		}
		parts = append(slices.DeleteFunc(slices.Clone(parts), isUnreadable), "…")
	}
	for _, part := range parts {
		if !slices.Contains(texts, part) {
			texts = append(texts, part)
		}
	}
	return texts
}

// line returns the text of a line of the source, or "".
func (l *loop) line(at core.Pos) string {
	if l.task.Line == nil {
		return ""
	}
	return strings.TrimSpace(l.task.Line(at))
}

// source returns what a block tests and assigns.
func (l *loop) source(cl *clause.Clause) string {
	var tests []string
	names := inputNames(cl)
	for _, test := range smt.Conjuncts(cl.Guard) {
		if !isCoinToss(cl, test) && !l.problem.Given[test] {
			tests = append(tests, "assume "+l.problem.FormatWith(test, names))
		}
	}
	return cmp.Or(strings.Join(l.withEffect(cl, tests, names), "; "), skip)
}

// abstraction returns each statement that bears on a predicate, with the queries that give its Boolean form.
func (b *boolean) abstraction() (all []result.Statement) {
	p := b.printer()
	for _, place := range p.places {
		for _, s := range p.leaving(place) {
			commands := p.effects(s)
			if s.Head == nil {
				commands = append(commands, "error")
			}
			if len(commands) > 0 {
				all = append(all, result.Statement{
					Location: location(s.Clause), Text: b.source(s.Clause),
					Boolean: strings.Join(commands, "; "), Queries: p.queries(s),
				})
			}
		}
	}
	return all
}

// queries says, for each predicate that a statement may change, what its weakest precondition is and what decides that.
func (p *printer) queries(s *statement) []string {
	queries, names := []string{}, inputNames(s.Clause)
	meaning := func(l literal) string {
		if text := p.problem.FormatWith(p.literal(s.meaning[l.bit], l.value), names); !isUnreadable(text) {
			return text
		}
		return "…"
	}
	for _, test := range p.casesOf(s).blocked {
		queries = append(queries, fmt.Sprintf("%s ⇒ the test fails", cmp.Or(joined(test, " && ", meaning), "true")))
	}
	for _, at := range s.bits {
		if at.bank != 0 || s.keeps(at) {
			continue
		}
		predicate := p.problem.Format(p.variables[at.variable])
		query := fmt.Sprintf("b%d: WP(%s) = %s", at.variable, predicate, meaning(literal{at, true}))
		var answers []string
		for _, value := range []bool{true, false} {
			for _, cube := range p.casesOf(s).gives[literal{at, value}] {
				if len(cube) == 0 {
					answers = append(answers, fmt.Sprint("always ", value))
				} else {
					answers = append(answers, fmt.Sprintf("%v if %s", value, joined(cube, " && ", meaning)))
				}
			}
		}
		if !s.meaning[at].IsConst() {
			query += ", which is " + cmp.Or(strings.Join(answers, ", and "), "decided by no predicate")
		}
		queries = append(queries, query)
	}
	return queries
}
