package runtime

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

// A program gets only the paragraphs that it needs, so a fault in a rare one would go unseen.
func TestEveryModelCompiles(t *testing.T) {
	glue, err := ir.Parse(&source.File{Name: "glue.ll", Text: Glue(8, nil)})
	if err != nil {
		t.Fatal(err)
	}
	defined := map[string]bool{}
	for _, s := range glue.Symbols {
		s.Blocks()
		defined[s.Name] = true
	}
	var all Parts
	for _, name := range slices.Sorted(maps.Keys(library().parts)) {
		for _, symbol := range all.Add(name) {
			if !defined[symbol] {
				t.Errorf("%s needs %s, which the IR lacks", name, symbol)
			}
		}
	}
	for _, used := range [][]string{nil, {"_ZNSt8ios_base5widthEl"}} {
		program, err := all.Compile("", used, c.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, note := range program.Notes {
			t.Errorf("%s: %s", note.Where(), note.Text)
		}
		for _, f := range program.Funcs {
			if strings.HasPrefix(f.Name, "__r_") && !f.Library {
				t.Fatalf("%s is not read as a part of the library", f.Name)
			}
		}
	}
}
