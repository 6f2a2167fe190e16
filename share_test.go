package tenet_test

import (
	"strings"
	"testing"

	"github.com/tenet/tenet"
)

// checkShares returns how many of a program's shares are violated.
func checkShares(t *testing.T, p *tenet.Program, shares int) (violated int) {
	for i := range shares {
		r, err := p.Check(t.Context(), tenet.CheckOptions{Engine: "explicit", Share: i + 1, Shares: shares})
		if err != nil {
			t.Fatal(err)
		}
		if r.Verdict == tenet.Violated {
			violated++
		} else if r.Verdict != tenet.Unknown || !r.Share.Clean {
			t.Errorf("share %d: %s: %s", i+1, r.Verdict, r.Reason)
		}
	}
	return violated
}

func loadText(t *testing.T, name, text string, defines ...string) *tenet.Program {
	p, err := tenet.LoadFrom(name, strings.NewReader(text), tenet.Options{Defines: defines})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestEachInputIsInOneShare(t *testing.T) {
	const text = `int main(void) { int x = unknown(); assume(-4 <= x && x < 4); assert(x != BAD); }`
	for _, bad := range []string{"-4", "-1", "0", "3"} {
		if violated := checkShares(t, loadText(t, "p.c", text, "BAD="+bad), 3); violated != 1 {
			t.Errorf("%s fails in %d shares", bad, violated)
		}
	}
}

// Threads write their names in a log, so that the assertion fails under one order alone.
func TestEachScheduleIsInSomeShare(t *testing.T) {
	const text = `#include <atomic>
#include <cassert>
#include <thread>
std::atomic<int> next;
int entries[8];
void first() { for (int i = 0; i < 4; i++) entries[next++] = 0; }
void second() { for (int i = 0; i < 4; i++) entries[next++] = 1; }
int main() {
  std::thread a(first), b(second);
  a.join(), b.join();
  int order = 0;
  for (int entry : entries) order = 2 * order + entry;
  assert(order != BAD);
}`
	for _, bad := range []string{"0x0f", "0xf0", "0x55", "0x99", "0x3c"} {
		if violated := checkShares(t, loadText(t, "p.cpp", text, "BAD="+bad), 3); violated == 0 {
			t.Errorf("no share has the order %s", bad)
		}
	}
	if violated := checkShares(t, loadText(t, "p.cpp", text, "BAD=0"), 3); violated > 0 {
		t.Error("a share has an order that cannot be")
	}
}

func TestSharesFindFaultsOfThreads(t *testing.T) {
	for _, file := range []string{"lost_update.cpp", "deadlock.c"} {
		p, err := tenet.Load("examples/threads/"+file, tenet.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if violated := checkShares(t, p, 4); violated == 0 {
			t.Errorf("%s: no share is violated", file)
		}
	}
}
