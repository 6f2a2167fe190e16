package crosscheck

import (
	"fmt"
	"strconv"
)

// threaded writes a small C++ program with locks, atomics, spin loops, heap
// objects and threads that may be twins. Half are disciplined, so that they get past the race check.
func threaded(w *writer) {
	w.line("#include <atomic>\n#include <cassert>\n#include <iostream>\n#include <mutex>\n#include <thread>")
	w.line("std::atomic<int> a, b;\nstd::atomic<int *> box;\nstd::mutex m, n;\nint x, y, cell[2];")
	w.line("int bump() { return ++a; }")
	statements := []string{
		"$a = $k;", "$a = $a + 1;", "r = $a;", "r = $a.exchange($k);", "$a++;", "r = bump() - $a;",
		"{ int seen = $k; if ($a.compare_exchange_strong(seen, $k)) r++; }",
		"while ($a == $k) {}", "if ($a == $k) r = $k;", "std::cout << r;", "assert(r != 2 || $a != $k);",
		"m.lock(); $p m.unlock();", "{ std::lock_guard<std::mutex> hold(m); $p $p }", "m.lock(); $a = x; m.unlock();",
		"if (m.try_lock()) { $p m.unlock(); }", "m.lock(); n.lock(); $p n.unlock(); m.unlock();",
		"delete box.exchange(new int(r));", "if (int *p = box.exchange(nullptr)) { r = *p; delete p; }",
	}
	if w.oneIn(2) {
		statements = append(statements, "$p", "$p", "*shared = r + 1;", "r = *shared;", "n.lock(); $p n.unlock();",
			"n.lock(); m.lock(); $p m.unlock(); n.unlock();", "if (int *p = box) r = *p;", "while (x == 1) {}", "if (r == 1) n.unlock();")
	}
	holes := map[byte]func() string{
		'a': func() string { return w.oneOf("a", "b") },
		'k': func() string { return strconv.Itoa(w.IntN(3)) },
	}
	holes['p'] = func() string {
		return fill(w.oneOf("x++;", "x = y + 1;", "y = $k;", "r = x - y;", "cell[r & 1] = x;", "r = cell[x & 1];", "y = 2 / (2 - x);", "if (x) y++;"), holes)
	}
	body := func(most int) {
		for range 1 + w.IntN(most) {
			w.line("  %s", fill(w.oneOf(statements...), holes))
		}
	}
	threads := 2 + w.IntN(4)/3
	for i := range 2 {
		w.line("void f%d(int *shared) {\n  int r = 0;", i)
		body(5 - threads)
		w.line("}")
	}
	w.line("int main() {\n  int r = 0, local = 0, *shared = &local;")
	for i := range threads {
		w.line("  std::thread t%d(f%d, shared);", i, w.IntN(2))
	}
	if threads == 2 && w.oneIn(2) {
		body(1)
	}
	for _, i := range w.Perm(threads) {
		w.line("  t%d.join();", i)
	}
	w.line("  %s\n  return r + local;\n}", fill(w.oneOf("", "assert($a != $k || x != $k);", "std::cout << a << x;"), holes))
}

