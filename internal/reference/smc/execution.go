package smc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/reference/rc11"
)

// This file puts an execution graph into words.

// maxEvents is how many events a result lists. It keeps the last ones.
const maxEvents = 2000

// written returns the value of a write.
func (x *execution) written(id int) string {
	d := &x.details[id]
	t := d.access.typ
	for t.Kind == core.KindStruct && len(t.Members) == 1 && t.Members[0].Type.Size == t.Size {
		t = t.Members[0].Type
	}
	if !t.IsScalar() {
		return "{…}"
	}
	if v, amiss := d.value.get(0, t); amiss == 0 {
		return v.text()
	}
	return "?"
}

// origin names a write by its value and where that comes from.
func (x *execution) origin(id int) string {
	if d := &x.details[id]; d.thread != nil {
		return fmt.Sprintf("the %s that thread %d stored at line %d", x.written(id), d.thread.id, d.at.Line)
	}
	return "its initial " + x.written(id)
}

// describeMiss says which store an operation has read or followed, and which it has missed.
func (x *execution) describeMiss(id int) string {
	e, d := &x.Events[id], &x.details[id]
	missed := x.origin(d.missed[0])
	if more := len(d.missed) - 1; more > 0 {
		missed += fmt.Sprintf(", and %d more", more)
	}
	if e.Kind == rc11.Store {
		return fmt.Sprintf("this %s store to %s takes effect before %s", e.Order, d.access.name(), missed)
	}
	read := x.origin(e.From)
	return fmt.Sprintf("this %s %s of %s reads %s and misses %s", e.Order, d.kind, d.access.name(), read, missed)
}

// explain completes the violation at which a run has stopped.
func (x *execution) explain(m *machine, v *result.Violation) {
	if x == nil || v == nil {
		return
	}
	if x.race != nil {
		sides := [2]*thread{}
		for i, f := range x.race {
			sides[i] = new(*f.thread)
			sides[i].at, sides[i].in = f.at, f.in
		}
		*v = *m.raceBetween(sides, [2]access{x.race[0].access, x.race[1].access})
		v.Causes = x.missingOrders(x.race[0], x.race[1])
	} else {
		v.Causes = x.misses()
	}
	v.Execution = x.events(m)
}

// misses describes the last few operations that have missed a store.
func (x *execution) misses() (causes []string) {
	const most = 4
	for id, d := range x.details {
		if len(d.missed) > 0 {
			miss := strings.TrimPrefix(x.describeMiss(id), "this ")
			causes = append(causes, fmt.Sprintf("at line %d, thread %d's %s", d.at.Line, d.thread.id, miss))
		}
	}
	return causes[max(0, len(causes)-most):]
}

// link is a read of another thread's store that would be part of happens-before if its orders were stronger.
type link struct {
	store, load      int
	release, acquire bool // which of them it lacks
}

// missingOrders says why one access does not happen before another. Among the ways from the one to
// the other along program order and reads-from, it takes that with the fewest links.
func (x *execution) missingOrders(first, second footprint) (causes []string) {
	// ways[id] is the best way to an event, for those that there is one to.
	ways := map[int][]link{}
	offer := func(to, from int, more ...link) {
		if way, reached := ways[from]; reached {
			if old, known := ways[to]; !known || len(way)+len(more) < len(old) {
				ways[to] = slices.Concat(way, more)
			}
		}
	}
	for id := range second.event + 1 {
		e := &x.Events[id]
		if e.Kind != rc11.Initial && x.Precedes(first.point, id) {
			ways[id] = []link{}
			continue
		}
		for _, from := range append([]int{x.Previous(id)}, e.After...) {
			offer(id, from)
		}
		if e.Kind == rc11.Load || e.Kind == rc11.Update {
			for _, head := range x.Heads(e.From) {
				if _, reached := ways[head]; reached && x.Events[head].Thread != e.Thread {
					offer(id, head, x.linkOf(head, id, ways)...)
				}
			}
		}
	}
	for _, l := range ways[second.event] {
		causes = append(causes, x.describeLink(l))
	}
	if causes == nil {
		const unrelated = "thread %d has read nothing that thread %d stored after its access, so no memory order would help"
		return []string{fmt.Sprintf(unrelated, second.thread.id, first.thread.id)}
	}
	return causes
}

