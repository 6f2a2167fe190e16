package c_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

func eachFile(t *testing.T, pattern string, test func(t *testing.T, path, text string)) {
	paths, err := filepath.Glob(filepath.Join("testdata", pattern))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no files match %s (%v)", pattern, err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { test(t, path, read(t, path)) })
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func mustLoad(t *testing.T, path string, options tenet.Options) *tenet.Program {
	t.Helper()
	program, err := tenet.Load(path, options)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

// verdictOf returns the kind of the violation, or else the verdict.
func verdictOf(t *testing.T, program *tenet.Program) string {
	t.Helper()
	r, err := program.Check(t.Context(), tenet.CheckOptions{Engine: "explicit"})
	if err != nil {
		t.Fatal(err)
	}
	if r.Violation != nil {
		return r.Violation.Kind
	}
	return string(r.Verdict)
}

// The first line of each program says what a check must find. The labels are model-labelled.
func TestVerdicts(t *testing.T) {
	eachFile(t, "check/*", func(t *testing.T, path, text string) {
		first, _, _ := strings.Cut(text, "\n")
		if got := verdictOf(t, mustLoad(t, path, tenet.Options{})); "// want: "+got != first {
			t.Errorf("got %s\n%s", got, first)
		}
	})
}

// A second line "// broken: old => new" says which edit makes a program violate something.
func TestBrokenVersionsAreViolated(t *testing.T) {
	eachFile(t, "check/*", func(t *testing.T, path, text string) {
		_, rest, found := strings.Cut(text, "// broken: ")
		if !found {
			return
		}
		edit, code, _ := strings.Cut(rest, "\n")
		old, fresh, _ := strings.Cut(edit, " =>")
		var anySpacing []string
		for _, r := range strings.ReplaceAll(old, " ", "") {
			anySpacing = append(anySpacing, regexp.QuoteMeta(string(r)))
		}
		at := regexp.MustCompile(strings.Join(anySpacing, `\s*`)).FindStringIndex(code)
		if at == nil {
			t.Fatalf("the program has no %q", old)
		}
		program, err := tenet.LoadFrom(path, strings.NewReader(code[:at[0]]+fresh+code[at[1]:]), tenet.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := verdictOf(t, program); got == "verified" || got == "unknown" {
			t.Errorf("got %s", got)
		}
	})
}

// Each .out file is what gcc's or g++'s binary prints.
func TestOutputs(t *testing.T) {
	eachFile(t, "run/*.c*", func(t *testing.T, path, _ string) {
		r, err := mustLoad(t, path, tenet.Options{}).Run(t.Context(), tenet.RunOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if want := read(t, strings.TrimSuffix(path, filepath.Ext(path))+".out"); r.Stdout != want || !r.Complete || r.Violation != nil {
			t.Errorf("got %q (%s %v)\nwant %q", r.Stdout, r.Reason, r.Violation, want)
		}
	})
}

// Each line of a table is "want | program".
func eachRow(t *testing.T, pattern, prelude string, test func(t *testing.T, want string, program *tenet.Program, err error)) {
	eachFile(t, pattern, func(t *testing.T, path, text string) {
		for row := range strings.Lines(text) {
			want, code, _ := strings.Cut(row, " | ")
			t.Run(want, func(t *testing.T) {
				t.Log(code)
				name := strings.TrimSuffix(filepath.Base(path), ".txt")
				program, err := tenet.LoadFrom(name, strings.NewReader(prelude+strings.ReplaceAll(code, " ⏎ ", "\n")), tenet.Options{NoDisk: true})
				test(t, want, program, err)
			})
		}
	})
}

func TestSnippets(t *testing.T) {
	eachRow(t, "snippets.*.txt", "", func(t *testing.T, want string, program *tenet.Program, err error) {
		if err != nil {
			t.Fatal(err)
		}
		if got := verdictOf(t, program); got != want {
			t.Errorf("got %s", got)
		}
	})
}

// Each row starts with what g++'s binary prints.
func TestSnippetOutputs(t *testing.T) {
	compare := func(t *testing.T, want string, program *tenet.Program, err error) {
		if err != nil {
			t.Fatal(err)
		}
		r, err := program.Run(t.Context(), tenet.RunOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if strings.TrimSpace(r.Stdout) != strings.TrimSpace(want) || !r.Complete || r.Violation != nil {
			t.Errorf("got %q (%s %v)", r.Stdout, r.Reason, r.Violation)
		}
	}
	eachRow(t, "outputs.*.txt", "", compare)
	eachRow(t, "printed.cpp.txt", "#include <bits/stdc++.h>\nusing namespace std;\n#define P(...) (cout << (__VA_ARGS__) << ' ')\n", compare)
}

func TestErrors(t *testing.T) {
	eachRow(t, "errors.*.txt", "", func(t *testing.T, want string, _ *tenet.Program, err error) {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v", err)
		}
	})
}