// unordered writes a sequential program, valid as C and as C++, whose expressions have side effects in unordered operands.
func unordered(w *writer) {
	w.line("#include <stdio.h>\nint g, h = 1, cell[3];")
	w.line("int set(int v) { g = v & 3; return 1; }\nint get(void) { return g; }\nint say(int v) { printf(\"%%d\", v); return v; }")
	w.line("int pair(int u, int v) { return 2 * u + v; }\nint poke(int *p) { return ++*p; }")
	var expr func(depth int) string
	expr = func(depth int) string {
		holes := map[byte]func() string{
			'e': func() string { return expr(depth - 1) },
			'k': func() string { return strconv.Itoa(w.IntN(3)) },
			'v': func() string { return w.oneOf("g", "h", "i", "j", "*p", "cell[1]", "cell[i & 1]") },
		}
		if depth == 0 {
			return fill(w.oneOf("$k", "$v", "$v", "get()", "set($k)", "say($k)", "($v)++", "poke(p)"), holes)
		}
		return fill(w.oneOf("($e + $e)", "($e - $e)", "($e + $e)", "pair($e, $e)", "($e && $e)", "($e ? $e : $e)", "($e, $e)",
			"($v = $e)", "($v += $e)", "set($e)", "cell[$e & 1]", "$e"), holes)
	}
	w.line("int main(void) {\n  int i = 0, j = 1, *p = &%s;", w.oneOf("g", "j", "cell[1]"))
	w.line("  int r = %s;", expr(2+w.IntN(2)))
	w.line("  printf(\" %%d %%d %%d\", r, i, j);\n  return 0;\n}")
}

// withInputs writes a C program over a few small inputs, with loops, pointers, calls, and narrow and unsigned integers.
func withInputs(w *writer) {
	w.line("#include <assert.h>\nextern _Bool __VERIFIER_nondet_bool(void);\nextern unsigned char __VERIFIER_nondet_uchar(void);")
	w.line("extern void __VERIFIER_assume(int);\nint g;\nstruct { int n; unsigned char c; } s;")
	holes := map[byte]func() string{
		'k': func() string { return w.oneOf("0", "1", "2", "3", "5", "127", "255", "-1", "2147483647") },
		'n': func() string { return strconv.Itoa(1 + w.IntN(4)) },
		'v': func() string {
			return w.oneOf("x", "y", "x", "y", "u", "c", "g", "s.n", "s.c", "*p", "a[1]", "a[x & 3]")
		},
		'o': func() string { return w.oneOf("+", "-", "+", "-", "&", "|", "^") },
		'r': func() string { return w.oneOf("<", "<=", "==", "!=", ">") },
	}
	holes['e'] = func() string {
		return fill(w.oneOf("$v", "$k", "$v $o $v", "$v $o $k", "$v * $n", "$v / $n", "$v % $n", "$v >> $n", "(signed char)$v", "step($v)", "-$v"), holes)
	}
	holes['c'] = func() string {
		return fill(w.oneOf("$v $r $v", "$v $r $k", "($e) $r $n", "$v $r $n && $v $r $v"), holes)
	}
	holes['s'] = func() string {
		return fill(w.oneOf("$v = $e;", "$v = $e;", "$v += $n;", "$v--;", "p = &y;", "p = &a[$n - 1];", "add(&x, $v);", "if ($c) $v = $e;"), holes)
	}
	w.line("%s", fill(w.oneOf("int step(int v) { return v $o $n; }", "int step(int v) { return v <= 0 || v > 3 ? 0 : step(v - 1) + $n; }"), holes))
	w.line("void add(int *to, int v) { *to += v & 7; g++; }")
	w.line("int main(void) {\n  int x = __VERIFIER_nondet_uchar(), y = __VERIFIER_nondet_bool(), a[4] = {0, 1, 2, 3}, *p = &g;")
	w.line("  __VERIFIER_assume(x < 6);\n  unsigned u = x;\n  signed char c = %s;", w.oneOf("0", "126", "-128"))
	for i := range 2 + w.IntN(3) {
		counted := fmt.Sprintf("for (int i%d = 0; i%d < $n; i%d++) { $s $s }", i, i, i)
		open := fmt.Sprintf("for (int i%d = 0; i%d < 3 && __VERIFIER_nondet_bool(); i%d++) { $s }", i, i, i)
		w.line("  %s", fill(w.oneOf("$s", "$s", "if ($c) { $s } else { $s }", counted, open), holes))
	}
	w.line("  %s\n  return 0;\n}", fill(w.oneOf("assert($v != $n);", "assert($c || $c);", "if ($c) assert($c);"), holes))
}

