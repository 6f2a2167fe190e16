package imp_test

import (
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

func TestLogicalVariables(t *testing.T) {
	for text, want := range map[string]tenet.Verdict{
		"int x; pre: x == S post: x == S + 2 x = x + 2;":                             tenet.Verified,
		"int x; pre: x == S post: x == 2 x = x + 2;":                                 tenet.Violated,
		"int x; pre: x == x0 post: x > x0 x = x + 1;":                                tenet.Verified,
		"int x; pre: true post: B <= 0 implies B < x x = 1;":                         tenet.Verified,
		"int x; pre: true post: B < x x = 1;":                                        tenet.Violated,
		"int x; pre: x == N post: x <= N while (x > 0) invariant: x <= N x = x - 1;": tenet.Verified,
	} {
		program, err := tenet.LoadFrom("t.imp", strings.NewReader(text), tenet.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if proof, err := program.Prove(t.Context(), tenet.CheckOptions{}); err != nil || proof.Verdict != want {
			t.Errorf("%s: got %+v, %v, want %s", text, proof, err, want)
		}
	}
	for text, want := range map[string]string{
		"int x; pre: x == S x = S;":          "only annotations may use",
		"int x; pre: x == S S = 1;":          "only annotations may use",
		"int x; post: x == S x = 0;":         "'S' is not declared",
		"int sum; pre: true post: smu == 0;": "did you mean 'sum'",
		"int x; pre: x == S int S;":          "declare it before that",
	} {
		_, err := tenet.LoadFrom("t.imp", strings.NewReader(text), tenet.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestFirstValuesThatMatterAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"y := x + 1 {y = 1}":                           "x starts at 0",
		"{true} y := x + 1 {y = 1}":                    "",
		"x := 1; y := x":                               "",
		"if 1 < 2 then x := 1 else x := 2; y := x":     "",
		"if 1 < 2 then x := 1 else skip; y := x":       "x starts at 0",
		"while n > 0 do (x := 1; n := n - x) {x >= 0}": "n and x start at 0",
		"print a + b + c + d + e":                      "a, b, c and 2 more start at 0",
		"given := given + 1":                           "",
	} {
		var options tenet.Options
		if strings.HasPrefix(text, "given") {
			options.Set = []string{"given=3"}
		}
		program, err := tenet.LoadFrom("t.imp", strings.NewReader(text), options)
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for _, caveat := range program.Core().Caveats {
			got += strings.TrimSuffix(caveat.Text, ", as there is no precondition")
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
