package encode_test

import (
	"strings"
	"testing"

	"github.com/tenet/tenet/internal/symbolic/encode"
)

func TestProduct(t *testing.T) {
	const (
		both   = "START(t, f) START(u, g) pthread_join(t, 0); pthread_join(u, 0);"
		ticket = `static _Atomic long long next, serving;
			while (next < 1000000000) { long long mine = next++; while (serving != mine) {} x++; assert(x == 1); x--; serving++; }`
		sends    = "LOCKED(m, cells[0] = cells[1] = unknown(); x = 1; pthread_cond_signal(&c))"
		receives = "LOCKED(m, while (!x) pthread_cond_wait(&c, &m); assert(cells[0] == cells[1] && x))"
	)
	for _, c := range []struct {
		name, f, g, main string
		proved           bool
	}{
		{"tickets differ", ticket, "f(0);", both, true},
		{"unless a thread keeps its first", strings.Replace(ticket, "mine = next++;", "mine = serving;", 1), "f(0);", both, false},
		{"a message", sends, receives, both, true},
		{"no signal", strings.Replace(sends, "pthread_cond_signal(&c)", "", 1), receives, both, false},
		{"a spurious wake-up", sends, strings.Replace(receives, "while", "if", 1), both, false},
		{"a race after many rounds", "for (unsigned i = 0;; i++) if (i == 3) x = 1;", "x = 2;", both, false},
		{"a ticket that is never passed on", strings.Replace(ticket, "serving++;", "", 1), "f(0);", both, false},
		{"an endless loop hides nobody", "for (;;) own = !own;", "assert(0);", both, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := provable(t, encode.Options{Product: true}, program(c.f, c.g, c.main)); got != c.proved {
				t.Errorf("proved: %v", got)
			}
		})
	}
}
