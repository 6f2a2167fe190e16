package acsl

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/spec"
)

const beyondWP = "wp does not support %s; prove does"

// Clause returns a formula as the core has it, for a weakest precondition.
func (r *Reader) Clause(clause *spec.Clause) (_ core.Expr, err error) {
	defer catchBeyond(&err, beyondWP)
	return r.clauseLowerer().expr(clause.X), nil
}

func (r *Reader) clauseLowerer() *lowerer {
	return &lowerer{Reader: r, clause: true, vars: map[*core.Var]*core.Var{}}
}

// Install writes the Spec into the program's own annotations, which say less, for a weakest precondition.
func (r *Reader) Install(program *core.Program) (err error) {
	defer catchBeyond(&err, beyondWP)
	l := r.clauseLowerer()
	for _, f := range program.Funcs {
		if contract := r.Spec.Contracts[f]; contract != nil {
			f.Contract = l.contract(contract)
		}
		core.Walk(f.Body, func(n core.Node) bool {
			switch n := n.(type) {
			case *core.Claim:
				n.Clause = *l.coreClause(r.Spec.Claims[n])
			case *core.Loop:
				if loop := r.Spec.Loops[n]; loop != nil {
					n.Invariants, n.Variant = l.coreClauses(loop.Invariants), l.coreClause(loop.Variant)
				}
			}
			return true
		})
	}
	return nil
}

func (l *lowerer) coreClause(clause *spec.Clause) *core.Clause {
	if clause == nil {
		return nil
	}
	if clause.Mode == spec.Admit || clause.When != nil {
		panic(beyond{clause.Pos, "'admit' and 'for'"})
	}
	return &core.Clause{Pos: clause.Pos, X: l.expr(clause.X), Text: clause.Text}
}

func (l *lowerer) coreClauses(clauses []spec.Clause) (lowered []core.Clause) {
	for _, clause := range clauses {
		lowered = append(lowered, *l.coreClause(&clause))
	}
	return lowered
}

func (l *lowerer) contract(c *spec.Contract) *core.Contract {
	b := c.Behaviors[0]
	if len(c.Behaviors) > 1 || len(c.Copies) > 0 {
		panic(beyond{c.Pos, "behaviors, or a struct that is passed by value"})
	}
	made := &core.Contract{
		Requires: l.coreClauses(b.Requires), Ensures: l.coreClauses(b.Ensures), Variant: l.coreClause(c.Decreases),
	}
	if made.Framed = len(b.Frames) > 0; !made.Framed {
		return made
	}
	at := b.Frames[0].Pos
	for _, set := range b.Frames[0].Locations {
		region := core.Region{Pos: at, Place: &core.Idn{Pos: at, Var: set.Var}}
		if set.Var == nil {
			pointer, count := l.span(set, at)
			region.Place, region.Count = &core.Deref{Pos: at, Pointer: pointer, Type: set.Type}, count
		}
		made.Assigns = append(made.Assigns, region)
	}
	return made
}

// span returns the first of some places in a row, and how many they are.
func (l *lowerer) span(set *spec.Locations, at core.Pos) (pointer, count core.Expr) {
	one, address := constant(core.Integer, 1, at), set.Address
	if len(set.Ranges) == 0 {
		return l.expr(address), l.expr(one)
	}
	r := set.Ranges[0]
	inRow := address.Op == spec.Shift && address.Args[1].Var == r.Var && address.Size == set.Type.Size
	if len(set.Ranges) > 1 || !inRow || r.Low == nil || r.High == nil {
		panic(beyond{at, "places that are not in one row"})
	}
	gap := term(spec.Sub, core.Integer, at, r.High, r.Low)
	return l.expr(shifted(address.Args[0], r.Low, address.Size)), l.expr(term(spec.Add, core.Integer, at, gap, one))
}
