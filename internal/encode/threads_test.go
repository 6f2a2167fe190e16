package encode_test

import (
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

const prelude = `#include <assert.h>
#include <pthread.h>
#include <stdlib.h>
pthread_mutex_t m, other;
pthread_t t, u;
int x;
#define LOCKED(m, body) pthread_mutex_lock(&m); body; pthread_mutex_unlock(&m);
#define START(t, f) pthread_create(&t, 0, f, 0);
`

// Thread contexts only prove, so a faulty program must come out as unknown.
func TestThreadContexts(t *testing.T) {
	const visit = "x = 1; assert(x == 1); x = 0"
	for _, c := range []struct {
		name, f, g, main string
		proved           bool
	}{
		{"any number under a lock", "LOCKED(m, " + visit + ")", "", "while (1) START(t, f)", true},
		{"no lock", visit + ";", "", "while (1) START(t, f)", false},
		{"different locks", "LOCKED(m, " + visit + ")", "LOCKED(other, " + visit + ")", "START(t, f) START(u, g)", false},
		{"released too early", "LOCKED(m, ) " + visit + ";", "", "START(t, f) START(u, f)", false},
		{"a race that does no harm", "LOCKED(m, ) x = 1; assert(x == 1);", "", "START(t, f) START(u, f)", true},
		{"join", "x = 1;", "", "START(t, f) pthread_join(t, 0); assert(x == 1);", true},
		{"no join", "x = 1;", "", "START(t, f) assert(x == 1);", false},
		{"a write before the run ends", "x = 1; abort();", "", "START(t, f) assert(x == 0);", false},
		{"a stale local", "int seen = x; assert(seen == x);", "x = 1;", "START(t, f) START(u, g)", false},
		{"a third thread", "LOCKED(m, assert(x != 2); x = x ? 2 : 1)", "", "while (1) START(t, f)", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			text := prelude + "void *f(void *a) {" + c.f + " return 0; }\nvoid *g(void *a) {" + c.g + " return 0; }\nint main(void) {" + c.main + "}"
			r := check(t, text, "assert")
			if proved := r.Verdict == tenet.Verified; proved != c.proved || !proved && !strings.Contains(r.Reason, "abstraction") {
				t.Errorf("got %s: %s", r.Verdict, r.Reason)
			}
		})
	}
}

func TestRacesAreNeverRuledOut(t *testing.T) {
	r := check(t, prelude+"void *f(void *a) { x = 1; return 0; }\nint main(void) { START(t, f) x = 2; }", "race")
	if r.Verdict != tenet.Unknown || !strings.Contains(r.Reason, "races") {
		t.Errorf("got %s: %s", r.Verdict, r.Reason)
	}
}

func check(t *testing.T, text, property string) *tenet.CheckResult {
	t.Helper()
	program, err := tenet.LoadFrom("t.c", strings.NewReader(text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := program.Check(t.Context(), tenet.CheckOptions{Limits: tenet.Limits{Timeout: 2 * time.Minute}, Engine: "horn", Properties: []string{property}})
	if err != nil {
		t.Fatal(err)
	}
	return r
}
