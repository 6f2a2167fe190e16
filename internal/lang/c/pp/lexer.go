package pp

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

// lexer cuts one text into tokens.
type lexer struct {
	text    string // without its backslash-newline pairs
	splices []int  // the offsets in text where one was removed, those behind mark dropped
	at      int
	mark    int      // an offset no later than at
	pos     core.Pos // of mark

	cplusplus, builtin, annotations bool

	inDirective   bool // the end of the line reads as EOF
	lineStart     bool
	annotationEnd int  // offset of the end of the open annotation, or 0
	nested        bool // between /@ and @/, which hold an annotation in ghost code or in a macro
}

func newLexer(text string, at core.Pos, options *Options) *lexer {
	l := &lexer{pos: at, lineStart: true, cplusplus: options.Dialect != C, annotations: options.Annotations}
	l.text, l.splices = splice(text)
	return l
}

// splice joins continued lines. As in gcc, blanks may follow the backslash.
func splice(text string) (string, []int) {
	var joined []byte
	var splices []int
	copied := 0
	for i := 0; ; {
		found := strings.IndexByte(text[i:], '\\')
		if found < 0 {
			break
		}
		slash := i + found
		i = len(text) - len(strings.TrimLeft(text[slash+1:], " \t"))
		if i < len(text) && text[i] == '\n' {
			joined = append(joined, text[copied:slash]...)
			splices = append(splices, len(joined))
			copied = i + 1
		}
	}
	if splices == nil {
		return text, nil
	}
	return string(joined) + text[copied:], splices
}

// position returns the place of l.at.
func (l *lexer) position() core.Pos {
	if passed := l.text[l.mark:l.at]; len(passed) > 80 && len(l.splices) == 0 { // whole lines at a time
		if last := strings.LastIndexByte(passed, '\n'); last >= 0 {
			l.pos.Line, l.pos.Column = l.pos.Line+strings.Count(passed, "\n"), 1
			l.mark += last + 1
		}
	}
	for ; ; l.mark++ {
		for len(l.splices) > 0 && l.splices[0] == l.mark {
			l.pos.Line, l.pos.Column, l.splices = l.pos.Line+1, 1, l.splices[1:]
		}
		if l.mark == l.at {
			return l.pos
		}
		if c := l.text[l.mark]; c == '\n' {
			l.pos.Line, l.pos.Column = l.pos.Line+1, 1
		} else if utf8.RuneStart(c) {
			l.pos.Column++
		}
	}
}

func (l *lexer) inAnnotation() bool { return l.annotationEnd > 0 || l.nested }

// rest is the text still to read, up to the end of an open annotation.
func (l *lexer) rest() string {
	if l.annotationEnd > 0 {
		return l.text[l.at:l.annotationEnd]
	}
	return l.text[l.at:]
}

func (l *lexer) next() Token {
	before := l.at
	l.skipBlanks()
	t := Token{Pos: l.position(), Space: l.at > before, Builtin: l.builtin, first: l.lineStart}
	s := l.rest()
	switch {
	case s == "" && l.annotationEnd > 0:
		t.Kind, t.Text = AnnotationEnd, "*/"
		if l.annotationEnd, l.nested = 0, false; strings.HasPrefix(l.rest(), "*/") {
			l.at += 2
		}
	case s == "" || s[0] == '\n':
		l.nested = false
	case l.nested && strings.HasPrefix(s, "@/"):
		t.Kind, t.Text, l.nested = AnnotationEnd, "*/", false
		l.at += 2
	case l.annotations && (l.annotationEnd > 0 || l.inDirective) && strings.HasPrefix(s, "/@"):
		t.Kind, t.Text, l.nested = AnnotationBegin, "/@", true
		l.at += 2
	case l.opensAnnotation(s):
		t.Kind, t.Text = AnnotationBegin, s[:3]
		l.annotationEnd = l.at + commentBody(s)
		l.at += 3
	default:
		l.lineStart = false
		var size int
		t.Kind, size = l.measure(s)
		t.Text = s[:size]
		l.at += size
		l.respell(&t)
	}
	return t
}

