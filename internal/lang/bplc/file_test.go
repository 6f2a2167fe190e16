package bplc_test

import (
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

const (
	counter  = "ref(idn('x), rat(0))"
	counting = "loop(lt(idn('x), rat(3)), assign(idn('x), add(idn('x), rat(1))))"
)

func program(t *testing.T, text string) *tenet.Program {
	t.Helper()
	p, err := tenet.LoadFrom("t.bplc", strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestTermsThatGiveAValue(t *testing.T) {
	for text, want := range map[string]string{
		"add(rat(1/2), rat(1/3))":                    "5/6\n",
		"red in BPLC : neg(lt(rat(1), rat(2))) .":    "false\n",
		"run(sub(idn('x), rat(1)), " + counter + ")": "-1\n",

		"valueOf(idn('x), 3, run(" + counting + ", " + counter + "))": "true\n",
		"valueOf(idn('x), 0, run(" + counting + ", " + counter + "))": "false\n",
	} {
		if ran, err := program(t, text).Run(t.Context(), tenet.RunOptions{}); err != nil || ran.Stdout != want {
			t.Errorf("%s: got %+v, %v, want %q", text, ran, err, want)
		}
	}
}

func TestFormulasInTheFile(t *testing.T) {
	for formula, want := range map[string]tenet.Verdict{
		"<> [] x(3)":               tenet.Verified,
		"[] ~ x(2)":                tenet.Violated,
		"[] ('x(1) -> <> 'x(2))":   tenet.Verified,
		"<> valueOf(idn('x), 3)":   tenet.Verified,
		"<> valueOf(idn('x), 1/2)": tenet.Violated,
	} {
		for _, text := range []string{
			"red " + counter + ", " + counting + " |=? " + formula + " .",
			counter + ", " + counting + " |=? " + formula,
			"modelCheck(run(" + counting + ", " + counter + "), " + formula + ")",
		} {
			checked, err := program(t, text).Check(t.Context(), tenet.CheckOptions{})
			if err != nil || checked.Verdict != want || len(checked.Formulas) != 1 {
				t.Errorf("%s: got %+v, %v, want %s", text, checked, err, want)
			}
		}
	}
	for _, text := range []string{counter + ", nop", counter + ", nop |=? .", "modelCheck(run(nop, " + counter + "), )"} {
		if _, err := load(text); err == nil || !strings.Contains(err.Error(), "a formula") {
			t.Errorf("%s: got %v", text, err)
		}
	}
}
