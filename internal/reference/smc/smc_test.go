package smc_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/explore"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/reference/smc"
)

func configOf(t *testing.T, name, text string) smc.Config {
	t.Helper()
	p, err := tenet.LoadFrom(name, strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return smc.Config{Program: p.Core(), Faults: core.DefaultFaults(), Input: new("12 x")}
}

func TestRun(t *testing.T) {
	for body, want := range map[string]string{
		`int n = 0; again: { int k = n++; if (k < 2) goto again; } printf("%d", n);`:                "3",
		`int s = 0; goto in; for (int i; s < 3;) { s += 10; in: s++; i = s; } printf("%d", s);`:     "12",
		`int s = 0; for (int i = 0; i < 9; i++) s += ({ if (i == 3) break; i; }); printf("%d", s);`: "3",
		`int i = 0; do { if (++i < 3) continue; break; } while (1); printf("%d", i);`:               "3",
		`union { unsigned u; unsigned char b[4]; } x = {0x01020304}; printf("%d", x.b[0]);`:         "4",
		`int v = 5; struct { int *p; char c; } a = {&v}, b; b = a; printf("%d", *b.p);`:             "5",
		`int v = 7; long address = (long)&v; printf("%d", *(int *)address);`:                        "7",
		`int n = 0, m = 9; printf("%d ", scanf("%d %d", &n, &m)); printf("%d %d", n, m);`:           "1 12 9",
		`printf("%5.2f|%-4d|%#x|%c", 3.14159, 42, 255, 'a');`:                                       " 3.14|42  |0xff|a",
		`int a[2]; int *end = &a[2]; return *end;`:                                                  "memory: read of 4 bytes at offset 8 of a, which has 8",
		`int a[2][2] = {0}, j = 2; return a[0][j];`:                                                 "memory: index 2 is outside a[0], which has 2 elements",
		`struct { int x, y; } p; p.x = 1; return p.y;`:                                              "uninit: p.y is read before it is set",
		`int i = 0; i = i++;`:                       "unsequenced: i is changed, and also changed or read, with no sequence point in between",
		`int i = 0; i = (i++, 5); printf("%d", i);`: "5",
		`int big = 2147483647; return big + 1;`:     "overflow: 2147483647 + 1 overflows int32",
		`int *p = malloc(4); free(p); free(p);`:     "memory: heap#1 (allocated at line 3) is freed twice",
	} {
		ran, err := smc.Run(configOf(t, "a.c", "#include <stdio.h>\n#include <stdlib.h>\nint main(void) { "+body+" }"), 0)
		if err != nil {
			t.Errorf("%s: %v", body, err)
			continue
		}
		got := ran.Stdout
		if v := ran.Violation; v != nil {
			got = v.Kind + ": " + v.Message
		}
		if got != want {
			t.Errorf("%s:\n got %s\nwant %s", body, got, want)
		}
	}
}

func TestSearchInterleavesNestedOperands(t *testing.T) {
	outcomes, err := smc.Search(configOf(t, "a.cink", "int say(int n) { cout << n; return 0; }\nint main() { return say(7) + say(8) + say(9); }"), 10_000)
	var got []string
	for _, o := range outcomes {
		got = append(got, o.Stdout)
	}
	if err != nil || strings.Join(got, " ") != "789 798 879 897 978 987" {
		t.Errorf("got %v, %v", got, err)
	}
}

const guarded = `std::mutex m; int x, y;
void f() { m.lock(); x = 1; m.unlock(); y = 1; }
int main() { std::thread t(f); m.lock(); x = 2; m.unlock(); y = 2; t.join(); }`

// Whatever a script claims, the machine confirms only what a legal run shows.
func TestCorruptScriptsAreRefused(t *testing.T) {
	config := configOf(t, "a.cink", guarded)
	found := explore.Check(engine.Task{Program: config.Program, Faults: config.Faults, Budget: limit.None(), Workers: 1}, explore.Options{})
	if replayed, err := smc.Replay(config, found.Script); err != nil || replayed.Violation.Accesses[0].Variable != "y" {
		t.Fatalf("the true script gives %v, %v", replayed, err)
	}
	writesOfX := map[int]script.Mark{}
	for _, f := range config.Program.Funcs {
		core.Walk(f.Body, func(n core.Node) bool {
			if a, ok := n.(*core.Assign); ok && core.Format(a.Place) == "x" {
				writesOfX[map[string]int{"main": 0, "f": 1}[f.Name]] = script.Mark{Action: script.Write, Node: a}
			}
			return true
		})
	}
	for name, corrupt := range map[string]func(*script.Script){
		"a race under the lock": func(s *script.Script) {
			s.Events, s.Last = nil, [2]script.Event{{Thread: 0, Mark: writesOfX[0]}, {Thread: 1, Mark: writesOfX[1]}}
		},
		"a race with itself":  func(s *script.Script) { s.Last[1] = s.Last[0] },
		"a missing thread":    func(s *script.Script) { s.Last[1].Thread = 7 },
		"a deadlock, instead": func(s *script.Script) { s.Ending = script.Deadlocks },
		"a fault, instead":    func(s *script.Script) { s.Ending = script.Faults },
	} {
		s := *found.Script
		corrupt(&s)
		if replayed, err := smc.Replay(config, &s); err == nil {
			t.Errorf("%s was confirmed: %+v", name, replayed.Violation)
		}
	}
}

func TestEveryRuleIsDocumented(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/semantics.md")
	if err != nil {
		t.Fatal(err)
	}
	var rules []string
	for op := core.Add; op <= core.BitNot; op++ {
		rules = append(rules, op.String())
	}
	for _, file := range []string{"step", "expression", "command", "control"} {
		tree, err := parser.ParseFile(token.NewFileSet(), filepath.Join(".", file+".go"), nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		ast.Inspect(tree, func(n ast.Node) bool {
			if ret, ok := n.(*ast.ReturnStmt); ok && len(ret.Results) == 1 {
				if name, ok := ret.Results[0].(*ast.BasicLit); ok && name.Kind == token.STRING && name.Value != `""` {
					rules = append(rules, strings.Trim(name.Value, `"`))
				}
			}
			return true
		})
	}
	for _, name := range rules {
		if !strings.Contains(string(manual), "`"+name+"`") {
			t.Errorf("docs/semantics.md lacks the rule %s", name)
		}
	}
	if len(rules) < 90 {
		t.Errorf("only %d rules were found", len(rules))
	}
}
