package crosscheck

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

const formulasEach = 10

// twin is a statement in CinK and in Promela, with the same steps on shared variables.
type twin struct{ cink, promela string }

func (w *writer) twins(depth int) (all twin) {
	for range 1 + w.IntN(3) {
		next := w.twin(depth)
		all = twin{all.cink + next.cink + " ", all.promela + next.promela + "; "}
	}
	return all
}

func (w *writer) twin(depth int) twin {
	v, u, k := w.oneOf("a", "b"), w.oneOf("a", "b"), strconv.Itoa(w.IntN(3))
	switch kind := w.IntN(4 + 3*depth); {
	case kind < 2:
		return twin{v + " = " + k + ";", v + " = " + k}
	case kind == 2:
		return twin{fmt.Sprintf("r = %s; %s = (r + 1) %% 3;", u, v), fmt.Sprintf("r = %s; %s = (r + 1) %% 3", u, v)}
	case kind == 3:
		return twin{fmt.Sprintf("while (%s == %s) {}", v, k), fmt.Sprintf("do :: %s == %s -> r = 0 :: else -> break od", v, k)}
	case kind == 4:
		body := w.twins(depth - 1)
		return twin{fmt.Sprintf("if (%s == %s) { %s}", v, k, body.cink), fmt.Sprintf("if :: %s == %s -> %s :: else -> r = 0 fi", v, k, body.promela)}
	case kind == 5:
		body := w.twins(depth - 1)
		return twin{fmt.Sprintf("while (%s != %s) { %s}", v, k, body.cink), fmt.Sprintf("do :: %s != %s -> %s :: else -> break od", v, k, body.promela)}
	}
	body := w.twins(depth - 1)
	return twin{"m.lock(); " + body.cink + "m.unlock();", "atomic { !m -> m = 1 }; " + body.promela + "m = 0"}
}

func (w *writer) formula(depth int) string {
	if depth == 0 {
		return fmt.Sprintf("(%s %s %d)", w.oneOf("a", "b"), w.oneOf("==", "!="), w.IntN(3))
	}
	shape := w.oneOf("([] $f)", "(<> $f)", "([] (<> $f))", "(<> ([] $f))", "($f U $f)", "($f -> (<> $f))", "($f || $f)", "($f && $f)")
	return fill(shape, map[byte]func() string{'f': func() string { return w.formula(w.IntN(depth)) }})
}

// withFormulas writes a CinK program, its Promela twin and some formulas, with a blank line between them.
func withFormulas(w *writer) {
	promela := "byte a, b, m;\n"
	w.line("int a, b;\nstd::mutex m;")
	for i := range 2 {
		body := w.twins(1)
		if !w.oneIn(3) {
			body = twin{"while (true) { " + body.cink + "}", "do :: " + body.promela + " od"}
		}
		w.line("void f%d() { int r; %s }", i, body.cink)
		promela += fmt.Sprintf("active proctype f%d() { byte r; %s }\n", i, body.promela)
	}
	w.line("int main() { std::thread s(f0); std::thread t(f1); }\n\n%s", promela)
	for range formulasEach {
		w.line("%s", w.formula(3))
	}
}

func command(t *testing.T, dir string, words ...string) string {
	cmd := exec.CommandContext(t.Context(), words[0], words[1:]...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", words, err, output)
	}
	return string(output)
}

func TestFormulasAgreeWithSpin(t *testing.T) {
	verdicts := map[tenet.Verdict]int{}
	eachProgram(t, 2, withFormulas, func(t *testing.T, text string) {
		parts := strings.Split(strings.TrimSpace(text), "\n\n")
		p, promela, formulas, dir := load(t, "twin.cink", parts[0]), parts[1], strings.Split(parts[2], "\n"), t.TempDir()
		// With -f, SPIN sometimes misses a failing run that ends. This makes such a run go on in its last state.
		promela += "\nactive proctype idle() { do :: timeout od }"
		for i, formula := range formulas {
			promela += fmt.Sprintf("\nltl g%d { %s }", i, formula)
		}
		if err := os.WriteFile(filepath.Join(dir, "twin.pml"), []byte(promela), 0o600); err != nil {
			t.Fatal(err)
		}
		command(t, dir, "spin", "-a", "twin.pml")
		command(t, dir, "gcc", "-w", "-DNOREDUCE", "-DNFAIR=3", "-o", "pan", "pan.c")
		for i, formula := range formulas {
			for unfair, flag := range map[bool]string{false: "-f", true: "-n"} {
				theirs := command(t, dir, "./pan", "-a", "-w14", flag, "-N", fmt.Sprint("g", i))
				holds := strings.Contains(theirs, "errors: 0")
				if holds && strings.Contains(theirs, "too small") {
					verdicts[tenet.Unknown]++ // SPIN's search was cut short
					continue
				}
				ours, err := p.Check(t.Context(), tenet.CheckOptions{LTL: formula, Unfair: unfair})
				if err != nil {
					t.Fatal(err)
				}
				if verdicts[ours.Verdict]++; ours.Verdict == tenet.Unknown || holds != (ours.Verdict == tenet.Verified) {
					t.Errorf("%s, unfair %v, is %s %s; SPIN says that it holds: %v", formula, unfair, ours.Verdict, ours.Reason, holds)
				}
			}
		}
	})
	t.Log(verdicts)
}
