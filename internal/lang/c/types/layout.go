package types

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
)

// Sizes, alignments and offsets are those of the System V ABI, for x86-64 or for i386.

// Layout is coreType, but a type with no layout yet is a byte, which is enough to take its address.
func (m *Model) Layout(t *Type) *core.Type {
	sizeless := t.Kind == Void || t.Kind == Func || t.IsVariableLength()
	if sizeless || t.Innermost().Kind == Class && !m.IsComplete(t.Innermost()) {
		return core.Uint8
	}
	return m.CoreType(t)
}

func roundUp(n, to int64) int64 { return (n + to - 1) / to * to }

// IsComplete instantiates t if that is what it takes.
func (m *Model) IsComplete(t *Type) bool {
	switch t.Kind {
	case Array:
		return (t.Length >= 0 || t.VarLength != nil) && m.IsComplete(t.Elem)
	case Class:
		if instantiate := t.Record.Pending; instantiate != nil {
			t.Record.Pending = nil
			instantiate()
		}
		return t.Record.Complete
	}
	return t.Core != nil && t.Kind != Void
}

// RequireComplete reports an error unless t has a size.
func (m *Model) RequireComplete(t *Type, at core.Pos) {
	if !m.IsComplete(t) {
		if t.Kind == Class && t.Record.Unsupported {
			m.errors.Refuse(at, "the type "+t.String()+" is")
		}
		m.errors.Fail(at, "the type '%s' is incomplete", t)
	}
}

// CoreType returns the layout of t. That of a reference is the pointer that stands for it.
func (m *Model) CoreType(t *Type) *core.Type {
	switch {
	case t.Kind == Class:
		m.IsComplete(t)
		return t.Record.Core
	case t.Kind == Array && t.Core == nil:
		t.Core = core.ArrayOf(m.CoreType(t.Elem), max(t.Length, 0))
	case t.Core == nil:
		m.errors.Fail(m.errors.Pos(), "there can be no object of type '%s'", t)
	}
	return t.Core
}

// SizeOf gives void and functions the size 1, as gcc does.
func (m *Model) SizeOf(t *Type, at core.Pos) int64 {
	if t.Kind == Void || t.Kind == Func {
		return 1
	}
	m.RequireComplete(t, at)
	return m.CoreType(t).Size
}

// CheckSize reports an error if count things of some size make too large an object.
func (m *Model) CheckSize(count, each int64, at core.Pos) {
	const most = 1 << 10 * limit.ObjectSize // beyond what a run can make, but not beyond a proof
	if each > 0 && count > most/each {
		m.errors.Fail(at, "the object is too large")
	}
}

// AlignOf returns the alignment of t in bytes.
func (m *Model) AlignOf(t *Type) int64 {
	for t.Kind == Array && t.Align == 0 {
		t = t.Elem
	}
	switch {
	case t.Align > 0:
		return t.Align
	case t.Kind == Class:
		m.IsComplete(t)
		return t.Record.Align
	case t.Core == nil || t.Kind == Void:
		return 1
	}
	return min(t.Core.Size, m.pointer.Size)
}

// LayOut completes a record: it places the members, and settles its size and alignment.
// packed and leastAlign come from the record's attributes.
func (m *Model) LayOut(r *Record, packed bool, leastAlign int64) {
	var bits, size int64 // the first free bit, and the bytes in use
	for _, f := range r.Fields {
		if r.Union {
			bits = 0
		}
		align := m.AlignOf(f.Type)
		if f.Packed || packed {
			align = 1
		}
		align = max(align, f.Align)
		if f.IsBits {
			bits = m.placeBits(f, bits, f.Packed || packed)
		} else {
			bits = m.placeMember(f, bits, align)
		}
		if !f.isPadding() {
			r.Core.Members = append(r.Core.Members, f.Member)
			r.Align = max(r.Align, align)
			size = max(size, f.Member.Offset+f.Member.Type.Size)
		}
		size = max(size, roundUp(bits, 8)/8)
		m.CheckSize(size, 1, f.Pos)
	}
	runs := bitRuns(r)
	r.Fields = slices.DeleteFunc(r.Fields, (*Field).isPadding)
	for i, f := range r.Fields {
		if f.IsBits && !r.Union {
			f.narrow(r.Fields[max(i-unitBits, 0):min(i+unitBits, len(r.Fields))])
			r.Core.Members[i] = f.Member
		}
	}
	markRuns(runs)
	if m.cxx {
		size = max(size, 1)
	}
	r.Align = max(r.Align, leastAlign)
	r.Core.Size, r.Complete, r.Aggregate = roundUp(size, r.Align), true, true
}

// placeMember puts a member at the first aligned byte from a bit on, and returns the next free bit.
func (m *Model) placeMember(f *Field, bits, align int64) int64 {
	f.Member = core.Member{Name: f.Name, Type: m.CoreType(f.Type), Offset: roundUp(roundUp(bits, 8)/8, align)}
	f.Member.Points = m.Points(f.Type)
	if f.Base && f.Type.Record.IsEmpty() {
		return 8 * f.Member.Offset
	}
	return 8 * (f.Member.Offset + f.Member.Type.Size)
}

// isPadding reports whether f is a bit-field with no name.
func (f *Field) isPadding() bool { return f.IsBits && f.Name == "" }

// Points says what a pointer, a reference or an array of pointers leads to. It instantiates nothing.
func (m *Model) Points(t *Type) core.Points {
	t = t.Innermost()
	points := core.Points{Reference: t.IsReference()}
	if t.Kind != Pointer && !t.IsReference() {
		return points
	}
	switch to := t.Elem; {
	case to.Kind == Class:
		points.Pointee = to.Record.Core
	case to.IsScalar():
		points.Pointee = to.Core
	case to.Kind == Array && to.Length > 0 && !to.IsVariableLength() && to.Innermost().IsScalar():
		points.Pointee = m.CoreType(to)
	}
	return points
}
