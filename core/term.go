package core

import (
	"fmt"
	"strconv"
	"strings"
)

// term is a node's printed form: a constructor and its arguments.
type term struct {
	head  string
	args  []term
	width int // on one line
}

func atom(text string) term { return term{head: text, width: len(text)} }

func apply(head string, args ...term) term {
	t := term{head: head, args: args, width: len(head)}
	for _, arg := range args {
		t.width += arg.width + 2
	}
	return t
}

// with appends the terms of n's children to lead.
func with(head string, n Node, lead ...term) term {
	EachChild(n, func(child Node) { lead = append(lead, termOf(child)) })
	return apply(head, lead...)
}

var opNames = [...]string{
	Add: "add", Sub: "sub", Mul: "mul", Div: "div", Rem: "rem",
	BitAnd: "bitand", BitOr: "bitor", BitXor: "bitxor", Shl: "shl", ShlSign: "shl-sign", Shr: "shr",
	Eq: "eq", Ne: "ne", Lt: "lt", Le: "le", Gt: "gt", Ge: "ge",
	And: "and", Or: "or", Not: "neg", Minus: "minus", BitNot: "bitnot",
}

// String returns the operator's constructor, such as "add".
func (op Op) String() string {
	if int(op) >= len(opNames) {
		return "op" + strconv.Itoa(int(op))
	}
	return opNames[op]
}

// tagged marks a constructor whose operands are not evaluated left to right.
func (o Order) tagged(head string) string {
	return head + map[Order]string{RightToLeft: "<", Indeterminate: "?", Unsequenced: "~"}[o]
}

// String returns the type's printed form, such as "int32" or "bool[4]".
func (t *Type) String() string {
	switch t.Kind {
	case KindInt:
		if t.Signed {
			return "int" + strconv.Itoa(t.Bits())
		}
		return "uint" + strconv.Itoa(t.Bits())
	case KindFloat:
		return "float" + strconv.Itoa(t.Bits())
	case KindArray:
		bounds := ""
		for ; t.Kind == KindArray; t = t.Elem {
			bounds += fmt.Sprintf("[%d]", t.Len)
		}
		return t.String() + bounds
	case KindStruct:
		return strings.TrimSpace("struct " + t.Name)
	}
	return map[Kind]string{
		KindVoid: "void", KindBool: "bool", KindInteger: "integer", KindRational: "rational",
		KindPointer: "pointer", KindThread: "thread",
	}[t.Kind]
}

func typeTerm(t *Type) term { return atom(t.String()) }
func intTerm(n int64) term  { return atom(strconv.FormatInt(n, 10)) }

func termOf(n Node) term {
	switch n := n.(type) {
	case *Var:
		return atom(n.Name)
	case Place:
		return placeTerm(n)
	case Expr:
		return exprTerm(n)
	}
	return cmdTerm(n)
}

func placeTerm(p Place) term {
	switch p := p.(type) {
	case *Idn:
		return atom(p.Var.Name)
	case *Deref:
		return with("deref", p, typeTerm(p.Type))
	case *Index:
		return with(p.Order.tagged("index"), p)
	case *Field:
		return apply("field", termOf(p.Struct), atom(p.Member.Name))
	}
	return atom("?")
}

func constTerm(c *Const) term {
	text := atom(c.Value.Text(c.Type))
	switch c.Type.Kind {
	case KindBool:
		return apply("boo", text)
	case KindInteger, KindRational:
		return apply("rat", text)
	}
	return apply(c.Type.String(), text)
}

func exprTerm(x Expr) term {
	switch x := x.(type) {
	case *Const:
		return constTerm(x)
	case *Load:
		return termOf(x.Place)
	case *AddrOf:
		return with("addr", x)
	case *FuncAddr:
		return apply("addr", atom(x.Func.Name))
	case *Unary:
		return with(x.Op.String(), x)
	case *Binary:
		return with(x.Order.tagged(x.Op.String()), x)
	case *Offset:
		return apply(x.Order.tagged("offset"), termOf(x.Pointer), termOf(x.Index), intTerm(x.Stride))
	case *Distance:
		return apply(x.Order.tagged("distance"), termOf(x.X), termOf(x.Y), intTerm(x.Stride))
	case *Aligned:
		return apply("aligned", termOf(x.Pointer), intTerm(x.To))
	case *Convert:
		return with("convert", x, typeTerm(x.Type))
	case *Cond:
		return with("cond", x)
	case *Comma:
		return with("comma", x)
	case *Do:
		return with("do", x, declarations(x.Vars)...)
	case *Assign:
		return with(x.Order.tagged("assign"), x)
	case *Update:
		if x.Old {
			return with(x.Order.tagged("post-update"), x, atom(x.Op.String()))
		}
		return with(x.Order.tagged("update"), x, atom(x.Op.String()))
	case *Call:
		if x.Func == nil {
			return callTerm(x.Order.tagged("cal"), termOf(x.Pointer), x.Args)
		}
		return callTerm(x.Order.tagged("cal"), atom(x.Func.Name), x.Args)
	case *Spawn:
		return callTerm("spawn", atom(x.Func.Name), x.Args)
	case *Self:
		return atom("self")
	case *Finished:
		return with("finished", x)
	case *Alloc:
		return with("alloc", x, typeTerm(x.Elem))
	case *Extent:
		return with("extent", x)
	case *Arbitrary:
		if x.Seat {
			return apply("seat")
		}
		return apply("any", typeTerm(x.Type))
	case *Input:
		mode := map[InputMode]string{
			InputNumber: "number",
			InputReady:  "ready",
			InputByte:   "byte",
			InputPeek:   "peek",
			InputFails:  "fails",
		}
		return apply("input", atom(mode[x.Mode]), typeTerm(x.Type))
	case *Intrinsic:
		return with("intrinsic", x, atom(x.Name))
	case *Quantifier:
		if x.Exists {
			return with("exists", x, termsOf(x.Vars)...)
		}
		return with("forall", x, termsOf(x.Vars)...)
	case *Old:
		return with("old", x)
	case *Result:
		return atom("result")
	}
	return with("valid", x)
}

