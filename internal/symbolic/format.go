package symbolic

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// How tightly printed forms bind, loosest first.
const (
	precChoice = iota
	precOr
	precAnd
	precBits
	precCompare
	precShift
	precSum
	precProduct
	precUnary
	precAtom
)

// mostParts bounds the text of a formula, since a term that shares parts can be exponentially long written out.
const mostParts = 4000

// Format returns a term in the source's syntax.
func (e *Encoder) Format(t *smt.Term) string { return e.FormatWith(t, nil) }

// FormatWith is Format with names for some variables.
func (e *Encoder) FormatWith(t *smt.Term, names map[*smt.Term]string) string {
	return e.formatter(names).at(precChoice, t)
}

func (e *Encoder) formatter(names map[*smt.Term]string) *formatter {
	n := e.Program.Core.Notation
	return &formatter{Encoder: e, names: names, Notation: core.Notation{
		And: cmp.Or(n.And, "&&"), Or: cmp.Or(n.Or, "||"), Not: cmp.Or(n.Not, "!"), Equal: cmp.Or(n.Equal, "=="),
		Forall: cmp.Or(n.Forall, `\forall integer %s; %s`), Exists: cmp.Or(n.Exists, `\exists integer %s; %s`),
	}}
}

type formatter struct {
	*Encoder
	core.Notation
	names map[*smt.Term]string
	parts int
}

// at returns t, in parentheses unless it binds at least as tightly as least.
func (f *formatter) at(least int, t *smt.Term) string {
	if f.parts++; f.parts > mostParts {
		return "…"
	}
	text, prec := f.form(t)
	if prec < least {
		return "(" + text + ")"
	}
	return text
}

func (f *formatter) list(least int, ts []*smt.Term, separator string) string {
	texts := make([]string, len(ts))
	for i, t := range ts {
		texts[i] = f.at(least, t)
	}
	return strings.Join(texts, separator)
}

var infixes = map[smt.Op]struct {
	text string
	prec int
}{
	smt.OpAdd: {"+", precSum}, smt.OpMul: {"*", precProduct}, smt.OpQuotient: {"/", precProduct},
	smt.OpBVAdd: {"+", precSum}, smt.OpBVSub: {"-", precSum}, smt.OpBVMul: {"*", precProduct},
	smt.OpBVUDiv: {"/", precProduct}, smt.OpBVSDiv: {"/", precProduct},
	smt.OpBVURem: {"%", precProduct}, smt.OpBVSRem: {"%", precProduct},
	smt.OpBVAnd: {"&", precBits}, smt.OpBVOr: {"|", precBits}, smt.OpBVXor: {"^", precBits},
	smt.OpBVShl: {"<<", precShift}, smt.OpBVLShr: {">>", precShift}, smt.OpBVAShr: {">>", precShift},
}

var functions = map[smt.Op]string{
	smt.OpDiv: "div", smt.OpMod: "mod", smt.OpFloor: "floor", smt.OpStore: "store", smt.OpFilled: "all",
	smt.OpConcat: "concat", smt.OpToNat: "unsigned", smt.OpToBits: "bits",
}

func (f *formatter) form(t *smt.Term) (string, int) {
	switch t.Op {
	case smt.OpConst:
		return constantText(t)
	case smt.OpVar:
		return f.name(t), precAtom
	case smt.OpNot:
		return f.negation(t.Args[0])
	case smt.OpAnd:
		return f.list(precAnd, f.pairBounds(t.Args), " "+f.And+" "), precAnd
	case smt.OpOr:
		return f.list(precBits, t.Args, " "+f.Or+" "), precOr
	case smt.OpIte:
		return f.choice(t)
	case smt.OpEq, smt.OpLe, smt.OpBVULe, smt.OpBVSLe:
		return f.comparison(t, true), precCompare
	case smt.OpSelect:
		if text, ok := f.heapElement(t); ok {
			return text, precAtom
		}
		return f.element(t.Args[0], t.Args[1])
	case smt.OpForall, smt.OpExists:
		vars, body := t.Binding()
		format := map[smt.Op]string{smt.OpForall: f.Forall, smt.OpExists: f.Exists}[t.Op]
		return fmt.Sprintf(format, f.list(precAtom, vars, ", "), f.at(precChoice, body)), precChoice
	case smt.OpToReal, smt.OpZeroExtend, smt.OpSignExtend:
		return f.form(t.Args[0])
	case smt.OpFloat:
		return f.floating(t)
	case smt.OpExtract:
		return fmt.Sprintf("bits(%s, %d, %d)", f.at(precChoice, t.Args[0]), t.Low, t.Sort.Width), precAtom
	}
	return f.operation(t)
}

// pairBounds writes each pair of conjuncts x <= k and x >= k as x == k.
func (f *formatter) pairBounds(conjuncts []*smt.Term) []*smt.Term {
	paired := slices.Clone(conjuncts)
	for _, upper := range conjuncts {
		if upper.Op != smt.OpLe {
			continue
		}
		if i := slices.Index(
			paired,
			f.Terms.Le(upper.Args[1], upper.Args[0]),
		); i >= 0 &&
			slices.Contains(paired, upper) {
			paired[i] = f.Terms.Eq(upper.Args[0], upper.Args[1])
			paired = slices.DeleteFunc(paired, func(t *smt.Term) bool { return t == upper })
		}
	}
	return paired
}

