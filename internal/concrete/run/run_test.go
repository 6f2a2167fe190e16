package run_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

const prelude = "#include <atomic>\n#include <cstring>\n#include <iostream>\n#include <mutex>\n#include <thread>\n"

func run(t *testing.T, text string, options tenet.RunOptions) *tenet.RunResult {
	t.Helper()
	p, err := tenet.LoadFrom("t.cpp", strings.NewReader(prelude+text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := p.Run(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestRuns(t *testing.T) {
	for _, c := range []struct{ name, text, stdout, fault string }{
		{"a spinning thread lets the other run", `std::atomic<int> go;
			int main() { std::thread t([] { go = 1; }); while (!go) {} t.join(); std::cout << "through"; }`, "through", ""},
		{"a section that blocks is taken back", `std::mutex a, b; std::atomic<int> go;
			int main() { b.lock(); std::thread t([] { go = 1; std::lock(a, b); a.unlock(); b.unlock(); });
				while (!go) {} std::cout << a.try_lock(); a.unlock(); b.unlock(); t.join(); }`, "1", ""},
		{"each thread has its own", `thread_local int n;
			int main() { n = 1; std::thread([] { std::cout << n++; }).join(); std::cout << n; }`, "01", ""},
		{"a pointer survives a copy", `struct S { char c; int *p; };
			int main() { int x = 7; S a{1, &x}, b; std::memcpy(&b, &a, sizeof a); std::cout << *b.p; }`, "7", ""},
		{"no thread can move", "std::mutex m; int main() { m.lock(); std::thread t([] { m.lock(); }); t.join(); }", "", "deadlock"},
		{"output before a fault stays", `int main() { int *p = new int(1); std::cout << *p; delete p; return *p; }`, "1", "memory"},
		{"an element is not set", "int main() { int *a = new int[2]; a[0] = 1; return a[a[0]]; }", "", "uninit"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r, fault := run(t, c.text, tenet.RunOptions{}), ""
			if r.Violation != nil {
				fault = r.Violation.Kind
			}
			if !r.Complete || r.Stdout != c.stdout || fault != c.fault {
				t.Errorf("prints %q, fault %q, %s", r.Stdout, fault, r.Reason)
			}
		})
	}
}

func TestASeedPicksOneScheduleOfMany(t *testing.T) {
	const text = "void f(int n) { std::cout << n; } int main() { std::thread a(f, 1), b(f, 2); f(3); a.join(); b.join(); }"
	outputs := map[string]bool{}
	for seed := range uint64(16) {
		first, again := run(t, text, tenet.RunOptions{Seed: seed}), run(t, text, tenet.RunOptions{Seed: seed})
		if outputs[first.Stdout] = true; first.Stdout != again.Stdout {
			t.Errorf("seed %d prints %q and then %q", seed, first.Stdout, again.Stdout)
		}
	}
	if len(outputs) < 3 {
		t.Errorf("the outputs are %v", outputs)
	}
}

// answering is a user who types only after seeing the prompt.
type answering struct{ screen *strings.Builder }

func (a answering) Read(into []byte) (int, error) {
	if a.screen.String() != "n? " {
		return 0, io.EOF
	}
	return copy(into, "21\n"), nil
}

func TestAPromptShowsBeforeTheInputIsRead(t *testing.T) {
	var screen strings.Builder
	run(t, `int main() { int n = 0; std::cout << "n? "; std::cin >> n; std::cout << 2 * n; }`, tenet.RunOptions{Stdin: answering{&screen}, Stdout: &screen})
	if screen.String() != "n? 42" {
		t.Errorf("the screen shows %q", screen.String())
	}
}

type closedPipe struct{}

func (closedPipe) Write([]byte) (int, error) { return 0, errors.New("closed") }

func TestAnEndlessRunStopsWhenItsOutputCloses(t *testing.T) {
	if r := run(t, "int main() { for (;;) std::cout << 'y'; }", tenet.RunOptions{Stdout: closedPipe{}}); r.Complete || !strings.Contains(r.Reason, "closed") {
		t.Errorf("complete %v: %s", r.Complete, r.Reason)
	}
}
