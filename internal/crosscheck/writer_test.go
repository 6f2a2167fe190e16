package crosscheck

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

var (
	programs  = flag.Int("programs", 0, "how many programs each test generates; 0 is its quick sample")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first generated program")
)

// writer accumulates a random program's text.
type writer struct {
	*rand.Rand
	text strings.Builder
}

// eachProgram runs check on programs from consecutive seeds, and shows one that fails.
func eachProgram(t *testing.T, sample int, generate func(*writer), check func(t *testing.T, text string)) {
	if *programs > 0 {
		sample = *programs
	}
	for seed := *firstSeed; seed < *firstSeed+uint64(sample); seed++ {
		w := &writer{Rand: rand.New(rand.NewPCG(seed, 0))}
		generate(w)
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Cleanup(func() {
				if t.Failed() {
					t.Log("\n" + w.text.String())
				}
			})
			check(t, w.text.String())
		})
	}
}

func (w *writer) line(format string, args ...any) { fmt.Fprintf(&w.text, format+"\n", args...) }

func (w *writer) oneOf(options ...string) string { return options[w.IntN(len(options))] }

func (w *writer) oneIn(n int) bool { return w.IntN(n) == 0 }

// fill replaces each "$x" in template by what the function for x gives.
func fill(template string, holes map[byte]func() string) string {
	var b strings.Builder
	for i := 0; i < len(template); i++ {
		if template[i] == '$' {
			i++
			b.WriteString(holes[template[i]]())
		} else {
			b.WriteByte(template[i])
		}
	}
	return b.String()
}
