package smc

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
)

// A trace shows this much of a value.
const (
	maxElements   = 16
	maxCharacters = 48
	maxNesting    = 4
)

// opaque stands for a value that cannot be shown.
const opaque = "{…}"

// peekAt returns a scalar of the store, if it is there and is set. It is no access.
func (m *machine) peekAt(o *object, offset int64, t *core.Type) (v value, isSet bool) {
	held := m.store[o]
	if held == nil || offset < 0 || offset+t.Size > o.size {
		return v, false
	}
	v, amiss := held.get(offset, t)
	return v, amiss == 0
}

// display shows part of an object as the user thinks of it.
type display struct {
	*machine
	object *object
	depth  int
}

func (m *machine) display(o *object, offset int64, t *core.Type) string {
	return display{machine: m, object: o}.part(offset, t)
}

func (d display) part(offset int64, t *core.Type) string {
	if t.IsScalar() {
		if v, isSet := d.peekAt(d.object, offset, t); isSet {
			return v.text()
		}
		return "?"
	}
	if d.depth++; d.depth > maxNesting {
		return opaque
	}
	switch {
	case t.Kind == core.KindArray:
		return d.array(offset, t)
	case isSealed(t):
		return d.class(offset, t)
	}
	return "{" + strings.Join(d.members(offset, t), ", ") + "}"
}

func (d display) members(offset int64, t *core.Type) (texts []string) {
	for _, m := range t.Members {
		switch {
		case len(texts) >= maxElements:
			return append(texts, "…")
		case isEmpty(m.Type):
		case m.Name != "":
			texts = append(texts, m.Name+": "+d.part(offset+m.Offset, m.Type))
		case m.Type.Kind == core.KindStruct && !isSealed(m.Type):
			texts = append(texts, d.members(offset+m.Offset, m.Type)...)
		default:
			texts = append(texts, d.part(offset+m.Offset, m.Type))
		}
	}
	return texts
}

// array shows an array of char as a text, if it holds a printable one.
func (d display) array(offset int64, t *core.Type) string {
	if t.Elem == core.Int8 {
		text := d.bytes(offset, t.Len)
		end := slices.Index(text, 0)
		if end < 0 && len(text) > maxCharacters {
			end = len(text)
		}
		if end > 0 && !slices.ContainsFunc(text[:end], func(b byte) bool { return b < ' ' && b != '\n' && b != '\t' }) {
			return quoted(text[:end], false)
		}
	}
	return d.list(offset, t.Elem, t.Len)
}

// bytes returns the first few of n bytes, up to one that is not set.
func (d display) bytes(offset, n int64) (text []byte) {
	for i := range min(n, maxCharacters+1) {
		v, isSet := d.peekAt(d.object, offset+i, core.Uint8)
		if !isSet {
			break
		}
		text = append(text, byte(bounded(v.number)))
	}
	return text
}

func quoted(text []byte, cut bool) string {
	if cut || len(text) > maxCharacters {
		return strconv.Quote(string(text[:min(len(text), maxCharacters)])) + "…"
	}
	return strconv.Quote(string(text))
}

func (d display) list(offset int64, elem *core.Type, n int64) string {
	most := int64(maxElements >> max(d.depth-1, 0))
	var texts []string
	for i := range min(n, most) {
		texts = append(texts, d.part(offset+i*elem.Size, elem))
	}
	if n > most {
		texts = append(texts, fmt.Sprintf("… %d more", n-most))
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// class shows an object of the library by its shape.
func (d display) class(offset int64, t *core.Type) string {
	s := shapeOf(t)
	scalarOf := func(r role) (value, bool) { return d.peekAt(d.object, offset+s[r].Offset, s[r].Type) }
	for r, m := range s {
		if r != payload && m.Type.IsScalar() {
			if _, isSet := scalarOf(r); !isSet {
				return "?"
			}
		}
	}
	switch {
	case s.has(chars) || s.has(items):
		return d.sequence(offset, s)
	case s.has(target):
		p, _ := scalarOf(target)
		return d.smartPointer(p, s[target].Pointee)
	case s.has(boxed):
		p, _ := scalarOf(boxed)
		if p.object == nil {
			return "nullopt"
		}
		return d.behind(p, s[boxed].Pointee)
	case s.has(engaged):
		if flag, _ := scalarOf(engaged); !flag.isTrue() {
			return "nullopt"
		}
	}
	sole, wraps := soleMember(t)
	if s.has(payload) {
		sole, wraps = s[payload], true
	}
	if !wraps || sole.Name == "__owner" { // a lock shows by who takes it
		return opaque
	}
	d.depth--
	return d.part(offset+sole.Offset, sole.Type)
}

func (d display) smartPointer(p value, pointee *core.Type) string {
	if p.object == nil || p.object.isNamed() || d.depth > 1 || pointee == nil && !p.number.IsZero() {
		return p.text()
	}
	return p.text() + " → " + d.behind(p, pointee)
}

// behind shows what p points to.
func (d display) behind(p value, pointee *core.Type) string {
	if d.store[p.object] == nil {
		return gone
	}
	d.object = p.object
	return d.part(bounded(p.number), cmp.Or(pointee, p.object.whole()))
}

// gone stands for a value in memory whose life has ended.
const gone = "(dangling)"

// sequence shows a text or a list.
func (d display) sequence(offset int64, s shape) string {
	number := func(r role) int64 {
		if !s.has(r) {
			return 0
		}
		v, _ := d.peekAt(d.object, offset+s[r].Offset, s[r].Type)
		return bounded(v.number)
	}
	data, n, end, skipped := s[items], number(count), number(limitOf), number(start)
	if s.has(chars) {
		data = s[chars]
	}
	elem, from := data.Type.Elem, offset+data.Offset
	if data.Type.Kind == core.KindPointer {
		p, _ := d.peekAt(d.object, from, data.Type)
		d.object, elem, from = p.object, data.Pointee, bounded(p.number)
	}
	if elem == nil && d.object != nil {
		elem = d.object.element()
	}
	if s.has(limitOf) && elem != nil && elem.Size > 0 {
		n = (end - from) / elem.Size
	}
	switch {
	case n == 0 && s.has(chars):
		return `""`
	case n == 0:
		return "[]"
	case d.store[d.object] == nil:
		return fmt.Sprintf("%s of length %d", gone, n)
	case s.has(chars) && (data.Pointee == nil || data.Pointee.Size == 1):
		text := d.bytes(from, n)
		return quoted(text, int64(len(text)) < n)
	case from+(skipped+n)*elem.Size > d.object.size: // it wraps round, or is in the middle of a change
		return opaque
	}
	return d.list(from+skipped*elem.Size, elem, n)
}
