// Package policy adds a monitor over calls to a program, so that every engine can check it.
//
// A policy is C inside a few headings. With each heading replaced by the start
// of a function, in the same columns, the C front end compiles it and reports
// its errors in place. Each watched function then gets a wrapper that runs the
// rules atomically around it.
package policy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// Policy is a policy file whose headings have been read.
type Policy struct {
	file  *source.File
	rules []*rule
}

// rule is one heading and its block.
type rule struct {
	when     string // state, before, after or at
	function string
	heading  []pp.Token
	block    []pp.Token // with its braces
	hook     *core.Func
}

// Parse reads the headings. The error is a *source.Error.
func Parse(file *source.File) (*Policy, error) {
	tokens, err := pp.Scan(file.Text, core.Pos{File: file.Name, Line: 1, Column: 1}, pp.Options{})
	p := &Policy{file: file}
	for err == nil && tokens[0].Kind != pp.EOF {
		var r *rule
		if r, err = parseRule(tokens); err == nil {
			p.rules, tokens = append(p.rules, r), tokens[len(r.heading)+len(r.block):]
		}
	}
	return p, err
}

// rule = ("state" | "before" name | "after" name | "at" "exit") block
func parseRule(tokens []pp.Token) (*rule, error) {
	r := &rule{when: tokens[0].Text}
	open := 2
	switch first, second := tokens[0], tokens[1]; {
	case first.Is("state"):
		open = 1
	case first.Is("at") && second.Is("exit"):
	case first.Is("before") || first.Is("after"):
		if second.Kind != pp.Ident {
			return nil, source.Errorf(second.Pos, "expected the name of a function after '%s'", first.Text)
		}
		for r.function = second.Text; tokens[open].Is(":") && tokens[open+1].Is(":") && tokens[open+2].Kind == pp.Ident; open += 3 {
			r.function += "::" + tokens[open+2].Text
		}
	default:
		hint := source.Suggest(first.Text, []string{"state", "before", "after"})
		return nil, source.Errorf(
			first.Pos,
			"expected 'state', 'before', 'after' or 'at exit', found '%s'%s",
			first.Text,
			hint,
		)
	}
	if !tokens[open].Is("{") {
		return nil, source.Errorf(tokens[open].Pos, "expected '{'")
	}
	depth := 0
	for i, t := range tokens[open:] {
		if t.Is("{") {
			depth++
		} else if t.Is("}") {
			depth--
		}
		if depth == 0 {
			r.heading, r.block = tokens[:open], tokens[open:open+i+1]
			return r, nil
		}
	}
	return nil, source.Errorf(tokens[open].Pos, "this '{' is never closed")
}

// Watched returns the names of the functions that have rules.
func (p *Policy) Watched() map[string]bool {
	names := map[string]bool{}
	for _, r := range p.rules {
		if r.function != "" {
			names[r.function] = true
		}
	}
	return names
}

// Weave changes program, which was loaded under options, so that it obeys the policy. The error is a *source.Error.
func (p *Policy) Weave(program *core.Program, options c.Options) error {
	w := &weaver{program: program, originals: slices.Clone(program.Funcs)}
	monitor, err := p.compile(w, options)
	if err != nil {
		return err
	}
	if !reportsErrors(monitor) {
		w.caveat(core.Pos{File: p.file.Name, Line: 1, Column: 1}, "no rule of the policy can report an error")
	}
	w.adopt(monitor)
	for _, f := range w.originals {
		if err := w.wrap(f, p.rules); err != nil {
			return err
		}
	}
	w.hookExits(p.rules)
	return nil
}

func reportsErrors(monitor *core.Program) (found bool) {
	for _, f := range monitor.Funcs {
		core.Walk(f.Body, func(n core.Node) bool {
			a, ok := n.(*core.Assert)
			found = found || ok && a.Fault == core.FaultPolicy
			return !found
		})
	}
	return found
}

func (p *Policy) compile(w *weaver, options c.Options) (*core.Program, error) {
	own := c.Options{Unbounded: options.Unbounded}
	own.ILP32, own.Budget = options.ILP32, options.Budget
	own.Defines = append(
		slices.Clone(options.Defines),
		`error(message)=__tenet_assert(0, "policy", message)`,
		"NULL=((void *)0)",
		"bool=_Bool",
		"true=1",
		"false=0",
		"FILE=void",
		"size_t=__SIZE_TYPE__",
		"pthread_t=__tenet_thread",
	)
	var text layout
	for i, r := range p.rules {
		switch f := w.named(r.function); {
		case r.when == "state":
			text.put(r.block[1 : len(r.block)-1]...)
		case r.when == "at" || f != nil:
			heading := r.heading[0]
			heading.Text = fmt.Sprintf("$h%d", i)
			own.Defines = append(own.Defines, fmt.Sprintf("%s=void $rule%d(%s)", heading.Text, i, parameters(r, f)))
			text.put(append([]pp.Token{heading}, r.block...)...)
		default:
			w.caveat(r.heading[1].Pos, r.idle())
			w.note(
				r.heading[1].Pos,
				"the program has no function '"+r.function+"', so this rule never runs"+source.Suggest(
					r.function,
					w.names(),
				),
			)
		}
	}
	files := &source.Files{NoDisk: true}
	file, err := files.Add(p.file.Name, []byte(text.String()))
	if err != nil {
		return nil, err
	}
	unit, err := c.Load(files, file, own)
	if err != nil {
		return nil, err
	}
	for _, f := range unit.Program.Funcs {
		var i int
		if _, err := fmt.Sscanf(f.Name, "$rule%d", &i); err == nil && i < len(p.rules) {
			p.rules[i].hook, f.Name = f, pp.Spell(p.rules[i].heading)
		}
	}
	return unit.Program, nil
}

// layout writes tokens at their own lines and columns.
type layout struct {
	strings.Builder
	line, column int // from 0
}

func (l *layout) put(tokens ...pp.Token) {
	for _, t := range tokens {
		for ; l.line < t.Line-1; l.line, l.column = l.line+1, 0 {
			l.WriteByte('\n')
		}
		for ; l.column < t.Column-1; l.column++ {
			l.WriteByte(' ')
		}
		l.WriteString(t.Text)
		l.column += len([]rune(t.Text))
	}
}

// parameters declares $1, $2 and so on, and $return.
func parameters(r *rule, f *core.Func) string {
	if r.when == "at" {
		return "void"
	}
	var list []string
	for i, param := range f.Params {
		list = append(list, fmt.Sprintf("%s $%d", spelling(param.Type), i+1))
	}
	if r.when == "after" && f.Result != core.Void {
		list = append(list, spelling(f.Result)+" $return")
	}
	return strings.Join(list, ", ")
}

func spelling(t *core.Type) string {
	switch t.Kind {
	case core.KindBool:
		return "_Bool"
	case core.KindPointer:
		return "void *"
	case core.KindThread:
		return "__tenet_thread"
	case core.KindFloat:
		return map[int64]string{4: "float", 8: "double"}[t.Size]
	}
	name := map[int64]string{1: "char", 2: "short", 4: "int", 8: "long long"}[t.Size]
	if t.Signed {
		return name
	}
	return "unsigned " + name
}
