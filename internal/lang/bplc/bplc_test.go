package bplc_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/bplc"
)

func load(text string) (*bplc.Unit, error) {
	files := &source.Files{NoDisk: true}
	file, err := files.Add("t.bplc", []byte(text))
	if err != nil {
		return nil, err
	}
	return bplc.Load(files, file, bplc.Options{})
}

var badInputs = []struct{ text, want string }{
	{"", "1:1: expected a command, found the end"},
	{"prnit(rat(1))", "did you mean 'print'?"},
	{"print(1)", "as in rat(1)"},
	{"print('x)", "as in idn('x)"},
	{"print(rat(1/0))", "1:13: the denominator is zero"},
	{"seq(nop)", "expected ','"},
	{"seq(nop,\n print(idn('x)))", "2:8: 'x' is not declared"},
	{"print(add(rat(1), boo(true)))", "expected a number, found a Boolean"},
	{"loop(rat(1), nop)", "expected a Boolean, found a number"},
	{"run(assign(idn('k), rat(2)), cns(idn('k), rat(1)))", "cannot assign to the constant 'k'"},
	{"run(cal(idn('x)), ref(idn('x), rat(1)))", "'x' is not a procedure"},
	{"run(print(idn('p)), prc(idn('p), blk(nop)))", "'p' is a procedure"},
	{"run(cal(idn('p)), prc(idn('p), par(idn('a)), blk(nop)))", "takes 1 argument(s)"},
	{"seq(blk(ref(idn('x), rat(1)), nop), print(idn('x)))", "'x' is not declared"},
	{strings.Repeat("blk(", 5000), "deeper than the limit"},
}

func TestErrors(t *testing.T) {
	for _, c := range badInputs {
		if _, err := load(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60s: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestLongSequenceIsNotNesting(t *testing.T) {
	const n = 20_000
	unit, err := load(strings.Repeat("seq(nop, ", n) + "nop" + strings.Repeat(")", n))
	if err != nil || len(unit.Program.Main.Body.(*core.Seq).Cmds) != n+1 {
		t.Fatal(err)
	}
}

const shadowing = `run(seq(cal(idn('p), rat(1)), cal(idn('p), rat(2))),
  dec(ref(idn('x), rat(0)), prc(idn('p), par(idn('x)), blk(print(idn('x))))))`

func TestStaticScopeCostsNothing(t *testing.T) {
	unit, err := load(shadowing)
	if err != nil {
		t.Fatal(err)
	}
	if p := unit.Program; len(p.Globals) != 1 || len(p.Funcs) != 3 {
		t.Errorf("want one global, and p once beside init and main:\n%s", p)
	}
}

func TestAtoms(t *testing.T) {
	unit, _ := load(shadowing)
	for _, text := range []string{"x(1)", "x == 1", "'x = 1", "eq(idn('x), rat(1))"} {
		if x, err := unit.Atom(text, core.Pos{}); err != nil || core.Format(x) != "eq(x, rat(1))" {
			t.Errorf("%s is %v, %v", text, x, err)
		}
	}
	for _, text := range []string{"x", "y(1)", "p(1)", "x == 1 1"} {
		if _, err := unit.Atom(text, core.Pos{}); err == nil {
			t.Errorf("%s is accepted", text)
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(shadowing)
	f.Add("blk(prc(idn('q), blk(assign(idn('b), boo(true)))), blk(ref(idn('b), rat(0)), seq(cal(idn('q)), if(idn('b), exit(idn('b)), nop))))")
	for _, c := range badInputs[:len(badInputs)-1] {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		unit, err := load(text)
		if err == nil {
			if err := unit.Program.Validate(); err != nil {
				t.Fatal(err)
			}
		} else if bad, ok := errors.AsType[*source.Error](err); !ok || bad.Line == 0 {
			t.Fatalf("no position: %v", err)
		}
	})
}
