// Package preset rewrites a core program so that its globals start with values that the user gives.
package preset

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/source"
)

// Globals gives scalar globals the first values that the user asks for, in place of their initialisers.
func Globals(program *core.Program, settings []string) error {
	for _, setting := range settings {
		name, text, _ := strings.Cut(setting, "=")
		place, err := scalarGlobal(program, strings.TrimSpace(name))
		if err != nil {
			return err
		}
		t := core.TypeOf(place)
		value, ok := parseValue(strings.TrimSpace(text), t)
		if !ok {
			return &source.Error{
				Message: fmt.Sprintf("Options.Set %s: expected NAME=VALUE, with a value of type %s", setting, t),
			}
		}
		if program.Init == nil {
			program.Init = &core.Func{Name: "init", Result: core.Void, Body: &core.Nop{}}
			program.Funcs = append(program.Funcs, program.Init)
		}
		// Before the initialisers, for those that read it; after them, for one that writes it in some other way.
		assign := func() core.Cmd {
			again, _ := scalarGlobal(program, core.RootOf(place).Name)
			return &core.Assign{Place: again, Value: &core.Const{Type: t, Value: value}}
		}
		core.Walk(program.Init.Body, func(n core.Node) bool {
			if a, ok := n.(*core.Assign); ok && core.RootOf(a.Place) == core.RootOf(place) && core.TypeOf(a) == t {
				a.Value = &core.Const{Type: t, Value: value}
			} else if d, ok := n.(*core.Declare); ok && d.Var == core.RootOf(place) {
				d.Value = &core.Const{Type: t, Value: value}
			}
			return true
		})
		program.Init.Body = &core.Seq{Cmds: []core.Cmd{assign(), program.Init.Body, assign()}}
	}
	return nil
}

// scalarGlobal returns the place of a global that is a scalar, or a class around one such as an atomic.
func scalarGlobal(program *core.Program, name string) (core.Place, error) {
	var known []string
	for _, v := range program.Globals {
		if v.Hidden {
			continue
		}
		if known = append(known, v.Name); v.Name != name {
			continue
		}
		var place core.Place = &core.Idn{Var: v}
		for t := v.Type; t.Library && len(t.Members) == 1; t = t.Members[0].Type {
			place = &core.Field{Struct: place, Member: t.Members[0]}
		}
		if kind := core.TypeOf(place).Kind; v.Constant || v.ReadOnly || kind > core.KindFloat {
			return nil, &source.Error{
				Message: fmt.Sprintf("Options.Set takes a variable that holds a number, and '%s' is not one", name),
			}
		}
		return place, nil
	}
	return nil, &source.Error{
		Message: fmt.Sprintf("Options.Set: the program has no global '%s'%s", name, source.Suggest(name, known)),
	}
}

func parseValue(text string, t *core.Type) (core.Number, bool) {
	if text == "true" || text == "false" {
		text = core.Truth(text == "true").String()
	}
	exact, ok := new(big.Rat).SetString(text)
	if !ok {
		return core.Number{}, false
	}
	value, _ := arith.Convert(core.Rational, t, core.BigRat(exact))
	return value, t.Kind == core.KindFloat || value.Cmp(core.BigRat(exact)) == 0
}
