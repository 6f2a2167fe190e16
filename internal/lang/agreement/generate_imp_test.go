package agreement_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

func pick[T any](r *rand.Rand, options ...T) T { return options[r.IntN(len(options))] }

// impGenerator writes programs that terminate, in the textbook or the K dialect. Some fault.
type impGenerator struct {
	*rand.Rand
	k bool
}

func generateIMP(r *rand.Rand) string {
	g := impGenerator{r, r.IntN(2) == 0}
	if g.k {
		return "int x, y, lambda, i1, i2, i3, a[3];\n" + g.commands(3)
	}
	return g.commands(3)
}

func (g impGenerator) variable(depth int) string {
	switch {
	case !g.k || g.IntN(4) > 0:
		return pick(g.Rand, "x", "y", "lambda")
	case g.IntN(6) > 0:
		return fmt.Sprintf("a[%d]", g.IntN(3))
	}
	return "a[" + g.number(depth-1) + " % 3]"
}

func (g impGenerator) number(depth int) string {
	switch n := g.IntN(10); {
	case depth <= 0 || n < 2:
		return pick(g.Rand, "1", "2", "-3", "7", "-1", "0", "9223372036854775807", "-4611686018427387904")
	case n < 4:
		return g.variable(depth)
	case n < 5:
		return "-(" + g.number(depth-1) + ")"
	case n < 6:
		return "(" + g.number(depth-1) + pick(g.Rand, " / ", " % ") + pick(g.Rand, "2", "-3", "5", "-1", g.variable(0)) + ")"
	}
	return fmt.Sprintf(pick(g.Rand, "%s %s %s", "(%s %s %s)"), g.number(depth-1), pick(g.Rand, "+", "-", "*"), g.number(depth-1))
}

func (g impGenerator) condition(depth int) string {
	switch n := g.IntN(6); {
	case depth <= 0 || n < 3:
		return g.number(2) + pick(g.Rand, " == ", " != ", " < ", " <= ", " > ", " >= ") + g.number(1)
	case n < 4:
		return "!(" + g.condition(depth-1) + ")"
	}
	return "(" + g.condition(depth-1) + pick(g.Rand, " && ", " || ") + g.condition(depth-1) + ")"
}

func (g impGenerator) commands(depth int) string {
	assign, branch, loop := "%s := %s;\n", "if %s then {\n%s} else {\n%s};\n", "while %s do {\n%s};\n"
	if g.k {
		assign, branch, loop = "%s = %s;\n", "if (%s) {\n%s} else {\n%s}\n", "while (%s) {\n%s}\n"
	}
	var b strings.Builder
	for range 1 + g.IntN(depth+1) {
		switch n := g.IntN(8); {
		case depth == 0 || n < 4:
			fmt.Fprintf(&b, assign, g.variable(2), g.number(2))
		case n < 6:
			fmt.Fprintf(&b, branch, g.condition(2), g.commands(depth-1), g.commands(depth-1))
		default:
			counter := fmt.Sprint("i", depth)
			fmt.Fprintf(&b, loop, counter+" < 2 && "+g.condition(1), g.commands(depth-1)+fmt.Sprintf(assign, counter, counter+" + 1"))
		}
	}
	return b.String()
}