func (f *formatter) operation(t *smt.Term) (string, int) {
	if t.Sort == smt.Int {
		if parts, constant := smt.Linear(t); len(parts) != 1 || parts[0].Term != t {
			return f.sum(parts, constant)
		}
		if (t.Op == smt.OpDiv || t.Op == smt.OpMod) && t.Args[0].Bounds().Natural() {
			return f.division(t)
		}
	}
	if op, ok := infixes[t.Op]; ok {
		least, between := max(op.prec, precSum), " "+op.text+" "
		return f.at(least, t.Args[0]) + between + f.list(least+1, t.Args[1:], between), op.prec
	}
	return cmp.Or(functions[t.Op], t.Name) + "(" + f.list(precChoice, t.Args, ", ") + ")", precAtom
}

var floatInfixes = map[smt.FloatOp]struct {
	text string
	prec int
}{
	smt.FloatAdd: {"+", precSum}, smt.FloatSub: {"-", precSum}, smt.FloatMul: {"*", precProduct},
	smt.FloatDiv: {"/", precProduct}, smt.FloatEq: {"==", precCompare}, smt.FloatLt: {"<", precCompare},
	smt.FloatLe: {"<=", precCompare},
}

func (f *formatter) floating(t *smt.Term) (string, int) {
	op := smt.FloatOp(t.Name)
	if infix, ok := floatInfixes[op]; ok {
		return f.at(infix.prec, t.Args[0]) + " " + infix.text + " " + f.at(infix.prec+1, t.Args[1]), infix.prec
	}
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(exactIntrinsics))) {
		if exactIntrinsics[name] == op {
			return name + "(" + f.at(precChoice, t.Args[0]) + ")", precAtom
		}
	}
	prefix := "(long long)"
	switch {
	case op == smt.FloatNeg:
		prefix = "-"
	case t.Sort == smt.Float32:
		prefix = "(float)"
	case t.Sort == smt.Float64:
		prefix = "(double)"
	}
	return prefix + f.at(precAtom, t.Args[0]), precUnary
}

func (f *formatter) division(t *smt.Term) (string, int) {
	op := map[smt.Op]string{smt.OpDiv: " / ", smt.OpMod: " % "}[t.Op]
	return f.at(precProduct, t.Args[0]) + op + f.at(precUnary, t.Args[1]), precProduct
}

func constantText(t *smt.Term) (string, int) {
	switch {
	case t.Sort == smt.Bool:
		return fmt.Sprint(t.IsTrue()), precAtom
	case t.Sort == smt.Float32:
		return core.Float(t.Float64()).Text(core.Float32), precUnary
	case t.Sort == smt.Float64:
		return core.Float(t.Float64()).Text(core.Float64), precUnary
	case t.Sort == smt.Real && !t.Rat().IsInt():
		return t.Rat().String(), precProduct
	case t.Sort == smt.Real:
		return t.Rat().RatString(), precUnary
	}
	return t.Signed().String(), precUnary
}

func (f *formatter) name(v *smt.Term) string {
	if name := f.names[v]; name != "" {
		return name
	}
	owner := f.owners[v]
	if owner.v == nil {
		return v.Hint()
	}
	switch held := f.variables[owner]; {
	case v == held.object:
		return "object(" + nameOf(owner.v) + ")"
	case held.object != nil && held.grain == 1:
		return "offset(" + nameOf(owner.v) + ")"
	case held.object != nil:
		return "index(" + nameOf(owner.v) + ")"
	}
	return nameOf(owner.v)
}

// nameOf returns a variable's name, which for a temporary is made to look like one.
func nameOf(v *flow.Var) string {
	if v.Tracks != "" {
		return `\initialized(&` + v.Tracks + ")"
	}
	if v.Source == nil && !v.Global && v.ID >= 0 {
		return fmt.Sprintf("%s_%d", cmp.Or(v.Name, "tmp"), v.ID)
	}
	return v.Name
}

func (f *formatter) negation(t *smt.Term) (string, int) {
	switch t.Op {
	case smt.OpEq, smt.OpLe, smt.OpBVULe, smt.OpBVSLe:
		return f.comparison(t, false), precCompare
	case smt.OpAnd, smt.OpOr:
		negated := make([]*smt.Term, len(t.Args))
		for i, arg := range t.Args {
			negated[i] = f.Terms.Not(arg)
		}
		if t.Op == smt.OpAnd {
			return f.form(f.Terms.Or(negated...))
		}
		return f.form(f.Terms.And(negated...))
	}
	if last := f.Not[len(f.Not)-1]; 'a' <= last && last <= 'z' {
		return f.Not + " " + f.at(precAtom, t), precCompare
	}
	return f.Not + f.at(precAtom, t), precUnary
}

