package dot_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/lang/imp"
	"github.com/tenet/tenet/internal/output/dot"
)

func TestGraph(t *testing.T) {
	const text = "(module M var x proc p(n) {\n while x < n do { x := x + 1 | print(x) } } end) (exec p(3))"
	unit, err := imp.Load(&source.Files{}, &source.File{Name: "t.imp", Text: text}, imp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	graphs, err := flow.Build(unit.Program, flow.Options{Faults: core.DefaultFaults(), KeepCalls: true, GlobalVars: true})
	if err != nil {
		t.Fatal(err)
	}
	drawing := dot.Graph(graphs)
	for _, want := range []string{`label="p(n)"`, `[label="[x < n]"]`, `[label="option 2"]`, `2: x = x + 1\l`, `print(x, \"\\n\")`} {
		if !strings.Contains(drawing, want) {
			t.Errorf("no %s in\n%s", want, drawing)
		}
	}
	for _, arrow := range regexp.MustCompile(`-> (\w+)`).FindAllStringSubmatch(drawing, -1) {
		if !strings.Contains(drawing, "\n    "+arrow[1]+" [") {
			t.Errorf("an arrow leads to %s, which is not drawn", arrow[1])
		}
	}
}
