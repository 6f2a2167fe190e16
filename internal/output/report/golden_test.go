package report_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/output/report"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// golden compares a text with the file testdata/golden/name.
func golden(t *testing.T, name, got string) {
	t.Helper()
	path := filepath.Join("testdata", "golden", name)
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if want, err := os.ReadFile(path); err != nil || got != string(want) {
		t.Errorf("%s differs (%v); if this is right, run the test with -update:\n%s", path, err, got)
	}
}

// saved returns a result from testdata/results. These are fixed, so that no change to an engine changes them.
func saved[R any](t *testing.T, name string) *R {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", "results", name+".json"))
	if err != nil {
		t.Fatal(err)
	}
	decoder, r := json.NewDecoder(bytes.NewReader(data)), new(R)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(r); err != nil {
		t.Fatal(err)
	}
	return r
}

func onTerminal(write func(*report.Terminal)) string {
	var text strings.Builder
	write(report.NewTerminal(&text, io.Discard))
	return text.String()
}

var savedChecks = []string{"race", "deadlock", "lasso", "proof", "provisos", "explained", "unknown"}

func TestTerminal(t *testing.T) {
	batch := &result.Batch{}
	for _, name := range savedChecks {
		r := saved[result.Check](t, name)
		golden(t, name+".txt", onTerminal(func(out *report.Terminal) { out.Check(r) }))
		batch.Results = append(batch.Results, result.File{File: r.Sources[0].File, Check: r})
	}
	golden(t, "batch.txt", onTerminal(func(out *report.Terminal) { out.Batch(batch) }))
	golden(t, "paths.txt", onTerminal(func(out *report.Terminal) { out.Paths(saved[result.Paths](t, "paths")) }))
	golden(t, "search.txt", onTerminal(func(out *report.Terminal) { out.Search(saved[result.Search](t, "search")) }))
}

func TestTerminalIsNotSteered(t *testing.T) {
	r := saved[result.Check](t, "race")
	r.Trace[0].Source, r.Violation.Message, r.RestsOn = "\x1b[2J", "\x1b]0;title\a", []string{"\x1b[H"}
	if text := onTerminal(func(out *report.Terminal) { out.Check(r) }); strings.ContainsAny(text, "\x1b\a") {
		t.Errorf("%q", text)
	}
}

func TestSARIF(t *testing.T) {
	files := []result.File{{File: "bad.c", Error: &tenet.Error{File: "bad.c", Line: 1, Column: 2, Message: "expected '}'"}}}
	for _, name := range []string{"race", "proof", "provisos", "unknown"} {
		r := saved[result.Check](t, name)
		files = append(files, result.File{File: r.Sources[0].File, Check: r})
	}
	log, err := report.SARIF(files, "1.0")
	if err != nil {
		t.Fatal(err)
	}
	golden(t, "log.sarif", string(log)+"\n")
}

func TestSARIFAbridgesALongRun(t *testing.T) {
	r := saved[result.Check](t, "race")
	for len(r.Trace) < 20_000 {
		r.Trace = append(r.Trace, r.Trace[len(r.Trace)%2])
	}
	log, err := report.SARIF([]result.File{{Check: r}}, "1.0")
	if n := bytes.Count(log, []byte(`"executionOrder"`)); err != nil || n != 1000 {
		t.Errorf("%d locations, %v", n, err)
	}
	for _, want := range []string{`"executionOrder": 1,`, `"executionOrder": 20000,`, "after 19,000 more steps"} {
		if !bytes.Contains(log, []byte(want)) {
			t.Errorf("the log lacks %s", want)
		}
	}
}

func check(t *testing.T, name, text string, options tenet.CheckOptions) *result.Check {
	t.Helper()
	program, err := tenet.LoadFrom(name, strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := program.Check(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

var changing = regexp.MustCompile(`(uuid|creation_time): .*`)

func TestWitnessOfInputs(t *testing.T) {
	const program = `#define ANY(type) __VERIFIER_nondet_##type()
#define DIGIT \
  (ANY(uint) % 10)
int main(void) {
  int a = ANY(int), b; /* é */ scanf("%d", &b); int c = __VERIFIER_nondet_int(
  );
  __VERIFIER_assume(a == -7 && b == 1 && c == 3);
  if (__VERIFIER_nondet_bool() && ANY(uint) == 42u) reach_error();
}
`
	r := check(t, "inputs.c", "#include <stdio.h>\n"+program, tenet.CheckOptions{Engine: "bmc"})
	witness, err := report.Witness(r, "LP64", "1.0")
	if err != nil {
		t.Fatal(err)
	}
	golden(t, "inputs.yml", changing.ReplaceAllString(string(witness), "$1: …"))
}

func TestWitnessNamesTheProperty(t *testing.T) {
	for body, want := range map[string]string{
		"free(p); free(p);":           "LTL(G valid-free)",
		"free(p + 1);":                "LTL(G valid-free)",
		"int x; free(&x);":            "LTL(G valid-free)",
		"free(p); p = realloc(p, 1);": "LTL(G valid-free)",
		"free(p); return *p;":         "LTL(G valid-deref)",
		"p[2] = 0;":                   "LTL(G valid-deref)",
		"reach_error();":              "LTL(G ! call(reach_error()))",
		"assert(!p);":                 "no property for a failed assert",
		"int zero = 0; *p = 1/zero;":  "no witnesses for div-zero",
	} {
		text := "#include <stdlib.h>\nint main(void) { int *p = malloc(8); " + body + " }"
		witness, err := report.Witness(check(t, "a.c", text, tenet.CheckOptions{Engine: "explicit"}), "LP64", "1.0")
		if got := fmt.Sprint(string(witness), err); !strings.Contains(got, want) || strings.Count(got, "CHECK(") > 1 {
			t.Errorf("%s: want %s, got\n%s", body, want, got)
		}
	}
}

func TestWitnessKeepsOnlyExpressions(t *testing.T) {
	witness, err := report.Witness(saved[result.Check](t, "explained"), "ILP32", "1.0")
	if err != nil {
		t.Fatal(err)
	}
	golden(t, "invariants.yml", changing.ReplaceAllString(string(witness), "$1: …"))
}
