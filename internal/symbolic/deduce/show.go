package deduce

import (
	"fmt"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/spec"
)

// Messages name code and annotations as C would, near enough: conversions and temporaries are left out.

var spellings = map[core.Op]string{
	core.Add: "+", core.Sub: "-", core.Mul: "*", core.Div: "/", core.Rem: "%",
	core.BitAnd: "&", core.BitOr: "|", core.BitXor: "^",
	core.Shl: "<<", core.ShlSign: "<<", core.Shr: ">>",
	core.Eq: "==", core.Ne: "!=", core.Lt: "<", core.Le: "<=", core.Gt: ">",
	core.Ge: ">=", core.And: "&&", core.Or: "||", core.Not: "!", core.Minus: "-", core.BitNot: "~",
}

// shownDepth is how many levels of an expression a message has.
const shownDepth = 5

func show(n core.Node) string { return showTo(n, shownDepth) }

func showTo(n core.Node, depth int) string {
	if depth == 0 {
		return "…"
	}
	whole := func(n core.Node) string { return showTo(n, depth-1) }
	part := func(n core.Node) string { return enclosed(whole(n)) }
	switch n := n.(type) {
	case *core.Idn:
		return n.Var.Name
	case *core.Const:
		return n.Value.Text(n.Type)
	case *core.Load:
		return showTo(n.Place, depth)
	case *core.Convert:
		return showTo(n.X, depth)
	case *core.Deref:
		if at, ok := n.Pointer.(*core.Offset); ok {
			return part(at.Pointer) + "[" + whole(at.Index) + "]"
		}
		if address, ok := n.Pointer.(*core.AddrOf); ok {
			return showTo(address.Place, depth)
		}
		return "*" + part(n.Pointer)
	case *core.Index:
		return part(n.Array) + "[" + whole(n.Index) + "]"
	case *core.Field:
		return member(showTo(n.Struct, depth), n.Member.Name)
	case *core.AddrOf:
		if core.TypeOf(n.Place).Kind == core.KindArray {
			return showTo(n.Place, depth)
		}
		return "&" + part(n.Place)
	case *core.Unary:
		return spellings[n.Op] + part(n.X)
	case *core.Binary:
		return part(n.X) + " " + spellings[n.Op] + " " + part(n.Y)
	case *core.Offset:
		return part(n.Pointer) + " + " + part(n.Index)
	case *core.Distance:
		return part(n.X) + " - " + part(n.Y)
	case *core.Assign:
		return whole(n.Place) + " = " + whole(n.Value)
	case *core.Update:
		if by := whole(n.Value); by != "1" || n.Op > core.Sub {
			return whole(n.Place) + " " + spellings[n.Op] + "= " + by
		}
		if _, through := n.Place.(*core.Deref); through && strings.HasPrefix(whole(n.Place), "*") {
			return "(" + whole(n.Place) + ")" + strings.Repeat(spellings[n.Op], 2)
		}
		return part(n.Place) + strings.Repeat(spellings[n.Op], 2)
	case *core.Call:
		if n.Func != nil {
			return n.Func.Name + "(…)"
		}
	}
	return "…"
}

// enclosed puts an operand in parentheses if it has an operator outside all brackets.
func enclosed(text string) string {
	depth := 0
	for _, r := range text {
		switch {
		case r == '(' || r == '[':
			depth++
		case r == ')' || r == ']':
			depth--
		case r == ' ' && depth == 0:
			return "(" + text + ")"
		}
	}
	return text
}

func member(of, name string) string {
	if pointer, ok := strings.CutPrefix(of, "*"); ok {
		return pointer + "->" + name
	}
	return of + "." + name
}

// claimOf says what must hold at an assertion.
func claimOf(cmd *core.Assert) string {
	if _, constant := cmd.Cond.(*core.Const); constant || strings.Contains(show(cmd.Cond), "…") {
		return "this does not happen: " + cmd.Message
	}
	return show(cmd.Cond)
}

var termSpellings = map[spec.Op]string{spec.Add: "+", spec.Sub: "-", spec.Mul: "*", spec.Div: "/", spec.Rem: "%"}

// showTerm returns "" for what it cannot name.
func showTerm(t *spec.Term) string {
	var parts []string
	for _, arg := range t.Args {
		text := showTerm(arg)
		if parts = append(parts, text); text == "" {
			return ""
		}
	}
	switch {
	case t.Op == spec.Const:
		return t.Value.String()
	case t.Op == spec.Variable && t.Var.Hidden && t.Var.Name == "result":
		return `&\result`
	case t.Op == spec.Variable:
		return t.Var.Name
	case t.Op == spec.Address:
		return "&" + t.Var.Name
	case t.Op == spec.Result:
		return `\result`
	case t.Op == spec.Load:
		return pointee(parts[0])
	case t.Op == spec.Shift && t.Member != "":
		return "&" + member(pointee(parts[0]), t.Member)
	case t.Op == spec.Shift:
		return "&" + enclosed(strings.TrimPrefix(parts[0], "&")) + "[" + parts[1] + "]"
	case t.Op == spec.Apply:
		return fmt.Sprintf("%s(%s)", t.Func.Name, strings.Join(parts, ", "))
	case termSpellings[t.Op] != "":
		return enclosed(parts[0]) + " " + termSpellings[t.Op] + " " + enclosed(parts[1])
	}
	return ""
}

func pointee(pointer string) string {
	if place, ok := strings.CutPrefix(pointer, "&"); ok {
		return place
	}
	return "*" + enclosed(pointer)
}
