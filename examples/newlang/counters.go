// Package newlang shows how to give tenet a language of your own, using only the
// public packages. docs/adding-a-language.md walks through it.
//
// The language is of counters. Each line is one command:
//
//	inc x      add one to x
//	dec x      take one from x, which must be positive
//	show x     print x
//	maybe C    do the command C, or not
//	drain x C  while x is positive, take one from it and do C
package newlang

import (
	"fmt"
	"strings"

	"github.com/tenet/tenet/core"
)

// Lower turns a text into a core program.
func Lower(file, text string) (*core.Program, error) {
	l := &lowerer{counters: map[string]*core.Var{}, program: &core.Program{Pointer: core.Pointer64}}
	body := &core.Seq{}
	for i, line := range strings.Split(text, "\n") {
		if words := strings.Fields(line); len(words) > 0 {
			l.pos = core.Pos{File: file, Line: i + 1, Column: 1}
			c, err := l.command(words)
			if err != nil {
				return nil, err
			}
			body.Cmds = append(body.Cmds, c)
		}
	}
	l.program.Main = &core.Func{Name: "main", Result: core.Void, Body: body}
	l.program.Funcs = []*core.Func{l.program.Main}
	return l.program, nil
}

type lowerer struct {
	program  *core.Program
	counters map[string]*core.Var
	pos      core.Pos // of the line; every node gets it, so that reports point there
}

func (l *lowerer) command(words []string) (core.Cmd, error) {
	switch verb := words[0]; {
	case verb == "inc" && len(words) == 2:
		return l.change(words[1], core.Add), nil
	case verb == "dec" && len(words) == 2:
		check := &core.Assert{
			Pos:     l.pos,
			Cond:    l.positive(words[1]),
			Fault:   core.FaultAssert,
			Message: words[1] + " is already zero",
		}
		return &core.Seq{Pos: l.pos, Cmds: []core.Cmd{check, l.change(words[1], core.Sub)}}, nil
	case verb == "show" && len(words) == 2:
		return &core.Print{Pos: l.pos, Items: []core.Item{{Value: l.value(words[1])}, {Text: "\n"}}}, nil
	case verb == "maybe" && len(words) > 1:
		c, err := l.command(words[1:])
		return &core.Choice{Pos: l.pos, Options: []core.Cmd{c, &core.Nop{Pos: l.pos}}}, err
	case verb == "drain" && len(words) > 2:
		c, err := l.command(words[2:])
		body := &core.Seq{Pos: l.pos, Cmds: []core.Cmd{l.change(words[1], core.Sub), c}}
		return &core.Loop{Pos: l.pos, Cond: l.positive(words[1]), Body: body}, err
	}
	return nil, fmt.Errorf("%s: %q is no command", l.pos.Where(), strings.Join(words, " "))
}

// place makes a new node each time, because a node may stand in one place only. The variable is shared.
func (l *lowerer) place(name string) core.Place {
	if l.counters[name] == nil {
		l.counters[name] = &core.Var{Pos: l.pos, Name: name, Type: core.Integer, Storage: core.Global}
		l.program.Globals = append(l.program.Globals, l.counters[name])
	}
	return &core.Idn{Pos: l.pos, Var: l.counters[name]}
}

func (l *lowerer) value(name string) core.Expr { return &core.Load{Pos: l.pos, Place: l.place(name)} }

func (l *lowerer) number(n int64) core.Expr {
	return &core.Const{Pos: l.pos, Type: core.Integer, Value: core.Int(n)}
}

func (l *lowerer) positive(name string) core.Expr {
	return &core.Binary{Pos: l.pos, Op: core.Gt, X: l.value(name), Y: l.number(0)}
}

func (l *lowerer) change(name string, op core.Op) core.Cmd {
	return &core.Assign{
		Pos:   l.pos,
		Place: l.place(name),
		Value: &core.Binary{Pos: l.pos, Op: op, X: l.value(name), Y: l.number(1)},
	}
}
