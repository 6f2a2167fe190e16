package core

import (
	"math"
	"math/big"
	"strings"
	"testing"
)

func TestNumberIsAWordWheneverItFits(t *testing.T) {
	if BigRat(big.NewRat(6, 3)) != Int(2) || BigInt(big.NewInt(-5)) != Int(-5) || Uint(7) != Int(7) {
		t.Error("equal small numbers differ")
	}
	huge := Uint(math.MaxUint64)
	if _, fits := huge.Int64(); fits || huge.Cmp(Int(math.MaxInt64)) != 1 || huge.String() != "18446744073709551615" {
		t.Errorf("got %v", huge)
	}
	if got := BigRat(big.NewRat(1, 2)).Text(Rational) + " " + Truth(true).Text(Bool) + " " + Float(0.5).Text(Float64); got != "1/2 true 0.5" {
		t.Error(got)
	}
}

func integer(n int64) Expr { return &Const{Type: Integer, Value: Int(n)} }

func programOf(x *Var, body ...Cmd) *Program {
	main := &Func{Name: "main", Result: Void, Body: &Seq{Cmds: body}}
	return &Program{Globals: []*Var{x}, Funcs: []*Func{main}, Main: main, Pointer: Pointer64}
}

func TestPrintedForm(t *testing.T) {
	x := &Var{Name: "x", Type: Integer, Storage: Global}
	sum := &Binary{Op: Add, X: &Load{Place: &Idn{Var: x}}, Y: integer(1), Order: Unsequenced}
	p := programOf(x, &Assign{Place: &Idn{Var: x}, Value: sum}, &Print{Items: []Item{{Text: "hi"}}})
	want := "ref(x: integer)\n\nprc(main, seq(assign(x, add~(x, rat(1))), print(\"hi\")))\n\nrun(cal(main))\n"
	if err := p.Validate(); err != nil || p.String() != want {
		t.Errorf("got %v and\n%s", err, p)
	}
}

func TestValidateRefuses(t *testing.T) {
	x, stranger := &Var{Name: "x", Type: Integer, Storage: Global}, &Var{Name: "y", Type: Integer}
	shared := &Nop{}
	for want, body := range map[string][]Cmd{
		"is of type integer where bool is needed": {&Assume{Cond: integer(1)}},
		"y is out of scope":                       {&Assign{Place: &Idn{Var: stranger}, Value: integer(1)}},
		"stands in two places":                    {shared, shared},
		"names no label":                          {&Goto{Label: "L"}},
		"jumps into a do or an atomic":            {&Goto{Label: "L"}, &Atomic{Body: &Label{Name: "L"}}},
		"stands outside any loop":                 {&Break{}},
		"may stand in an annotation only":         {&Eval{X: &Old{X: integer(1)}}},
		"not in Program.Funcs":                    {&Call{Func: &Func{Name: "f", Result: Void}, Type: Void}},
		"a part is missing":                       {&Assign{Place: &Idn{Var: x}}},
	} {
		if err := programOf(x, body...).Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
