package llvm_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/lang/clang"
)

var throughClang = tenet.Options{FrontEnd: "clang"}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func glob(t *testing.T, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no files match %s (%v)", pattern, err)
	}
	return paths
}

func load(t *testing.T, name, text string, options tenet.Options) *tenet.Program {
	t.Helper()
	program, err := tenet.LoadFrom(name, strings.NewReader(text), options)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func check(t *testing.T, program *tenet.Program, options tenet.CheckOptions) *tenet.CheckResult {
	t.Helper()
	options.MaxMemory = 1 << 30 // so that a search with no end fails
	r, err := program.Check(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// outcome returns the kind of the violation, or else the verdict.
func outcome(r *tenet.CheckResult) string {
	if r.Violation != nil {
		return r.Violation.Kind
	}
	return string(r.Verdict)
}

func output(t *testing.T, program *tenet.Program) string {
	t.Helper()
	r, err := program.Run(t.Context(), tenet.RunOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if !r.Complete || r.Violation != nil {
		t.Errorf("the run stops: %s %+v", r.Reason, r.Violation)
	}
	return r.Stdout
}

// Each .out file is what the binary of gcc or g++ prints.
func requireNativeOutput(t *testing.T, path string) {
	t.Helper()
	want := read(t, strings.TrimSuffix(path, filepath.Ext(path))+".out")
	if got := output(t, load(t, path, read(t, path), throughClang)); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestOutputs(t *testing.T) {
	for _, path := range glob(t, "testdata/run/*.c*") {
		t.Run(filepath.Base(path), func(t *testing.T) { requireNativeOutput(t, path) })
	}
}

// The versions differ in their pointers, their debug records and their constant expressions.
func TestEveryInstalledVersion(t *testing.T) {
	usual, _, err := clang.Find()
	if err != nil {
		t.Fatal(err)
	}
	for version := 14; version <= 19; version++ {
		path, err := exec.LookPath(fmt.Sprint("clang-", version))
		if err != nil || path == usual {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Setenv(clang.Variable, path)
			requireNativeOutput(t, "testdata/run/instructions.c")
			requireNativeOutput(t, "testdata/run/language.cpp")
		})
	}
}

// Each row is "want | program". The labels are model-labelled.
func TestVerdicts(t *testing.T) {
	for _, path := range glob(t, "testdata/verdicts.*.txt") {
		name := strings.TrimSuffix(filepath.Base(path), ".txt")
		for i, row := range strings.Split(strings.TrimSpace(read(t, path)), "\n") {
			want, code, _ := strings.Cut(row, " | ")
			t.Run(fmt.Sprint(name, ":", i+1), func(t *testing.T) {
				program := load(t, name, strings.ReplaceAll(code, " ⏎ ", "\n"), throughClang)
				if r := check(t, program, tenet.CheckOptions{Engine: "explicit"}); outcome(r) != want {
					t.Errorf("got %s (%s %+v), want %s", outcome(r), r.Reason, r.Violation, want)
				}
			})
		}
	}
}
