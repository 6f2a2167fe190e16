package weak_test

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/internal/reference/rc11"
)

// truth is what the axioms say of a program. It comes from building every graph: each
// thread's next event, with every store to read and every place in modification order.
type truth struct {
	outcomes     map[string][]int // the registers, and then the last values
	races, hangs bool
	seen         map[string]bool
}

// execution is a graph with the values and the threads that go with it.
type execution struct {
	graph     *rc11.Graph
	names     []string // by event; these do not depend on the order of adding
	values    []int
	next      []int // by thread
	registers []int
	plain     int
	accesses  []plainAccess
}

type plainAccess struct {
	at    rc11.Point
	write bool
}

func enumerate(p litmus) *truth {
	x := execution{graph: &rc11.Graph{}, next: make([]int, len(p.threads)), registers: make([]int, p.registers)}
	for location := range locations {
		x.add(rc11.Event{Kind: rc11.Initial, Location: location}, fmt.Sprint("x", location), 0)
	}
	t := &truth{outcomes: map[string][]int{}, seen: map[string]bool{}}
	t.extend(p, x)
	return t
}

func (x *execution) add(e rc11.Event, name string, value int) {
	x.graph.Add(e)
	x.names, x.values = append(slices.Clip(x.names), name), append(slices.Clip(x.values), value)
}

// after returns a copy in which a thread has passed an instruction.
func (x execution) after(thread int) execution {
	x.graph, x.next, x.registers = x.graph.Clone(), slices.Clone(x.next), slices.Clone(x.registers)
	x.next[thread]++
	return x
}

func (x execution) key() string {
	var edges []string
	for id, e := range x.graph.Events {
		if e.Kind == rc11.Load || e.Kind == rc11.Update {
			edges = append(edges, x.names[id]+"<"+x.names[e.From])
		}
	}
	slices.Sort(edges)
	for location := range locations {
		for _, write := range x.graph.History(location) {
			edges = append(edges, x.names[write])
		}
	}
	return fmt.Sprint(x.next, x.registers, x.plain, edges)
}

func (x execution) last(location int) int {
	history := x.graph.History(location)
	return x.values[history[len(history)-1]]
}

func (t *truth) extend(p litmus, x execution) {
	key := x.key()
	if t.seen[key] {
		return
	}
	if t.seen[key] = true; x.graph.Check() != nil {
		return
	}
	finished, stuck := true, true
	for thread, code := range p.threads {
		if x.next[thread] == len(code) {
			continue
		}
		in := code[x.next[thread]]
		skipped := in.guard >= 0 && x.registers[in.guard] == 0
		finished, stuck = false, stuck && !skipped && in.verb == await && x.last(in.location) != in.expected
		if skipped {
			t.extend(p, x.after(thread))
		} else {
			t.perform(p, x, thread, in)
		}
	}
	if t.hangs = t.hangs || stuck && !finished; finished {
		outcome := slices.Clone(x.registers)
		for location := range locations {
			outcome = append(outcome, x.last(location))
		}
		t.outcomes[fmt.Sprint(outcome)] = outcome
	}
}

func (t *truth) perform(p litmus, x execution, thread int, in instruction) {
	name := fmt.Sprint(thread, ".", x.next[thread])
	switch in.verb {
	case fence:
		y := x.after(thread)
		y.add(rc11.Event{Kind: rc11.Fence, Thread: thread, Order: in.order}, name, 0)
		t.extend(p, y)
	case plainRead, plainWrite:
		t.extend(p, t.accessPlainly(x.after(thread), thread, in))
	default:
		for _, from := range x.graph.History(in.location) {
			e := rc11.Event{Kind: rc11.Update, Thread: thread, Order: in.order, Location: in.location, From: from}
			read, written := x.values[from], in.value
			switch {
			case in.verb == await && read != in.expected:
				continue
			case in.verb == load || in.verb == await:
				e.Kind = rc11.Load
			case in.verb == store:
				e.Kind = rc11.Store
			case in.verb == add:
				written += read
			case in.verb == compare && read != in.expected:
				e.Kind, e.Order = rc11.Load, in.failure
			}
			y := x.after(thread)
			if y.add(e, name, written); in.yields() {
				y.registers[in.register] = read
			}
			t.extend(p, y)
		}
	}
}

func (t *truth) accessPlainly(x execution, thread int, in instruction) execution {
	now := plainAccess{x.graph.Now(thread), in.verb == plainWrite}
	for _, earlier := range x.accesses {
		ordered := earlier.at.Thread == thread || x.graph.Precedes(earlier.at, x.graph.Last(thread))
		t.races = t.races || !ordered && (earlier.write || now.write)
	}
	if x.accesses = append(slices.Clip(x.accesses), now); now.write {
		x.plain = in.value
	} else {
		x.registers[in.register] = x.plain
	}
	return x
}
