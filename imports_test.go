package tenet_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/tenet/tenet/"

// ground is what every stage may use.
var ground = []string{"core", "base", "contract"}

// mayUse gives, for each stage of the pipeline, the other stages that its packages may depend on.
// No engine knows a language, no front end knows an engine, and the reference machine knows neither.
var mayUse = map[string][]string{
	"core":      {},
	"base":      {"core"},
	"contract":  {"core", "base"},
	"lang":      ground,
	"reference": ground,
	"flow":      ground,
	"concrete":  append([]string{"flow"}, ground...),
	"symbolic":  append([]string{"flow"}, ground...),
	"portfolio": append([]string{"flow", "concrete", "symbolic"}, ground...),
	"output":    append([]string{"flow", "reference", "examples"}, ground...),
}

// drivers stand above the pipeline, and may use all of it.
var drivers = []string{"cli", "crosscheck", "release"}

func stageOf(path string) string {
	stage, _, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(path, module), "internal/"), "/")
	return stage
}

func TestImportsFollowTheStages(t *testing.T) {
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./core", "./internal/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		from := stageOf(paths[0])
		if slices.Contains(drivers, from) {
			continue
		}
		allowed, known := mayUse[from]
		if !known {
			t.Errorf("%s belongs to no stage", paths[0])
			continue
		}
		for _, path := range paths[1:] {
			if to := stageOf(path); strings.HasPrefix(path, module) && to != from && !slices.Contains(allowed, to) {
				t.Errorf("%s must not depend on %s", paths[0], path)
			}
		}
	}
}
