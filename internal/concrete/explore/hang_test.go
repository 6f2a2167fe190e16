package explore_test

import (
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

func TestHangs(t *testing.T) {
	const prelude = `#include <atomic>
		#include <condition_variable>
		#include <cstdlib>
		#include <mutex>
		#include <thread>
		std::atomic<int> flag, other; int plain; std::mutex m; std::condition_variable cv; extern "C" int unknown();
		`
	const one = "\nint main() { std::thread a(f); a.join(); }"
	const two = "\nint main() { std::thread a(f), b(f); a.join(); b.join(); }"
	for _, c := range []struct{ name, text, waitsFor string }{
		{"an atomic flag", "void f() { while (!flag) {} }" + two, "flag is 0"},
		{"a plain flag that nothing writes", "void f() { while (!plain) {} }" + one, "plain is 0"},
		{"a break", "void f() { for (;;) if (flag) break; }" + one, "flag is 0"},
		{"a goto", "void f() { again: if (!flag) goto again; }" + one, "flag is 0"},
		{"an exit", "void f() { for (;;) if (flag) std::exit(0); }" + one, "flag is 0"},
		{"a wait inside an endless loop", "void f() { for (;;) { while (flag) {} flag = 1; } }" + one, "flag is 1"},
		{"two flags", "void f() { while (!flag && !other) {} }" + two, "flag is 0 and other is 0"},
		{"a count that nothing reads", "void f() { for (unsigned n = 0; !flag; n++) {} }" + one, "flag is 0"},
		{"a back-off", "void f() { for (int n = 0; !flag; n = (n + 1) % 5) for (int i = 0; i < n; i++) {} }" + two, "flag is 0"},
		{"a weak exchange", "void f() { int e; do e = 1; while (!flag.compare_exchange_weak(e, 2)); }" + one, "flag is 0"},
		{"polling under a mutex", "void f() { for (;;) { std::lock_guard<std::mutex> g(m); if (plain) return; } }" + two, "plain is 0"},
		{"polling that holds the mutex", "void f() { m.lock(); while (!plain) { m.unlock(); m.lock(); } m.unlock(); }" + two, "plain is 0"},
		{"try_lock", "void f() { while (!m.try_lock()) {} }" + two, "is taken"},
		{"the main thread, left alone", "void f() {} int main() { std::thread(f).join(); while (!flag) {} }", "flag is 0"},
		{"a flag that the starter has forgotten", `void f(std::atomic<int> *p) { while (!*p) {} }
			int main() { std::thread(f, new std::atomic<int>(0)).join(); }`, "is 0"},
		{"a spurious wake-up is no way out", `void f() { while (!flag) {} }
			int main() { std::thread a(f); std::unique_lock<std::mutex> l(m); cv.wait(l); flag = 1; a.join(); }`, "flag is 0"},
		{"the wrong one of two is joined first", `void f() { if (other++) while (!flag) {} }
			int main() { std::thread a(f), b(f); a.join(); flag = 1; b.join(); }`, "flag is 0"},

		{"a flag that is set", "void f() { while (!flag) {} } int main() { std::thread a(f); flag = 1; a.join(); }", ""},
		{"a loop with no way out", "void f() { for (;;) {} }" + two, ""},
		{"one that looks at shared data", "void f() { for (;;) if (flag) other = 1; }" + two, ""},
		{"one with a loop inside", "void f() { for (;;) for (int i = 0; i < 2; i++) if (flag) break; }" + two, ""},
		{"one that asserts", "void f() { for (;;) if (flag) std::abort(); }" + one, ""},
		{"a loop that keeps changing data", "void f() { while (!flag) { plain = 1; plain = 0; } }" + one, ""},
		{"a choice is a way out", "void f() { while (!flag && unknown()) {} }" + two, ""},
		{"a bounded wait", "void f() { for (int i = 0; i < 300 && !flag; i++) {} }" + two, ""},
		{"the program ends meanwhile", "void f() { while (!flag) {} } int main() { std::thread(f).detach(); }", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, err := tenet.LoadFrom("t.cpp", strings.NewReader(prelude+c.text), tenet.Options{})
			if err != nil {
				t.Fatal(err)
			}
			for _, plain := range []bool{false, true} {
				r, err := p.Check(t.Context(), tenet.CheckOptions{Engine: "explicit", NoReduce: plain, Properties: []string{"hang"}})
				switch {
				case err != nil:
					t.Fatal(err)
				case c.waitsFor == "" && r.Verdict != tenet.Verified:
					t.Errorf("unreduced %v: %s %s %+v", plain, r.Verdict, r.Reason, r.Violation)
				case c.waitsFor != "" && (r.Violation == nil || !strings.Contains(r.Violation.Message, c.waitsFor)):
					t.Errorf("unreduced %v: %s %s %+v", plain, r.Verdict, r.Reason, r.Violation)
				}
			}
		})
	}
}