func (l *lexer) skipBlanks() {
	for s := l.rest(); s != ""; s = l.rest() {
		switch c := s[0]; {
		case l.nested && strings.HasPrefix(s, "@/"):
			return
		case c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\r' || c == '@' && l.inAnnotation():
			l.at++
		case c == '\n' && !l.inDirective:
			l.at++
			l.lineStart = l.annotationEnd == 0
		case c == '/' && commentBody(s) > 0 && !l.opensAnnotation(s):
			if l.at += commentBody(s); s[1] == '*' {
				l.at += 2
			}
		case c >= utf8.RuneSelf:
			r, size := utf8.DecodeRuneInString(s)
			if !source.IsBlank(r) {
				return
			}
			l.at += size
		default:
			return
		}
	}
}

// commentBody returns the length, without its closer, of the comment that starts s, or 0.
func commentBody(s string) int {
	switch {
	case strings.HasPrefix(s, "//"):
		return lineLength(s)
	case strings.HasPrefix(s, "/*"):
		if end := strings.Index(s[2:], "*/"); end >= 0 {
			return end + 2
		}
	}
	return 0
}

func lineLength(s string) int {
	if end := strings.IndexByte(s, '\n'); end >= 0 {
		return end
	}
	return len(s)
}

// opensAnnotation leaves Doxygen's group marks, @{ and @}, as comments.
func (l *lexer) opensAnnotation(s string) bool {
	return l.annotations && !l.inDirective && l.annotationEnd == 0 &&
		len(s) > 3 && s[2] == '@' && s[3] != '{' && s[3] != '}' && commentBody(s) > 0
}

// measure returns the kind and length of the token that starts s.
func (l *lexer) measure(s string) (Kind, int) {
	c := s[0]
	switch {
	case isDigit(c) || c == '.' && len(s) > 1 && isDigit(s[1]):
		return Number, l.numberLength(s)
	case c == '"' || c == '\'':
		return quoted(s, 0)
	case strings.HasPrefix(s, "/*"):
		return stray, len(s)
	case c == '\\' && l.inAnnotation() && wordLength(s[1:]) > 0:
		return Ident, 1 + wordLength(s[1:])
	}
	if n := wordLength(s); n > 0 {
		return l.wordOrLiteral(s, n)
	}
	if n := l.operatorLength(s); n > 0 {
		return Punct, n
	}
	_, size := utf8.DecodeRuneInString(s)
	return stray, size
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWordByte(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || isDigit(c) || c == '_' || c == '$'
}

func wordLength(s string) int {
	n := 0
	for n < len(s) {
		if isWordByte(s[n]) {
			n++
			continue
		}
		if s[n] < utf8.RuneSelf {
			break
		}
		r, size := utf8.DecodeRuneInString(s[n:])
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) {
			break
		}
		n += size
	}
	return n
}

func (l *lexer) numberLength(s string) int {
	n := 1
	for ; n < len(s); n++ {
		switch c := s[n]; {
		case isWordByte(c):
		case c == '.' && (!l.inAnnotation() || !strings.HasPrefix(s[n:], "..")):
		case (c == '+' || c == '-') && (s[n-1]|0x20 == 'e' || s[n-1]|0x20 == 'p'):
		case c == '\'' && n+1 < len(s) && isWordByte(s[n+1]):
		default:
			return n
		}
	}
	return n
}

// wordOrLiteral tells a name of n bytes from the prefix of a literal.
func (l *lexer) wordOrLiteral(s string, n int) (Kind, int) {
	if n < len(s) && (s[n] == '"' || s[n] == '\'') {
		switch s[:n] {
		case "L", "u", "U", "u8":
			return quoted(s, n)
		case "R", "LR", "uR", "UR", "u8R":
			if s[n] == '"' {
				return rawString(s, n)
			}
		}
	}
	return Ident, n
}

// quoted measures a literal whose quote is at s[open].
func quoted(s string, open int) (Kind, int) {
	for i := open + 1; i < len(s) && s[i] != '\n'; i++ {
		switch {
		case s[i] == '\\':
			i++
		case s[i] == s[open] && s[i] == '"':
			return String, i + 1
		case s[i] == s[open]:
			return Char, i + 1
		}
	}
	return stray, lineLength(s)
}

