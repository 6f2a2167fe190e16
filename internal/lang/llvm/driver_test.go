package llvm_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/lang/clang"
)

// inFolder makes some files, and goes to their folder.
func inFolder(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(text), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
}

func mustLoad(t *testing.T, path string, options tenet.Options) *tenet.Program {
	t.Helper()
	program, err := tenet.Load(path, options)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func requireError(t *testing.T, path string, options tenet.Options, want string) {
	t.Helper()
	if _, err := tenet.Load(path, options); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: got %v, want %s", path, err, want)
	}
}

const needsClang = "int main() { try { throw 1; } catch (int n) { return n; } }\n"

func TestChoiceOfReader(t *testing.T) {
	inFolder(t, map[string]string{"valid.cpp": needsClang, "invalid.cpp": needsClang + "int f() { return missing; }\n"})
	notes := strings.Join(check(t, mustLoad(t, "valid.cpp", tenet.Options{}), tenet.CheckOptions{}).Notes, "\n")
	if !strings.Contains(notes, "Clang read the program") || !strings.Contains(notes, "order of evaluation") {
		t.Errorf("got the notes %s", notes)
	}
	requireError(t, "invalid.cpp", tenet.Options{}, "invalid.cpp:2:18: use of undeclared identifier 'missing'")
	requireError(t, "valid.cpp", builtIn, "not supported")
	requireError(t, "valid.cpp", tenet.Options{NoDisk: true}, "not supported")
	requireError(t, "valid.cpp", tenet.Options{NoDisk: true, FrontEnd: "clang"}, "may not read the disk")
	requireError(t, "valid.cpp", tenet.Options{Std: "c++1984"}, "c++1984")
	t.Setenv(clang.Variable, filepath.Join(t.TempDir(), "absent"))
	requireError(t, "valid.cpp", tenet.Options{}, "apt install clang")
}

func TestLinking(t *testing.T) {
	inFolder(t, map[string]string{
		"main.c":   "int next(int);\nstatic int step = 1;\nint main(void) { assert(next(step) == 3); }\n",
		"next.cpp": "static int step = 2;\nextern \"C\" int next(int n) { return n + step; }\n",
		"again.c":  "\nint next(int n) { return n; }\n",
		"wider.c":  "int next(long n) { return n; }\n",
	})
	if r := check(t, mustLoad(t, "main.c", tenet.Options{Link: []string{"next.cpp"}}), tenet.CheckOptions{}); r.Verdict != tenet.Verified {
		t.Errorf("got %s %s", outcome(r), r.Reason)
	}
	requireError(t, "main.c", tenet.Options{Link: []string{"next.cpp", "again.c"}}, "again.c:2:1: 'next' is defined twice: here and at next.cpp:2")
	requireError(t, "main.c", tenet.Options{Link: []string{"wider.c"}}, "main.c:1:1: 'next' is of type i32 (i32) here, but of type i32 (i64)")
}

func TestCompileCommands(t *testing.T) {
	inFolder(t, map[string]string{
		"src/lib.c":      "#include <size.h>\nint size(void) { return SIZE + sizeof NAME; }\n",
		"src/harness.c":  "#include <size.h>\nint size(void);\nint main(void) { assert(size() == SIZE + 4); }\n",
		"my inc/size.h":  "#define SIZE 10\n",
		"build/bad.json": "[\n  {\"file\": 3}]",
		"build/compile_commands.json": `[{"directory": ".", "file": "../src/lib.c",
			"command": "cc -O3 -fplugin=none.so -I '../my inc' -DNAME=\\\"abc\\\" -o lib.o -c ../src/lib.c"}]`,
	})
	options := tenet.Options{Link: []string{"src/lib.c"}, CompileCommands: "build"}
	program := mustLoad(t, "src/harness.c", options)
	if r := check(t, program, tenet.CheckOptions{}); r.Verdict != tenet.Verified || !slices.Contains(program.Files(), filepath.FromSlash("my inc/size.h")) {
		t.Errorf("got %s %s from %v", outcome(r), r.Reason, program.Files())
	}
	options.CompileCommands = "build/bad.json"
	requireError(t, "src/harness.c", options, "bad.json:2:")
}

const account = `#include "account.h"
Account accounts[2];
int main() {
  Account *second = &accounts[1];
  second->deposit(5);
done:
  second->deposit(0);
}
`

func TestResultsAreInTheUsersTerms(t *testing.T) {
	inFolder(t, map[string]string{
		"bank.cpp":    account,
		"account.h":   "struct Account {\n  unsigned balance;\n  void deposit(int n) {\n    balance += n;\n    balance /= !!n;\n  }\n};\n",
		"zero.policy": "before Account::deposit { if (!$2) error(\"an empty deposit\"); }\n",
	})
	program := mustLoad(t, "bank.cpp", throughClang)
	r := check(t, program, tenet.CheckOptions{})
	if v := r.Violation; v == nil || v.Kind != "div-zero" || v.File != "account.h" || v.Line != 5 {
		t.Fatalf("got %+v", v)
	}
	saved, err := json.Marshal(r)
	if err != nil || !bytes.Contains(saved, []byte("balance")) {
		t.Errorf("the trace does not name the member (%v)", err)
	}
	again, err := tenet.Replay(t.Context(), "saved.json", bytes.NewReader(saved), tenet.Limits{})
	if err != nil || outcome(again) != "div-zero" || len(again.Notes) != len(r.Notes) {
		t.Errorf("the replay gives %+v, %v", again, err)
	}
	for formula, want := range map[string]string{"[] (done -> accounts[1].balance == 5)": "verified", "[] (accounts[1].balance < 5)": "ltl"} {
		if r := check(t, program, tenet.CheckOptions{LTL: formula, Properties: []string{"ltl"}}); outcome(r) != want {
			t.Errorf("%s: got %s %s", formula, outcome(r), r.Reason)
		}
	}
	watched := mustLoad(t, "bank.cpp", tenet.Options{FrontEnd: "clang", Policy: "zero.policy"})
	if v := check(t, watched, tenet.CheckOptions{}).Violation; v == nil || v.Kind != "policy" || v.Line != 7 {
		t.Errorf("got %+v", v)
	}
}
