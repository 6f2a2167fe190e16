package types

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// A bit-field is read and written through a unit: an unsigned integer of 1, 2, 4 or 8 bytes that holds it.

// BitUnit returns the storage that a bit-field of type t is read and written through.
func (m *Model) BitUnit(t *Type) *core.Type {
	if t.Kind == Enum {
		t = t.Elem
	}
	return map[int]*core.Type{1: core.Uint8, 8: core.Uint8, 16: core.Uint16, 32: core.Uint32, 64: core.Uint64}[t.Bits]
}

// placeBits puts a bit-field at the first free bit from which it fits one unit, and returns the next.
func (m *Model) placeBits(f *Field, bits int64, packed bool) int64 {
	unit := m.BitUnit(f.Type)
	room := 8 * unit.Size
	start := bits / room * room
	switch {
	case f.Width == 0:
		return roundUp(bits, room)
	case packed:
		start = bits / 8 * 8
		for _, unit = range []*core.Type{core.Uint8, core.Uint16, core.Uint32, core.Uint64} {
			if bits+int64(f.Width) <= start+8*unit.Size {
				break
			}
		}
		if roundUp(bits+int64(f.Width), 8) != start+8*unit.Size {
			m.errors.Refuse(f.Pos, "a packed bit-field that spans three, five, six or seven bytes is")
		}
	case bits+int64(f.Width) > start+room:
		start += room
		bits = start
	}
	f.Shift, f.Member = int(bits-start), core.Member{Name: f.Name, Type: unit, Offset: start / 8}
	return bits + int64(f.Width)
}

// unitBits is the width of the widest unit, and so bounds how many members can share one.
const unitBits = 64

// narrow gives a bit-field a smaller unit if its own overlaps an ordinary member, with which it would seem to race.
func (f *Field) narrow(neighbours []*Field) {
	end := f.Member.Offset + f.Member.Type.Size
	overlaps := func(other *Field) bool {
		from, size := other.Member.Offset, other.Member.Type.Size
		return !other.IsBits && from < end && f.Member.Offset < from+size
	}
	if !slices.ContainsFunc(neighbours, overlaps) {
		return
	}
	start, shift := f.Member.Offset+int64(f.Shift/8), f.Shift%8
	for _, unit := range []*core.Type{core.Uint8, core.Uint16, core.Uint32} {
		if shift+f.Width <= unit.Bits() && start+unit.Size <= end {
			f.Shift, f.Member.Offset, f.Member.Type = shift, start, unit
			return
		}
	}
}

// bitRuns returns the longest sequences of bit-fields whose width is not 0. Each is one memory location (C11 3.14).
func bitRuns(r *Record) (runs [][]*Field) {
	var run []*Field
	for _, f := range r.Fields {
		if f.Width > 0 && !r.Union {
			run = append(run, f)
		} else if run != nil {
			runs, run = append(runs, run), nil
		}
	}
	if run != nil {
		runs = append(runs, run)
	}
	return runs
}

func markRuns(runs [][]*Field) {
	for _, run := range runs {
		first, last := run[0], run[len(run)-1]
		start := first.Member.Offset + int64(first.Shift/8)
		end := last.Member.Offset + roundUp(int64(last.Shift+last.Width), 8)/8
		for _, f := range run {
			f.Run.Offset, f.Run.Size = start, end-start
		}
	}
}
