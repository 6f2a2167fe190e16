package pp

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
)

// Kind classifies tokens.
type Kind uint8

// The kinds of token.
const (
	EOF    Kind = iota
	Ident       // a keyword too; in an annotation also a backslash word such as \result
	Number      // a preprocessing number, without its digit separators
	Char        // with its prefix and quotes; see Token.Literal
	String      // with its prefix and quotes; see Token.Literal
	// Punct is the longest operator that matches, so >> is one token. Digraphs,
	// and in C++ words such as "and", come in their usual spelling. An annotation
	// adds ==> <==> ^^ and "..".
	Punct
	AnnotationBegin // /*@ or //@
	AnnotationEnd
	Pragma // Text names one that changes a program's meaning, such as "pack"; others are dropped

	Group // the inside of a body in a built-in header; see Unit.Open

	stray // starts no token, which is an error only if it reaches the output
)

// Token is a token of C or C++. One that comes from the body of a macro stands
// at the place where the macro was used.
type Token struct {
	Text string
	core.Pos
	Kind    Kind
	Space   bool // white space comes before it
	Builtin bool // Pos lies in a built-in header

	first   bool // on its line
	painted bool // names a macro that must not be expanded here
}

// Is reports whether t is the given operator or word.
func (t *Token) Is(text string) bool {
	return t.Text == text && (t.Kind == Punct || t.Kind == Ident)
}

// Spell returns the text of tokens, with one space wherever the source has any.
func Spell(tokens []Token) string {
	var b strings.Builder
	for i := range tokens {
		if i > 0 && tokens[i].Space {
			b.WriteByte(' ')
		}
		b.WriteString(tokens[i].Text)
	}
	return b.String()
}

// IsOneOf reports whether t is one of the given operators or words.
func (t *Token) IsOneOf(texts ...string) bool { return slices.ContainsFunc(texts, t.Is) }

// tokenList holds tokens in pieces, so that it grows without copying. To move tokens is most of the cost of
// reading the built-in headers.
type tokenList [][]Token

func (l *tokenList) add(t Token) {
	const smallest, doublings = 32, 6
	last := len(*l) - 1
	if last < 0 || len((*l)[last]) == cap((*l)[last]) {
		last++
		*l = append(*l, make([]Token, 0, smallest<<min(last, doublings)))
	}
	(*l)[last] = append((*l)[last], t)
}

func (l tokenList) all(yield func(*Token) bool) {
	for _, piece := range l {
		for i := range piece {
			if !yield(&piece[i]) {
				return
			}
		}
	}
}

// join returns the tokens of a list, with some room after them for the parser to add to.
func join(l tokenList) []Token {
	count := 0
	for _, piece := range l {
		count += len(piece)
	}
	tokens := make([]Token, 0, count+count/3+2)
	for _, piece := range l {
		tokens = append(tokens, piece...)
	}
	return tokens
}
