package bplc

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/infix"
)

// topTerm is what a file asks for: a run and, perhaps, whether every run satisfies a formula.
type topTerm struct {
	top     []*Dec
	main    *Cmd
	formula Formula
}

// file reads the one term of a file.
//
//	file = [("rew" | "red") ["in" module ":"]] term ["."]
//	term = run | phrase | question | "modelCheck" "(" run "," formula ")" | "valueOf" valueTest "," run ")"
func (p parser) file() (t topTerm) {
	if p.Accept("rew", "rewrite", "red", "reduce") && p.Accept("in") {
		for p.Peek().Kind != infix.End && !p.Peek().Is(":") {
			p.Take()
		}
		p.Expect(":")
	}
	switch {
	case p.Peek().Is("run"):
		t = p.run()
	case p.Peek().Is("dec", "ref", "cns", "prc"):
		t = p.question()
	case p.Accept("modelCheck"):
		t = p.modelCheck()
	case p.Accept("valueOf"):
		t = p.finalValue()
	default:
		// The library runs run(c, d) as blk(d, c), so a bare block's declarations are top-level too.
		if t.main = p.phrase(); t.main.Kind == Blk {
			t.top, t.main = t.main.Decs, t.main.Cmds[0]
		}
	}
	p.Accept(".")
	p.ExpectEnd()
	return t
}

// run = "run" "(" phrase "," decs ")"
func (p parser) run() (t topTerm) {
	p.Expect("run")
	p.Expect("(")
	t.main = p.phrase()
	p.Expect(",")
	t.top = p.decs()
	p.Expect(")")
	return t
}

// phrase = cmd | exp, where an expression prints its value
func (p parser) phrase() *Cmd {
	t := p.Peek()
	if _, isOperator := operators[t.Text]; isOperator && t.Kind == infix.Word || t.Is("idn", "rat", "boo", "neg") {
		return printing(p.exp())
	}
	return p.cmd()
}

func printing(e *infix.Expr) *Cmd { return &Cmd{Pos: e.Pos, Kind: Print, Args: []*infix.Expr{e}} }

// question = decs "," cmd "|=?" formula, which takes the rest of the file
func (p parser) question() (t topTerm) {
	t.top = p.decs()
	p.Expect(",")
	t.main = p.cmd()
	if !p.Accept("|=") {
		p.Expected("'|=?' and a formula")
	}
	first, end := p.Next, len(p.Tokens)-1
	if p.Tokens[end-1].Is(".") {
		end--
	}
	p.Next = max(end, first)
	t.formula = p.formulaSince(first)
	return t
}

func (p parser) modelCheck() topTerm {
	open := p.Expect("(")
	t := p.run()
	p.Expect(",")
	first := p.Next
	p.SkipToClose(open)
	t.formula = p.formulaSince(first)
	p.Expect(")")
	return t
}

// formulaSince leaves the tokens from first on to the parser of formulas.
func (p parser) formulaSince(first int) Formula {
	if p.Next == first {
		p.Expected("a formula")
	}
	return Formula{Text: p.Since(first), Pos: p.Tokens[first].Pos}
}

// finalValue reads a valueOf about a run, which prints whether the variable ends with that value.
func (p parser) finalValue() topTerm {
	test := p.valueTest()
	p.Expect(",")
	t := p.run()
	p.Expect(")")
	t.main = &Cmd{Pos: t.main.Pos, Kind: Seq, Cmds: []*Cmd{t.main, printing(test)}}
	return t
}

// valueTest reads the start of valueOf's operands, and returns the condition that the variable has the value.
//
//	valueTest = "(" idn "," (rational | "true" | "false" | exp)
func (p parser) valueTest() *infix.Expr {
	p.Expect("(")
	variable := p.idn()
	p.Expect(",")
	var value *infix.Expr
	switch t := p.Peek(); {
	case p.Accept("true", "false"):
		value = &infix.Expr{Pos: t.Pos, Kind: infix.Truth, Value: core.Truth(t.Text == "true")}
	case t.Kind == infix.Word:
		value = p.exp()
	default:
		value = &infix.Expr{Pos: t.Pos, Kind: infix.Number, Value: p.Rational()}
	}
	return infix.Apply(variable.Pos, core.Eq, variable, value)
}
