package symbolic

import (
	"math/big"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// A formula's arithmetic is exact, and C's is not. So each comparison is written in the first of these types that holds
// every value which it computes, and has no C form if none does.
var cTypes = []struct {
	typ          *core.Type
	cast, suffix string
}{{core.Int32, "", ""}, {core.Int64, "(long long)", "LL"}, {core.Uint64, "(unsigned long long)", "ULL"}}

// InC returns a C expression that has the value of a formula, if there is one over the variables that are visible.
func (e *Encoder) InC(formula *smt.Term, visible func(*flow.Var) bool) (string, bool) {
	const mostTerms = 200
	w := &cWriter{Encoder: e, visible: visible, ok: true}
	if smt.Size(formula) > mostTerms {
		return "", false
	}
	text := w.condition(formula)
	return text, w.ok
}

type cWriter struct {
	*Encoder
	visible func(*flow.Var) bool
	ok      bool

	limits       smt.Interval // of the type of the present comparison
	cast, suffix string
}

func (w *cWriter) fail() string {
	w.ok = false
	return ""
}

func (w *cWriter) condition(t *smt.Term) string {
	junction := func(separator string) string {
		texts := make([]string, len(t.Args))
		for i, arg := range t.Args {
			texts[i] = w.condition(arg)
		}
		return "(" + strings.Join(texts, separator) + ")"
	}
	isComparison := func(t *smt.Term) bool { return (t.Op == smt.OpLe || t.Op == smt.OpEq) && t.Args[0].Sort == smt.Int }
	switch {
	case !w.ok:
	case t.IsConst():
		return t.Int().String()
	case t.Op == smt.OpVar:
		return w.variable(t)
	case isComparison(t):
		return w.comparison(t, map[smt.Op]string{smt.OpLe: " <= ", smt.OpEq: " == "}[t.Op])
	case t.Op == smt.OpNot && isComparison(t.Args[0]):
		return w.comparison(t.Args[0], map[smt.Op]string{smt.OpLe: " > ", smt.OpEq: " != "}[t.Args[0].Op])
	case t.Op == smt.OpNot:
		return "!(" + w.condition(t.Args[0]) + ")"
	case t.Op == smt.OpAnd:
		return junction(" && ")
	case t.Op == smt.OpOr:
		return junction(" || ")
	case t.Op == smt.OpIte:
		return "(" + w.condition(t.Args[0]) + " ? " + w.condition(t.Args[1]) + " : " + w.condition(t.Args[2]) + ")"
	}
	return w.fail()
}

func (w *cWriter) variable(slot *smt.Term) string {
	v := w.Owner(slot)
	if v == nil || v.Type.Kind != core.KindInt && v.Type != core.Bool || !w.visible(v) {
		return w.fail()
	}
	return v.Name
}

// comparison moves what is negative to the other side, so that unsigned arithmetic may do.
func (w *cWriter) comparison(t *smt.Term, op string) string {
	c := w.Terms
	parts, constant := smt.Linear(c.Sub(t.Args[0], t.Args[1]))
	sides := map[int][]*smt.Term{}
	for _, part := range append(slices.Clone(parts), smt.Monomial{Coefficient: constant, Term: c.Int64(1)}) {
		sign := part.Coefficient.Sign()
		sides[sign] = append(sides[sign], c.Mul(c.Int(new(big.Int).Abs(part.Coefficient)), part.Term))
	}
	for _, choice := range cTypes {
		trial := *w
		trial.ok, trial.limits, trial.cast, trial.suffix = true, rangeOf(choice.typ), choice.cast, choice.suffix
		if text := trial.sum(sides[1]) + op + trial.sum(sides[-1]); trial.ok {
			return text
		}
	}
	return w.fail()
}

func (w *cWriter) sum(terms []*smt.Term) string {
	if len(terms) == 0 {
		return "0"
	}
	texts, total := make([]string, len(terms)), smt.Interval{Lo: new(big.Int), Hi: new(big.Int)}
	for i, t := range terms {
		if texts[i], total = w.number(t), total.Plus(t.Bounds()); !total.Within(w.limits) {
			return w.fail()
		}
	}
	return strings.Join(texts, " + ")
}

func (w *cWriter) number(t *smt.Term) string {
	binary := func(op string) string { return w.number(t.Args[0]) + op + w.number(t.Args[1]) }
	// The solver's division is C's where nothing is negative.
	divides := func() bool { return t.Args[0].Bounds().Natural() && t.Args[1].IsConst() && t.Args[1].Int().Sign() > 0 }
	switch {
	case !w.ok || !t.Bounds().Within(w.limits):
	case t.IsConst() && t.Int().Cmp(w.limits.Lo) > 0 && t.Int().Sign() < 0:
		return "(" + t.Int().String() + w.suffix + ")"
	case t.IsConst() && t.Int().Sign() >= 0:
		return t.Int().String() + w.suffix
	case t.Op == smt.OpVar:
		return w.cast + w.variable(t)
	case t.Op == smt.OpAdd:
		return "(" + w.sum(t.Args) + ")"
	case t.Op == smt.OpMul && t.Args[0].IsConst() && t.Args[1].Op != smt.OpMul:
		return binary(" * ")
	case t.Op == smt.OpMul:
		return "(" + w.number(t.Args[0]) + " * (" + w.number(t.Args[1]) + "))"
	case t.Op == smt.OpDiv && divides():
		return "(" + binary(" / ") + ")"
	case t.Op == smt.OpMod && divides():
		return "(" + binary(" % ") + ")"
	case t.Op == smt.OpIte:
		return "(" + w.condition(t.Args[0]) + " ? " + w.number(t.Args[1]) + " : " + w.number(t.Args[2]) + ")"
	}
	return w.fail()
}
