package core

import (
	"strconv"
	"strings"
)

const lineWidth = 100

// Format returns a node's printed form on one line. A constructor ends in "<"
// if its operands go right to left, "?" if they are indeterminately sequenced
// and "~" if they are unsequenced.
func Format(n Node) string {
	var b strings.Builder
	termOf(n).writeLine(&b)
	return b.String()
}

// String returns the function's printed form, indented.
func (f *Func) String() string {
	var b strings.Builder
	funcTerm(f).write(&b, 0)
	return b.String()
}

// String returns the program's printed form: its globals, its functions, and what it runs.
func (p *Program) String() string {
	var b strings.Builder
	for _, v := range p.Globals {
		globalTerm(v).writeLine(&b)
		b.WriteByte('\n')
	}
	for _, f := range p.Funcs {
		b.WriteString("\n" + f.String() + "\n")
	}
	var entries []term
	for _, f := range []*Func{p.Init, p.Main} {
		if f != nil {
			entries = append(entries, apply("cal", atom(f.Name)))
		}
	}
	if len(entries) > 0 {
		b.WriteByte('\n')
		apply("run", entries...).writeLine(&b)
		b.WriteByte('\n')
	}
	return strings.TrimPrefix(b.String(), "\n")
}

func globalTerm(v *Var) term {
	head, args := "ref", []term{typed(v)}
	switch {
	case v.Storage == PerThread:
		head = "thread-ref"
	case v.Constant || v.ReadOnly:
		head = "cns"
	}
	if len(v.Data) > 0 {
		args = append(args, atom(strconv.Quote(string(v.Data))))
	}
	return apply(head, args...)
}

func (t term) writeLine(b *strings.Builder) {
	b.WriteString(t.head)
	if len(t.args) == 0 {
		return
	}
	b.WriteByte('(')
	for i, arg := range t.args {
		if i > 0 {
			b.WriteString(", ")
		}
		arg.writeLine(b)
	}
	b.WriteByte(')')
}

// write gives each argument a line of its own if the term does not fit one.
func (t term) write(b *strings.Builder, indent int) {
	if len(t.args) == 0 || indent+t.width <= lineWidth && t.head != "seq" {
		t.writeLine(b)
		return
	}
	b.WriteString(t.head + "(")
	inner := min(indent+2, lineWidth/2)
	for i, arg := range t.args {
		if i > 0 {
			b.WriteByte(',')
		}
		if i > 0 || len(arg.args) > 0 {
			b.WriteString("\n" + strings.Repeat(" ", inner))
		}
		arg.write(b, inner)
	}
	b.WriteByte(')')
}