func termsOf[N Node](nodes []N) []term {
	terms := make([]term, len(nodes))
	for i, n := range nodes {
		terms[i] = termOf(n)
	}
	return terms
}

func callTerm(head string, callee term, args []Expr) term {
	if len(args) == 0 {
		return apply(head, callee)
	}
	return apply(head, callee, apply("act", termsOf(args)...))
}

func typed(v *Var) term { return atom(v.Name + ": " + v.Type.String()) }

func declarations(vars []*Var) []term {
	terms := make([]term, len(vars))
	for i, v := range vars {
		terms[i] = apply("ref", typed(v))
	}
	return terms
}

func clauseTerms(head string, clauses ...Clause) []term {
	terms := make([]term, len(clauses))
	for i, c := range clauses {
		terms[i] = apply(head, termOf(c.X))
	}
	return terms
}

func variantTerms(variant *Clause) []term {
	if variant == nil {
		return nil
	}
	return clauseTerms("variant", *variant)
}

func cmdTerm(n Node) term {
	switch c := n.(type) {
	case *Nop:
		return atom("nop")
	case *Eval:
		return with("eval", c)
	case *Seq:
		if len(c.Cmds) == 0 {
			return atom("nop")
		}
		return with("seq", c)
	case *Block:
		return with("blk", c, declarations(c.Vars)...)
	case *Declare:
		if c.Var.Constant {
			return with("cns", c, termOf(c.Var))
		}
		return with("ref", c, termOf(c.Var))
	case *If:
		return with("if", c)
	case *Loop:
		annotations := append(clauseTerms("invariant", c.Invariants...), variantTerms(c.Variant)...)
		if c.BodyFirst {
			return with("do-loop", c, annotations...)
		}
		return with("loop", c, annotations...)
	case *Break:
		return atom("break")
	case *Continue:
		return atom("continue")
	case *Label:
		return apply("label", atom(c.Name))
	case *Goto:
		return apply("goto", atom(c.Label))
	case *Return:
		return with("return", c)
	case *Choice:
		return with("choice", c)
	case *Print:
		return printTerm(c)
	case *Exit:
		return with("exit", c)
	case *ExitThread:
		return atom("exit-thread")
	case *Free:
		return with("free", c)
	case *Copy:
		return with("copy", c)
	case *Fill:
		return with("fill", c)
	case *Assert:
		return with("assert", c, atom(string(c.Fault)))
	case *Assume:
		return with("assume", c)
	case *Atomic:
		return with("atomic", c)
	case *Sync:
		return with("sync-"+c.Kind.String(), c)
	case *AtomicMark:
		if c.Begin {
			return atom("atomic-begin")
		}
		return atom("atomic-end")
	case *Await:
		if c.Spurious {
			return with("await-spurious", c)
		}
		return with("await", c)
	case *Unmodelled:
		return apply("unmodelled", atom(strconv.Quote(c.Reason)))
	case *Claim:
		return clauseTerms("claim", c.Clause)[0]
	}
	return atom("?")
}

func printTerm(p *Print) term {
	items := make([]term, len(p.Items))
	for i, item := range p.Items {
		switch {
		case item.Value == nil:
			items[i] = atom(strconv.Quote(item.Text))
		case item.Format == "":
			items[i] = termOf(item.Value)
		default:
			items[i] = apply("format", atom(strconv.Quote(item.Format)), termOf(item.Value))
		}
	}
	return apply("print", items...)
}

func funcTerm(f *Func) term {
	name := f.Name
	if f.Result != Void {
		name += ": " + f.Result.String()
	}
	parts := []term{atom(name)}
	if len(f.Params) > 0 {
		params := make([]term, len(f.Params))
		for i, p := range f.Params {
			params[i] = apply("par", typed(p))
		}
		parts = append(parts, apply("for", params...))
	}
	if c := f.Contract; c != nil {
		parts = append(parts, clauseTerms("requires", c.Requires...)...)
		parts = append(parts, clauseTerms("ensures", c.Ensures...)...)
		parts = append(parts, variantTerms(c.Variant)...)
	}
	return apply("prc", append(parts, termOf(f.Body))...)
}
