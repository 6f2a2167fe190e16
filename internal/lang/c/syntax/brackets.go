package syntax

import (
	"slices"

	"github.com/tenet/tenet/internal/lang/c/pp"
)

// Brackets are paired before anything is parsed, so that a whole group can be passed over in one step.

// TypeQualifier replaces the keyword of decltype(x)::y, which starts a name that may be a type or a value.
const TypeQualifier = "decltype "

// AddTokens appends tokens, which end with an EOF, and moves to the first.
func (c *Cursor) AddTokens(tokens []pp.Token) {
	c.At = len(c.Tokens)
	c.Tokens = append(c.Tokens, tokens...)
	c.prepare()
}

// prepare makes the tokens from the cursor on ready to be read.
func (c *Cursor) prepare() {
	if c.cxx {
		c.splitShifts()
	}
	c.Partner = append(c.Partner, make([]int, len(c.Tokens)-len(c.Partner))...)
	c.pairBrackets()
}

// splitShifts makes two tokens of each ">>", since it may close two templates.
func (c *Cursor) splitShifts() {
	shifts, count := 0, len(c.Tokens)
	for i := c.At; i < count; i++ {
		if c.Tokens[i].Is(">>") {
			shifts++
		}
	}
	c.Tokens = slices.Grow(c.Tokens, shifts)[:count+shifts]
	for i := count - 1; shifts > 0; i-- { // each moves right by the number of shifts up to it
		t := c.Tokens[i]
		if t.Is(">>") {
			t.Text = ">"
			c.Tokens[i+shifts] = t
			c.Tokens[i+shifts].Space = false
			shifts--
		}
		c.Tokens[i+shifts] = t
	}
}

func (c *Cursor) pairBrackets() {
	var open []int
	for i := c.At; i < len(c.Tokens); i++ {
		switch t := &c.Tokens[i]; {
		case t.Kind == pp.Pragma:
			c.Refuse(t.Pos, "#pragma "+t.Text+" is")
		case CloserOf(t) != "":
			open = append(open, i)
		case t.Kind == pp.Punct && (t.Text == ")" || t.Text == "]" || t.Text == "}") || t.Kind == pp.AnnotationEnd:
			if len(open) == 0 {
				c.Fail(t.Pos, "this '%s' closes nothing", t.Text)
			}
			last := open[len(open)-1]
			if want := CloserOf(&c.Tokens[last]); want != t.Text {
				c.unbalanced(last, i)
			}
			c.Partner[last], open = i, open[:len(open)-1]
			if c.cxx && c.Tokens[i+1].Is("::") && c.Tokens[last-1].Is("decltype") {
				c.Tokens[last-1].Text = TypeQualifier
			}
		case t.Kind == pp.EOF && len(open) > 0:
			c.unbalanced(open[len(open)-1], i)
		}
	}
}

// unbalanced reports a bracket that is not closed, at the first semicolon in it if that cannot belong there.
func (c *Cursor) unbalanced(open, found int) {
	opener := &c.Tokens[open]
	if !opener.Is("{") && (open == 0 || !c.Tokens[open-1].Is("for")) {
		if i := slices.IndexFunc(c.Tokens[open:found], func(t pp.Token) bool {
			return t.Is(";") || t.Is("{")
		}); i >= 0 {
			found = open + i
		}
	}
	if c.Tokens[found].Kind == pp.EOF {
		c.Fail(opener.Pos, "this '%s' is never closed", opener.Text)
	}
	instead := &c.Tokens[found]
	c.Fail(instead.Pos, "expected '%s' to close the '%s' of line %d, found '%s'",
		CloserOf(opener), opener.Text, opener.Line, instead.Text)
}
