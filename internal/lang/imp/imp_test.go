package imp_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/imp"
)

func load(text string, options imp.Options) (*imp.Unit, error) {
	files := &source.Files{NoDisk: true}
	file, err := files.Add("t.imp", []byte(text))
	if err != nil {
		return nil, err
	}
	return imp.Load(files, file, options)
}

func mustLoad(t *testing.T, text string, options imp.Options) *imp.Unit {
	t.Helper()
	unit, err := load(text, options)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	validate(t, unit)
	return unit
}

func validate(t *testing.T, unit *imp.Unit) {
	t.Helper()
	programs := []*core.Program{unit.Program, unit.Checked}
	for _, f := range unit.Formulas {
		programs = append(programs, f.Program)
	}
	for _, p := range programs {
		if err := p.Validate(); err != nil {
			t.Fatal(err)
		}
	}
}

// spellings pairs a text with one that spells out how it groups.
var spellings = [][2]string{
	{"x := 1 - 2 - 3 * 4", "x := (1 - 2) - (3 * 4)"},
	{"if ¬x ≤ 1 ∧ y ≠ 2 ∨ false then skip else skip", "if ((not (x <= 1)) and y != 2) or false then skip else skip"},
	{"print 0 <= x < 3", "print (0 <= x and x < 3)"},
	{"print x = 1 implies x = 2 implies x = 3", "print (not x = 1) or (not x = 2 or x = 3)"},
	{"while x < 1 do x := 1; y := 2", "(while x < 1 do x := 1); y := 2"},
	{"while x < 1 do x := 1; y := 2 done; z := 3", "while x < 1 do { x := 1; y := 2 }; z := 3;"},
	{"while done < 1 do done := 1; y := 2", "(while done < 1 do done := 1); y := 2"},
	{"if true then x := 1; y := 1 else x := 2; z := 3", "(if true then (x := 1; y := 1) else x := 2); z := 3"},
	{"if true then x := 1 else x := 2; z := 3 fi", "if true then x := 1 else (x := 2; z := 3)"},
	{"if true then if false then x := 1 else x := 2", "if true then (if false then x := 1 else x := 2)"},
	{"while x < 1 do {x <= 1} x := 1", "while x < 1 invariant: x <= 1 do x := 1"},
	{"int x; if (x < 1) if (x < 0) x = 1; else x = 2;", "int x; if (x < 1) { if (x < 0) { x = 1; } else { x = 2; } }"},
	{"int print; print = 1; /* c */ // d", "print := 1"},
}

func TestGrouping(t *testing.T) {
	for _, pair := range spellings {
		got, want := mustLoad(t, pair[0], imp.Options{}).Program.String(), mustLoad(t, pair[1], imp.Options{}).Program.String()
		if got != want {
			t.Errorf("%s is\n%s\nwant\n%s", pair[0], got, want)
		}
	}
}

var badInputs = []struct{ text, want string }{
	{"x := 1\ny := 2", "1:7: expected ';' before 'y'"},
	{"x = 1; y = 2", "1:3: expected ':='"},
	{"x := true", "1:6: expected a number, found a Boolean"},
	{"while 1 do skip", "1:7: expected a Boolean, found a number"},
	{"whlie x < 1 do skip;", "did you mean 'while'?"},
	{"x := 1 − 2", "1:8: stray − (U+2212"},
	{"x := 0.5", "not an integer"},
	{"x := (1", "expected ')', found the end"},
	{"skip /* never", "1:6: this comment is never closed"},
	{"if forall k (k = k) then skip", "annotation only"},
	{"x := " + strings.Repeat("(", 5000), "deeper than the limit"},
	{"x := 1" + strings.Repeat("+1", 300_000), "more operators than the limit"},
	{"int count;\ncuont = 1;", "2:1: 'cuont' is not declared; did you mean 'count'?"},
	{"int x, x;", "1:8: 'x' is already declared"},
	{"int a[0];", "an array has from 1 to"},
	{"int a[2], x; x = a;", "needs an index"},
	{"int x; x[0] = 1;", "not an array"},
	{"int x; if (x = 1) {}", "the comparison is '=='"},
	{"int x; post: true pre: true", "right after the declarations"},
	{"int x; pre: y == 1", "'y' is not declared"},
	{"(module M const k end)", "gets no value"},
	{"(module M const k init k = 1 proc p { k := 2 } end) (exec p())", "cannot assign to the constant 'k'"},
	{"(module M proc p(a) { nop } end) (exec p())", "takes 1 argument(s), but is given 0"},
	{"(module M init x = 1 end)", "'x' is not declared"},
	{"(module M proc p { nop } end) (mc p() |= [] (x", "never closed"},
	{"(module M end) (module N end)", "one module"},
}

func TestErrors(t *testing.T) {
	for _, c := range badInputs {
		if _, err := load(c.text, imp.Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60s: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for want, options := range map[string]imp.Options{
		"'y' is not declared": {Set: []string{"y=1"}},
		"not an integer":      {Set: []string{"x=1/2"}},
		"has only 2 elements": {Set: []string{"a=[1,2,3]"}},
		"expected '='":        {Set: []string{"x"}},
		"only modules":        {Entry: "p()"},
	} {
		if _, err := load("int x, a[2];", options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %s", options, err, want)
		}
	}
}

func TestTriple(t *testing.T) {
	contract := mustLoad(t, "{ 0 ≤ x } // why\n y := x {y = x}; skip { ∀k. k < 0 → k < y }", imp.Options{}).Program.Main.Contract
	if pre, post := contract.Requires[0], contract.Ensures[0]; pre.Text != "0 ≤ x" || post.Text != "∀k. k < 0 → k < y" || post.Line != 2 {
		t.Errorf("got %+v", contract)
	}
}

const lights = `(module Two-Lights var x const on init on = 1
  proc flip(n) { x := n | nop } end)
(view) set show loop stats on .
(mc flip(1) |= [] (x(0) \/ x(on)))
quit anything $ at all`

func TestModuleLines(t *testing.T) {
	unit := mustLoad(t, lights, imp.Options{})
	if f := unit.Formulas[0]; f.Text != `[] (x(0) \/ x(on))` || f.Pos.Line != 4 || f.Pos.Column != 16 {
		t.Errorf("got %q at %s", f.Text, f.Pos.Where())
	}
	if unit.NoEntry == nil || unit.Program.Main != nil || unit.Checked.Main == nil {
		t.Error("an mc line gives check its program, and run none")
	}
	if x, err := unit.Atom("x(on)", core.Pos{}); err != nil || core.Format(x) != "eq(x, on)" {
		t.Errorf("x(on) is %v, %v", x, err)
	}
	if unit = mustLoad(t, lights, imp.Options{Entry: "flip(2)"}); unit.NoEntry != nil || unit.Formulas != nil {
		t.Error("--entry replaces the lines")
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(lights)
	f.Add("int a[3], i; pre: exists k (0 <= k and k < 3 and a[k] == i) post: i / a[0] == 1 while (i < 1) invariant: true variant: i {}")
	for _, pair := range spellings {
		f.Add(pair[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		unit, err := load(text, imp.Options{})
		if err == nil {
			validate(t, unit)
		} else if bad, ok := errors.AsType[*source.Error](err); !ok || bad.Line == 0 {
			t.Fatalf("no position: %v", err)
		}
	})
}
