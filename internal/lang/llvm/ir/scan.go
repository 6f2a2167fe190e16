package ir

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
)

// A token's kind is its sigil (% @ ! # $ ^), its punctuation mark, or one of these.
const (
	endOfText = 0
	word      = 'w' // a keyword or a number
	quoted    = '"'
)

type token struct {
	kind   byte
	text   string // without sigil or quotes
	offset int
	first  bool // on its line
}

// parser reads from any place in a module's text.
type parser struct {
	*Module
	text  string
	next  int // the offset after tok
	tok   token
	depth int

	locals map[string]*Value // in a function's body
	labels map[string]*Block
}

func (m *Module) parserAt(offset int) *parser {
	p := &parser{Module: m, text: m.File.Text, next: offset}
	p.advance()
	return p
}

// Pos returns the line and column of an offset in the text.
func (m *Module) Pos(offset int) core.Pos {
	line, exact := slices.BinarySearch(m.lineStarts, offset)
	if !exact {
		line--
	}
	column := utf8.RuneCountInString(m.File.Text[m.lineStarts[line]:offset]) + 1
	return core.Pos{File: m.File.Name, Line: line + 1, Column: column}
}

func (p *parser) fail(format string, args ...any) { Fail(p.Pos(p.tok.offset), format, args...) }

func (p *parser) expected(what string) {
	if p.tok.kind == endOfText {
		p.fail("expected %s, but the file ends", what)
	}
	p.fail("expected %s, found '%.40s'", what, p.text[p.tok.offset:p.next])
}

func isNameByte(c byte) bool {
	isLetter := 'a' <= c|0x20 && c|0x20 <= 'z'
	return isLetter || '0' <= c && c <= '9' || c == '_' || c == '.' || c == '-' || c == '$' || c == '+'
}

// advance returns the present token and reads the next.
func (p *parser) advance() token {
	last, first := p.tok, p.skipSpace()
	p.tok = token{offset: p.next, first: first}
	if p.next == len(p.text) {
		p.tok.first = true
		return last
	}
	switch c := p.text[p.next]; {
	case strings.IndexByte("%@!#$^", c) >= 0:
		p.next++
		p.tok.kind = c
		if c != '!' && strings.HasPrefix(p.text[p.next:], `"`) {
			p.tok.text = p.scanString()
		} else {
			p.tok.text = p.scanName()
		}
	case c == '"':
		p.tok.kind, p.tok.text = quoted, p.scanString()
	case isNameByte(c):
		p.tok.kind, p.tok.text = word, p.scanName()
	default:
		p.tok.kind = c
		p.next++
	}
	return last
}

// skipSpace passes comments too, and reports whether it passed the end of a line.
func (p *parser) skipSpace() (newLine bool) {
	for ; p.next < len(p.text); p.next++ {
		switch p.text[p.next] {
		case ';':
			p.next = endOfLine(p.text, p.next) - 1
		case '\n':
			newLine = true
		case ' ', '\t':
		default:
			return newLine
		}
	}
	return newLine
}

func endOfLine(text string, from int) int {
	if i := strings.IndexByte(text[from:], '\n'); i >= 0 {
		return from + i
	}
	return len(text)
}

func (p *parser) scanName() string {
	start := p.next
	for p.next < len(p.text) && isNameByte(p.text[p.next]) {
		p.next++
	}
	return p.text[start:p.next]
}

func (p *parser) scanString() string {
	raw, _, closed := strings.Cut(p.text[p.next+1:], `"`)
	if !closed {
		p.fail("this string is never closed")
	}
	p.next += len(raw) + 2
	if !strings.Contains(raw, `\`) {
		return raw
	}
	var text []byte
	for i := 0; i < len(raw); i++ {
		c := raw[i]
		if c == '\\' && strings.HasPrefix(raw[i+1:], `\`) {
			i++
		} else if c == '\\' && i+2 < len(raw) {
			if code, err := strconv.ParseUint(raw[i+1:i+3], 16, 8); err == nil {
				c, i = byte(code), i+2
			}
		}
		text = append(text, c)
	}
	return string(text)
}

func (p *parser) peek() token {
	ahead := *p
	ahead.advance()
	return ahead.tok
}

func (p *parser) is(text string) bool { return p.tok.kind == word && p.tok.text == text }

func (p *parser) accept(kind byte) bool {
	if p.tok.kind != kind {
		return false
	}
	p.advance()
	return true
}

func (p *parser) acceptWord(text string) bool { return p.is(text) && p.accept(word) }

func (p *parser) expect(kind byte) string {
	if p.tok.kind != kind {
		names := map[byte]string{word: "a word", quoted: "a string", '%': "a local name", '@': "a global name"}
		if what, ok := names[kind]; ok {
			p.expected(what)
		}
		p.expected("'" + string(kind) + "'")
	}
	return p.advance().text
}

func (p *parser) expectWord(text string) {
	if !p.acceptWord(text) {
		p.expected("'" + text + "'")
	}
}

func (p *parser) count() int64 {
	n, err := strconv.ParseInt(p.tok.text, 10, 64)
	if p.tok.kind != word || err != nil || n < 0 {
		p.expected("a number")
	}
	p.advance()
	return n
}

// list reads items with commas between them, and then the closing mark.
func (p *parser) list(closer byte, item func()) {
	if p.accept(closer) {
		return
	}
	for item(); p.accept(','); {
		item()
	}
	p.expect(closer)
}

// skipBrackets passes a part in round brackets, if one comes next.
func (p *parser) skipBrackets() {
	for depth := 0; depth > 0 || p.tok.kind == '('; {
		switch p.advance().kind {
		case '(':
			depth++
		case ')':
			if depth--; depth == 0 {
				return
			}
		case endOfText:
			p.expected("')'")
		}
	}
}

// nested guards a recursive rule. Defer what it returns.
func (p *parser) nested() func() {
	if p.depth++; p.depth > limit.Nesting {
		p.fail("this is nested more than %d deep", limit.Nesting)
	}
	return func() { p.depth-- }
}
