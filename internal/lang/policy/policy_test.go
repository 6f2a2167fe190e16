package policy_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c"
	"github.com/tenet/tenet/internal/lang/policy"
)

const locking = `state { int held = 0; }
before lock { if (held) error("twice"); held = 1; }
before unlock { if (!held) error("not held"); held = 0; }
at exit { if (held) error("still held"); }`

// outcome returns an error's text, a violation's message or the verdict, and then the notes.
func outcome(t *testing.T, rules, name, code string) string {
	path := filepath.Join(t.TempDir(), "p.policy")
	if err := os.WriteFile(path, []byte(rules), 0o600); err != nil {
		t.Fatal(err)
	}
	program, err := tenet.LoadFrom(name, strings.NewReader(code), tenet.Options{Policy: path})
	if err != nil {
		return err.Error()
	}
	r, err := program.Check(t.Context(), tenet.CheckOptions{Engine: "explicit"})
	if err != nil {
		t.Fatal(err)
	}
	if r.Violation != nil {
		return r.Violation.Message
	}
	return string(r.Verdict) + "; " + strings.Join(r.Notes, "; ")
}

func TestOutcomes(t *testing.T) {
	const locks = "void lock(void) {} void unlock(void) {}\n"
	const threads = locks + "#include <pthread.h>\nvoid *release(void *p) { unlock(); return p; } pthread_t t;\n"
	const heap = `state { int live; } after malloc { live++; } before free { live--; } at exit { if (live) error("lost"); }`
	for _, c := range []struct{ rules, name, code, want string }{
		{locking, "a.c", locks + "int main() { lock(); unlock(); }", "verified"},
		{locking, "a.c", locks + "int main() { lock(); }", "still held"},
		{locking, "a.c", locks + "int main() { lock(); exit(0); }", "still held"},
		{locking, "a.c", locks + "int main() { void (*f)(void) = lock; lock(); f(); }", "twice"},
		{locking, "a.c", "int main() { lock(); unlock(); unlock(); }", "not held"},
		{locking, "a.c", "int main() { lock(); unlock(); }" + locks, "verified"},
		{locking, "a.c", threads + "int main() { lock(); pthread_create(&t, 0, release, 0); }", "still held"},
		{locking, "a.c", threads + "int main() { lock(); pthread_create(&t, 0, release, 0); pthread_exit(0); }", "verified"},
		{locking, "a.c", threads + "int main() { lock(); pthread_exit(0); }", "still held"},
		{locking, "a.cink", locks + "int main() { lock(); std::thread t(unlock); }", "verified"},
		{locking, "a.cink", locks + "int main() { std::thread t(lock); }", "still held"},
		{heap, "a.c", "int main() { free(malloc(1)); }", "verified"},
		{heap, "a.c", "int main() { malloc(1); free(malloc(1)); }", "lost"},
		{`after f { if ($return != $1 + *(int *)$2) error("sum"); }`, "a.c", "int f(int a, int *b) { return a++ + *b; } int main() { int b = 2; f(1, &b); }", "verified"},
		{`before A::f { if ($2 == 3) error("three"); }`, "a.cpp", "struct A { void f(int) {} }; int main() { A().f(3); }", "three"},
		{`before lokc { }`, "a.c", locks + "int main() {}", "did you mean 'lock'?"},
		{"\nbefore lock { held = 1; }", "a.c", locks + "int main() {}", "p.policy:2:15: 'held' is not declared"},
		{`befor lock { }`, "a.c", "int main() {}", "did you mean 'before'?"},
		{`state { int x;`, "a.c", "int main() {}", "never closed"},
		{`before f { }`, "a.cpp", "void f() {} void f(int) {} int main() {}", "differ in their parameters"},
	} {
		if got := outcome(t, c.rules, c.name, c.code); !strings.Contains(got, c.want) {
			t.Errorf("%s\n got %s\nwant %s", c.code, got, c.want)
		}
	}
}

func FuzzPolicy(f *testing.F) {
	const program = "void lock(void) {} void unlock(void) {} int f(int a, char *b) { return a; }\n" +
		"int main() { lock(); free(malloc(f(1, 0))); unlock(); exit(0); }"
	f.Add(locking)
	f.Add(`state { int n[2]; void *last; } after f { n[$1] += $return; last = $2; } after main { } before free { if ($1 == last) error("x"); }`)
	f.Add("before a::")
	f.Add("at")
	f.Fuzz(func(t *testing.T, text string) {
		err := weave(text, program)
		if _, ok := errors.AsType[*source.Error](err); err != nil && !ok {
			t.Fatal(err)
		}
	})
}

func weave(rules, program string) error {
	p, err := policy.Parse(&source.File{Name: "p", Text: rules})
	if err != nil {
		return err
	}
	options := c.Options{Watched: p.Watched()}
	unit, err := c.Load(&source.Files{NoDisk: true}, &source.File{Name: "a.c", Text: program}, options)
	if err == nil {
		err = p.Weave(unit.Program, options)
	}
	if err != nil {
		return err
	}
	return unit.Program.Validate()
}
