package infix

import (
	"math/big"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
)

// Kind classifies expressions.
type Kind uint8

// The kinds of expression, with the fields that each uses.
const (
	Number  Kind = iota // Value
	Truth               // Value
	Name                // Name
	Element             // Name[X]
	Unary               // Op X
	Binary              // X Op Y
	Forall              // Name is bound in X
	Exists              // Name is bound in X
)

// Expr is an expression whose names and types are not yet checked. An implication is held as "not X or Y".
type Expr struct {
	core.Pos
	Kind  Kind
	Op    core.Op
	Name  string
	Value core.Number
	X, Y  *Expr

	size int // counts a shared operand each time, as a walk does
}

// maxSize bounds the depth of every walk over a chain such as 1 + 1 + …, which the parser reads in a loop.
const maxSize = 10 * limit.Nesting

// Apply returns the operation op on x and, unless it is nil, y.
func Apply(pos core.Pos, op core.Op, x, y *Expr) *Expr {
	e := &Expr{Pos: pos, Kind: Unary, Op: op, X: x, Y: y, size: x.size + 1}
	if y != nil {
		e.Kind, e.size = Binary, e.size+y.size
	}
	if e.size > maxSize {
		Fail(pos, "this expression has more operators than the limit of %d", maxSize)
	}
	return e
}

// FreeNames calls f on each use in e of a name that e does not bind.
func (e *Expr) FreeNames(f func(*Expr)) {
	switch {
	case e == nil:
	case e.Kind == Forall || e.Kind == Exists:
		e.X.FreeNames(func(use *Expr) {
			if use.Name != e.Name {
				f(use)
			}
		})
	default:
		if e.Kind == Name || e.Kind == Element {
			f(e)
		}
		e.X.FreeNames(f)
		e.Y.FreeNames(f)
	}
}

var (
	disjunctions = map[string]core.Op{"||": core.Or, "or": core.Or}
	conjunctions = map[string]core.Op{"&&": core.And, "and": core.And}
	comparisons  = map[string]core.Op{
		"=": core.Eq, "==": core.Eq, "!=": core.Ne, "<": core.Lt, "<=": core.Le, ">": core.Gt, ">=": core.Ge,
	}
	sums     = map[string]core.Op{"+": core.Add, "-": core.Sub}
	products = map[string]core.Op{"*": core.Mul, "/": core.Div, "%": core.Rem, "mod": core.Rem}
)

// Expr reads an expression.
//
//	expr        = disjunction [("implies" | "<=>") expr]
//	disjunction = conjunction {"or" conjunction}
//	conjunction = negation {"and" negation}
func (p *Parser) Expr() *Expr {
	defer p.Nest()()
	x := p.chain(disjunctions, func() *Expr { return p.chain(conjunctions, p.negation) })
	switch t := p.Peek(); {
	case p.Accept("implies", "=>"):
		return Apply(t.Pos, core.Or, Apply(t.Pos, core.Not, x, nil), p.Expr())
	case p.Accept("<=>"):
		return Apply(t.Pos, core.Eq, x, p.Expr())
	}
	return x
}

// operator returns what the next token means in table.
func (p *Parser) operator(table map[string]core.Op) (core.Op, bool) {
	t := p.Peek()
	op, ok := table[t.Text]
	return op, ok && t.Is(t.Text) && (p.SingleEquals || t.Text != "=")
}

func (p *Parser) chain(table map[string]core.Op, operand func() *Expr) *Expr {
	x := operand()
	for op, ok := p.operator(table); ok; op, ok = p.operator(table) {
		x = Apply(p.Take().Pos, op, x, operand())
	}
	return x
}

// negation = "not" negation | comparison
func (p *Parser) negation() *Expr {
	if t := p.Peek(); p.Accept("!", "not") {
		defer p.Nest()()
		return Apply(t.Pos, core.Not, p.negation(), nil)
	}
	return p.comparison()
}

// comparison = sum {("=" | "<=" | …) sum}, where a <= b < c is a <= b and b < c
func (p *Parser) comparison() *Expr {
	x := p.sum()
	var all *Expr
	for op, ok := p.operator(comparisons); ok; op, ok = p.operator(comparisons) {
		link := Apply(p.Take().Pos, op, x, p.sum())
		if x = link.Y; all != nil {
			link = Apply(link.Pos, core.And, all, link)
		}
		all = link
	}
	if all == nil {
		return x
	}
	return all
}

// sum     = product {("+" | "-") product}
// product = signed {("*" | "/" | "%") signed}
func (p *Parser) sum() *Expr {
	return p.chain(sums, func() *Expr { return p.chain(products, p.signed) })
}

// signed = "-" signed | primary
func (p *Parser) signed() *Expr {
	t := p.Peek()
	if !p.Accept("-") {
		return p.primary()
	}
	defer p.Nest()()
	if p.Peek().Kind == Numeral {
		return &Expr{Pos: t.Pos, Kind: Number, Value: core.BigRat(new(big.Rat).Neg(p.Numeral().BigRat()))}
	}
	return Apply(t.Pos, core.Minus, p.signed(), nil)
}

// primary = numeral | "true" | "false" | "(" expr ")" | quantifier | name ["[" expr "]"]
func (p *Parser) primary() *Expr {
	t := p.Peek()
	switch {
	case t.Kind == Numeral:
		return &Expr{Pos: t.Pos, Kind: Number, Value: p.Numeral()}
	case p.Accept("true", "false"):
		return &Expr{Pos: t.Pos, Kind: Truth, Value: core.Truth(t.Text == "true")}
	case p.Accept("("):
		return p.closedBy(")")
	case t.Is("!", "not"):
		return p.negation()
	case t.Is("forall", "exists"):
		return p.quantifier()
	case !p.IsName(t) && t.Kind != Quoted:
		p.Expected("an expression")
	}
	x := &Expr{Pos: t.Pos, Kind: Name, Name: p.Take().Text}
	switch {
	case p.Accept("["):
		x.Kind, x.X = Element, p.closedBy("]")
		x.size = x.X.size + 1
	case p.ValueAtoms && p.Accept("("):
		return Apply(t.Pos, core.Eq, x, p.closedBy(")"))
	}
	return x
}

func (p *Parser) closedBy(bracket string) *Expr {
	x := p.Expr()
	if p.Peek().Is("=") {
		Fail(p.Peek().Pos, "'=' assigns; the comparison is '=='")
	}
	p.Expect(bracket)
	return x
}

// quantifier = ("forall" | "exists") names ("(" expr ")" | "." expr)
func (p *Parser) quantifier() *Expr {
	t, kind := p.Take(), Forall
	if t.Text == "exists" {
		kind = Exists
	}
	names := p.Names()
	var x *Expr
	if p.Accept(".", ":") {
		x = p.Expr()
	} else {
		p.Expect("(")
		x = p.closedBy(")")
	}
	if len(names) > limit.Nesting {
		Fail(t.Pos, "this quantifier binds more names than the limit of %d", limit.Nesting)
	}
	for i := range names {
		x = &Expr{Pos: t.Pos, Kind: kind, Name: names[len(names)-1-i].Text, X: x, size: x.size + 1}
	}
	return x
}
