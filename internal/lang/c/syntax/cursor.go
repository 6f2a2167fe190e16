// Package syntax holds the preprocessed tokens of a unit, and a cursor over them.
//
// The tokens are one array, and the cursor is an index into it. So to put off reading
// something is to keep an index, and to read it again is to set one. No token has the
// index 0, which therefore means "none".
package syntax

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// Cursor is a place among the tokens of a unit.
type Cursor struct {
	Place
	Tokens  []pp.Token
	Partner []int // for an opening bracket, the index of its closer
	Depth   int   // of nested constructs

	cxx       bool
	cancelled func() error
	steps     int // constructs lowered so far
}

// Place is the part of a Cursor that is put back after reading elsewhere.
type Place struct {
	At       int      // the index of the present token
	Origin   core.Pos // the user's code on whose behalf the library is being read
	InAngles bool     // a ">" ends the expression
}

// NewCursor returns a cursor at the first of some tokens, which end with an EOF and become its own.
// Now and then it calls cancelled, and an error from that ends the reading.
func NewCursor(tokens []pp.Token, dialect pp.Dialect, cancelled func() error) *Cursor {
	c := &Cursor{cxx: dialect != pp.C, cancelled: cancelled}
	c.Tokens, c.At = slices.Insert(tokens, 0, pp.Token{Kind: pp.Punct, Text: ";", Builtin: true}), 1
	c.prepare()
	return c
}

// IsCloser reports whether t ends a group, a statement or the text.
func IsCloser(t *pp.Token) bool {
	return t.Is(")") || t.Is("]") || t.Is("}") || t.Is(";") || t.Kind == pp.EOF || t.Kind == pp.AnnotationEnd
}

// UserPos is the nearest place in the user's code.
func (c *Cursor) UserPos() core.Pos {
	if t := &c.Tokens[max(c.At-1, 0)]; !t.Builtin {
		return t.Pos
	}
	return c.Origin
}

// CloserOf returns the text that closes a bracket, or "" if t opens nothing.
func CloserOf(t *pp.Token) string {
	switch {
	case t.Kind == pp.AnnotationBegin:
		return "*/"
	case t.Kind != pp.Punct:
		return ""
	case t.Text == "(":
		return ")"
	case t.Text == "[":
		return "]"
	case t.Text == "{":
		return "}"
	}
	return ""
}

// Tok returns the present token.
func (c *Cursor) Tok() *pp.Token { return &c.Tokens[c.At] }

// Ahead returns the token n places on.
func (c *Cursor) Ahead(n int) *pp.Token { return c.Token(c.At + n) }

// Token returns the token at an index, or the last EOF.
func (c *Cursor) Token(i int) *pp.Token { return &c.Tokens[min(i, len(c.Tokens)-1)] }

// Pos returns the place of the present token.
func (c *Cursor) Pos() core.Pos { return c.Tok().Pos }

// Is reports whether the present token is the given operator or word.
func (c *Cursor) Is(text string) bool { return c.Tok().Is(text) }

// Next returns the present token, and moves past it unless it is an EOF.
func (c *Cursor) Next() *pp.Token {
	t := c.Tok()
	if t.Kind != pp.EOF {
		c.At++
	}
	return t
}

// Accept moves past the present token if it is the given one, and reports whether it was.
func (c *Cursor) Accept(text string) bool {
	found := c.Is(text)
	if found {
		c.At++
	}
	return found
}

// Expect moves past the given token, or reports an error.
func (c *Cursor) Expect(text string) {
	if c.Accept(text) {
		return
	}
	if last := &c.Tokens[max(c.At-1, 0)]; text == ";" && (last.Line < c.Pos().Line || last.File != c.Pos().File) {
		after := last.Pos
		after.Column += len(last.Text)
		c.Fail(after, "expected ';' after '%s'", last.Text)
	}
	c.Expected("'" + text + "'")
}

// Expected reports that something else should stand here.
func (c *Cursor) Expected(what string) {
	if c.Tok().Kind == pp.EOF {
		c.Fail(c.Pos(), "expected %s, found the end of the text", what)
	}
	c.Fail(c.Pos(), "expected %s, found '%s'", what, c.Tok().Text)
}

// After returns the index that follows the token at i, or the group that it opens.
func (c *Cursor) After(i int) int {
	if c.Tokens[i].Kind == pp.EOF {
		c.Fail(c.Tokens[i].Pos, "the text ends in the middle of a declaration")
	}
	return max(i, c.Partner[i]) + 1
}

// Skip moves past the present token, or the group that it opens.
func (c *Cursor) Skip() { c.At = c.After(c.At) }

// Identifier reads a name that is no keyword.
func (c *Cursor) Identifier() *pp.Token {
	if !c.IsName(c.Tok()) {
		c.Expected("a name")
	}
	return c.Next()
}

// Enclosed runs read inside brackets, where ">" is an operator again.
func (c *Cursor) Enclosed(opener, closer string, read func()) {
	c.Expect(opener)
	outer := c.InAngles
	c.InAngles = false
	read()
	c.InAngles = outer
	c.Expect(closer)
}
