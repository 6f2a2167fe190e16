package library_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// driverText is a native program that runs the script in its arguments, the first of which names the theme.
func driverText(themes []*theme, cplusplus bool) string {
	var includes, bodies, dispatch strings.Builder
	for _, th := range themes {
		if th.cplusplus != cplusplus {
			continue
		}
		includes.WriteString(th.includes)
		body := th.interpreter("char **script", "atoi(*script++)")
		if cplusplus {
			body = fmt.Sprintf("namespace %s {\n%s}\nusing %[1]s::run_%[1]s;\n", th.name, body)
		}
		bodies.WriteString(body)
		fmt.Fprintf(&dispatch, "if (!strcmp(argv[1], %q)) run_%[1]s(argv + 2);\n", th.name)
	}
	return "#include <stdlib.h>\n#include <string.h>\n" + includes.String() + bodies.String() +
		"int main(int argc, char **argv) {\n" + dispatch.String() + "}\n"
}

func buildDriver(t *testing.T, themes []*theme, cplusplus bool) string {
	compiler, standard, source := "gcc", "-std=gnu11", "driver.c"
	if cplusplus {
		compiler, standard, source = "g++", "-std=c++17", "driver.cpp"
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, source), []byte(driverText(themes, cplusplus)), 0o600); err != nil {
		t.Fatal(err)
	}
	build := exec.CommandContext(t.Context(), compiler, standard, "-w", "-D_GLIBCXX_DEBUG",
		"-fsanitize=address,undefined", "-fno-sanitize-recover=all", source, "-o", "driver", "-lm")
	build.Dir = dir
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", compiler, err, output)
	}
	return filepath.Join(dir, "driver")
}

// runNatively returns what a program prints, and the complaint of a run that fails.
func runNatively(t *testing.T, driver string, p program) (stdout, complaint string) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	defer cancel()
	run := exec.CommandContext(ctx, driver, append([]string{p.theme.name}, p.script...)...)
	run.Env = []string{"ASAN_OPTIONS=detect_leaks=0:symbolize=0:detect_stack_use_after_return=1", "TZ=UTC"}
	output, err := run.Output()
	if failure, failed := errors.AsType[*exec.ExitError](err); failed {
		return string(output), fmt.Sprintf("%v\n%.700s", failure, failure.Stderr)
	} else if err != nil {
		t.Fatal(err)
	}
	return string(output), ""
}
