package smt

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

var opNames = [...]string{
	OpNot: "not", OpAnd: "and", OpOr: "or", OpIte: "ite", OpEq: "=", OpLe: "<=",
	OpAdd: "+", OpMul: "*", OpDiv: "div", OpMod: "mod", OpQuotient: "/", OpToReal: "to_real", OpFloor: "to_int",
	OpSelect: "select", OpStore: "store", OpForall: "forall", OpExists: "exists",
	OpBVAdd: "bvadd", OpBVSub: "bvsub", OpBVMul: "bvmul", OpBVUDiv: "bvudiv", OpBVURem: "bvurem",
	OpBVSDiv: "bvsdiv", OpBVSRem: "bvsrem", OpBVAnd: "bvand", OpBVOr: "bvor", OpBVXor: "bvxor",
	OpBVShl: "bvshl", OpBVLShr: "bvlshr", OpBVAShr: "bvashr", OpBVULe: "bvule", OpBVSLe: "bvsle",
	OpConcat: "concat", OpToNat: "bv2nat",
}

// safeName makes a hint fit to start a simple symbol.
func safeName(hint string) string {
	name := strings.Map(func(r rune) rune {
		if r == '.' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, hint)
	if name == "" || name[0] <= '9' {
		return "_" + name
	}
	return name
}

func symbol(name string) string {
	if plain := strings.ReplaceAll(name, "!", "_"); safeName(plain) == plain {
		return name
	}
	return "|" + name + "|"
}

// Hint returns a variable's name without the number that Fresh added.
func (t *Term) Hint() string {
	hint, _, _ := strings.Cut(t.Name, "!")
	return hint
}

// String returns t in SMT-LIB. A part that occurs twice is bound by a let, so the text is linear in Size.
func (t *Term) String() string {
	var out strings.Builder
	writeShared(&out, t)
	return out.String()
}

type printer struct {
	out   *strings.Builder
	named map[*Term]bool
}

func writeShared(out *strings.Builder, root *Term) {
	p := printer{out, map[*Term]bool{}}
	shared := sharedParts(root)
	for _, t := range shared {
		fmt.Fprintf(out, "(let ((?%d ", t.ID)
		p.write(t)
		out.WriteString(")) ")
		p.named[t] = true
	}
	p.write(root)
	out.WriteString(strings.Repeat(")", len(shared)))
}

// sharedParts returns the compound terms that occur twice outside quantifiers, parts before wholes.
func sharedParts(root *Term) (shared []*Term) {
	uses := map[*Term]int{}
	Walk(func(t *Term) bool {
		if t.IsQuantifier() || t.Op == OpFilled { // cvc5 wants a literal in a constant array
			return false
		}
		for _, arg := range t.Args {
			if len(arg.Args) == 0 || arg.Op == OpFilled {
				continue
			}
			if uses[arg]++; uses[arg] == 2 {
				shared = append(shared, arg)
			}
		}
		return true
	}, root)
	slices.SortFunc(shared, byID)
	return shared
}

func (p printer) write(t *Term) {
	switch {
	case t.Op == OpConst:
		p.out.WriteString(literal(t))
	case t.Op == OpVar:
		p.out.WriteString(symbol(t.Name))
	case p.named[t]:
		p.out.WriteString("?" + strconv.Itoa(t.ID))
	case t.IsQuantifier():
		p.quantifier(t)
	default:
		p.out.WriteByte('(')
		p.out.WriteString(head(t))
		for _, arg := range t.Args {
			p.out.WriteByte(' ')
			p.write(arg)
		}
		p.out.WriteByte(')')
	}
}

func (p printer) quantifier(t *Term) {
	vars, body := t.Binding()
	var binders []string
	limits := ""
	for _, v := range vars {
		binders = append(binders, fmt.Sprintf("(%s %s)", v, v.Sort))
		limits += rangeText(v)
	}
	fmt.Fprintf(p.out, "(%s (%s) ", opNames[t.Op], strings.Join(binders, " "))
	if limits == "" {
		writeShared(p.out, body)
		p.out.WriteByte(')')
		return
	}
	connective := "=>"
	if t.Op == OpExists {
		connective = "and"
	}
	fmt.Fprintf(p.out, "(%s (and true%s) %s))", connective, limits, body)
}

// rangeText returns the limits of a variable, each after a space.
func rangeText(v *Term) (text string) {
	if v.bounds.Lo != nil {
		text += " (<= " + integerText(v.bounds.Lo, "") + " " + symbol(v.Name) + ")"
	}
	if v.bounds.Hi != nil {
		text += " (<= " + symbol(v.Name) + " " + integerText(v.bounds.Hi, "") + ")"
	}
	return text
}

func head(t *Term) string {
	switch t.Op {
	case OpApply:
		return symbol(t.Name)
	case OpFloat:
		return floatHead(t)
	case OpFilled:
		return "(as const " + t.Sort.text + ")"
	case OpExtract:
		return fmt.Sprintf("(_ extract %d %d)", t.Low+t.Sort.Width-1, t.Low)
	case OpZeroExtend:
		return fmt.Sprintf("(_ zero_extend %d)", t.Sort.Width-t.Args[0].Sort.Width)
	case OpSignExtend:
		return fmt.Sprintf("(_ sign_extend %d)", t.Sort.Width-t.Args[0].Sort.Width)
	case OpToBits:
		return fmt.Sprintf("(_ int2bv %d)", t.Sort.Width)
	}
	return opNames[t.Op]
}

func literal(t *Term) string {
	switch t.Sort.Kind {
	case KindBool:
		return strconv.FormatBool(t.IsTrue())
	case KindBits:
		return fmt.Sprintf("(_ bv%s %d)", t.whole, t.Sort.Width)
	case KindFloat:
		return floatLiteral(t)
	case KindReal:
		if t.fraction.IsInt() {
			return integerText(t.fraction.Num(), ".0")
		}
		return "(/ " + integerText(t.fraction.Num(), ".0") + " " + integerText(t.fraction.Denom(), ".0") + ")"
	}
	return integerText(t.whole, "")
}

func integerText(n *big.Int, suffix string) string {
	if n.Sign() < 0 {
		return "(- " + n.String()[1:] + suffix + ")"
	}
	return n.String() + suffix
}

// symbols returns the free variables of ts, then one application of each function.
func symbols(ts ...*Term) []*Term {
	var vars, functions []*Term
	named, quantified := map[string]bool{}, false
	Walk(func(t *Term) bool {
		quantified = quantified || t.IsQuantifier()
		if t.Op == OpVar {
			vars = append(vars, t)
		} else if t.Op == OpApply && !named[t.Name] {
			named[t.Name] = true
			functions = append(functions, t)
		}
		return true
	}, ts...)
	if quantified {
		vars = Vars(ts...)
	}
	slices.SortFunc(vars, byID)
	return append(vars, functions...)
}

// declaration declares a variable, or the function that t applies.
func declaration(t *Term) string {
	sorts := make([]string, len(t.Args))
	for i, arg := range t.Args {
		sorts[i] = arg.Sort.text
	}
	return "(declare-fun " + symbol(t.Name) + " (" + strings.Join(sorts, " ") + ") " + t.Sort.text + ")\n"
}

func rangeAssertion(v *Term) string {
	if limits := rangeText(v); limits != "" {
		return "(assert (and true" + limits + "))\n"
	}
	return ""
}

// Declarations returns the commands that declare the free symbols of ts and assert their ranges.
func Declarations(ts ...*Term) string {
	var out strings.Builder
	for _, t := range symbols(ts...) {
		out.WriteString(declaration(t) + rangeAssertion(t))
	}
	return out.String()
}
