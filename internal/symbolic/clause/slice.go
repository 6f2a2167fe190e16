package clause

import (
	"slices"

	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Slice drops the parameters on which no guard depends, except those that keep accepts.
// A solution of the smaller system solves the larger one too.
func (s *System) Slice(keep func(param *smt.Term) bool) {
	needed := make([][]bool, len(s.Preds))
	for _, p := range s.Preds {
		for _, param := range p.Params {
			needed[p.ID] = append(needed[p.ID], keep(param))
		}
	}
	for grew := true; grew; {
		grew = false
		for _, cl := range slices.Backward(s.Clauses) {
			grew = cl.demand(needed) || grew
		}
	}
	for _, cl := range s.Clauses {
		cl.Body = slices.Clone(cl.Body)
		for i, app := range cl.Body {
			cl.Body[i].Args = chosen(app.Args, needed[app.Pred.ID])
		}
		if cl.Head != nil {
			cl.Head = &App{cl.Head.Pred, chosen(cl.Head.Args, needed[cl.Head.Pred.ID])}
		}
	}
	s.Clauses = slices.DeleteFunc(s.Clauses, (*Clause).repeatsPremise)
	for _, p := range s.Preds {
		p.Params = chosen(p.Params, needed[p.ID])
		lost := func(t *smt.Term) bool { return !p.Covers(t) }
		p.Hints, p.Guesses = slices.DeleteFunc(p.Hints, lost), slices.DeleteFunc(p.Guesses, lost)
	}
}

// repeatsPremise reports whether cl is valid because its head is part of its body.
func (cl *Clause) repeatsPremise() bool {
	return cl.Head != nil && slices.ContainsFunc(cl.Body, func(app App) bool {
		return app.Pred == cl.Head.Pred && slices.Equal(app.Args, cl.Head.Args)
	})
}

// Covers reports whether t mentions only p's parameters and the variables in extra.
func (p *Pred) Covers(t *smt.Term, extra ...*smt.Term) bool {
	return !slices.ContainsFunc(smt.Vars(t), func(v *smt.Term) bool {
		return !slices.Contains(p.Params, v) && !slices.Contains(extra, v)
	})
}

// demand marks the parameters of cl's body that its needed parts read, and reports whether any is new.
func (cl *Clause) demand(needed [][]bool) (grew bool) {
	roots := []*smt.Term{cl.Guard}
	if cl.Head != nil {
		roots = append(roots, chosen(cl.Head.Args, needed[cl.Head.Pred.ID])...)
	}
	for _, app := range cl.Body {
		roots = append(roots, chosen(app.Args, needed[app.Pred.ID])...)
	}
	read := map[*smt.Term]bool{}
	for _, v := range smt.Vars(roots...) {
		read[v] = true
	}
	for _, app := range cl.Body {
		for i, arg := range app.Args {
			if read[arg] && !needed[app.Pred.ID][i] {
				needed[app.Pred.ID][i], grew = true, true
			}
		}
	}
	return grew
}

func chosen(terms []*smt.Term, wanted []bool) (kept []*smt.Term) {
	for i, t := range terms {
		if wanted[i] {
			kept = append(kept, t)
		}
	}
	return kept
}
