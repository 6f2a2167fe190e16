package pp

import (
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/headers"
)

// linker gathers the library's models that a program needs, each after those that it needs itself.
type linker struct {
	p      *preprocessor
	seen   map[string]bool
	tokens tokenList
}

// link returns the models that a program needs.
func (p *preprocessor) link(program tokenList) tokenList {
	p.includeBuiltin("tenet/models.h")
	p.drainInto(new(tokenList))
	p.linker = linker{p: p, seen: map[string]bool{}}
	l := &p.linker
	for _, name := range usedNames(program, p.Dialect) {
		l.need(headers.FunctionPrefix + strings.TrimPrefix(name, "__builtin_"))
	}
	l.needAll(program)
	return l.tokens
}

func (l *linker) needAll(tokens tokenList) {
	for t := range tokens.all {
		if t.Kind == Ident && headers.IsModelName(t.Text) {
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
	var tokens tokenList
	l.p.drainInto(&tokens)
	l.needAll(tokens)
	l.tokens = append(l.tokens, tokens...)
}

// usedNames lists the names in the user's text, each once. In C it keeps to
// bodies and initialisers, since a preprocessed file declares a whole library.
func usedNames(tokens tokenList, dialect Dialect) []string {
	var names []string
	seen := map[string]bool{}
	depth, initialiser, enumerators := 0, false, false
	sinceEnum := 2 // how many tokens lie between the last "enum" and this one
	for t := range tokens.all {
		switch {
		case t.Builtin:
		case t.Is("{"):
			depth++
			enumerators = depth == 1 && sinceEnum < 2
		case t.Is("}"):
			depth--
		case depth == 0 && (t.Is("=") || t.Is(";")):
			initialiser = t.Is("=")
		case t.Kind == Ident && !seen[t.Text] && (dialect != C || initialiser || depth > 0 && !enumerators):
			seen[t.Text] = true
			names = append(names, t.Text)
		}
		if sinceEnum++; t.Is("enum") {
			sinceEnum = 0
		}
	}
	return names
}
