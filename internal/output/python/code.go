package python

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
)

// How tightly Python's operators bind.
const (
	ofConditional = iota
	ofOr
	ofAnd
	ofNot
	ofComparison
	ofBitOr
	ofBitXor
	ofBitAnd
	ofShift
	ofSum
	ofProduct
	ofPrefix
	ofAtom
)

// maxDepth keeps an expression well within the nesting that Python's parser takes.
const maxDepth = 60

// code is a Python expression.
type code struct {
	text  string
	binds int
	depth int
	fixed bool // no statement can change its value
	calls bool // it may have an effect
	risky bool // it may fault
}

func literal(text string) code {
	if strings.HasPrefix(text, "-") {
		return code{text: text, binds: ofPrefix, fixed: true}
	}
	return code{text: text, binds: ofAtom, fixed: true}
}

// within returns c, in parentheses if it binds less tightly than its place needs.
func (c code) within(binds int) string {
	if c.binds < binds {
		return "(" + c.text + ")"
	}
	return c.text
}

// compound returns an expression made of parts.
func compound(text string, binds int, parts ...code) code {
	c := code{text: text, binds: binds}
	for _, part := range parts {
		c.depth, c.calls, c.risky = max(c.depth, part.depth+1), c.calls || part.calls, c.risky || part.risky
	}
	return c
}

func (c code) mayFault() code {
	c.risky = true
	return c
}

func applied(function string, args ...code) code {
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = arg.text
	}
	return compound(function+"("+strings.Join(texts, ", ")+")", ofAtom, args...)
}

// infix groups comparisons on both sides, because Python would chain them.
func infix(x code, sign string, binds int, y code) code {
	left := binds
	if binds == ofComparison {
		left++
	}
	return compound(x.within(left)+" "+sign+" "+y.within(binds+1), binds, x, y)
}

func negated(x code) code { return compound("not "+x.within(ofAtom), ofNot, x) }

// spill evaluates x now, into a temporary.
func (f *function) spill(x code) code {
	if x.fixed {
		return x
	}
	name := f.fresh("t", f.taken)
	f.emit("%s = %s", name, x.text)
	return literal(name)
}

// operands returns code for xs, which Python will evaluate from left to right after
// the statements emitted here. If backwards, the program evaluates them the other way.
func (f *function) operands(backwards bool, xs ...core.Expr) []code {
	codes, preludes := make([]code, len(xs)), make([][]string, len(xs))
	order := make([]int, len(xs))
	for i := range order {
		order[i] = i
	}
	if backwards {
		slices.Reverse(order)
	}
	settled := 0 // how many, in order, must be evaluated before the last statement
	for n, i := range order {
		preludes[i] = f.capture(func() { codes[i] = f.expr(xs[i]) })
		if len(preludes[i]) > 0 {
			settled = max(settled, n)
		}
		if backwards && codes[i].calls {
			settled = len(xs) - 1
		}
	}
	for n, i := range order {
		if f.lines = append(f.lines, preludes[i]...); n < settled {
			codes[i] = f.spill(codes[i])
		}
	}
	return codes
}

// place is a Python target with holes for the values of parts.
type place struct {
	parts  []core.Expr
	spell  func(parts []code) string
	global string // the name that assigning to it rebinds, if any
}

func (f *function) place(p core.Place) place {
	switch p := p.(type) {
	case *core.Idn:
		spelt := place{spell: func([]code) string { return f.variable(p.Var) }}
		if p.Var.Storage != core.Local && !f.boxed[p.Var] {
			spelt.global = f.names[p.Var]
		}
		return spelt
	case *core.Index:
		array := f.place(p.Array)
		n := len(array.parts)
		return place{parts: append(array.parts, p.Index), spell: func(parts []code) string {
			return array.spell(parts[:n]) + "[" + parts[n].text + "]"
		}}
	case *core.Deref:
		if p.Type.Kind == core.KindArray || !f.pointees[p.Type] && len(f.pointees) > 0 {
			refuse(p, "a pointer to an array, or one that is cast to another type,")
		}
		suffix := map[bool]string{true: ".value"}[p.Type.IsScalar()]
		spell := func(parts []code) string { return parts[0].within(ofAtom) + suffix }
		return place{parts: []core.Expr{p.Pointer}, spell: spell}
	}
	field := p.(*core.Field)
	whole, t := f.place(field.Struct), core.TypeOf(field.Struct)
	i := slices.Index(t.Members, field.Member)
	if i < 0 {
		refuse(p, "a bit-field or a member of an anonymous struct")
	}
	spell := func(parts []code) string { return whole.spell(parts) + "." + f.members(p, t)[i] }
	return place{parts: whole.parts, spell: spell}
}

// address returns a Pointer to p, or to its first element if it is an array.
func (f *function) address(p core.Place) code {
	t := core.TypeOf(p)
	_, isElement := p.(*core.Index)
	if _, isMember := p.(*core.Field); isMember && t.IsScalar() {
		refuse(p, "a pointer or a reference to a member")
	}
	if t.Kind == core.KindArray && !t.Elem.IsScalar() || t.Kind == core.KindStruct && isElement && f.offsets {
		refuse(p, "a pointer into an array of arrays or structs")
	}
	spelt := f.place(p)
	parts := f.operands(false, spelt.parts...)
	if t.Kind == core.KindStruct {
		return compound(spelt.spell(parts), ofAtom, parts...)
	}
	pointer := f.runtime.use("Pointer")
	if t.Kind == core.KindArray {
		return applied(pointer, compound(spelt.spell(parts), ofAtom, parts...))
	}
	switch p := p.(type) {
	case *core.Idn:
		return code{text: f.names[p.Var], binds: ofAtom}
	case *core.Index:
		n := len(parts) - 1
		return applied(pointer, compound(f.place(p.Array).spell(parts[:n]), ofAtom, parts[:n]...), parts[n])
	}
	return parts[0]
}