// posix writes a C program whose threads read inputs, loop, call, and wait in every way that pthreads offers.
func posix(w *writer) {
	w.line("#include <assert.h>\n#include <pthread.h>\n#include <semaphore.h>\n#include <stdatomic.h>\n#include <stdlib.h>")
	w.line("extern _Bool __VERIFIER_nondet_bool(void);\npthread_mutex_t m, n;\npthread_cond_t c;\nsem_t s;\npthread_t t[3];")
	w.line("atomic_int a;\nunsigned char x, y, cell[2];\n_Thread_local int own;")
	w.line("int depth(int k) { return k > 0 ? depth(k - 1) + 1 : a; }")
	holes := map[byte]func() string{
		'k': func() string { return strconv.Itoa(w.IntN(3)) },
		'm': func() string { return w.oneOf("m", "m", "n") },
		'c': func() string { return w.oneOf("__VERIFIER_nondet_bool()", "r == 1", "a == 1", "own") },
	}
	holes['p'] = func() string {
		return fill(w.oneOf("x++;", "x--;", "y = x + r;", "r = y & 1;", "cell[r & 1] += 2;", "r = cell[$k & 1] & 3;", "assert(x != 2 || y != $k);"), holes)
	}
	plain := []string{
		"a = $k;", "a++;", "r = a & 3;", "own = !own;", "r = __VERIFIER_nondet_bool();", "assert(a != 2 || r != $k);", "while (a == $k) {}",
		"pthread_mutex_lock(&m); $p pthread_mutex_unlock(&m);", "pthread_mutex_lock(&m); $p $p pthread_mutex_unlock(&m);",
		"if (!pthread_mutex_trylock(&m)) { $p pthread_mutex_unlock(&m); }", "sem_post(&s);", "sem_wait(&s); r = 1; sem_post(&s);",
		"while (atomic_exchange(&a, 1) == 1) {} a = 0;",
	}
	if w.oneIn(2) {
		plain = append(plain, "$p", "sem_wait(&s);", "if ($c) pthread_exit(0);", "if ($c) abort();", "r = depth(1);", "*(int *)arg = r;",
			"pthread_mutex_lock(&$m); pthread_mutex_lock(&$m); pthread_mutex_unlock(&m); pthread_mutex_unlock(&n);",
			"pthread_mutex_lock(&m); if (!x) pthread_cond_wait(&c, &m); pthread_mutex_unlock(&m);",
			"pthread_mutex_lock(&m); x = 1; pthread_cond_signal(&c); pthread_mutex_unlock(&m);", "assert((long)pthread_self() != 3 || r != 1);")
	}
	holes['s'] = func() string { return fill(w.oneOf(plain...), holes) }
	statement := func() string {
		return fill(w.oneOf("$s", "$s", "$s", "if ($c) { $s }", "for (int i = 0; i < 2; i++) { $s }"), holes)
	}
	for i := range 2 {
		w.line("void *f%d(void *arg) {\n  int r = 0;\n  %s\n  %s\n  return 0;\n}", i, statement(), w.oneOf("", statement()))
	}
	w.line("int main(void) {\n  int r = 0, local = 0;\n  void *arg = &local;\n  sem_init(&s, 0, %d);", w.IntN(2))
	threads := 2 + w.IntN(5)/4
	if w.oneIn(3) {
		w.line("  for (int i = 0; i < %d; i++) pthread_create(&t[i], 0, f0, arg);", threads)
	} else {
		for i := range threads {
			w.line("  pthread_create(&t[%d], 0, f%d, arg);", i, w.IntN(2))
		}
	}
	w.line("  %s", w.oneOf("", "", statement()))
	for _, i := range w.Perm(threads)[w.IntN(4)/3:] {
		w.line("  pthread_join(t[%d], 0);", i)
	}
	w.line("  %s\n  return 0;\n}", fill(w.oneOf("", "$p", "assert(a != $k);"), holes))
}
