package derive

import (
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

// form is a construct of IMP.
type form uint8

// The forms, with their parts.
const (
	literal   form = iota
	variable       // name
	element        // name[0]
	operation      // op on 0, and 1 if it is binary
	conjunction
	disjunction
	skip
	assign // 0 := 1, where 0 is a variable or an element
	output // print 0
	sequence
	conditional // if 0 then 1 else 2
	loop        // while 0 do 1
)

// phrase is an expression or a command.
type phrase struct {
	core.Pos
	form  form
	parts []*phrase
	op    core.Op
	name  string
	value core.Number
	typ   *core.Type // of an expression
	size  int64      // of an element's array
}

func refuse(n core.Node, what string) {
	panic(
		abandoned{
			source.Errorf(
				n.At(),
				"derive has the rules of textbook IMP, which do not cover %s; trace shows the steps of any program",
				what,
			),
		},
	)
}

// read returns the commands that make the first state, and the phrase to derive.
func read(program *core.Program) (setup []*phrase, main *phrase) {
	if program.Main == nil {
		panic(abandoned{&source.Error{Message: "the file has no program to run"}})
	}
	names := map[string]bool{}
	for _, v := range program.Globals {
		if names[v.Name] {
			refuse(v, "two variables of one name")
		}
		names[v.Name] = true
	}
	if program.Init != nil {
		setup = commands(program.Init.Body, nil)
	}
	if main = command(program.Main.Body); main.form == output {
		main = main.parts[0]
	}
	return setup, main
}

// command nests sequences to the right.
func command(c core.Cmd) *phrase {
	list := commands(c, nil)
	if len(list) == 0 {
		return &phrase{form: skip}
	}
	rest := list[len(list)-1]
	for i := len(list) - 2; i >= 0; i-- {
		rest = &phrase{Pos: list[i].Pos, form: sequence, parts: []*phrase{list[i], rest}}
	}
	return rest
}

// commands appends c to list, with sequences flattened and annotations left out.
func commands(c core.Cmd, list []*phrase) []*phrase {
	add := func(f form, parts ...*phrase) []*phrase {
		return append(list, &phrase{Pos: c.At(), form: f, parts: parts})
	}
	switch c := c.(type) {
	case nil, *core.Claim:
		return list
	case *core.Seq:
		for _, inner := range c.Cmds {
			list = commands(inner, list)
		}
		return list
	case *core.Nop:
		return add(skip)
	case *core.Assign:
		return add(assign, place(c.Place), expression(c.Value))
	case *core.Declare:
		return add(assign, place(&core.Idn{Pos: c.Pos, Var: c.Var}), expression(c.Value))
	case *core.If:
		return add(conditional, expression(c.Cond), command(c.Then), command(c.Else))
	case *core.Loop:
		if c.Step == nil && !c.BodyFirst {
			return add(loop, expression(c.Cond), command(c.Body))
		}
	case *core.Print:
		if len(c.Items) == 2 && c.Items[0].Value != nil && c.Items[1].Text == "\n" {
			return add(output, expression(c.Items[0].Value))
		}
	case *core.Call:
		refuse(c, "procedure calls")
	case *core.Block:
		refuse(c, "local variables")
	}
	refuse(c, constructor(c))
	return nil
}

func constructor(n core.Node) string {
	name, _, _ := strings.Cut(core.Format(n), "(")
	return "'" + name + "'"
}

func place(p core.Place) *phrase {
	if t := core.TypeOf(p); t != core.Integer && t != core.Rational && t != core.Bool {
		refuse(p, "variables of type "+t.String())
	}
	switch p := p.(type) {
	case *core.Idn:
		return &phrase{Pos: p.Pos, form: variable, name: p.Var.Name, typ: p.Var.Type}
	case *core.Index:
		if array, ok := p.Array.(*core.Idn); ok {
			t := array.Var.Type
			return &phrase{
				Pos:   p.Pos,
				form:  element,
				name:  array.Var.Name,
				parts: []*phrase{expression(p.Index)},
				typ:   t.Elem,
				size:  t.Len,
			}
		}
	}
	refuse(p, constructor(p))
	return nil
}

func expression(x core.Expr) *phrase {
	made := func(f form, op core.Op, operands ...core.Expr) *phrase {
		p := &phrase{Pos: x.At(), form: f, op: op, typ: core.TypeOf(x)}
		for _, operand := range operands {
			p.parts = append(p.parts, expression(operand))
		}
		return p
	}
	switch x := x.(type) {
	case *core.Const:
		if x.Type == core.Integer || x.Type == core.Rational || x.Type == core.Bool {
			return &phrase{Pos: x.Pos, form: literal, value: x.Value, typ: x.Type}
		}
	case *core.Load:
		return place(x.Place)
	case *core.Unary:
		if _, ok := operators[x.Op]; ok {
			return made(operation, x.Op, x.X)
		}
	case *core.Binary:
		if _, ok := operators[x.Op]; ok {
			return made(operation, x.Op, x.X, x.Y)
		}
	case *core.Cond:
		// "b or false" and "b and true" differ only in which constant stands at the operator.
		if isTruth(x.Then, true) && (x.Then.At() == x.Pos || !isTruth(x.Else, false)) {
			return made(disjunction, core.Or, x.If, x.Else)
		}
		if isTruth(x.Else, false) {
			return made(conjunction, core.And, x.If, x.Then)
		}
	}
	refuse(x, constructor(x))
	return nil
}

func isTruth(x core.Expr, b bool) bool {
	c, ok := x.(*core.Const)
	return ok && c.Type == core.Bool && c.Value == core.Truth(b)
}

// How tightly phrases bind.
const (
	ofSequence = iota
	ofCommand
	ofDisjunction
	ofConjunction
	ofComparison
	ofSum
	ofProduct
	ofPrefix
	ofAtom
)

var operators = map[core.Op]struct {
	rule, sign string
	binds      int
}{
	core.Add: {"add", "+", ofSum}, core.Sub: {"sub", "-", ofSum},
	core.Mul: {"mul", "*", ofProduct}, core.Div: {"div", "/", ofProduct}, core.Rem: {"rem", "%", ofProduct},
	core.Eq: {"eq", "=", ofComparison}, core.Ne: {"ne", "≠", ofComparison},
	core.Lt: {"lt", "<", ofComparison}, core.Le: {"le", "≤", ofComparison},
	core.Gt: {"gt", ">", ofComparison}, core.Ge: {"ge", "≥", ofComparison},
	core.And: {"and", "∧", ofConjunction}, core.Or: {"or", "∨", ofDisjunction},
	core.Not: {"not", "¬", ofPrefix}, core.Minus: {"minus", "-", ofPrefix},
}
