package tenet_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestImportsFollowTheArchitecture(t *testing.T) {
	const module = "github.com/tenet/tenet/"
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./core", "./internal/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	ground := []string{"core", "source", "limit", "arith", "script", "result", "scc"}
	above := []string{"cli", "report", "web", "release", "crosscheck"}
	layer := func(path string) string {
		first, _, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(path, module), "internal/"), "/")
		return first
	}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		from := layer(paths[0])
		for _, path := range paths[1:] {
			to := layer(path)
			if !strings.HasPrefix(path, module) || to == from || slices.Contains(ground, to) || slices.Contains(above, from) {
				continue
			}
			if from == "lang" || from == "smc" || slices.Contains(ground, from) || to == "lang" || slices.Contains(above, to) {
				t.Errorf("%s must not depend on %s", paths[0], path)
			}
		}
	}
}
