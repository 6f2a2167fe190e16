package agreement_test

import (
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

// timed runs a Python function, which is faster than code at the top level, and leaves the interpreter's start out.
const timed = "\nimport time\nstart = time.perf_counter()\nprint(main(), time.perf_counter() - start)"

var races = []struct{ name, imp, python string }{
	{
		"sum",
		"n := 3000000; while not (n <= 0) do (sum := sum + n; n := n - 1); print sum",
		"def main():\n n, s = 3000000, 0\n while not n <= 0:\n  s = s + n\n  n = n - 1\n return s",
	},
	{
		"fibonacci",
		"(module Fib var r proc fib(n) { if n < 2 r := r + n else { fib(n - 1) ; fib(n - 2) } } proc main { fib(30) ; print(r) } end)",
		"def fib(n):\n return n if n < 2 else fib(n - 1) + fib(n - 2)\ndef main():\n return fib(30)",
	},
}

// BenchmarkRunAgainstCPython reports how many times as fast as CPython a load and a run are.
func BenchmarkRunAgainstCPython(b *testing.B) {
	for _, race := range races {
		b.Run(race.name, func(b *testing.B) {
			var ours, theirs float64
			for b.Loop() {
				start := time.Now()
				program, err := tenet.LoadFrom("t.imp", strings.NewReader(race.imp), tenet.Options{})
				if err != nil {
					b.Fatal(err)
				}
				ran, err := program.Run(b.Context(), tenet.RunOptions{})
				if err != nil {
					b.Fatal(err)
				}
				ours += time.Since(start).Seconds()
				b.StopTimer()
				theirs += cpython(b, race.python, strings.TrimSpace(ran.Stdout))
				b.StartTimer()
			}
			b.ReportMetric(theirs/ours, "x-CPython")
		})
	}
}

// cpython returns the seconds that text takes to compute want.
func cpython(b *testing.B, text, want string) float64 {
	output, err := exec.CommandContext(b.Context(), "python3", "-c", text+timed).Output()
	got, elapsed, _ := strings.Cut(strings.TrimSpace(string(output)), " ")
	seconds, _ := strconv.ParseFloat(elapsed, 64)
	if err != nil || got != want {
		b.Fatalf("CPython gives %q, %v; run gives %q", output, err, want)
	}
	return seconds
}
