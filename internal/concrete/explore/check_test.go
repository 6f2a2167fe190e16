package explore_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/concrete/explore"
)

const prelude = `#include <atomic>
#include <cassert>
#include <cstdlib>
#include <iostream>
#include <mutex>
#include <thread>
int __VERIFIER_nondet_int();
void __VERIFIER_assume(int);
`

func load(t testing.TB, text string) *tenet.Program {
	t.Helper()
	p, err := tenet.LoadFrom("t.cpp", strings.NewReader(prelude+text), tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func model(t testing.TB, name string, defines ...string) *tenet.Program {
	t.Helper()
	p, err := tenet.Load("../../../bench/models/"+name+".cpp", tenet.Options{Defines: defines})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func check(t testing.TB, p *tenet.Program, options tenet.CheckOptions) *tenet.CheckResult {
	t.Helper()
	options.Engine = "explicit"
	r, err := p.Check(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// finding is the kind of a violation, or else the verdict.
func finding(r *tenet.CheckResult) string {
	if r.Violation != nil {
		return r.Violation.Kind
	}
	return string(r.Verdict)
}

const twoThreads = "\nint main() { std::thread a(f), b(g); a.join(); b.join(); }"

func TestVerdicts(t *testing.T) {
	for _, c := range []struct{ name, properties, want, text string }{
		{"a local loop hides nothing", "", "assert", "void f() { for (int i = 0;; i = (i + 1) % 1001) {} } void g() { assert(0); }" + twoThreads},
		{"a local loop is no deadlock", "", "verified", "void f() { for (unsigned short i = 0;; i++) {} } void g() {}" + twoThreads},
		{"a write before a false assumption is seen", "", "assert",
			"std::atomic<int> x; void f() { x = 1; __VERIFIER_assume(0); } void g() { assert(x == 0); }" + twoThreads},
		{"a write after a signal races", "", "race",
			"std::atomic<int> go; int x; void f() { go = 1; x = 1; } void g() { if (go) x = 2; }" + twoThreads},
		{"two locks guard nothing", "", "race",
			"std::mutex m, n; int x; void f() { m.lock(); x++; m.unlock(); } void g() { n.lock(); x++; n.unlock(); }" + twoThreads},
		{"a fused section can be seen by try_lock", "", "assert",
			"std::mutex m; void f() { m.lock(); m.unlock(); } void g() { assert(m.try_lock()); m.unlock(); }" + twoThreads},
		{"a race that is not selected is an interleaving", "assert", "assert",
			"int x; void f() { x = 1; x = 2; } void g() { assert(x != 1); }" + twoThreads},
		{"twins are joined in any order", "", "assert", `std::atomic<int> n; void f() { n++; }
			int main() { std::thread a(f), b(f); b.join(); assert(n == 2); a.join(); }`},
		{"the twin that is joined first may be the stuck one", "", "deadlock", `std::atomic<int> n; std::mutex m;
			void f() { if (n++) { m.lock(); m.unlock(); } }
			int main() { m.lock(); std::thread a(f), b(f); a.join(); m.unlock(); b.join(); }`},
		{"allocating for ever is finite", "", "verified",
			"std::atomic<int *> box; void f() { for (;;) delete box.exchange(new int(1)); } void g() { f(); }" + twoThreads},
		{"a shared object leaks", "leak", "leak", "std::atomic<int *> box; void f() { box = new int; } void g() { f(); }" + twoThreads},
		{"a private object leaks", "leak", "leak", "int main() { int *p = new int(1); p = new int(*p); delete p; }"},
		{"what a global holds is no leak", "leak", "verified", "int *kept; int main() { kept = new int; }"},
		{"a finished thread's local dangles", "", "memory",
			"std::atomic<int *> p; void f() { int x = 0; p = &x; } int main() { std::thread a(f); a.join(); return *p; }"},
		{"a value that is only compared", "", "verified",
			"int main() { int x = __VERIFIER_nondet_int(); if (x > 1000) assert(x != 7); }"},
		{"a value between two constants", "", "assert",
			"int main() { int x = __VERIFIER_nondet_int(); assert(x <= 99999 || x >= 100001); }"},
		{"a value in an assumed range", "", "verified",
			"int main() { int x = __VERIFIER_nondet_int(); __VERIFIER_assume(x >= 0 && x < 100); assert(x * x != 50); }"},
		{"a value that is computed with", "assert", "unknown",
			"int main() { unsigned x = __VERIFIER_nondet_int(); assert(x * 3 != 3000003); }"},
		{"an address as an integer", "", "unknown", "int x; int main() { return (long)&x % 3; }"},
		{"its alignment is known", "", "verified", "int x; int main() { assert((long)&x % 2 == 0); }"},
		{"a list is freed while its head is compared", "", "verified", `struct N { N *next; };
			int main() { delete new N; N *h = new N{new N{new N{}}}; int others = 0;
				for (N *n = h, *next; n; n = next) { others += n != h; next = n->next; delete n; } assert(others == 2); }`},
		{"an address may be used again", "", "unknown", "int main() { int *p = new int; delete p; int *q = new int; assert(p != q); }"},
		{"what a thread is handed is its own", "", "verified", `void f(int *p) { ++*p; assert(*p == 1); delete p; }
			int main() { std::thread a(f, new int(0)), b(f, new int(0)); a.join(); b.join(); }`},
		{"unless the starter touches it", "", "race", `void f(int *p) { ++*p; }
			int main() { int *p = new int(0); std::thread a(f, p); ++*p; a.join(); }`},
		{"or what it leads to", "", "race", `void f(int **p) { ++**p; }
			int main() { int *p = new int(0); std::thread a(f, new int *(p)); ++*p; a.join(); }`},
		{"or hands it to another", "", "race", `void f(int *p) { ++*p; }
			int main() { int *p = new int(0); std::thread a(f, p), b(f, p); a.join(); b.join(); }`},
		{"or stores it", "", "race", `std::atomic<int *> box; void f(int *p) { ++*p; } void g() { if (int *p = box) ++*p; }
			int main() { int *p = new int(0); std::thread b(g), a(f, p); box = p; a.join(); b.join(); }`},
		{"or looks at it later", "", "assert", `void f(int *p) { ++*p; }
			int main() { int *p = new int(0); std::thread(f, p).join(); assert(*p == 0); }`},
		{"additions commute", "", "verified", `std::atomic<int> n; void f() { n += 2; n--; }
			int main() { std::thread a(f), b(f); a.join(); b.join(); assert(n == 2); }`},
		{"but not with a read", "", "assert", "std::atomic<int> n; void f() { n += 2; n -= 2; } void g() { n++; assert(n != 3); }" + twoThreads},
		{"nor if the result is read", "", "assert", "std::atomic<int> n; void f() { n += 2; n -= 2; } void g() { assert(n++ != 2); }" + twoThreads},
		{"an early write wakes a waiter", "", "verified", `#include <semaphore.h>
			sem_t a, b; void f() { sem_post(&a); sem_wait(&b); } void g() { sem_wait(&a); sem_post(&b); }` + twoThreads},
		{"threads without end", "", "assert", "std::atomic<int> n; void f() { assert(++n < 5); } int main() { for (;;) std::thread(f).detach(); }"},
		{"choices in a loop of sections", "", "verified",
			"std::atomic<int> x; int main() { for (int i = 0; i < 99; i++) { int seen = 0; x.compare_exchange_weak(seen, 0); } }"},
		{"twins that show their numbers", "", "assert", `std::atomic<int> n; std::thread::id first;
			void f() { if (!n++) first = std::this_thread::get_id(); }
			int main() { std::thread a(f), b(f); auto id = a.get_id(); a.join(); b.join(); assert(first == id); }`},
		{"a thread's own global dangles", "", "memory",
			"thread_local int x; std::atomic<int *> p; void f() { p = &x; } int main() { std::thread a(f); a.join(); return *p; }"},
		{"the end of a local races", "", "race",
			"std::atomic<int *> p; void f() { int x = 0; p = &x; p = nullptr; } void g() { if (int *q = p) *q = 1; }" + twoThreads},
		{"a detached thread runs before the exit", "", "assert",
			"std::atomic<int> x; int main() { std::thread([] { assert(!x); }).detach(); x = 1; }"},
		{"a late writer ends a quiet read", "", "assert", `std::atomic<int> x, n;
			void f() { int seen = x; assert(seen == x); } void g() { for (int i = 0; i < 2000; i++) n++; x = 1; }
			int main() { std::thread a(f), b(g); while (n < 2000) {} a.join(); b.join(); }`},
		{"neighbouring bytes are no race", "", "verified", "char c[2]; void f() { c[0] = 1; } void g() { c[1] = 1; }" + twoThreads},
		{"a lock on the heap guards", "", "verified", `struct S { std::mutex m; int n = 0; } *s = new S;
			void f() { std::lock_guard<std::mutex> hold(s->m); s->n++; } void g() { f(); }` + twoThreads},
		{"items that are only printed need no trying", "", "verified", `int item[2]; std::atomic<int> n;
			void f() { item[n] = __VERIFIER_nondet_int() / 3; n++; } void g() { if (int i = n) std::cout << item[i - 1]; }` + twoThreads},
		{"they still race", "", "race", "int item[2], i = 1; void f() { item[i] = __VERIFIER_nondet_int(); } void g() { std::cout << item[i]; }" + twoThreads},
		{"one that is copied is used", "", "assert", `struct S { int a[9]; } item; std::atomic<int> n;
			void f() { item.a[n] = n + 5; n++; } void g() { if (int i = n) { S copy = item; assert(copy.a[i - 1] == 0); } }` + twoThreads},
		{"so is one that is passed on", "", "assert", `int first[2], second[2]; std::atomic<int> n;
			void f() { first[n] = n + 5; second[n] = first[n]; n++; } void g() { if (int i = n) assert(second[i - 1] == 0); }` + twoThreads},
		{"a large array", "", "verified", `int a[100000];
			int main() { int k = __VERIFIER_nondet_int() ? 1 : 2; for (int &x : a) x = k; if (__VERIFIER_nondet_int()) a[7] = 2; assert(a[99999] == k); }`},
		{"deep recursion", "", "verified", "int f(int n) { return n ? f(n - 1) + 1 : 0; } int main() { assert(f(200000) == 200000); }"},
		{"endless recursion", "", "unknown", "int f(int n) { return f(n) + 1; } int main() { return f(0); }"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := load(t, c.text)
			for _, plain := range []bool{false, true} {
				r := check(t, p, tenet.CheckOptions{Properties: strings.Fields(c.properties), NoReduce: plain})
				if finding(r) != c.want || strings.Contains(r.Reason, "reference machine") {
					t.Errorf("without reductions %v: %s %s, not %s", plain, finding(r), r.Reason, c.want)
				}
			}
		})
	}
}

func TestStateCountsAreTheSameOnAnyNumberOfCores(t *testing.T) {
	for _, c := range []struct {
		name, defines  string
		reduced, plain int64
	}{
		{"filter", "N=3", 2390, 2527},
		{"bakery", "N=3 R=1", 4575, 10846},
		{"philosophers", "N=7", 1215, 21843},
		{"counter", "N=3 R=4", 10997, 66538},
		{"buffer", "N=2 R=2", 112, 8836},
		{"mcs", "N=3 R=2", 5073, 19577},
		{"stack", "N=3 R=1", 2049, 12536},
	} {
		p := model(t, c.name, strings.Fields(c.defines)...)
		for _, workers := range []int{1, 4} {
			reduced, plain := check(t, p, tenet.CheckOptions{Workers: workers}), check(t, p, tenet.CheckOptions{Workers: workers, NoReduce: true})
			if reduced.Verdict != tenet.Verified || plain.Verdict != tenet.Verified || reduced.Stats.States != c.reduced || plain.Stats.States != c.plain {
				t.Errorf("%s on %d cores is %s in %d states, and %s in %d without reductions",
					c.name, workers, reduced.Verdict, reduced.Stats.States, plain.Verdict, plain.Stats.States)
			}
		}
	}
}

func TestALongLoopIsAFewStates(t *testing.T) {
	r := check(t, load(t, "int main() { long s = 0; for (int i = 0; i < 9000000; i++) s += i; assert(s > 0); }"), tenet.CheckOptions{})
	if r.Verdict != tenet.Verified || r.Stats.States > 3 {
		t.Errorf("%s in %d states", r.Verdict, r.Stats.States)
	}
}

// lostUpdates has a fault only in runs that lose all updates but two, which lie deep.
const lostUpdates = `std::atomic<int> n;
void f() { for (int i = 0; i < 5; i++) n = n + 1; }
int main() { std::thread a(f), b(f); a.join(); b.join(); assert(n != 2); }`

func TestARunIsFoundAgainWhenTheLevelsWereDropped(t *testing.T) {
	p := load(t, lostUpdates)
	kept := check(t, p, tenet.CheckOptions{})
	explore.KeepStates(t, 10)
	if dropped := check(t, p, tenet.CheckOptions{}); finding(dropped) != "assert" || len(dropped.Trace) != len(kept.Trace) {
		t.Errorf("%s %s in %d steps, not %d", finding(dropped), dropped.Reason, len(dropped.Trace), len(kept.Trace))
	}
}

func TestBitstateFindsFaultsAndProvesNothing(t *testing.T) {
	explore.SieveBytes(t, 1<<16)
	if r := check(t, load(t, lostUpdates), tenet.CheckOptions{Bitstate: true}); finding(r) != "assert" {
		t.Errorf("a deep fault gives %s %s", finding(r), r.Reason)
	}
	if r := check(t, model(t, "filter", "N=2"), tenet.CheckOptions{Bitstate: true}); r.Verdict != tenet.Unknown {
		t.Errorf("a correct lock is %s", r.Verdict)
	}
}

func TestMoreJobsOfASwarmFindMore(t *testing.T) {
	const needles, jobs = 10, 8
	explore.SieveBytes(t, 256)
	var foundBy [jobs + 1]int
	for needle := range needles {
		p := model(t, "needle", fmt.Sprint("NEEDLE=", needle), "HAYSTACK=211")
		for job := 1; job <= jobs; job++ {
			if check(t, p, tenet.CheckOptions{Job: job, Jobs: jobs, Workers: 1}).Verdict == tenet.Violated {
				foundBy[job]++
				break
			}
		}
	}
	if later := slices.Max(foundBy[2:]); later == 0 {
		t.Errorf("the first job to find each needle: %v", foundBy[1:])
	}
}

func TestALimitEndsInUnknownWithWhatWasCovered(t *testing.T) {
	r := check(t, model(t, "filter", "N=6"), tenet.CheckOptions{Limits: tenet.Limits{MaxMemory: 48 << 20}})
	if r.Verdict != tenet.Unknown || !strings.Contains(r.Reason, "memory limit") {
		t.Errorf("%s: %s", r.Verdict, r.Reason)
	}
}

func TestSearchFindsEveryOutputOnce(t *testing.T) {
	p := load(t, "void f() { std::cout << 'a'; std::cout << 'b'; } void g() { std::cout << 'c'; }"+twoThreads)
	r, err := p.Search(t.Context(), tenet.CheckOptions{})
	if err != nil {
		t.Fatal(err)
	}
	var outputs []string
	for _, o := range r.Outcomes {
		outputs = append(outputs, o.Stdout)
	}
	if slices.Sort(outputs); !r.Complete || !slices.Equal(outputs, []string{"abc", "acb", "cab"}) {
		t.Errorf("%q, complete %v", outputs, r.Complete)
	}
}

// Waiters that took their bits in order of arrival would give each order its own states.
func TestTheOrderOfWaitersMakesNoStates(t *testing.T) {
	const orders = 6 * 5 * 4 * 3 * 2
	p := load(t, `#include <condition_variable>
#include <mutex>
#include <thread>
std::mutex m; std::condition_variable c; int turn = -1;
void wait(int me) { std::unique_lock<std::mutex> g(m); while (turn != me) c.wait(g); }
int main() { std::thread t[6]; for (int i = 0; i < 6; i++) t[i] = std::thread(wait, i); for (auto &u : t) u.join(); }`)
	if r := check(t, p, tenet.CheckOptions{Engine: "explicit", Properties: []string{"assert"}}); r.Verdict != tenet.Verified || r.Stats.States >= orders {
		t.Errorf("%s with %d states", r.Verdict, r.Stats.States)
	}
}

func TestThreadsThatStartAlikeAreInterchangeable(t *testing.T) {
	const count = "std::atomic<int> n; void f(int *p) { for (int i = *p; i < 2; i++) n = n + 1; delete p; }\n"
	states := func(body string) int64 {
		r := check(t, load(t, count+"int main() { "+body+" }"), tenet.CheckOptions{})
		if r.Verdict != tenet.Verified {
			t.Fatalf("%s %s", r.Verdict, r.Reason)
		}
		return r.Stats.States
	}
	const start = "std::thread t[3]; for (auto &one : t) one = std::thread(f, new int(0));"
	inOrder := states(start + "t[0].join(); t[1].join(); t[2].join();")
	reversed := states(start + "t[2].join(); t[1].join(); t[0].join();")
	if 2*inOrder > reversed {
		t.Errorf("threads with an object of their own have %d states, and %d if they are told apart", inOrder, reversed)
	}
}
