package bmc_test

import (
	"strings"
	"testing"
)

const threadPrelude = `#include <atomic>
#include <cassert>
#include <condition_variable>
#include <iostream>
#include <mutex>
#include <thread>
std::mutex m, other;
std::condition_variable changed;
std::atomic<bool> held, wants[2];
std::atomic<int> turn;
unsigned n, x, cells[4];
using guard = std::lock_guard<std::mutex>;
unsigned sum(unsigned k) { return k ? k + sum(k - 1) : 0; }
`

// In each case two threads run a body, with me as 0 and as 1, between the reading of n and a last statement.
func TestThreads(t *testing.T) {
	const peterson = "wants[me] = true; turn = 1 - me; while (wants[1 - me] && turn != me) {} x += n; wants[me] = false;"
	for _, c := range []struct{ name, body, last, want string }{
		{"a mutex", "guard g(m); x += n;", "assert(x == 2 * n);", "verified"},
		{"a rare sum", "guard g(m); x = 3 * x + n + me;", "assert(x != 4000003);", "assert"},
		{"a rare race", "if (n * 7 + me == 7000001 || me == 0) x++;", "", "race"},
		{"a race with a section", "if (me) x = 1; else if (n * 3 == 999) __atomic_store_n(&x, 2, __ATOMIC_SEQ_CST);", "", "race"},
		{"cells apart", "cells[(n + me) % 4]++;", "assert(cells[n % 4] == 1);", "verified"},
		{"cells that may meet", "cells[me ? n % 4 : n / 1000 % 4]++;", "", "race"},
		{"a rare deadlock", "bool swap = me && n * 5 == 12345; guard g(swap ? m : other), h(swap ? other : m);", "", "deadlock"},
		{"a lost wake-up", "std::unique_lock<std::mutex> g(m); if (me) changed.notify_one(); else if (n * 3 == 999) changed.wait(g);", "", "deadlock"},
		{"test and set", "while (held.exchange(true)) {} x += n; held = false;", "assert(x == 2 * n);", "verified"},
		{"Peterson", peterson, "assert(x == 2 * n);", "verified"},
		{"a spin lock that is kept", "while (held.exchange(true)) {} if (n != 777) held = false;", "", "spin here for ever"},
		{"two that wait for each other", "wants[me] = true; while (wants[1 - me]) {} wants[me] = false;", "", "spin here for ever"},
		{"a spin beside a blocked thread", "guard g(m); if (me) held = true; while (!held) {}", "", "spin here for ever"},
		{"a flag that is set in the end", "if (me) held = true; while (!held) {}", "", "verified"},
		{"a retry", "int old = turn; while (!turn.compare_exchange_strong(old, old + 1)) {}", "assert(turn == 2);", "verified"},
		{"a retry that may fail for no reason", "int old = turn; while (!turn.compare_exchange_weak(old, old + 1)) {}", "assert(turn == 2);", "verified"},
		{"a spin that counts", "unsigned k = 0; if (me) held = true; while (!held) k++; assert(k != 3);", "", "assert"},
		{"a private loop hides nobody", "if (!me) for (;;) {} assert(n * 3 != 999);", "", "assert"},
		{"nor does one on its own variable", "if (!me) while (!held) {} else assert(n * 3 != 999);", "", "assert"},
		{"loops", "for (int i = 0; i < 3; i++) { guard g(m); x += n; }", "assert(x == 6 * n);", "verified"},
		{"recursion", "unsigned s = sum(n % 3 + me); guard g(m); x += s;", "assert(x != 9);", "assert"},
	} {
		t.Run(c.name, func(t *testing.T) {
			text := threadPrelude + "void work(int me) {" + c.body + "}\n" +
				"int main() { std::cin >> n; std::thread a(work, 0), b(work, 1); a.join(); b.join();" + c.last + "}"
			if got := outcome(t, "t.cpp", text, "z3", nil); !strings.Contains(got, c.want) {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}
