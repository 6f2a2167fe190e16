// Package python compiles sequential core programs to readable Python 3.
//
// Numbers are Python's integers and fractions. An array is a list, and a variable
// whose address is taken is a list of one that a Pointer refers to. An expression
// with effects becomes statements before the one that uses its value. The output
// holds only those parts of runtime.py that it needs. What would not stay
// readable, such as threads, goto or machine arithmetic, is refused by name.
package python

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

// Options adjust the Python program.
type Options struct {
	// FinalState makes a program that has no print command print its globals at the end.
	FinalState bool
}

// Compile returns Python that prints what a plain run of program prints, and exits as it does.
// The error is a *source.Error that names what cannot be compiled.
func Compile(program *core.Program, options Options) (text string, err error) {
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case *source.Error:
			err = failure
		default:
			panic(failure)
		}
	}()
	m := newModule(program)
	constants, setup := m.splitInit()
	var sections, start []string
	for _, f := range m.funcs {
		if f != program.Init {
			sections = append(sections, m.function(f, f.Body))
		} else if len(setup) > 0 {
			sections = append(sections, m.function(f, &core.Seq{Cmds: setup}))
			start = append(start, m.funcNames[f])
		}
	}
	if program.Main != nil {
		start = append(start, m.funcNames[program.Main])
		if options.FinalState && !m.prints {
			sections, start = append(sections, m.finalState()), append(start, "print_state")
		}
		sections = append(sections, m.footer(start))
	}
	sections = slices.Insert(sections, 0, m.globals(constants))
	sections = slices.DeleteFunc(append(m.runtime.sections(), sections...), func(s string) bool { return s == "" })
	return strings.Join(sections, "\n\n\n") + "\n", nil
}

func refuse(n core.Node, what string) {
	panic(source.Errorf(n.At(), "%s cannot be compiled to Python", what))
}

// splitInit takes the constants with which Init starts as first values, and returns the rest of it.
func (m *module) splitInit() (constants map[*core.Var]core.Expr, rest []core.Cmd) {
	constants = map[*core.Var]core.Expr{}
	if m.program.Init == nil {
		return constants, nil
	}
	for rest = flatten(m.program.Init.Body, nil); len(rest) > 0; rest = rest[1:] {
		v, x := assigned(rest[0])
		if _, isConstant := x.(*core.Const); !isConstant {
			break
		}
		constants[v] = x
	}
	return constants, rest
}

func flatten(c core.Cmd, list []core.Cmd) []core.Cmd {
	switch c := c.(type) {
	case *core.Nop:
		return list
	case *core.Seq:
		for _, inner := range c.Cmds {
			list = flatten(inner, list)
		}
		return list
	}
	return append(list, c)
}

// assigned returns the variable that c sets and its value, or nil twice.
func assigned(c core.Cmd) (*core.Var, core.Expr) {
	switch c := c.(type) {
	case *core.Declare:
		return c.Var, c.Value
	case *core.Assign:
		if idn, ok := c.Place.(*core.Idn); ok {
			return idn.Var, c.Value
		}
	}
	return nil, nil
}

func (m *module) globals(constants map[*core.Var]core.Expr) string {
	var lines []string
	for _, v := range m.vars {
		first := m.zero(v, v.Type)
		switch {
		case constants[v] != nil:
			first = m.constant(constants[v].(*core.Const)).text
		case v.Data != nil:
			first = m.data(v)
		}
		lines = append(lines, m.names[v]+" = "+m.stored(v, first))
	}
	return strings.Join(lines, "\n")
}

func (m *module) finalState() string {
	lines := []string{"def print_state():"}
	for _, v := range m.vars {
		if !v.Hidden {
			shown := m.variable(v)
			if v.Type == core.Bool {
				shown = m.runtime.use("show") + "(" + shown + ")"
			}
			lines = append(lines, "    print("+quote(v.Name+" =")+", "+shown+")")
		}
	}
	if len(lines) == 1 {
		lines = append(lines, "    pass")
	}
	return strings.Join(lines, "\n")
}

func (m *module) footer(start []string) string {
	runner := "run"
	if m.recursive() {
		runner = "run_deep"
	}
	return "if __name__ == \"__main__\":\n    sys.exit(" + m.runtime.use(
		runner,
	) + "(" + strings.Join(
		start,
		", ",
	) + "))"
}
