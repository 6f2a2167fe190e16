package flow

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
)

var symbols = map[core.Op]string{
	core.Add: "+", core.Sub: "-", core.Mul: "*", core.Div: "/", core.Rem: "%",
	core.BitAnd: "&", core.BitOr: "|", core.BitXor: "^", core.Shl: "<<", core.ShlSign: "<<", core.Shr: ">>",
	core.Eq: "==", core.Ne: "!=", core.Lt: "<", core.Le: "<=", core.Gt: ">", core.Ge: ">=",
	core.And: "&&", core.Or: "||", core.Not: "!", core.Minus: "-", core.BitNot: "~",
}

// String returns v's name, or one made of its ID if it is a temporary.
func (v *Var) String() string {
	if v.Source != nil || v.Global {
		return v.Name
	}
	return v.Name + "%" + strconv.Itoa(v.ID)
}

// FormatExpr returns x in a notation close to C's. An offset is in bytes.
func FormatExpr(x Expr) string {
	switch x := x.(type) {
	case *Var:
		return x.String()
	case *Const:
		if x.Type.Kind == core.KindPointer && x.Value.IsZero() {
			return "null"
		}
		return x.Value.Text(x.Type)
	case *Addr:
		return "&" + x.Object.Var.Name
	case *FuncAddr:
		return "&" + x.Func.Name
	case *Self:
		return "self"
	case *Unary:
		return symbols[x.Op] + grouped(x.X)
	case *Binary:
		return grouped(x.X) + " " + symbols[x.Op] + " " + grouped(x.Y)
	case *Convert:
		return applied(x.Type.String(), x.X)
	case *Overflows:
		return applied("overflows", x.X)
	case *Select:
		return grouped(x.If) + " ? " + grouped(x.Then) + " : " + grouped(x.Else)
	case *Offset:
		if x.Stride == 1 {
			return grouped(x.Pointer) + " + " + grouped(x.Index)
		}
		return fmt.Sprintf("%s + %d*%s", grouped(x.Pointer), x.Stride, grouped(x.Index))
	case *Distance:
		return applied("distance", x.X, x.Y, constant(core.Int64, x.Stride))
	case *SameObject:
		return applied("sameobject", x.X, x.Y)
	case *Intrinsic:
		return applied(x.Name, x.Args...)
	case *Peek:
		return "*" + grouped(x.Addr)
	case *Quantifier:
		word := map[bool]string{false: "forall ", true: "exists "}[x.Exists]
		return word + list(x.Vars) + " (" + FormatExpr(x.Body) + ")"
	case *Old:
		return applied("old", x.X)
	case *Valid:
		return applied("valid", x.Addr, x.Size)
	}
	return "result"
}

func grouped(x Expr) string {
	switch x.(type) {
	case *Binary, *Select, *Offset:
		return "(" + FormatExpr(x) + ")"
	}
	return FormatExpr(x)
}

func list[E Expr](xs []E) string {
	texts := make([]string, len(xs))
	for i, x := range xs {
		texts[i] = FormatExpr(x)
	}
	return strings.Join(texts, ", ")
}

func applied(name string, args ...Expr) string { return name + "(" + list(args) + ")" }

// FormatOp returns op on one line.
func FormatOp(op Op) string {
	var dsts []*Var
	var args []Expr
	Defs(op, func(v *Var) { dsts = append(dsts, v) })
	Operands(op, func(x Expr) { args = append(args, x) })
	if len(dsts) == 0 {
		return formatAction(op, args)
	}
	return list(dsts) + " = " + formatAction(op, args)
}

func formatAction(op Op, args []Expr) string {
	switch op := op.(type) {
	case *Set:
		return FormatExpr(op.X)
	case *Havoc:
		return "any " + op.Dst.Type.String()
	case *Branch:
		if op.Is {
			return "[" + FormatExpr(op.Cond) + "]"
		}
		return "[" + FormatExpr(not(op.Cond)) + "]"
	case *Choose:
		return map[bool]string{false: "option ", true: "order "}[op.Order] + strconv.Itoa(op.Option+1)
	case *Check:
		return applied("check "+string(op.Fault), op.Cond)
	case *Load:
		return "*" + grouped(op.Addr)
	case *Store:
		return "*" + grouped(op.Addr) + " = " + FormatExpr(op.X)
	case *Alloc:
		return applied("alloc "+op.Elem.String(), op.Count)
	case *Call:
		return applied(op.Func.Name, args...)
	case *Spawn:
		return applied("spawn "+op.Func.Name, args...)
	case *Print:
		return formatPrint(op)
	case *Exit:
		return applied(map[bool]string{false: "exit", true: "exit-thread"}[op.Thread], args...)
	case *Sync:
		return applied("sync-"+op.Kind.String(), args...)
	case *Label:
		return op.Name + ":"
	case *Unmodelled:
		return "unmodelled: " + op.Reason
	}
	name := strings.ToLower(strings.TrimPrefix(fmt.Sprintf("%T", op), "*flow."))
	if len(args) == 0 {
		return name
	}
	return applied(name, args...)
}

func formatPrint(op *Print) string {
	items := make([]string, len(op.Items))
	for i, item := range op.Items {
		if items[i] = strconv.Quote(item.Text); item.X != nil {
			items[i] = FormatExpr(item.X)
		}
	}
	return "print(" + strings.Join(items, ", ") + ")"
}

// String lists f's edges, one a line.
func (f *Func) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s(%s)\n", f.Name, list(f.Params))
	for e := range f.Edges() {
		fmt.Fprintf(&b, "  %d -> %d: %s\n", e.From.ID, e.To.ID, FormatOp(e.Op))
	}
	return b.String()
}

// String lists p's functions.
func (p *Program) String() string {
	var b strings.Builder
	for _, f := range p.Funcs {
		b.WriteString(f.String())
	}
	return b.String()
}
