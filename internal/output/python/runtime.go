package python

import (
	_ "embed"
	"strings"
)

// runtimeText is imports and then definitions, with two blank lines between them.
//
//go:embed runtime.py
var runtimeText string

// needs lists what each definition of runtime.py refers to.
var needs = map[string][]string{
	"rem": {"quot"}, "Array": {"Any"}, "cell": {"Pointer", "Array"}, "Input": {"re", "sys"},
	"run": {"sys", "Callable"}, "run_deep": {"run", "threading"},
}

var imports = [][2]string{
	{"re", "import re"}, {"sys", "import sys"}, {"threading", "import threading"},
	{"Fraction", "from fractions import Fraction"},
	{"Any", "from typing import Any"}, {"Callable", "from typing import Callable"},
}

// reserved are Python's keywords, and the names that the runtime and the generated code rely on.
const reserved = `False None True and as assert async await break class continue def del elif else except
finally for from global if import in is lambda nonlocal not or pass raise return try while with yield
print int ord bool chr len list range enumerate isinstance hasattr type super property classmethod
ArithmeticError AssertionError AttributeError IndexError TypeError RecursionError SystemExit
re sys threading Fraction Any Callable str object quot rem wrap show choose
Array clear Struct Pointer cell Input run run_deep print_state option _`

// runtime is the set of definitions and imports in use.
type runtime map[string]bool

// use notes that name is needed, and returns it.
func (r runtime) use(name string) string {
	r[name] = true
	for _, other := range needs[name] {
		r.use(other)
	}
	return name
}

func (r runtime) sections() []string {
	var lines []string
	for _, entry := range imports {
		if r[entry[0]] {
			lines = append(lines, entry[1])
		}
	}
	sections := []string{strings.Join(lines, "\n")}
	// A checkout on Windows may have changed the line ends.
	text := strings.ReplaceAll(strings.TrimSpace(runtimeText), "\r\n", "\n")
	for _, definition := range strings.Split(text, "\n\n\n")[1:] {
		_, name, _ := strings.Cut(definition[:strings.IndexAny(definition, "(:")], " ")
		if r[name] {
			sections = append(sections, definition)
		}
	}
	return sections
}
