package infix

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
)

// Parser is a cursor over the tokens of a text.
type Parser struct {
	Tokens   []Token
	Next     int             // the index of the token to be read
	Reserved map[string]bool // words that are not names, besides those of expressions
	// SingleEquals makes = a comparison, where it is not the assignment.
	SingleEquals bool
	// ValueAtoms makes x(v) stand for x == v, as in a temporal formula.
	ValueAtoms bool

	text  string
	depth int
}

// NewParser returns a Parser at the start of text, which stands at pos.
func NewParser(text string, pos core.Pos) *Parser {
	return &Parser{Tokens: scan(text, pos), text: text, SingleEquals: true}
}

// Ahead returns the token n places after the next one.
func (p *Parser) Ahead(n int) Token { return p.Tokens[min(p.Next+n, len(p.Tokens)-1)] }

// Peek returns the next token.
func (p *Parser) Peek() Token { return p.Ahead(0) }

// Take reads the next token.
func (p *Parser) Take() Token {
	t := p.Peek()
	if t.Kind == Bad {
		Fail(t.Pos, "%s", t.Text)
	}
	p.Next = min(p.Next+1, len(p.Tokens)-1)
	return t
}

// Accept reads the next token if it is one of texts.
func (p *Parser) Accept(texts ...string) bool {
	if !p.Peek().Is(texts...) {
		return false
	}
	p.Take()
	return true
}

// Expect reads the given keyword or symbol. A missing ";" is reported where it belongs, not on the next line.
func (p *Parser) Expect(text string) Token {
	if t := p.Peek(); !t.Is(text) {
		if last := p.Tokens[max(p.Next-1, 0)]; text == ";" && t.Kind != Bad && last.Line < t.Line {
			last.Column += len([]rune(p.text[last.From:last.To]))
			Fail(last.Pos, "expected ';' before %s", p.describe(t))
		}
		p.Expected("'" + text + "'")
	}
	return p.Take()
}

// Expected fails at the next token.
func (p *Parser) Expected(what string) {
	t := p.Take()
	Fail(t.Pos, "expected %s, found %s", what, p.describe(t))
}

// ExpectEnd fails unless the whole text has been read.
func (p *Parser) ExpectEnd() {
	if p.Peek().Kind != End {
		p.Expected("the end of the text")
	}
}

func (p *Parser) describe(t Token) string {
	if t.Kind == End {
		return "the end of the text"
	}
	return fmt.Sprintf("'%.40s'", p.text[t.From:t.To])
}

// IsName reports whether t can name a variable.
func (p *Parser) IsName(t Token) bool {
	keyword := p.Reserved[t.Text] || t.Is("true", "false", "not", "and", "or", "implies", "forall", "exists")
	return t.Kind == Word && !keyword
}

// Name reads a name.
func (p *Parser) Name() Token {
	if !p.IsName(p.Peek()) {
		p.Expected("a name")
	}
	return p.Take()
}

// Names reads names between commas.
func (p *Parser) Names() []Token {
	names := []Token{p.Name()}
	for p.Accept(",") {
		names = append(names, p.Name())
	}
	return names
}

// Nest counts one level of nesting, until the function that it returns is called.
func (p *Parser) Nest() func() {
	if p.depth++; p.depth > limit.Nesting {
		Fail(p.Peek().Pos, "the nesting is deeper than the limit of %d levels", limit.Nesting)
	}
	return func() { p.depth-- }
}

// Since returns the text from the token at index first up to the last one read.
func (p *Parser) Since(first int) string {
	if first >= p.Next {
		return ""
	}
	return p.text[p.Tokens[first].From:p.Tokens[p.Next-1].To]
}

// Compact is Since on one line, without comments.
func (p *Parser) Compact(first int) string {
	var b strings.Builder
	for i := first; i < p.Next; i++ {
		t := p.Tokens[i]
		if i > first && p.Tokens[i-1].To < t.From {
			b.WriteByte(' ')
		}
		b.WriteString(p.text[t.From:t.To])
	}
	return b.String()
}

// SkipToClose reads up to, but not including, the parenthesis that closes open.
func (p *Parser) SkipToClose(open Token) {
	for depth := 1; ; p.Next++ {
		switch t := p.Peek(); t.Kind {
		case End:
			Fail(open.Pos, "this '(' is never closed")
		case Symbol:
			if depth += bracket(t.Text); depth == 0 {
				return
			}
		}
	}
}

// Numeral reads a number.
func (p *Parser) Numeral() core.Number {
	if p.Peek().Kind != Numeral {
		p.Expected("a number")
	}
	t := p.Take()
	if len(t.Text) > limit.NumberBits/4 {
		Fail(t.Pos, "this number is too large")
	}
	whole, fraction, _ := strings.Cut(t.Text, ".")
	digits, _ := new(big.Int).SetString(whole+fraction, 10)
	if fraction == "" {
		return core.BigInt(digits)
	}
	scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(len(fraction))), nil)
	return core.BigRat(new(big.Rat).SetFrac(digits, scale))
}

// Rational reads a constant.
//
//	rational = ["-"] numeral ["/" numeral]
func (p *Parser) Rational() core.Number {
	negative := p.Accept("-")
	value := new(big.Rat).Set(p.Numeral().BigRat())
	if p.Accept("/") {
		pos, divisor := p.Peek().Pos, p.Numeral()
		if divisor.IsZero() {
			Fail(pos, "the denominator is zero")
		}
		value.Quo(value, divisor.BigRat())
	}
	if negative {
		value.Neg(value)
	}
	return core.BigRat(value)
}