func rawString(s string, open int) (Kind, int) {
	const longestFence = 16
	body := s[open+1:]
	paren := strings.IndexByte(body[:min(len(body), longestFence+1)], '(')
	if paren < 0 {
		return stray, lineLength(s)
	}
	closer := ")" + body[:paren] + `"`
	end := strings.Index(body[paren:], closer)
	if end < 0 {
		return stray, len(s)
	}
	return String, open + 1 + paren + end + len(closer)
}

func (l *lexer) operatorLength(s string) int {
	if strings.IndexByte("()[]{},;?~", s[0]) >= 0 {
		return 1
	}
	for n := min(4, len(s)); n > 1; n-- {
		if l.isOperator(s[:n], s[n:]) {
			return n
		}
	}
	if strings.IndexByte("+-*/%<>=!&|^.:#", s[0]) >= 0 {
		return 1
	}
	return 0
}

func (l *lexer) isOperator(op, after string) bool {
	switch op {
	case "<<=", ">>=", "...", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||",
		"+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "##", "<%", "%>", ":>", "%:", "%:%:":
		return true
	case "<:": // but not in vector<::T>
		return !l.cplusplus || !strings.HasPrefix(after, ":")
	case "::", "->*", ".*":
		return l.cplusplus
	case "==>", "<==>", "^^", "..":
		return l.inAnnotation()
	}
	return false
}

// respell gives a token its usual spelling.
func (l *lexer) respell(t *Token) {
	switch {
	case t.Kind == Number:
		t.Text = strings.ReplaceAll(t.Text, "'", "")
	case t.Kind == Ident && l.inAnnotation() && t.Text == "assert":
		t.painted = true // ACSL's keyword, not C's macro
	case t.Kind == Ident && l.cplusplus:
		if op := operatorWord(t.Text); op != "" {
			t.Kind, t.Text = Punct, op
		}
	case t.Kind == Punct && len(t.Text) > 1:
		if op := digraph(t.Text); op != "" {
			t.Text = op
		}
	case t.Kind == stray && l.inAnnotation():
		if op, ok := logicSymbols[t.Text]; ok {
			t.Kind, t.Text = op.Kind, op.Text
		}
	}
}

var logicSymbols = map[string]Token{
	"∀": {Kind: Ident, Text: `\forall`}, "∃": {Kind: Ident, Text: `\exists`},
	"≤": {Kind: Punct, Text: "<="}, "≥": {Kind: Punct, Text: ">="}, "≡": {Kind: Punct, Text: "=="},
	"≢": {Kind: Punct, Text: "!="},
	"∧": {Kind: Punct, Text: "&&"}, "∨": {Kind: Punct, Text: "||"}, "¬": {Kind: Punct, Text: "!"},
	"⇒": {Kind: Punct, Text: "==>"}, "⇔": {Kind: Punct, Text: "<==>"},
}

func operatorWord(word string) string {
	switch word {
	case "and":
		return "&&"
	case "or":
		return "||"
	case "not":
		return "!"
	case "xor":
		return "^"
	case "bitand":
		return "&"
	case "bitor":
		return "|"
	case "compl":
		return "~"
	case "not_eq":
		return "!="
	case "and_eq":
		return "&="
	case "or_eq":
		return "|="
	case "xor_eq":
		return "^="
	}
	return ""
}

func digraph(op string) string {
	switch op {
	case "<:":
		return "["
	case ":>":
		return "]"
	case "<%":
		return "{"
	case "%>":
		return "}"
	case "%:":
		return "#"
	case "%:%:":
		return "##"
	}
	return ""
}

// strayError explains a stray token.
func strayError(t *Token) *source.Error {
	switch {
	case strings.HasPrefix(t.Text, "/*"):
		return source.Errorf(t.Pos, "this comment never ends")
	case strings.ContainsAny(t.Text, `"'`):
		return source.Errorf(t.Pos, "missing closing %c", t.Text[strings.IndexAny(t.Text, `"'`)])
	}
	r, _ := utf8.DecodeRuneInString(t.Text)
	return source.Errorf(t.Pos, "%s", source.Stray(r))
}
