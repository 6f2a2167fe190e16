package ranges_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/flow/ranges"
	"github.com/tenet/tenet/internal/lang/imp"
)

// atLoops describes the range of x at each loop head of an IMP program.
func atLoops(t *testing.T, text string) (found []string) {
	t.Helper()
	files := new(source.Files)
	file, err := files.Add("test.imp", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	unit, err := imp.Load(files, file, imp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	p, err := flow.Build(unit.Checked, flow.Options{GlobalVars: true})
	if err != nil {
		t.Fatal(err)
	}
	for id, env := range ranges.Analyse(p, p.Main, limit.None()) {
		for v, r := range env {
			if p.Main.Nodes[id].LoopHead && v.Name == "x" {
				found = append(found, fmt.Sprintf("%v..%v, %v mod %v", r.Low, r.High, r.Remainder, r.Modulus))
			}
		}
	}
	return found
}

func TestLoopHeads(t *testing.T) {
	for text, want := range map[string][]string{
		"int x; while (x < 100) { x = x + 3; }":                                   {"0..102, 0 mod 3"},
		"int x, n; x = 1; while (n < 9) { x = x - 4; n = n + 1; }":                {"<nil>..1, 1 mod 4"},
		"int x, n; while (n < 9) { x = (x + 1) % 5; n = n + 1; }":                 {"0..4, 0 mod 1"},
		"int x, n; x = 7; while (n < 9) { if (x > 7) { x = 0; } n = n + 1; }":     {"7..7, 7 mod 0"},
		"int x, n; pre: true post: true while (n < 9) { x = x + 1; n = n + 1; } ": nil,
	} {
		if got := atLoops(t, text); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
