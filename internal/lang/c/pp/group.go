package pp

import "strconv"

// Nine tenths of the C++ headers are the bodies of classes and functions, and a program uses few of them.
// So the body of one that stands directly in a namespace is not even cut into tokens. It comes as "{", one
// token of kind Group and "}", and the parser asks Unit.Open for the rest when it gets there.
// Directives in a body are obeyed only then, so a macro that it defines is for its own use.

// group is a body that has been passed over.
type group struct {
	text    lexer // at its start, and ending with its closing brace
	version int   // of the library's macros there
}

// outline follows the braces of the built-in headers, to tell which of them open a body.
type outline struct {
	namespaces int // that are open
	depth      int // of other braces
	previous   string

	isNamespace, isClass, hasColon bool // about the present declaration
}

// opensBody takes the next token, and reports whether it opens the body of a class or a function in a namespace.
// A constructor with initialisers does not count, since its body starts with them.
func (o *outline) opensBody(t *Token) (opens bool) {
	switch t.Text {
	case "{":
		if o.isNamespace {
			o.namespaces++
		} else {
			isBody := o.isClass && o.previous != "=" || o.previous == ")" && !o.hasColon
			opens = isBody && o.depth == 0 && o.namespaces > 0
			o.depth++
		}
		o.isNamespace = false
	case "}":
		if o.depth == 0 {
			o.namespaces = max(o.namespaces-1, 0)
		}
		o.depth, o.isClass = max(o.depth-1, 0), false
	case ";":
		o.isNamespace, o.isClass, o.hasColon = false, false, false
	case ":":
		o.hasColon = true
	case "namespace":
		o.isNamespace = true
	case "struct", "class", "union":
		o.isClass = o.isClass || o.previous != "<" && o.previous != "," && o.previous != "enum"
	}
	o.previous = t.Text
	return opens
}

// passOver returns the token that stands for the body whose opening brace has just been read, if it can be put off.
func (p *preprocessor) passOver() (Token, bool) {
	if len(p.expansions) > 0 || len(p.unread) > 0 { // the brace came from a macro
		return Token{}, false
	}
	l := p.top().lexer
	length := bodyLength(l.rest())
	if length < 0 {
		return Token{}, false
	}
	t := Token{Kind: Group, Text: strconv.Itoa(len(p.groups)), Pos: l.position(), Builtin: true}
	body := group{text: *l, version: p.version}
	l.at += length
	body.text.text = l.text[:l.at+1]
	p.groups = append(p.groups, body)
	return t, true
}

// bodyLength returns the offset of the brace that closes a body.
// It returns -1 if there is none.
func bodyLength(s string) int {
	depth := 0
	for i := 0; i < len(s); i++ {
		switch s[i] {
		case '{':
			depth++
		case '}':
			if depth--; depth < 0 {
				return i
			}
		case '/':
			i += max(commentBody(s[i:])-1, 0)
		case '"', '\'':
			kind, length := quoted(s[i:], 0)
			if kind == stray {
				return -1
			}
			i += length - 1

		}
	}
	return -1
}

// Open returns the tokens of a body that a Group stands for, with their braces, and those of the
// models that it is the first to need. Each list ends with an EOF.
func (u *Unit) Open(t *Token) (body, models []Token, err error) {
	defer catch(&err)
	p := u.p
	number, _ := strconv.Atoi(t.Text)
	g := p.groups[number]
	p.restart(&g.text)
	tokens := tokenList{{{Kind: Punct, Text: "{", Pos: t.Pos, Builtin: true}}}
	p.unseen = versions{g.version + 1, p.version + 1}
	end := []Token{p.drainInto(&tokens)}
	p.unseen = versions{}
	p.linker.tokens = nil
	p.linker.needAll(tokens)
	return join(append(tokens, end)), join(append(p.linker.tokens, end)), nil
}
