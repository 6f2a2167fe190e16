package pp

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c/headers"
)

// linker gathers the library's models that a program needs, each after those that it needs itself.
type linker struct {
	p      *preprocessor
	seen   map[string]bool
	tokens []Token
}

// link returns the program's tokens with the models in front.
func (p *preprocessor) link(program []Token) []Token {
	used := usedNames(program, p.Dialect)
	p.used = map[string]bool{}
	for _, name := range used {
		p.used[name] = true
	}
	p.includeBuiltin("tenet/models.h")
	p.drain(nil)
	l := linker{p: p, seen: map[string]bool{}}
	for _, name := range used {
		l.need(headers.FunctionPrefix + strings.TrimPrefix(name, "__builtin_"))
	}
	l.needAll(program)
	return slices.Insert(program, 0, l.tokens...)
}

func (l *linker) needAll(tokens []Token) {
	for i := range tokens {
		if t := &tokens[i]; t.Kind == Ident && headers.IsModelName(t.Text) {
			l.need(t.Text)
		}
	}
}

func (l *linker) need(name string) {
	model, ok := headers.FindModel(name)
	if !ok || l.seen[name] {
		return
	}
	l.seen[name] = true
	file := l.p.files.AddBuiltin("<"+model.File.Name+">", model.File.Text)
	start := core.Pos{File: file.Name, Line: model.Line, Column: 1}
	lexer := newLexer(model.Text, start, &Options{Dialect: l.p.Dialect})
	lexer.builtin = true
	l.p.inputs = append(l.p.inputs, &input{lexer: lexer})
	tokens := l.p.drain(nil)
	l.needAll(tokens)
	l.tokens = append(l.tokens, tokens[:len(tokens)-1]...)
}

// usedNames lists the names in the user's text, each once. In C it keeps to
// bodies and initialisers, since a preprocessed file declares a whole library.
func usedNames(tokens []Token, dialect Dialect) []string {
	var names []string
	seen := map[string]bool{}
	depth, initialiser, enumerators := 0, false, false
	for i := range tokens {
		switch t := &tokens[i]; {
		case t.Builtin:
		case t.Is("{"):
			depth++
			enumerators = depth == 1 && (i > 0 && tokens[i-1].Is("enum") || i > 1 && tokens[i-2].Is("enum"))
		case t.Is("}"):
			depth--
		case depth == 0 && (t.Is("=") || t.Is(";")):
			initialiser = t.Is("=")
		case t.Kind == Ident && !seen[t.Text] && (dialect != C || initialiser || depth > 0 && !enumerators):
			seen[t.Text] = true
			names = append(names, t.Text)
		}
	}
	return names
}

// mentions answers __tenet_mentions(name, …) for one name. By it the library leaves out what
// a program cannot need. A header asks before the program has been read, so it
// hears whether the word is anywhere in the user's files so far. A name that
// ends in an underscore stands for any that starts so.
func (p *preprocessor) mentions(name string) bool {
	if p.used != nil {
		return p.used[name]
	}
	for _, text := range p.Defines {
		if containsWord(text, name) {
			return true
		}
	}
	return slices.ContainsFunc(p.files.All(), func(file *source.File) bool {
		return !file.Builtin && containsWord(file.Text, name)
	})
}

func containsWord(text, word string) bool {
	for from := 0; ; {
		found := strings.Index(text[from:], word)
		if found < 0 {
			return false
		}
		start := from + found
		from = start + len(word)
		if (start == 0 || !isWordByte(text[start-1])) &&
			(strings.HasSuffix(word, "_") || from == len(text) || !isWordByte(text[from])) {
			return true
		}
	}
}
