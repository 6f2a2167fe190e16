package ltl

import (
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/base/source"
)

// Scope is what a program offers to a formula.
type Scope struct {
	Labels   []string
	Declares func(name string) bool                            // as a global
	Atom     func(text string, at core.Pos) (core.Expr, error) // a condition over the globals
}

// Property is a parsed formula with its atoms.
type Property struct {
	*Formula
	Atoms []Atom
	Pos   core.Pos
}

var prefixOps = map[string][]Op{
	"!": {Not}, "~": {Not}, "¬": {Not}, "not": {Not},
	"[]": {Always}, "□": {Always}, "G": {Always}, "always": {Always},
	"<>": {Eventually}, "◇": {Eventually}, "◊": {Eventually}, "F": {Eventually}, "eventually": {Eventually},
	"X": {Next}, "O": {Next}, "○": {Next}, "next": {Next},
	"GF": {Always, Eventually}, "FG": {Eventually, Always},
}

// infix describes a binary connective.
// SPIN's && and || bind less tightly than U and Maude's /\ and \/ more, as in those tools.
type infix struct {
	level  int
	op     Op
	always bool // Maude's =>, <=> and |-> hold at every position
	later  bool // the right side of |-> may come later
}

var infixOps = map[string]infix{
	"->": {level: 1, op: Implies}, "→": {level: 1, op: Implies}, "implies": {level: 1, op: Implies},
	"<->": {level: 1, op: Iff}, "↔": {level: 1, op: Iff}, "equivalent": {level: 1, op: Iff},
	"=>": {level: 1, op: Implies, always: true}, "<=>": {level: 1, op: Iff, always: true},
	"||": {level: 2, op: Or}, "∨": {level: 2, op: Or}, "or": {level: 2, op: Or},
	"&&": {level: 3, op: And}, "∧": {level: 3, op: And}, "and": {level: 3, op: And},
	"U": {level: 4, op: Until}, "until": {level: 4, op: Until}, "stronguntil": {level: 4, op: Until},
	"W": {level: 4, op: WeakUntil}, "weakuntil": {level: 4, op: WeakUntil},
	"R": {level: 4, op: Release}, "V": {level: 4, op: Release}, "release": {level: 4, op: Release},
	"|->": {level: 4, op: Implies, always: true, later: true},
	`\/`:  {level: 5, op: Or}, `/\`: {level: 6, op: And},
}

type parser struct {
	Scope
	text   string
	tokens []token
	next   int
	atoms  []Atom
}

// Parse reads a formula that starts at the given position. The error is a *source.Error.
func Parse(text string, at core.Pos, scope Scope) (*Property, error) {
	tokens, err := scan(text, at)
	if err != nil {
		return nil, err
	}
	if len(tokens) > limit.Nesting {
		return nil, source.Errorf(
			tokens[limit.Nesting].pos,
			"the formula is longer than the limit of %d words and symbols",
			limit.Nesting,
		)
	}
	p := &parser{Scope: scope, text: text, tokens: unwrap(tokens)}
	f, err := p.formula(1)
	if err == nil && p.peek().text != "" {
		err = p.expected("a connective")
	}
	if err != nil {
		return nil, err
	}
	return &Property{Formula: f, Atoms: p.atoms, Pos: p.tokens[0].pos}, nil
}

// unwrap drops SPIN's "ltl name { … }" from around a formula.
func unwrap(tokens []token) []token {
	last := len(tokens) - 2
	for open := 1; open <= 2 && open < last; open++ {
		if tokens[0].text == "ltl" && tokens[open].text == "{" && tokens[last].text == "}" {
			tokens[last].text = ""
			return tokens[open+1 : last+1]
		}
	}
	return tokens
}

func (p *parser) peek() token { return p.tokens[p.next] }

func (p *parser) expected(what string) error {
	if t := p.peek(); t.text != "" {
		return source.Errorf(t.pos, "expected %s, found '%s'", what, t.text)
	}
	return source.Errorf(p.peek().pos, "expected %s, found the end of the formula", what)
}

// since returns the text from token first to the last one taken.
func (p *parser) since(first int) string { return p.text[p.tokens[first].start:p.tokens[p.next-1].end] }

// formula = unary { infix formula }, grouping to the right.
func (p *parser) formula(level int) (*Formula, error) {
	first := p.next
	left, err := p.unary()
	for err == nil && infixOps[p.peek().text].level >= level {
		op := infixOps[p.peek().text]
		p.next++
		var right *Formula
		if right, err = p.formula(op.level); op.later {
			right = &Formula{Op: Eventually, X: right}
		}
		if left = (&Formula{Op: op.op, X: left, Y: right}); op.always {
			left = &Formula{Op: Always, X: left}
		}
		left.Text = p.since(first)
	}
	return left, err
}

// unary = prefix unary | "(" formula ")" | atom.
func (p *parser) unary() (*Formula, error) {
	first, t := p.next, p.peek()
	if ops := prefixOps[t.text]; ops != nil && !p.isName(t) {
		p.next++
		f, err := p.unary()
		for i := len(ops) - 1; i >= 0; i-- {
			f = &Formula{Op: ops[i], X: f, Text: p.since(first)}
		}
		return f, err
	}
	if t.text != "(" || !p.groupsFormula() {
		return p.atom()
	}
	p.next++
	f, err := p.formula(1)
	if err != nil {
		return nil, err
	}
	if p.peek().text != ")" {
		return nil, p.expected("')'")
	}
	p.next++
	return f, nil
}

// groupsFormula tells a bracket around a formula from one that starts an expression, as in (a + b) * 2 == c.
func (p *parser) groupsFormula() bool {
	depth := 0
	for i := p.next; p.tokens[i].text != ""; i++ {
		depth += bracket(p.tokens[i])
		if depth == 1 && p.tokens[i].text == "?" {
			return false
		}
		if depth == 0 {
			after := p.tokens[i+1]
			return after.text == "" || after.word || prefixOps[after.text] != nil || infixOps[after.text].level > 0 ||
				strings.Contains("()", after.text)
		}
	}
	return true
}

func bracket(t token) int {
	switch t.text {
	case "(", "[":
		return 1
	case ")", "]":
		return -1
	}
	return 0
}
