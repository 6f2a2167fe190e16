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
