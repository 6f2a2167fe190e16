package hoare_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

func TestWP(t *testing.T) {
	for _, c := range []struct{ program, post, want string }{
		{"x := x + 1", "x > 5", "x > 4"},
		{"t := x; x := y; y := t", "x = b and y = a", "y = b and x = a"},
		{"if x <= y then m := y else m := x", "m >= x and m >= y", "true"},
		{"q := x / y", "q = 2", "y != 0 and x / y = 2"},
		{"int a[5], i; a[i] = 1; a[0] = 2;", "a[i] == 1", "i <= 4"},
		{"i := 0; while i < 3 do (i := i + 1; x := x * 2)", "x = 16", "x = 2"},
		{"while x < n do {x <= n} x := x + 1", "x = n", "x <= n"},
		{"{true} x := 2 * x {x = 6}", "", "x = 3"},
		{"while x < 3 do x := x + 1", "x = 3", "the loop on line 1 has no invariant"},
		{"skip", "", "give one with --post"},
		{"int x;", "y == 1", "'y' is not declared"},
	} {
		got, err := load(t, "t.imp", c.program).WP(t.Context(), c.post, tenet.CheckOptions{})
		if !strings.Contains(fmt.Sprint(got, err), c.want) {
			t.Errorf("wp(%s, %s) is %q, %v; want %s", c.program, c.post, got, err, c.want)
		}
	}
}

// generator writes small programs over x and y. Their loops terminate, and their invariants are guesses.
type generator struct {
	*rand.Rand
	loops bool
}

func (g generator) pick(options ...string) string { return options[g.IntN(len(options))] }

func (g generator) number() string {
	return g.pick("x", "y", "1", "x + y", "x - 1", "2 * y", "y - x", "x / 2", "y % 2", "0", "2 / y")
}

func (g generator) condition() string {
	return g.pick("x", "y", "x + y") + g.pick(" <= ", " < ", " >= ", " != ") + g.pick("y", "0", "2", "-3", "9")
}

func (g generator) command(depth int) string {
	switch n := g.IntN(4); {
	case depth == 0:
		return g.pick("x", "y") + " := " + g.number()
	case n == 0:
		return fmt.Sprintf("if %s then (%s) else (%s)", g.condition(), g.command(depth-1), g.command(depth-1))
	case n == 1 && g.loops:
		return fmt.Sprintf("i%d := 0; while i%[1]d < 2 do {%s} (%s; i%[1]d := i%[1]d + 1)", depth, g.condition(), g.command(depth-1))
	}
	return g.command(depth-1) + "; " + g.command(0)
}

// holds runs a program from one state, and reports whether it has no fault and ends in post.
func holds(t *testing.T, program, post string, x, y int) bool {
	text := fmt.Sprintf("x := %d; y := %d; %s; assert %s", x, y, program, post)
	ran, err := load(t, "t.imp", text).Run(t.Context(), tenet.RunOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return ran.Violation == nil
}

func TestProofsAgreeWithRuns(t *testing.T) {
	verdicts := map[tenet.Verdict]int{}
	for seed := range uint64(40) {
		g := generator{rand.New(rand.NewPCG(seed, 3)), seed%2 == 0}
		program, post, always := g.command(2), g.condition(), true
		for i := range 9 {
			always = always && holds(t, program, post, i/3, i%3)
		}
		triple := fmt.Sprintf("{0 <= x <= 2 and 0 <= y <= 2} %s {%s}", program, post)
		verdict := prove(t, load(t, "t.imp", triple), tenet.CheckOptions{}).Verdict
		// A guessed invariant may fail a true triple, but nothing may pass a false one.
		if verdicts[verdict]++; (verdict == tenet.Verified) != always && (!always || !g.loops) {
			t.Errorf("%s is %s", triple, verdict)
		}
	}
	if verdicts[tenet.Verified] < 5 || verdicts[tenet.Violated] < 5 {
		t.Errorf("the sample is lopsided: %v", verdicts)
	}
}

// The printed condition must parse, and hold in exactly the states from which a run succeeds.
func TestWPAgreesWithRuns(t *testing.T) {
	for seed := range uint64(25) {
		g := generator{Rand: rand.New(rand.NewPCG(seed, 4))}
		program, post := g.command(2), g.condition()
		wp, err := load(t, "t.imp", program).WP(t.Context(), post, tenet.CheckOptions{})
		if err != nil {
			t.Fatal(err)
		}
		for range 12 {
			if x, y := g.IntN(13)-6, g.IntN(13)-6; holds(t, "skip", wp, x, y) != holds(t, program, post, x, y) {
				t.Fatalf("wp(%s, %s) is not %s at x = %d, y = %d", program, post, wp, x, y)
			}
		}
	}
}
