package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/santhosh-tekuri/jsonschema/v6"
)

// The test binary puts itself on the PATH as tenet.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"tenet": main}) }

func repository(t *testing.T) string {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func TestScripts(t *testing.T) {
	root := repository(t)
	schema, err := jsonschema.NewCompiler().Compile(filepath.Join(root, "docs/result.schema.json"))
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			return os.CopyFS(filepath.Join(env.WorkDir, "examples"), os.DirFS(filepath.Join(root, "examples")))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// status N command… runs a command that must exit with N.
			"status": func(ts *testscript.TestScript, _ bool, args []string) {
				got := 0
				if exit, ok := ts.Exec(args[1], args[2:]...).(*exec.ExitError); ok {
					got = exit.ExitCode()
				}
				if strconv.Itoa(got) != args[0] {
					ts.Fatalf("exit status %d, want %s", got, args[0])
				}
			},
			// valid checks every JSON object on standard output against the schema.
			"valid": func(ts *testscript.TestScript, _ bool, _ []string) {
				objects := json.NewDecoder(strings.NewReader(ts.ReadFile("stdout")))
				for first := true; first || objects.More(); first = false {
					var object any
					ts.Check(objects.Decode(&object))
					ts.Check(schema.Validate(object))
				}
			},
		},
	})
}

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	effort       = regexp.MustCompile(` \([^()]*\d s\)$`)
)

// Each command in a console block must be accepted, and print the verdict that the block shows after it.
func TestCommandsInTheManual(t *testing.T) {
	root := repository(t)
	pages, _ := filepath.Glob(filepath.Join(root, "docs/*.md"))
	for _, page := range append(pages, filepath.Join(root, "README.md")) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(page)
			folder := t.TempDir()
			for _, tree := range []string{"examples", "bench"} {
				if err == nil {
					err = os.CopyFS(filepath.Join(folder, tree), os.DirFS(filepath.Join(root, tree)))
				}
			}
			if err != nil {
				t.Fatal(err)
			}
			for _, block := range consoleBlock.FindAllStringSubmatch(string(text), -1) {
				for _, exchange := range strings.Split("\n"+block[1], "\n$ ")[1:] {
					command, shown, _ := strings.Cut(exchange, "\n")
					if err := tryCommand(folder, strings.Replace(command, "go run ./cmd/tenet", "tenet", 1), shown); err != nil {
						t.Errorf("%s: %v", command, err)
					}
				}
			}
		})
	}
}

func tryCommand(folder, command, shown string) error {
	if !strings.Contains(command, "tenet ") {
		return nil
	}
	var output bytes.Buffer
	c := exec.Command("bash", "-o", "pipefail", "-c", command)
	c.Dir, c.Stdout, c.Stderr = folder, &output, &output
	_ = c.Run()
	if status := c.ProcessState.ExitCode(); status == 127 || status == 2 && !strings.Contains(shown, "error:") {
		return fmt.Errorf("exit status %d:\n%s", status, &output)
	}
	for line := range strings.Lines(shown) {
		line = effort.ReplaceAllString(strings.TrimSpace(line), "")
		if (strings.HasPrefix(line, "verified") || strings.HasPrefix(line, "violated")) && !strings.Contains(output.String(), line) {
			return fmt.Errorf("the manual shows %q, but it prints:\n%s", line, &output)
		}
	}
	return nil
}

func TestInterruptGivesUnknown(t *testing.T) {
	c := exec.Command("tenet", "check", "-", "--lang", "cink", "--engine", "explicit", "--json", "--playground")
	var output bytes.Buffer
	c.Stdin, c.Stdout = strings.NewReader("int n; void f() { while (true) n++; } int main() { std::thread t(f); }"), &output
	progress, _ := c.StderrPipe()
	if err := c.Start(); err != nil {
		t.Fatal(err)
	}
	if _, err := io.ReadFull(progress, make([]byte, 1)); err != nil {
		t.Fatal("no progress was shown: ", err)
	}
	if err := c.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if _ = c.Wait(); c.ProcessState.ExitCode() != 3 || !strings.Contains(output.String(), "interrupted") {
		t.Errorf("exit status %d:\n%s", c.ProcessState.ExitCode(), &output)
	}
}
