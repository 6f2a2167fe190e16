package smc

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
)

// encoder writes a configuration so that two which differ only in the
// identities of their objects, and in their output, come out the same.
type encoder struct {
	*machine
	bytes   []byte
	numbers map[*object]int
	queue   []*object
}

// key identifies a configuration but for its output.
func (m *machine) key() string {
	var bytes []byte
	m.encode(&bytes)
	return string(bytes)
}

// encode returns the objects that can be reached, and sets to, unless that is nil.
func (m *machine) encode(to *[]byte) map[*object]int {
	e := &encoder{machine: m, numbers: map[*object]int{}}
	if e.ints(m.status); m.input != nil {
		e.ints(m.input.At)
	}
	for _, v := range m.Program.Globals {
		e.object(m.globals[v])
		for _, t := range m.threads {
			e.object(t.own[v])
		}
	}
	for _, exposed := range m.exposed {
		e.object(exposed.object)
	}
	for _, t := range m.threads {
		e.ints(len(t.frames), t.sections)
		for _, f := range t.frames {
			e.frame(f)
		}
	}
	for i := 0; i < len(e.queue); i++ {
		e.contents(m.store[e.queue[i]])
	}
	if to != nil {
		*to = e.bytes
	}
	return e.numbers
}

func (e *encoder) ints(ns ...int) {
	for _, n := range ns {
		e.bytes = binary.AppendVarint(e.bytes, int64(n))
	}
}

func (e *encoder) flag(b bool) {
	if e.bytes = append(e.bytes, 0); b {
		e.bytes[len(e.bytes)-1] = 1
	}
}

// id numbers the nodes that have no span as they come up.
func (x *index) id(n core.Node) int {
	s, known := x.spans[n]
	if !known {
		s.first = -len(x.spans)
		x.spans[n] = s
	}
	return s.first
}

func (e *encoder) object(o *object) {
	if _, seen := e.numbers[o]; !seen && o != nil {
		e.queue = append(e.queue, o)
		e.numbers[o] = len(e.queue)
	}
	e.ints(e.numbers[o])
}

func (e *encoder) value(v value) {
	e.bytes = append(append(e.bytes, v.number.String()...), ' ')
	if e.object(v.object); v.fn != nil {
		e.ints(e.id(v.fn))
	}
}

func (e *encoder) frame(f *frame) {
	for _, v := range slices.SortedFunc(maps.Keys(f.env), func(a, b *core.Var) int { return e.id(a) - e.id(b) }) {
		e.object(f.env[v])
	}
	if e.flag(f.result != nil); f.result != nil {
		e.value(*f.result)
	}
	if f.call != nil {
		e.ints(e.id(f.call))
	}
	e.strand(f.root)
}

func (e *encoder) strand(s *strand) {
	e.ints(len(s.control), len(s.values), len(s.children))
	e.flag(s.begun)
	e.flag(s.busy)
	for _, it := range s.control {
		e.ints(int(it.op), e.id(it.node), it.n)
	}
	for _, v := range s.values {
		e.value(v)
	}
	for _, child := range s.children {
		e.strand(child)
		for _, a := range child.log {
			e.object(a.object)
			e.ints(int(a.offset))
			e.flag(a.write)
		}
	}
}

func (e *encoder) contents(c *contents) {
	if e.flag(c != nil); c == nil {
		return
	}
	e.ints(len(c.bytes))
	for i, b := range c.bytes {
		if e.ints(int(b)); b == inCell {
			e.value(c.cells[int64(i)])
		}
	}
}
