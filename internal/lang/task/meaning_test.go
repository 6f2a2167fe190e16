package task_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

// loadTask loads a task of reachability whose input_files are as given, in a folder whose name looks like a pattern.
func loadTask(t *testing.T, inputFiles string, programs map[string]string) (*tenet.Program, error) {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "tasks[1]")
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	programs["reach.prp"] = "CHECK( init(main()), LTL(G ! call(reach_error())) )"
	programs["t.yml"] = "format_version: '2.0'\ninput_files: " + inputFiles + "\nproperties:\n  - property_file: re*.prp\n"
	for name, text := range programs {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return tenet.Load(filepath.Join(folder, "t.yml"), tenet.Options{})
}

func TestPatterns(t *testing.T) {
	for pattern, want := range map[string]string{
		"'one*.c'": "", "['on?.c']": "", "'[!t]*.c'": "", "'*.c'": "2 input files", "'*.i'": "t.yml:2:14: no file matches",
	} {
		_, err := loadTask(t, pattern, map[string]string{"one.c": "int main() {}", "two.c": "no program"})
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", pattern, err, want)
		}
	}
}

func TestOnlyReachErrorCounts(t *testing.T) {
	const start = "#include <assert.h>\nvoid reach_error(void) { assert(0); }\n" +
		"int main(void) { int x = __VERIFIER_nondet_char(); "
	for body, want := range map[string]tenet.Verdict{
		"assert(0);": tenet.Verified,
		"assert(x > 0); if (x <= 0) reach_error();": tenet.Verified,
		"assert(x > 0); if (x == 5) reach_error();": tenet.Violated,
		"void (*f)(void) = reach_error; f();":       tenet.Violated,
		"__VERIFIER_assert(x != 5);":                tenet.Violated,
	} {
		p, err := loadTask(t, "a.c", map[string]string{"a.c": start + body + "}"})
		if err != nil {
			t.Fatal(err)
		}
		if checked, err := p.Check(t.Context(), tenet.CheckOptions{Engine: "explicit"}); err != nil || checked.Verdict != want {
			t.Errorf("%s: got %+v, %v, want %s", body, checked, err, want)
		}
	}
}
