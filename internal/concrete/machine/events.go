package machine

import (
	"runtime"
	"slices"
	"unsafe"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/flow"
)

// Round is a loop that a thread has gone round.
type Round struct {
	Calls int // that the thread was in
	Func  *flow.Func
	Head  *flow.Node
}

// Note records the events of an edge that t has taken.
func (m *Machine) Note(t *Thread, e *flow.Edge) {
	if !m.ReserveEvents(&m.Events, len(e.Before)+1) {
		return
	}
	if m.Rounds != nil && goesBack(e) {
		m.Rounds[Round{t.Calls(), t.fn.Func, e.To}] = true
	}
	var yielded core.Number
	switch e.Op.(type) {
	case *flow.Label:
		if t.Approached {
			t.Approached, m.Events = false, append(m.Events, script.Event{Thread: t.ID, Mark: e.Mark})
			return
		}
	case *flow.Havoc, *flow.Input, *flow.Load:
		flow.Defs(e.Op, func(dst *flow.Var) {
			if v := m.variable(t, dst); dst.Type.Kind != core.KindPointer {
				yielded = v.number(dst.Type)
			}
		})
	}
	m.Events = e.Events(m.Events, t.ID, yielded)
}

// ReserveEvents makes room for more events, unless they are many and the budget ends first.
// A long run has gigabytes of them, which append would copy many times over, and each time with no pause.
func (m *Machine) ReserveEvents(events *[]script.Event, more int) bool {
	const piece = 1 << 16
	needed := len(*events) + more
	if needed <= max(cap(*events), piece) {
		return true
	}
	if !m.Budget.Admits(2 * int64(needed) * int64(unsafe.Sizeof(script.Event{}))) {
		return false
	}
	grown := make([]script.Event, 0, 2*needed)
	for part := range slices.Chunk(*events, piece) {
		if m.Budget.Spent() {
			return false
		}
		grown = append(grown, part...)
		runtime.Gosched() // the collector cannot interrupt a copy, and spins while it waits
	}
	*events = grown
	return true
}

// Trace switches to code that notes every edge in Events, or back. No thread may be under way.
func (m *Machine) Trace(on bool) {
	if m.Traced == on {
		return
	}
	if m.other == nil {
		m.other = compile(m.Program, m.statics, Variant{Traced: on, TagsThreads: m.TagsThreads})
	}
	m.code, m.other = m.other, m.code
}
