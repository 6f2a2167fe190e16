package pp

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c/headers"
)

// input is a file being read.
type input struct {
	*lexer
	conditionals []conditional
	presumedName string // __FILE__
	lineShift    int    // what to add to a line for __LINE__
}

func (p *preprocessor) top() *input { return p.inputs[len(p.inputs)-1] }

func (p *preprocessor) open(file *source.File) {
	l := newLexer(file.Text, core.Pos{File: file.Name, Line: 1, Column: 1}, &p.Options)
	l.builtin = file.Builtin
	l.annotations = l.annotations && !file.Builtin
	if strings.HasPrefix(l.text, "#!") {
		l.at = lineLength(l.text)
	}
	p.inputs = append(p.inputs, &input{lexer: l, presumedName: file.Name})
}

// fromFile returns the next token that is no part of a directive.
func (p *preprocessor) fromFile() Token {
	if n := len(p.unread); n > 0 {
		t := p.unread[n-1]
		p.unread = p.unread[:n-1]
		return t
	}
	for len(p.inputs) > 0 {
		in := p.top()
		t := in.next()
		switch {
		case t.Kind == EOF:
			if n := len(in.conditionals); n > 0 {
				fail(in.conditionals[n-1].at, "this conditional has no #endif")
			}
			if p.inputs = p.inputs[:len(p.inputs)-1]; len(p.inputs) == 0 {
				return t
			}
		case t.first && t.Is("#") && in.annotationEnd == 0:
			if pragma := p.directive(in); pragma != nil {
				return *pragma
			}
		default:
			return t
		}
	}
	return Token{}
}

// header is the operand of #include or __has_include.
type header struct {
	name   string
	quoted bool
	at     core.Pos
}

// headerAt reads a header's name from its own spelling, since that need not be made of tokens.
func (l *lexer) headerAt() (header, bool) {
	l.skipBlanks()
	s := l.rest()
	s = s[:lineLength(s)]
	for _, pair := range []string{"<>", `""`} {
		if name, _, closed := strings.Cut(strings.TrimPrefix(s, pair[:1]), pair[1:]); closed && s[0] == pair[0] {
			h := header{name: name, quoted: pair == `""`, at: l.position()}
			l.at += len(name) + 2
			return h, true
		}
	}
	return header{}, false
}

func headerOf(at core.Pos, tokens []Token) header {
	switch n := len(tokens); {
	case n == 1 && tokens[0].Kind == String:
		return header{name: strings.Trim(tokens[0].Text, `"`), quoted: true, at: at}
	case n > 2 && tokens[0].Is("<") && tokens[n-1].Is(">"):
		return header{name: Spell(tokens[1 : n-1]), at: at}
	}
	fail(at, `expected "FILE" or <FILE>`)
	return header{}
}

// include obeys #include, or #include_next if next is set.
func (p *preprocessor) include(in *input, at core.Pos, next bool) {
	h, ok := in.headerAt()
	if rest := in.restOfLine(); !ok {
		h = headerOf(at, p.expandAll(at, rest))
	}
	if len(p.inputs) > limit.IncludeDepth {
		fail(at, "includes nest deeper than the limit of %d", limit.IncludeDepth)
	}
	path := p.findLocal(h, next)
	switch {
	case path != "":
		p.includeLocal(h.at, path)
	case !p.includeBuiltin(h.name):
		p.missing(h)
	}
}

func (p *preprocessor) missing(h header) {
	if _, ok := headers.Lookup(h.name, true); ok {
		fail(h.at, "<%s> is a C++ header, and this is a C file", h.name)
	}
	hint := source.Suggest(h.name, headers.Names(p.Dialect != C))
	if h.quoted {
		fail(h.at, "cannot find the file \"%s\"%s", h.name, hint)
	}
	fail(h.at,
		"the header <%s> is not supported: it is neither built in nor in a directory given by -I%s", h.name, hint)
}

// findLocal returns the path of the user's file that h names, or "".
func (p *preprocessor) findLocal(h header, next bool) string {
	if len(p.inputs) > 0 && p.top().builtin {
		return ""
	}
	here, dirs := filepath.Dir(h.at.File), p.IncludeDirs
	switch {
	case filepath.IsAbs(h.name):
		dirs = []string{""}
	case next:
		dirs = dirs[1+slices.IndexFunc(dirs, func(dir string) bool { return filepath.Join(dir, h.name) == h.at.File }):]
	case h.quoted:
		dirs = append([]string{here}, dirs...)
	}
	for _, dir := range dirs {
		if path := filepath.Join(dir, h.name); p.exists(path) {
			return path
		}
	}
	return ""
}

func (p *preprocessor) exists(path string) bool {
	if file := p.files.Lookup(path); file != nil {
		return !file.Builtin
	}
	if p.files.NoDisk {
		return false
	}
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func (p *preprocessor) includeLocal(at core.Pos, path string) {
	if p.once[p.identity(path)] {
		return
	}
	const bytesPerToken = 16
	if seen := p.files.Lookup(path); seen != nil {
		p.spend(at, 1+len(seen.Text)/bytesPerToken)
	}
	file, err := p.files.Read(path)
	if err != nil {
		fail(at, "%v", err)
	}
	p.open(file)
}

// identity is the same for all paths to one file.
func (p *preprocessor) identity(path string) string {
	if !p.files.NoDisk {
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			path = resolved
		}
		if absolute, err := filepath.Abs(path); err == nil {
			path = absolute
		}
	}
	return filepath.Clean(path)
}

// includeBuiltin opens a built-in header, and reports whether there is one.
// Each is read once, except that <assert.h> follows NDEBUG every time.
func (p *preprocessor) includeBuiltin(name string) bool {
	if p.once["<"+name+">"] {
		return true
	}
	h, ok := headers.Lookup(name, p.Dialect != C)
	if name = "<" + h.Name + ">"; ok && !p.once[name] {
		p.once[name] = h.Name != "assert.h"
		p.open(p.files.AddBuiltin(name, h.Text))
	}
	return ok
}

func (p *preprocessor) hasInclude(h header, next bool) bool {
	_, builtin := headers.Lookup(h.name, p.Dialect != C)
	return builtin || p.findLocal(h, next) != ""
}
