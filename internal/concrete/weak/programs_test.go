package weak_test

import (
	"os"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

// prelude shortens the programs of testdata/programs.txt.
const prelude = `#include <assert.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#define LOAD(x, o) atomic_load_explicit(&(x), memory_order_##o)
#define STORE(x, v, o) atomic_store_explicit(&(x), v, memory_order_##o)
#define ADD(x, v, o) atomic_fetch_add_explicit(&(x), v, memory_order_##o)
#define SWAP(x, v, o) atomic_exchange_explicit(&(x), v, memory_order_##o)
#define FENCE(o) atomic_thread_fence(memory_order_##o)
#define THREAD(name) void *name(void *argument)
#define START(t, f) pthread_t t; pthread_create(&t, 0, f, 0)
#define JOIN(t) pthread_join(t, 0)
#define BOTH(f, g) START(first, f); START(second, g); JOIN(first); JOIN(second)
`

// Each program follows a line "== name | verdict | properties | formula". The verdict is a kind of
// fault, or "verified", or words from the reason of "unknown". The last two fields may be left out.
func TestPrograms(t *testing.T) {
	all, err := os.ReadFile("testdata/programs.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, section := range strings.Split("\n"+string(all), "\n== ")[1:] {
		head, text, _ := strings.Cut(section, "\n")
		fields := append(strings.Split(head, " | "), "", "")
		t.Run(fields[0], func(t *testing.T) {
			name, want := "test.cpp", fields[1]
			if !strings.HasPrefix(text, "#include") {
				name, text = "test.c", prelude+text
			}
			options := tenet.CheckOptions{Engine: "explicit", Properties: strings.Fields(fields[2]), LTL: fields[3]}
			r := check(t, name, text, options)
			if got := verdict(r); got != want && (r.Verdict != tenet.Unknown || !strings.Contains(r.Reason, want)) {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
}

func TestSearchInterleavesRaces(t *testing.T) {
	const text = prelude + `int count; atomic_int flag;
		THREAD(bump) { count++; STORE(flag, 1, relaxed); return 0; }
		int main(void) { BOTH(bump, bump); }`
	r, err := read(t, "test.c", text).Search(t.Context(), tenet.CheckOptions{})
	if err != nil {
		t.Fatal(err)
	}
	var counts []string
	for _, o := range r.Outcomes {
		counts = append(counts, o.Globals["count"])
	}
	if got := strings.Join(counts, " "); got != "1 2" || !r.Complete {
		t.Errorf("count ends as %s, want 1 2; %s", got, r.Reason)
	}
}
