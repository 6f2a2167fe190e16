package smc_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

// leaked matches the machine's and the library's own words for memory.
var leaked = regexp.MustCompile(`heap#|a temporary|__\w|_M_`)

// told returns what a violation's trace and message say about each line.
func told(r *tenet.CheckResult) map[int][]string {
	byLine := map[int][]string{}
	for _, s := range r.Trace {
		var changes []string
		for _, c := range s.Changes {
			changes = append(changes, c.Name+" = "+c.Value)
		}
		byLine[s.Line] = append(byLine[s.Line], strings.Join(changes, ", ")+"; "+s.Note)
	}
	byLine[r.Violation.Line] = append(byLine[r.Violation.Line], r.Violation.Message)
	for _, a := range r.Violation.Accesses {
		byLine[a.Line] = append(byLine[a.Line], r.Violation.Message)
	}
	return byLine
}

// Each program in testdata goes wrong. Where a line has the comment "shows: text", the report must say that of it.
func TestTracesSpeakOfTheSource(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.c*")
	for _, path := range paths {
		for _, reader := range []string{"builtin", "clang"} {
			t.Run(filepath.Base(path)+"/"+reader, func(t *testing.T) {
				text, _ := os.ReadFile(path)
				program, err := tenet.Load(path, tenet.Options{FrontEnd: reader})
				if err != nil {
					t.Fatal(err)
				}
				r, err := program.Check(t.Context(), tenet.CheckOptions{Engine: "explicit", Workers: 1})
				if err != nil || r.Verdict != tenet.Violated {
					t.Fatalf("%+v, %v", r, err)
				}
				byLine := told(r)
				for i, line := range strings.Split(string(text), "\n") {
					got := strings.Join(byLine[i+1], "\n")
					_, want, _ := strings.Cut(line, "// shows: ")
					if !strings.Contains(got, want) || leaked.MatchString(got) || len(byLine[i+1]) > 6 {
						t.Errorf("line %d: want %q, got\n%s", i+1, want, got)
					}
				}
			})
		}
	}
}

func TestALongTraceKeepsItsInputs(t *testing.T) {
	const text = `int main(void) {
  for (int i = 0; i < 20000; i++) {
    if (i == 5000 && __VERIFIER_nondet_bool()) return 0;
  }
  reach_error();
}`
	program, err := tenet.LoadFrom("long.c", strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := program.Check(t.Context(), tenet.CheckOptions{Engine: "explicit"})
	if err != nil {
		t.Fatal(err)
	}
	inputs := 0
	for _, s := range r.Trace {
		inputs += len(s.Inputs)
	}
	if inputs != 1 || len(r.Trace) >= 40_000 {
		t.Errorf("%d inputs in %d steps", inputs, len(r.Trace))
	}
}

func TestTraceStartsAtTheUsersFirstLine(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"a.imp":  {"\nx := x + 1", "2: assign(x, add(x, rat(1)))"},
		"a.bplc": {"run(print(idn('x)),\nref(idn('x), rat(7)))", "2: rat(7)"},
		"a.cpp":  {"#include <iostream>\nint main() { std::cout << 1; }", "2: "},
	} {
		var options tenet.Options
		if name == "a.imp" {
			options.Set = []string{"x=3"}
		}
		program, err := tenet.LoadFrom(name, strings.NewReader(c.text), options)
		if err != nil {
			t.Fatal(err)
		}
		var first tenet.Snapshot
		_, err = program.Trace(t.Context(), tenet.RunOptions{}, func(s tenet.Snapshot) bool {
			first = s
			return false
		})
		got := fmt.Sprintf("%d: %s", first.Line, first.Control[0])
		if err != nil || first.Step != 1 || first.Rule == "cal" || first.File != name || !strings.HasPrefix(got, c.want) {
			t.Errorf("%s starts with %+v, %v", name, first, err)
		}
	}
}

func TestALongRunKeepsItsEndsAndItsInputs(t *testing.T) {
	const text = `int cells[60000];
		int main(void) {
			for (int i = 0; i < 60000; i++)
				cells[i] = i % 1000 ? i : unknown();
			for (int i = 0; i < 60000; i++)
				cells[i] = cells[i] / 2 + cells[0] / 2;
			int last = cells[59999] - cells[0] / 2;
			assert(!last);
		}`
	program, err := tenet.LoadFrom("t.c", strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := program.Check(t.Context(), tenet.CheckOptions{})
	if err != nil || r.Verdict != tenet.Violated {
		t.Fatalf("%+v, %v", r, err)
	}
	inputs, gaps := 0, 0
	for _, step := range r.Trace {
		inputs, gaps = inputs+len(step.Inputs), gaps+strings.Count(step.Note, "left out")
	}
	if inputs != 60 || gaps != 1 {
		t.Errorf("the trace has %d inputs and %d gaps", inputs, gaps)
	}
	if said := told(r); said[4][1] != "cells[1] = 1; " || !strings.Contains(said[6][len(said[6])-1], "cells[59999] = ") {
		t.Errorf("the trace begins with %q and ends with %q", said[4][1], said[6][len(said[6])-1])
	}
}
