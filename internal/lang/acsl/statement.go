package acsl

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/spec"
)

// inBody returns a parser for an annotation among the statements of a function.
func (r *Reader) inBody(annotation int) *parser {
	p := r.open(annotation)
	p.anyLabel, p.labels = true, map[string]spec.Label{}
	for _, label := range []spec.Label{spec.Here, spec.Pre, spec.LoopEntry, spec.LoopCurrent} {
		p.labels[string(label)] = label
	}
	return p
}

// IsLoop reports whether the annotation at a token belongs to the loop that follows it.
func (r *Reader) IsLoop(annotation int) bool {
	p := r.open(annotation)
	if p.is("for") {
		for !p.atEnd() && !p.accept(":") {
			p.next()
		}
	}
	p.mode()
	return p.is("loop")
}

// onlyFor = ("for" behaviors ":")?. It returns when one of the behaviors applies, or nil.
func (p *parser) onlyFor(f *core.Func) *spec.Term {
	at := p.pos()
	if !p.accept("for") {
		return nil
	}
	var among []*spec.Behavior
	if contract := p.Spec.Contracts[f]; contract != nil {
		among = contract.Behaviors
	}
	when := term(spec.Or, core.Bool, at, p.behaviors(among)...)
	p.expect(":")
	return when
}

// Assertions reads an annotation that stands as a statement of f.
//
//	assertions = (onlyFor ("assert" | "check" | "admit") term ";")*
func (r *Reader) Assertions(f *core.Func, annotation int) (clauses []*spec.Clause) {
	for p := r.inBody(annotation); !p.atEnd(); p.endClause() {
		when := p.onlyFor(f)
		word := p.tok()
		mode := p.mode()
		switch {
		case mode != spec.Assert || p.accept("assert"):
		case slices.Contains(contractWords, word.Text):
			p.refuse(word.Pos, "a contract for a statement is")
		default:
			hint := source.Suggest(word.Text, []string{"assert", "ghost", "loop"})
			p.fail(word.Pos, "'%s' before a statement is not supported%s", word.Text, hint)
		}
		clause := p.predicate()
		clause.Mode, clause.When = mode, when
		clauses = append(clauses, &clause)
	}
	return clauses
}

// Claim returns the command that stands for an assertion in the program.
func (r *Reader) Claim(clause *spec.Clause) core.Cmd {
	marker := &core.Const{Pos: clause.Pos, Type: core.Bool, Value: core.Truth(true)}
	claim := &core.Claim{Pos: clause.Pos, Clause: core.Clause{Pos: clause.Pos, X: marker, Text: clause.Text}}
	r.Spec.Claims[claim] = clause
	return &core.Block{Pos: clause.Pos, Body: claim}
}

// Loop reads an annotation of a loop of f, with the loop's own variables in scope.
//
//	loop = (onlyFor mode "loop" ("invariant" term | "variant" term | "assigns" locations) ";")*
func (r *Reader) Loop(f *core.Func, loop *core.Loop, annotation int) {
	if r.Spec.Loops[loop] == nil {
		r.Spec.Loops[loop] = &spec.Loop{}
	}
	l := r.Spec.Loops[loop]
	var when *spec.Term
	for p := r.inBody(annotation); !p.atEnd(); p.endClause() {
		if p.is("for") {
			when = p.onlyFor(f)
		}
		mode := p.mode()
		p.expect("loop")
		word := p.next()
		if word.Text != "invariant" && (mode != spec.Assert || when != nil) {
			p.refuse(word.Pos, "'check', 'admit' or 'for' with 'loop "+word.Text+"' is")
		}
		switch word.Text {
		case "invariant":
			clause := p.predicate()
			clause.Mode, clause.When = mode, when
			l.Invariants = append(l.Invariants, clause)
		case "variant":
			l.Variant = p.variant(l.Variant)
		case "assigns":
			if l.Frame == nil {
				l.Frame = &spec.Frame{Pos: word.Pos}
			}
			p.assigns(l.Frame)
		default:
			hint := source.Suggest(word.Text, []string{"invariant", "variant", "assigns"})
			p.fail(word.Pos, "'loop %s' is not supported%s", word.Text, hint)
		}
	}
}

// Predicate reads an annotation that is one formula, about the state in which a program ends.
func (r *Reader) Predicate(annotation int) *spec.Clause {
	p := r.open(annotation)
	p.labels = map[string]spec.Label{"Here": spec.Here, "Post": spec.Here, "Pre": spec.Pre, "Old": spec.Pre}
	clause := p.predicate()
	if !p.atEnd() {
		p.expected("an operator")
	}
	return &clause
}
