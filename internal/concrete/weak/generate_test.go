package weak_test

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/tenet/tenet/core"
)

// litmus is a small generated program: threads of straight code over a few atomics and one plain variable.
type litmus struct {
	threads   [][]instruction
	registers int
}

type verb int

const (
	load verb = iota
	store
	add
	exchange
	compare
	await // spins until it loads expected
	fence
	plainRead
	plainWrite
)

type instruction struct {
	verb           verb
	location       int
	order, failure core.MemoryOrder
	value          int
	expected       int
	register       int // that gets what it reads
	guard          int // if not -1, it runs only if that register is not zero
}

func (in instruction) yields() bool {
	return in.verb != store && in.verb != fence && in.verb != plainWrite && in.verb != await
}

const locations = 3

// generate makes a program of about size instructions. Each has a bias of its own,
// since the subtle cases need most of their orders to be strong.
func generate(random *rand.Rand, size int) litmus {
	p := litmus{threads: make([][]instruction, 2+random.IntN(3))}
	used, strong := 2+random.IntN(5)/4, random.Float64()
	order := func(weaker ...core.MemoryOrder) core.MemoryOrder {
		if random.Float64() < strong {
			return core.SeqCst
		}
		return weaker[random.IntN(len(weaker))]
	}
	verbs := []verb{load, load, load, store, store, store}
	extras := [][]verb{{add, exchange}, {compare}, {fence, fence}, {await}, {plainRead, plainWrite}}
	for _, more := range extras {
		if random.IntN(5) < 2 {
			verbs = append(verbs, more...)
		}
	}
	for i := range size {
		thread := &p.threads[i%len(p.threads)]
		in := instruction{verb: verbs[random.IntN(len(verbs))], location: random.IntN(used), guard: -1}
		in.value, in.expected = 1+random.IntN(2), random.IntN(3)
		if n := len(*thread); n > 0 {
			last := (*thread)[n-1]
			if random.IntN(4) > 0 {
				in.location = (last.location + 1) % used
			}
			if last.yields() && (in.verb >= plainRead || random.IntN(8) == 0) {
				in.guard = last.register
			}
		}
		switch in.verb {
		case load, await:
			in.order = order(core.Relaxed, core.Acquire)
		case store:
			in.order = order(core.Relaxed, core.Release)
		default:
			in.order = order(core.Relaxed, core.Acquire, core.Release, core.AcqRel)
			in.failure = order(core.Relaxed, core.Acquire)
		}
		if in.yields() {
			in.register = p.registers
			p.registers++
		}
		*thread = append(*thread, in)
		if in.verb <= compare && strong < 0.3 && random.IntN(3) == 0 {
			*thread = append(*thread, instruction{verb: fence, location: in.location, order: core.SeqCst, guard: -1})
		}
	}
	return p
}

func (in instruction) text() string {
	x, order := fmt.Sprint("&x", in.location), "memory_order_"+in.order.String()
	text := map[verb]string{
		load:     fmt.Sprintf("atomic_load_explicit(%s, %s)", x, order),
		store:    fmt.Sprintf("atomic_store_explicit(%s, %d, %s)", x, in.value, order),
		add:      fmt.Sprintf("atomic_fetch_add_explicit(%s, %d, %s)", x, in.value, order),
		exchange: fmt.Sprintf("atomic_exchange_explicit(%s, %d, %s)", x, in.value, order),
		compare: fmt.Sprintf("({ int e = %d; atomic_compare_exchange_strong_explicit(%s, &e, %d, %s, memory_order_%s); e; })",
			in.expected, x, in.value, order, in.failure),
		await:      fmt.Sprintf("while (atomic_load_explicit(%s, %s) != %d) {}", x, order, in.expected),
		fence:      fmt.Sprintf("atomic_thread_fence(%s)", order),
		plainRead:  "plain",
		plainWrite: fmt.Sprint("plain = ", in.value),
	}[in.verb]
	if in.yields() {
		text = fmt.Sprintf("r%d = %s", in.register, text)
	}
	if in.guard >= 0 {
		text = fmt.Sprintf("if (r%d) %s", in.guard, text)
	}
	return text
}

// observed names what an outcome lists: the registers and then, if wanted, the last values.
func (p litmus) observed(memory bool) (names []string) {
	for r := range p.registers {
		names = append(names, fmt.Sprint("r", r))
	}
	for x := 0; memory && x < locations; x++ {
		names = append(names, fmt.Sprint("x", x))
	}
	return names
}

// source returns the program in C, with a last statement for main.
func (p litmus) source(last string) string {
	var b strings.Builder
	b.WriteString("#include <assert.h>\n#include <pthread.h>\n#include <stdatomic.h>\n")
	fmt.Fprintf(&b, "atomic_int x0, x1, x2;\nint %s;\n", strings.Join(append(p.observed(false), "plain"), ", "))
	for id, thread := range p.threads {
		fmt.Fprintf(&b, "void *t%d(void *unused) {\n", id)
		for _, in := range thread {
			fmt.Fprintf(&b, "  %s;\n", in.text())
		}
		b.WriteString("  return 0;\n}\n")
	}
	b.WriteString("int main(void) {\n  pthread_t t[4];\n")
	for id := range p.threads {
		fmt.Fprintf(&b, "  pthread_create(&t[%d], 0, t%d, 0);\n", id, id)
	}
	for id := range p.threads {
		fmt.Fprintf(&b, "  pthread_join(t[%d], 0);\n", id)
	}
	fmt.Fprintf(&b, "  %s\n}\n", last)
	return b.String()
}