// linkOf returns nothing if a load synchronises with a store, counting the fences that are on the way.
func (x *execution) linkOf(store, load int, ways map[int][]link) []link {
	_, published := ways[x.Release(store)]
	l := link{store, load, !published, !x.Events[load].Order.Acquires()}
	for id := x.Last(x.Events[load].Thread); id > load; id = x.Previous(id) {
		if e := &x.Events[id]; e.Kind == rc11.Fence && e.Order.Acquires() {
			l.acquire = false
		}
	}
	if !l.release && !l.acquire {
		return nil
	}
	return []link{l}
}

func (x *execution) describeLink(l link) string {
	store, load := &x.details[l.store], &x.details[l.load]
	var needs []string
	if l.release {
		needs = append(needs, fmt.Sprintf("the %s at line %d must release", store.kind, store.at.Line))
	}
	if l.acquire {
		needs = append(needs, fmt.Sprintf("the %s at line %d must acquire", load.kind, load.at.Line))
	}
	return fmt.Sprintf("thread %d's %s %s of %s (line %d) does not synchronise with thread %d's %s %s (line %d): %s",
		store.thread.id, x.Events[l.store].Order, store.kind, store.access.name(), store.at.Line,
		load.thread.id, x.Events[l.load].Order, load.kind, load.at.Line, strings.Join(needs, ", and "))
}

// events returns the graph, with the plain accesses of a race in their places.
func (x *execution) events(m *machine) []result.Event {
	var list []result.Event
	racesAfter := func(id int) {
		for i := 0; x.race != nil && i < len(x.race); i++ {
			switch f := &x.race[i]; {
			case f.event != id:
			case f.plain:
				e := result.Event{ID: len(x.Events) + i + 1, Kind: "read", Variable: f.name(), Races: true}
				if e.Actor = m.actor(f.thread, f.at, f.in); f.write {
					e.Kind = "write"
				}
				list = append(list, e)
			default:
				list[slices.IndexFunc(list, func(e result.Event) bool { return e.ID == id+1 })].Races = true
			}
		}
	}
	for id := max(0, len(x.Events)-maxEvents); id < len(x.Events); id++ {
		list = append(list, x.event(m, id))
		racesAfter(id)
	}
	return list
}

func (x *execution) event(m *machine, id int) result.Event {
	e, d := &x.Events[id], &x.details[id]
	shown := result.Event{ID: id + 1, Kind: d.kind, Missed: fromOne(d.missed), After: fromOne(e.After)}
	if d.thread != nil {
		shown.Actor = m.actor(d.thread, d.at, d.in)
	}
	if e.Kind != rc11.Initial && e.Kind != rc11.Other {
		shown.Order = e.Order.String()
	}
	if d.access.object != nil {
		shown.Variable = d.access.name()
	}
	if e.Kind == rc11.Load || e.Kind == rc11.Update {
		from := &x.Events[e.From]
		shown.ReadsFrom, shown.Read = e.From+1, x.written(e.From)
		foreign := from.Kind != rc11.Initial && from.Thread != e.Thread
		shown.Synchronises = foreign && x.Precedes(x.Before(e.From), id)
	}
	if d.value.contents != nil {
		shown.Written = x.written(id)
		if at := slices.Index(x.History(id), id); at > 0 {
			shown.Overwrites = x.History(id)[at-1] + 1
		}
	}
	return shown
}

func fromOne(ids []int) (shown []int) {
	for _, id := range ids {
		shown = append(shown, id+1)
	}
	return shown
}
