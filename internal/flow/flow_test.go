package flow_test

import (
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

const prelude = `#include <cassert>
#include <condition_variable>
#include <cstring>
#include <iostream>
#include <mutex>
#include <thread>
int g, h;
int bump() { return ++g; }
void idle() { h = 1; }
`

// Package crosscheck tests that the graphs mean what the core does. These test that they are as small as the engines count on.
func TestWhatIsLeft(t *testing.T) {
	for _, c := range []struct {
		name, text    string
		has, hasNever string
	}{
		{"operands that cannot conflict have one order", "int main() { int n; std::cin >> n; return bump() + n * h; }", "g = ", "order"},
		{"those that can have each", "int main() { std::cin >> g; return bump() * 2 + g; }", "order 2", "alloc"},
		{"a guard is free", "std::mutex m; int main() { std::lock_guard<std::mutex> hold(m); std::cin >> g; }", "await", "alloc"},
		{"so is a lambda", "int main() { int n = 0; std::cin >> g; [&] { n += g; }(); return n; }", "exit", "alloc"},
		{"an escaping local stays in memory", "int *p; int main() { int n = 0; p = &n; std::cin >> g; return *p; }", "alloc", "order"},
		{"a value that is only printed is dead", "int main() { int n = 3; std::cin >> g; std::cout << (n ^ g); }", "exit", "^"},
		{"the first threads have known numbers", "int main() { std::thread a(idle), b(idle); b.join(); a.join(); }", "finished(3)", "alloc"},
		{"a later one may not", "int main() { std::cin >> g; if (g) std::thread(idle).detach(); std::thread b(idle); b.join(); }", "finished(", "finished(2)"},
		{"a thread's own variable is a local", "thread_local int n; int main() { std::thread([] { h = ++n; }).join(); }", "h = 1", "&n"},
		{"zeroing a fresh global is nothing", "std::condition_variable c; int main() { c.notify_all(); }", "exit", "fill"},
		{"zeroing a used one is something", "int a[2]; int z = (a[1] = 5, std::memset(a, 0, sizeof a), 0); int main() { return a[1]; }", "fill", "order"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, err := tenet.LoadFrom("t.cpp", strings.NewReader(prelude+c.text), tenet.Options{})
			if err != nil {
				t.Fatal(err)
			}
			graphs, err := flow.Build(p.Core(), flow.Options{Faults: core.DefaultFaults(), GlobalVars: true, Silent: true})
			if err == nil {
				err = graphs.Verify()
			}
			if err != nil {
				t.Fatal(err)
			}
			if text := graphs.String(); !strings.Contains(text, c.has) || strings.Contains(text, c.hasNever) {
				t.Errorf("want %q and no %q in\n%s", c.has, c.hasNever, text)
			}
		})
	}
}
