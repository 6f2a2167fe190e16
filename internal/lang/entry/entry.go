// Package entry gives a program the inputs that come from outside it: the arguments of a function that is checked for
// every caller, the command line, and the pointers that functions with no body return. It rewrites core into core, so
// it serves every reader of C and C++, and the engines and the reference machine need to know nothing of it.
//
// A number is simply arbitrary. A pointer is null, or leads to a new object whose contents are arbitrary in turn. That
// could go on for ever, as along a list, so the objects are made as they are first used, as in the lazy initialisation
// of symbolic execution: a pointer in a new object starts as a mark, and each read that may meet a mark
// first replaces it.
//
// Pointers in the core have no types. So a points-to analysis (pointers.go) finds those reads, and how the program
// uses what each of them yields. That gives the object's layout (layout.go) and the code that makes it (make.go).
//
// No two input pointers lead to one object, so inputs are trees. The program's Caveats say so.
package entry

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

// Supply gives a valid program its inputs. If name is not empty, the program then starts in that function.
func Supply(program *core.Program, name string) error {
	var start *core.Func
	if name != "" {
		var err error
		if start, err = find(program, name); err != nil {
			return err
		}
	}
	b := &builder{program: program, makers: map[*site]*core.Func{}}
	if start == nil || start.Name == "main" && program.Main != nil {
		start = nil
		b.commandLine()
	}
	if start == nil && !drawsPointers(program) {
		return nil
	}
	b.pointers = analyse(program, start)
	b.rewrite()
	if start != nil {
		program.Main = b.caller(start)
		b.caveat(start.Pos, "the globals have their first values when "+start.Name+" is called")
	}
	return program.Validate()
}

// find returns the user's function of a name, which in C++ may lack its qualifiers.
func find(program *core.Program, name string) (*core.Func, error) {
	var exact, qualified []*core.Func
	var known []string
	for _, f := range program.Funcs {
		if f.Library || f.Bodiless || f == program.Init {
			continue
		}
		if known = append(known, f.Name); f.Name == name {
			exact = append(exact, f)
		} else if strings.HasSuffix(f.Name, "::"+name) {
			qualified = append(qualified, f)
		}
	}
	if exact == nil {
		exact = qualified
	}
	switch len(exact) {
	case 0:
		message := fmt.Sprintf("the program defines no function '%s'%s", name, source.Suggest(name, known))
		return nil, &source.Error{Message: "Options.Entry: " + message}
	case 1:
		return exact[0], nil
	}
	const ambiguous = "Options.Entry: '%s' names this function and the one on line %d; write a function that calls one of them"
	at := exact[1].Pos
	message := fmt.Sprintf(ambiguous, name, exact[0].Line)
	return nil, &source.Error{File: at.File, Line: at.Line, Column: at.Column, Message: message}
}

func drawsPointers(program *core.Program) (found bool) {
	for _, f := range program.Funcs {
		core.Walk(f.Body, func(n core.Node) bool {
			drawn, ok := n.(*core.Arbitrary)
			found = found || ok && drawn.Type == program.Pointer
			return !found
		})
	}
	return found
}

// builder adds the code that makes inputs.
type builder struct {
	program  *core.Program
	pointers *analysis
	makers   map[*site]*core.Func
	unmade   *core.Var // whose address marks a pointer that has no value yet
}

func (b *builder) caveat(at core.Pos, text string) {
	if !slices.ContainsFunc(b.program.Caveats, func(n core.Note) bool { return n.Text == text }) {
		b.program.Caveats = append(b.program.Caveats, core.Note{Pos: at, Text: text})
	}
}

// caller returns a function that calls f with arbitrary arguments.
func (b *builder) caller(f *core.Func) *core.Func {
	c := b.code(f.Pos)
	call, body := &core.Call{Pos: f.Pos, Func: f, Type: f.Result, Lenient: true}, &core.Block{Pos: f.Pos}
	var cmds []core.Cmd
	for _, param := range f.Params {
		v := &core.Var{Pos: param.Pos, Name: param.Name, Type: param.Type, Hidden: param.Hidden, Points: param.Points}
		if v.Pos == (core.Pos{}) {
			v.Pos = f.Pos
		}
		body.Vars, call.Args = append(body.Vars, v), append(call.Args, c.load(v))
		at := b.code(v.Pos)
		cmds = append(
			cmds,
			&core.Declare{Pos: v.Pos, Var: v, Value: at.draw(v.Type, b.pointers.inputs[origin{node: param}])},
		)
		if v.Type == b.program.Pointer { // what the caller can still reach is no leak
			cmds = append(cmds, c.keep(c.load(v)))
		}
	}
	if f.Result == b.program.Pointer {
		cmds = append(cmds, c.keep(call))
	} else {
		cmds = append(cmds, call)
	}
	body.Body = c.seq(cmds...)
	return c.function(f.Name, nil, core.Void, body)
}

// keep stores a pointer in a global of its own.
func (c code) keep(pointer core.Expr) core.Cmd {
	v := &core.Var{Pos: c.at, Name: "kept", Type: c.program.Pointer, Storage: core.Global, Hidden: true}
	c.program.Globals = append(c.program.Globals, v)
	return c.assign(c.place(v), pointer)
}
