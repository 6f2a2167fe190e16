package c_test

import (
	"context"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

var (
	csmithCount   = flag.Int("csmith", 3, "how many generated programs must agree with gcc")
	csmithInclude = flag.String("csmith-include", "/usr/include/csmith", "the folder of csmith.h")
)

// compiled returns a generated program and what gcc's binary prints, or false if that does not end soon.
func compiled(t *testing.T, seed int) (path, output string, ok bool) {
	dir := t.TempDir()
	path, binary := filepath.Join(dir, "random.c"), filepath.Join(dir, "random")
	for _, words := range [][]string{
		{"csmith", "--seed", strconv.Itoa(seed), "--no-packed-struct", "--no-argc", "--max-funcs", "4", "--output", path},
		{"gcc", "-w", "-I", *csmithInclude, path, "-o", binary},
	} {
		command := exec.CommandContext(t.Context(), words[0], words[1:]...)
		command.Dir = dir
		if out, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", words[0], err, out)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	out, err := exec.CommandContext(ctx, binary).Output()
	return path, string(out), err == nil
}

func TestRunAgreesWithGCC(t *testing.T) {
	if _, err := os.Stat(*csmithInclude); err != nil {
		t.Fatalf("this test needs gcc and csmith (Debian: csmith, libcsmith-dev): %v", err)
	}
	for seed, compared := 1, 0; compared < *csmithCount; seed++ {
		path, want, ok := compiled(t, seed)
		if !ok {
			continue
		}
		compared++
		program, err := tenet.Load(path, tenet.Options{Includes: []string{*csmithInclude}})
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
			continue
		}
		r, err := program.Run(t.Context(), tenet.RunOptions{})
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
		} else if r.Stdout != want {
			t.Errorf("seed %d: got %q (%s %v), want %q", seed, r.Stdout, r.Reason, r.Violation, want)
		}
	}
}
