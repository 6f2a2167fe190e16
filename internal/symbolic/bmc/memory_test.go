package bmc_test

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

var programs = flag.Int("programs", 4, "how many programs on memory to generate")

const memoryProgram = `#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct s { char c; int v[2]; int *p; } g, h = {1, {2, 3}};
int a[4] = {5, -6, 7}, x = 300;
union { int i; short w[2]; } u;
void down(int *p, int k) { int own = k; if (k > 0) down(k & 1 ? &own : p, k - 1); *p += own; }
int main(void) {
  int n = %s, y = 9, b[4] = {1}, *m = calloc(4, sizeof(int)), *p = a, *q = &y;
  assume(0 <= n && n < 4);
  g.p = &x, h.p = b;
  %s
  long sum = x + 3L * y + 5L * *p + 7L * *q + 11L * u.i + g.c + 13L * g.v[1] + 17L * h.v[0] + 19L * *g.p;
  for (int i = 0; i < 4; i++) sum = 2 * sum + a[i] + 3L * b[i];
  %s
}`

var (
	holes   = regexp.MustCompile(`\$[SPVI]`)
	fillers = map[string][]string{
		"$S": {
			"*p = $V;", "*q = $V;", "*$P += $V;", "p = $P;", "q = $P;", "g.p = $P;", "a[$I] = $V;", "g = h;", "h = g;", "u.w[n & 1] = $V;", "u.i = $V;",
			"if ($V > 3) { $S } else { $S }", "for (int i = 0; i < n; i++) { $S }", "memcpy(b, a, sizeof(int) * $I);", "memset(a, n & 1, 8);",
			"((char *)$P)[$I] = $V;", "down($P, n);", "if (p == q) x++;", "if (n == 3) free(m), m = malloc(16);", "{ int t = $V; q = &t; y = *q; q = &x; }",
		},
		"$P": {"&x", "&y", "p", "q", "&a[$I]", "(b + $I)", "(m + $I)", "&g.v[n & 1]", "h.p", "(n ? p : &x)"},
		"$V": {"n", "-n", "70000", "*p", "*q", "a[$I]", "m[$I]", "u.w[1]", "g.c", "*(unsigned char *)$P"},
		"$I": {"0", "1", "3", "n", "(3 - n)"},
	}
)

func expand(r *rand.Rand, text string) string {
	return holes.ReplaceAllStringFunc(text, func(hole string) string { return expand(r, fillers[hole][r.IntN(len(fillers[hole]))]) })
}

// The four runs of a generated program give its four checksums.
// The symbolic memory must give the same, or find the same fault.
func TestMemoryAgreesWithRuns(t *testing.T) {
	for seed := range uint64(*programs) {
		body := expand(rand.New(rand.NewPCG(seed, 5)), "$S $S $S $S")
		sums, faults := make([]string, 4), false
		for n := range sums {
			text := fmt.Sprintf(memoryProgram, fmt.Sprint(n), body, `printf("%ld", sum);`)
			program, err := tenet.LoadFrom("t.c", strings.NewReader(text), tenet.Options{})
			if err != nil {
				t.Fatal(err)
			}
			ran, err := program.Run(t.Context(), tenet.RunOptions{})
			if err != nil {
				t.Fatal(err)
			}
			sums[n], faults = fmt.Sprintf("n == %d && sum == %s", n, cmp.Or(ran.Stdout, "0")), faults || ran.Violation != nil
		}
		claims := map[string]bool{strings.Join(sums, " || "): !faults, strings.Join(sums[:3], " || "): false}
		for claim, holds := range claims {
			got := outcome(t, "t.c", fmt.Sprintf(memoryProgram, "unknown()", body, "assert("+claim+");"), "z3", nil)
			if (got == "verified") != holds || strings.Contains(got, " ") {
				t.Errorf("seed %d: %s for\n%s\nand the claim %s", seed, got, body, claim)
			}
		}
	}
}
