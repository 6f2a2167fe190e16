package ltl

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

// token is a word, a number or a symbol. The last one has no text.
type token struct {
	text       string // without K's suffix "Ltl"
	start, end int
	pos        core.Pos
	word       bool
}

// symbols are tried in order, so the longer come first.
var symbols = []string{
	"<->",
	"<=>",
	"|->",
	"[]",
	"<>",
	"->",
	"=>",
	"&&",
	"||",
	`/\`,
	`\/`,
	"==",
	"!=",
	"<=",
	">=",
	"<<",
	">>",
	"::",
}

const unicodeConnectives = "□◇◊○¬∧∨→↔≤≥≠"

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

func scan(text string, at core.Pos) ([]token, error) {
	var tokens []token
	for i := 0; i < len(text); {
		size, skipped := blank(text[i:]), true
		if size == 0 {
			t, err := scanToken(text[i:], at)
			if err != nil {
				return nil, err
			}
			size, skipped = t.end, false
			t.start, t.end = i, i+size
			tokens = append(tokens, t)
		}
		for _, r := range text[i : i+size] {
			if at.Column++; skipped && r == '\n' {
				at.Line, at.Column = at.Line+1, 1
			}
		}
		i += size
	}
	return append(tokens, token{start: len(text), end: len(text), pos: at}), nil
}

// blank returns the length of the space or comment that rest starts with.
func blank(rest string) int {
	through := func(closer string) int {
		if i := strings.Index(rest[2:], closer); i >= 0 {
			return 2 + i + len(closer)
		}
		return len(rest)
	}
	switch r, size := utf8.DecodeRuneInString(rest); {
	case unicode.IsSpace(r) || source.IsBlank(r):
		return size
	case strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "---"):
		return through("\n")
	case strings.HasPrefix(rest, "/*"):
		return through("*/")
	}
	return 0
}

func scanToken(rest string, at core.Pos) (token, error) {
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case isWordRune(r):
		word := rest[:len(rest)-len(strings.TrimLeftFunc(rest, isWordRune))]
		t := token{text: word, end: len(word), pos: at, word: true}
		if stem, ok := strings.CutSuffix(word, "Ltl"); ok && (len(stem) == 1 || stem == "True" || stem == "False") {
			t.text = stem
		}
		return t, nil
	case r >= utf8.RuneSelf && !strings.ContainsRune(unicodeConnectives, r):
		return token{}, source.Errorf(at, "%s", source.Stray(r))
	case r == '\'' && len(rest) > 2 && rest[2] == '\'':
		size = 3
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(rest, symbol) {
			size = len(symbol)
			break
		}
	}
	t := token{text: rest[:size], end: size, pos: at}
	if strings.HasPrefix(rest[size:], "Ltl") && (prefixOps[t.text] != nil || infixOps[t.text].level > 0) {
		t.end += len("Ltl")
	}
	return t, nil
}
