package report

import (
	"regexp"
	"strings"

	"github.com/tenet/tenet/internal/contract/result"
)

// nondetCalls finds, in a program's text, the calls from which a run took its inputs.
// A run names such a call by where it starts or, if a macro makes it, by where the macro is used.
type nondetCalls struct {
	lines  map[string][]string // by file
	macros map[string][]string // the words in the bodies of each
}

var (
	word       = regexp.MustCompile(`\w+`)
	firstWord  = regexp.MustCompile(`^\w+`)
	emptyCall  = regexp.MustCompile(`^\w+\s*\(\s*\)`)
	definition = regexp.MustCompile(`(?m)^[ \t]*#[ \t]*define[ \t]+(\w+)((?:.*\\\n)*.*)`)
)

func newNondetCalls(sources []result.Source) nondetCalls {
	calls := nondetCalls{lines: map[string][]string{}, macros: map[string][]string{}}
	for _, s := range sources {
		calls.lines[s.File] = strings.Split(s.Text, "\n")
		for _, parts := range definition.FindAllStringSubmatch(s.Text, -1) {
			calls.macros[parts[1]] = append(calls.macros[parts[1]], word.FindAllString(parts[2], -1)...)
		}
	}
	return calls
}

// returnOf returns where the function_return waypoint of an input stands: at the call's closing bracket.
// A call in a macro has no bracket of its own in the text, so it gets a line and no column.
// An input that no such call gave, as one from scanf, is not found.
func (calls nondetCalls) returnOf(input result.Location) (at result.Location, found bool) {
	text := calls.textFrom(input)
	name := firstWord.FindString(text)
	if !calls.yieldsInput(name, map[string]bool{}) {
		return at, false
	}
	at = input
	call := emptyCall.FindString(text)
	if call == "" || calls.macros[name] != nil {
		at.Column = 0
		return at, true
	}
	for _, r := range strings.TrimSuffix(call, ")") {
		if at.Column++; r == '\n' {
			at.Line, at.Column = at.Line+1, 1
		}
	}
	return at, true
}

// textFrom returns the few lines that start at a position.
func (calls nondetCalls) textFrom(at result.Location) string {
	const enough = 4
	lines := calls.lines[at.File]
	if at.Line < 1 || at.Line > len(lines) {
		return ""
	}
	text := []rune(strings.Join(lines[at.Line-1:min(at.Line+enough, len(lines))], "\n"))
	return string(text[min(max(at.Column-1, 0), len(text)):])
}

// yieldsInput reports whether name is a function that gives an input, or a macro that leads to one.
// A macro may paste the function's name together, so a part of the name counts.
func (calls nondetCalls) yieldsInput(name string, seen map[string]bool) bool {
	if strings.Contains(name, "nondet") || name == "unknown" {
		return true
	}
	if seen[name] {
		return false
	}
	seen[name] = true
	for _, inner := range calls.macros[name] {
		if calls.yieldsInput(inner, seen) {
			return true
		}
	}
	return false
}
