package reorder_test

import (
	"strings"
	"testing"

	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/output/reorder"
)

func TestOrdersAreWrittenIntoCalls(t *testing.T) {
	// A caret in the text marks the position of the operation.
	for _, c := range []struct {
		cxx            bool
		text, to, want string
	}{
		{false, "n = ^atomic_load(&a[f(1, 2)]);", "acquire", "n = atomic_load_explicit(&a[f(1, 2)], memory_order_acquire);"},
		{false, "^atomic_store_explicit(&x, ',', ORDER(1, a));", "release",
			"atomic_store_explicit(&x, ',', memory_order_release);"},
		{false, "^__atomic_thread_fence(5);", "acquire", "__atomic_thread_fence(__ATOMIC_ACQUIRE);"},
		{true, "é = x.^load();", "relaxed", "é = x.load(std::memory_order_relaxed);"},
		{true, "p->x.store^(1, memory_order_seq_cst);", "release", "p->x.store(1, memory_order_release);"},
		{true, "^x.compare_exchange_weak(a, b);", "acq_rel acquire",
			"x.compare_exchange_weak(a, b, std::memory_order_acq_rel, std::memory_order_acquire);"},
		{true, "x.^load(order);", "relaxed", ""},
		{true, "x ^= f(1);", "release", ""},
		{false, "^LOAD(&x);", "relaxed", ""},
		{false, "^atomic_load(&x", "relaxed", ""},
	} {
		before, after, _ := strings.Cut(c.text, "^")
		to := strings.Fields(c.to)
		changes := []result.OrderChange{{
			Location: result.Location{File: "f", Line: 2, Column: len([]rune(before)) + 1},
			From:     []string{"seq_cst", "seq_cst"}[:len(to)], To: to,
		}}
		got := reorder.Diff(changes, func(string) string { return "{\n" + before + after + "\n}" }, c.cxx)
		want := "--- f\n+++ f\n@@ -1,3 +1,3 @@\n {\n-" + before + after + "\n+" + c.want +
			"\n }\n\\ No newline at end of file\n"
		if c.want == "" {
			want = ""
		}
		if got != want || changes[0].Edited != (want != "") {
			t.Errorf("%s: got\n%swant\n%s", c.text, got, want)
		}
	}
}
