// Package infix is what the IMP and BPLC front ends share: their tokens, and
// expressions in the usual infix notation, from text to the core.
//
// Errors unwind by panic from [Fail] to [Catch], so that the parsers read like their grammars.
package infix

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

// Fail abandons the load with an error at pos.
func Fail(pos core.Pos, format string, args ...any) { panic(source.Errorf(pos, format, args...)) }

// Catch runs f and returns the error with which it failed, if it did.
func Catch(f func()) (err error) {
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case *source.Error:
			err = failure
		default:
			panic(failure)
		}
	}()
	f()
	return nil
}

// TokenKind classifies tokens.
type TokenKind uint8

// The kinds of token.
const (
	End     TokenKind = iota
	Word              // a name or a keyword
	Numeral           // digits, perhaps with a decimal point
	Quoted            // Maude's 'name; the Text has no quote
	Symbol
	Bad // the Text says what is wrong, which matters only if a parser comes to it
)

// Token is a word of the text.
type Token struct {
	core.Pos
	Kind     TokenKind
	Text     string // of a symbol, its ASCII spelling
	From, To int    // in bytes
}

// Is reports whether t is one of the given keywords or symbols.
func (t Token) Is(texts ...string) bool {
	if t.Kind != Word && t.Kind != Symbol {
		return false
	}
	for _, text := range texts {
		if t.Text == text {
			return true
		}
	}
	return false
}

// symbols pairs each spelling with the one that the parsers see. Longer spellings come first.
var symbols = [...][2]string{
	{"<==>", "<=>"}, {"==>", "=>"}, {"<=>", "<=>"}, {"=/=", "!="}, {"|=?", "|="},
	{":=", ":="}, {"==", "=="}, {"!=", "!="}, {"<>", "!="}, {"<=", "<="}, {">=", ">="}, {"=>", "=>"}, {"->", "=>"},
	{"&&", "&&"}, {"||", "||"}, {`/\`, "&&"}, {`\/`, "||"}, {"|=", "|="}, {"~", "!"},
	{"≔", ":="}, {"≤", "<="}, {"≥", ">="}, {"≠", "!="}, {"¬", "!"}, {"∧", "&&"}, {"∨", "||"},
	{"→", "=>"}, {"⇒", "=>"}, {"⟹", "=>"}, {"↔", "<=>"}, {"⇔", "<=>"}, {"×", "*"}, {"∀", "forall"}, {"∃", "exists"},
}

const singleSymbols = "()[]{},;:.+-*/%<>=!|&"

type scanner struct {
	text   string
	offset int
	pos    core.Pos
}

// scan splits text, which starts at pos, into tokens, the last of which is End.
func scan(text string, pos core.Pos) []Token {
	s := &scanner{text: text, pos: pos}
	var tokens []Token
	end := pos
	for s.offset < len(text) {
		t := Token{Pos: s.pos, From: s.offset}
		if skipped, closed := s.skip(); skipped && closed {
			continue
		} else if skipped {
			t.Kind, t.Text = Bad, "this comment is never closed"
		} else {
			t.Kind, t.Text = s.token()
		}
		t.To, end = s.offset, s.pos
		tokens = append(tokens, t)
	}
	return append(tokens, Token{Pos: end, From: len(text), To: len(text)})
}

func (s *scanner) take(n int) string {
	taken := s.text[s.offset : s.offset+n]
	for _, r := range taken {
		s.pos.Column++
		if r == '\n' {
			s.pos.Line, s.pos.Column = s.pos.Line+1, 1
		}
	}
	s.offset += n
	return taken
}

func (s *scanner) takeWhile(fits func(rune) bool) string {
	rest := s.text[s.offset:]
	if n := strings.IndexFunc(rest, func(r rune) bool { return !fits(r) }); n >= 0 {
		return s.take(n)
	}
	return s.take(len(rest))
}

func blank(r rune) bool  { return unicode.IsSpace(r) || source.IsBlank(r) }
func digit(r rune) bool  { return '0' <= r && r <= '9' }
func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) || r == '_' || r == '\'' }

// skip passes white space or one comment.
func (s *scanner) skip() (skipped, closed bool) {
	rest := s.text[s.offset:]
	maude := strings.HasPrefix(rest, "---") || strings.HasPrefix(rest, "***")
	switch {
	case strings.HasPrefix(rest, "/*"):
		n := strings.Index(rest[2:], "*/")
		if n < 0 {
			s.take(len(rest))
			return true, false
		}
		s.take(n + 4)
	case maude && strings.HasPrefix(rest[3:], "("):
		depth := 0
		s.take(3)
		s.takeWhile(func(r rune) bool {
			depth += bracket(string(r))
			return depth > 0
		})
		if depth > 0 {
			return true, false
		}
		s.take(1)
	case maude, strings.HasPrefix(rest, "//"), rest[0] == '#':
		s.takeWhile(func(r rune) bool { return r != '\n' })
	default:
		return s.takeWhile(blank) != "", true
	}
	return true, true
}

// bracket is 1 for an opening parenthesis and -1 for a closing one.
func bracket(text string) int { return strings.Count(text, "(") - strings.Count(text, ")") }

func (s *scanner) token() (TokenKind, string) {
	rest := s.text[s.offset:]
	r, width := utf8.DecodeRuneInString(rest)
	switch {
	case unicode.IsLetter(r) || r == '_':
		return Word, s.takeWhile(inWord)
	case digit(r):
		text := s.takeWhile(digit)
		if after := s.text[s.offset:]; len(after) > 1 && after[0] == '.' && digit(rune(after[1])) {
			text += s.take(1) + s.takeWhile(digit)
		}
		return Numeral, text
	case r == '\'':
		s.take(1)
		if name := s.takeWhile(
			func(r rune) bool { return !blank(r) && !strings.ContainsRune("()[]{},", r) },
		); name != "" {
			return Quoted, name
		}
		return Bad, "a name must follow the quote"
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(rest, symbol[0]) {
			s.take(len(symbol[0]))
			return Symbol, symbol[1]
		}
	}
	if text := s.take(width); strings.Contains(singleSymbols, text) {
		return Symbol, text
	}
	return Bad, source.Stray(r)
}
