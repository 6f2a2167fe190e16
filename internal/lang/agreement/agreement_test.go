package agreement_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/reference/derive"
	"github.com/tenet/tenet/internal/reference/smc"
)

var programs = flag.Int("programs", 150, "how many programs of each language to generate")

const faultStatus = 134

type outcome struct {
	stdout string
	exit   int
}

// sample is a program, its Python, and what the fast machine made of it.
type sample struct {
	text, python string
	program      *tenet.Program
	ran          *tenet.RunResult
}

func newSample(t testing.TB, name, text string) sample {
	t.Helper()
	s := sample{text: text}
	var err error
	if s.program, err = tenet.LoadFrom(name, strings.NewReader(text), tenet.Options{}); err == nil {
		s.ran, err = s.program.Run(t.Context(), tenet.RunOptions{})
	}
	if err == nil {
		s.python, err = s.program.Compile(t.Context(), "python", tenet.CheckOptions{})
	}
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	compareReference(t, s)
	return s
}

func compareReference(t testing.TB, s sample) {
	t.Helper()
	ran, err := smc.Run(smc.Config{Program: s.program.Core(), Faults: core.DefaultFaults(), Input: new("")}, 0)
	if err != nil || (outcome{ran.Stdout, ran.Exit}) != s.outcome() || !maps.Equal(ran.Globals, s.ran.Globals) {
		t.Fatalf("the reference machine gives %+v, %v and the fast one %+v for\n%s", ran, err, s.ran.Outcome, s.text)
	}
}

func (s sample) outcome() outcome { return outcome{s.ran.Stdout, s.ran.Exit} }

// driver runs many programs in one interpreter, whose start would otherwise take most of the time.
const driver = `
import contextlib, io, json, sys
results = []
for program in json.load(sys.stdin):
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        try:
            exec(program, {"__name__": "__main__"})
        except SystemExit as stop:
            results.append({"Stdout": out.getvalue(), "Exit": stop.code})
json.dump(results, sys.stdout)
`

func comparePython(t *testing.T, samples []sample, want func(sample) outcome) {
	t.Helper()
	var texts []string
	for _, s := range samples {
		texts = append(texts, s.python)
	}
	input, _ := json.Marshal(texts)
	var stderr bytes.Buffer
	python := exec.CommandContext(t.Context(), "python3", "-c", driver)
	python.Stdin, python.Stderr = bytes.NewReader(input), &stderr
	output, err := python.Output()
	var results []struct {
		Stdout string
		Exit   int
	}
	if err = errors.Join(err, json.Unmarshal(output, &results)); err != nil || len(results) != len(samples) {
		t.Fatalf("python3 gave %d results: %v\n%s", len(results), err, &stderr)
	}
	for i, s := range samples {
		if got := (outcome{results[i].Stdout, results[i].Exit}); got != want(s) {
			t.Fatalf("Python gives %+v, want %+v, for\n%s\n\n%s", got, want(s), s.text, s.python)
		}
	}
}

// finalState is what run shows of an IMP program that prints nothing.
func finalState(s sample) outcome {
	if s.ran.Violation != nil {
		return s.outcome()
	}
	var b strings.Builder
	for _, v := range s.program.Core().Globals {
		fmt.Fprintf(&b, "%s = %s\n", v.Name, s.ran.Globals[v.Name])
	}
	return outcome{stdout: b.String()}
}

func compareBigStep(t *testing.T, s sample) {
	t.Helper()
	tree, err := s.program.Derive(t.Context(), derive.MostNodes, tenet.Limits{})
	if stuck, ok := errors.AsType[*derive.NoTree](err); ok && s.ran.Violation != nil && string(stuck.Fault) == s.ran.Violation.Kind {
		return
	}
	if err != nil || s.ran.Violation != nil {
		t.Fatalf("derive gives %v and run %v for\n%s", err, s.ran.Violation, s.text)
	}
	for name, got := range s.ran.Globals {
		want := tree.Final[name]
		if name == "a" {
			element := func(name string) string { return cmp.Or(tree.Final[name], "0") }
			want = "[" + element("a[0]") + ", " + element("a[1]") + ", " + element("a[2]") + "]"
		}
		if got != want {
			t.Fatalf("%s is %s in a run and %s in the derivation of\n%s", name, got, want, s.text)
		}
	}
}

func TestIMP(t *testing.T) {
	var samples []sample
	finished := 0
	for seed := range *programs {
		s := newSample(t, "t.imp", generateIMP(rand.New(rand.NewPCG(uint64(seed), 1))))
		compareBigStep(t, s)
		if samples = append(samples, s); s.ran.Violation == nil {
			finished++
		}
	}
	if finished < len(samples)/2 {
		t.Errorf("only %d of %d programs end without a fault", finished, len(samples))
	}
	comparePython(t, samples, finalState)
}

func TestBPLC(t *testing.T) {
	var samples []sample
	for seed := range *programs {
		text, want := generateBPLC(rand.New(rand.NewPCG(uint64(seed), 2)))
		s := newSample(t, "t.bplc", text)
		if s.outcome() != want {
			t.Fatalf("run gives %+v and the library's rules %+v for\n%s", s.outcome(), want, text)
		}
		samples = append(samples, s)
	}
	comparePython(t, samples, sample.outcome)
}
