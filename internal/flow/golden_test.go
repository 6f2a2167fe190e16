package flow_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

var update = flag.Bool("update", false, "rewrite the graphs in testdata")

// setOptions applies the words that follow the name of a program in an archive.
func setOptions(t *testing.T, words []string) flow.Options {
	options := flow.Options{Faults: core.DefaultFaults(), GlobalVars: true}
	for _, word := range words {
		switch kind, unselected := strings.CutPrefix(word, "no-"); {
		case unselected:
			delete(options.Faults, core.Fault(kind))
		case word == "left-to-right":
			options.LeftToRight = true
		case word == "keep-calls":
			options.KeepCalls = true
		case word == "silent":
			options.Silent = true
		case word == "objects":
			options.GlobalVars = false
		default:
			t.Fatal("unknown option ", word)
		}
	}
	return options
}

func graphsOf(t *testing.T, program txtar.File) string {
	words := strings.Fields(program.Name)
	p, err := tenet.LoadFrom(words[0], strings.NewReader(string(program.Data)), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	graphs, err := flow.Build(p.Core(), setOptions(t, words[1:]))
	if err == nil {
		err = graphs.Verify()
	}
	if err != nil {
		t.Fatal(err)
	}
	return strings.TrimSpace(graphs.String()) + "\n"
}

// Each archive is about one pass. It holds programs, each followed by its graphs.
func TestGoldenGraphs(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txtar")
	if len(paths) == 0 {
		t.Fatal("there are no archives")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			for i := 0; i+1 < len(archive.Files); i += 2 {
				program, want := archive.Files[i], &archive.Files[i+1]
				if got := graphsOf(t, program); *update {
					want.Data = []byte(got)
				} else if got != string(want.Data) {
					t.Errorf("%s gives\n%s\nand not\n%s", program.Name, got, want.Data)
				}
			}
			if *update {
				if err := os.WriteFile(path, txtar.Format(archive), 0o666); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}