func (f *formatter) choice(t *smt.Term) (string, int) {
	c, cond, a, b := f.Terms, t.Args[0], t.Args[1], t.Args[2]
	if t.Sort == smt.Bool {
		return f.form(c.Or(c.And(cond, a), c.And(c.Not(cond), b)))
	}
	for _, branch := range t.Args[1:] { // C's division is a choice on the dividend's sign
		if branch.Op == smt.OpDiv && f.quotient(core.Integer, branch.Args[0], branch.Args[1]) == t ||
			branch.Op == smt.OpMod && f.remainder(core.Integer, branch.Args[0], branch.Args[1]) == t {
			return f.division(branch)
		}
	}
	if cast, exact := f.asCast(t); exact != nil {
		return "(" + cast + ")" + f.at(precAtom, exact), precUnary
	}
	return f.at(precOr, cond) + " ? " + f.at(precOr, a) + " : " + f.at(precChoice, b), precChoice
}

var casts = []struct {
	name string
	typ  *core.Type
}{
	{"int", core.Int32}, {"unsigned", core.Uint32}, {"long long", core.Int64}, {"unsigned long long", core.Uint64},
	{"short", core.Int16}, {"unsigned short", core.Uint16}, {"signed char", core.Int8}, {"unsigned char", core.Uint8},
}

// asCast recognises a choice that wraps an exact integer to a type, or returns nil.
func (f *formatter) asCast(t *smt.Term) (name string, exact *smt.Term) {
	if t.Sort != smt.Int {
		return "", nil
	}
	leaves := slices.Clone(t.Args[1:])
	for _, branch := range t.Args[1:] {
		if branch.Op == smt.OpIte {
			leaves = append(leaves, branch.Args[1:]...)
		}
	}
	for _, exact := range leaves {
		for _, cast := range casts {
			r := rangeOf(cast.typ)
			wider := r.Plus(smt.Interval{Lo: minusOne, Hi: big.NewInt(1)})
			for _, bounds := range []smt.Interval{{Lo: r.Lo, Hi: wider.Hi}, {Lo: wider.Lo, Hi: r.Hi}, wider} {
				if f.wrap(cast.typ, exact, bounds) == t {
					return cast.name, exact
				}
			}
		}
	}
	return "", nil
}

// element prints an entry of an array, looking through stores.
func (f *formatter) element(array, index *smt.Term) (string, int) {
	c := f.Terms
	switch array.Op {
	case smt.OpStore:
		return f.form(c.Ite(c.Eq(index, array.Args[1]), array.Args[2], c.Select(array.Args[0], index)))
	case smt.OpIte:
		return f.form(c.Ite(array.Args[0], c.Select(array.Args[1], index), c.Select(array.Args[2], index)))
	}
	return f.at(precAtom, array) + "[" + f.at(precChoice, index) + "]", precAtom
}

// comparison prints a comparison or its negation, with no minus sign that it can do without.
func (f *formatter) comparison(t *smt.Term, holds bool) string {
	op := map[bool]string{true: "<=", false: ">"}[holds]
	if t.Op == smt.OpEq {
		op = map[bool]string{true: f.Equal, false: "!="}[holds]
	}
	if text, ok := f.sameObject(t, op); ok {
		return text
	}
	a, b := t.Args[0], t.Args[1]
	if a.Sort != smt.Int || !b.IsConst() {
		return f.at(precShift, a) + " " + op + " " + f.at(precShift, b)
	}
	parts, constant := smt.Linear(a)
	constant = new(big.Int).Sub(b.Int(), constant)
	if t.Op == smt.OpLe && constant.Cmp(minusOne) == 0 {
		op, constant = map[bool]string{true: "<", false: ">="}[holds], new(big.Int)
	}
	var left, right []smt.Monomial
	for _, part := range parts {
		if part.Coefficient.Sign() > 0 {
			left = append(left, part)
		} else {
			right = append(right, smt.Monomial{Coefficient: new(big.Int).Neg(part.Coefficient), Term: part.Term})
		}
	}
	leftText, _ := f.sum(left, new(big.Int))
	rightText, _ := f.sum(right, constant)
	return leftText + " " + op + " " + rightText
}

func (f *formatter) sum(parts []smt.Monomial, constant *big.Int) (string, int) {
	var out strings.Builder
	write := func(coefficient *big.Int, text string) {
		switch {
		case out.Len() > 0 && coefficient.Sign() < 0:
			out.WriteString(" - ")
		case out.Len() > 0:
			out.WriteString(" + ")
		case coefficient.Sign() < 0:
			out.WriteString("-")
		}
		out.WriteString(text)
	}
	parts = slices.Clone(parts)
	slices.SortStableFunc(parts, func(a, b smt.Monomial) int { return b.Coefficient.Sign() - a.Coefficient.Sign() })
	for _, part := range parts {
		if size := new(big.Int).Abs(part.Coefficient); size.BitLen() == 1 {
			write(part.Coefficient, f.at(precProduct, part.Term))
		} else {
			write(part.Coefficient, size.String()+" * "+f.at(precUnary, part.Term))
		}
	}
	if constant.Sign() != 0 || len(parts) == 0 {
		write(constant, new(big.Int).Abs(constant).String())
	}
	return out.String(), precSum
}
