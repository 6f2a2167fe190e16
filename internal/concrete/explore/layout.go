package explore

import (
	"math/bits"
	"slices"

	"github.com/tenet/tenet/internal/concrete/step"
)

// minWords is how many words a state has at least, which spares the inner loop a test.
const minWords = 2

// place is one bit of a state.
type place struct {
	word int32
	bit  uint8
}

// field numbers the contents of one slot.
type field struct {
	contents []step.Write      // number 0 is what the slot starts with
	numbers  map[string]uint32 // once there are too many to scan
	places   []place           // of the number's bits, lowest first; no two have the same bit of a word
	side     int               // the half of each word in which it wants them
	slots    []step.Slot       // if it serves several: each has its bits one to the left of the one before
}

// grant records that a slot got a bit.
type grant struct {
	slot step.Slot
	place
}

// layout says where in a state each slot's number is. It only ever grows.
type layout struct {
	fields []*field // by slot; nil until it is written
	grants []grant
	free   []uint64 // by word
	// strict keeps each field on its side, although the other has room in the first word.
	// borrowed says that one has gone there.
	strict, borrowed bool
	full             [2]int // by side: the words before this one have no room
}

var sideMasks = [2]uint64{1<<32 - 1, (1<<32 - 1) << 32}

func newLayout() layout { return layout{free: []uint64{^uint64(foldedBit), ^uint64(0)}} }

func (l *layout) cover(slot step.Slot) {
	for int(slot) >= len(l.fields) {
		l.fields = append(l.fields, nil)
	}
}

// sharers returns the slots that have the same field as one that has been written, itself included.
func (l *layout) sharers(slot step.Slot) []step.Slot {
	if slots := l.fields[slot].slots; slots != nil {
		return slots
	}
	return []step.Slot{slot}
}

// shift returns how far to the left of the field's places a slot has its bits.
func (f *field) shift(slot step.Slot) uint8 { return uint8(max(0, slices.Index(f.slots, slot))) }

// number returns that of a slot's content in a state.
func (f *field) number(slot step.Slot, words []uint64) (n uint32) {
	shift := f.shift(slot)
	for i, p := range f.places {
		if int(p.word) < len(words) {
			n |= uint32(words[p.word]>>(p.bit+shift)&1) << i
		}
	}
	return n
}

var noContent step.Write

func (l *layout) content(slot step.Slot, words []uint64) *step.Write {
	if l.cover(slot); l.fields[slot] == nil {
		return &noContent
	}
	f := l.fields[slot]
	return &f.contents[f.number(slot, words)]
}

// change adds to flips the bits that a write changes in a state, widening the slot if need be.
// A new slot goes on the given side. It returns the numbers of the contents.
func (l *layout) change(flips *mask, w step.Write, side int, words []uint64) (before, after uint32) {
	if l.cover(w.Slot); l.fields[w.Slot] == nil {
		l.fields[w.Slot] = &field{contents: []step.Write{{}}}
	}
	f := l.fields[w.Slot]
	n := f.intern(w)
	if len(f.places) == 0 {
		f.side = side
	}
	if bits.Len32(n) > len(f.places) {
		l.widen(w.Slot, f)
	}
	before = f.number(w.Slot, words)
	for changed := n ^ before; changed != 0; changed &= changed - 1 {
		p := f.places[bits.TrailingZeros32(changed)]
		flips.add(place{p.word, p.bit + f.shift(w.Slot)})
	}
	return before, n
}

func (f *field) intern(w step.Write) uint32 {
	const scanned = 8
	if n, ok := f.find(w.Content); ok {
		return n
	}
	n := uint32(len(f.contents))
	f.contents = append(f.contents, w.Kept())
	if n == scanned {
		f.numbers = map[string]uint32{}
		for i, c := range f.contents {
			f.numbers[c.Content] = uint32(i)
		}
	} else if n > scanned {
		f.numbers[w.Content] = n
	}
	return n
}

func (f *field) find(text string) (uint32, bool) {
	if f.numbers != nil {
		n, ok := f.numbers[text]
		return n, ok
	}
	for n, c := range f.contents {
		if c.Content == text {
			return uint32(n), true
		}
	}
	return 0, false
}

// widen gives a field one more bit. The first word fills up before any other,
// since a state that fits there needs no folding. A field stays on one side if
// it can, since the sides fold apart and are smaller if they vary apart.
func (l *layout) widen(slot step.Slot, f *field) {
	slots := l.sharers(slot)
	if len(slots) > 1 {
		f.side = 1 - f.side // a group is too much of a state for one side
	}
	p := l.find(f, len(slots))
	f.places = append(f.places, p)
	for i, slot := range slots {
		bit := place{p.word, p.bit + uint8(i)}
		l.free[p.word] &^= 1 << bit.bit
		l.grants = append(l.grants, grant{slot, bit})
	}
}

// find returns the first of some free bits in a row.
func (l *layout) find(f *field, count int) place {
	var taken uint64
	for _, p := range f.places {
		taken |= 1 << p.bit
	}
	starts := func(free uint64) uint64 {
		for range count - 1 {
			free &= free >> 1
		}
		return free &^ taken
	}
	side := sideMasks[f.side]
	word, room := 0, starts(l.free[0]&side)
	if room == 0 && !l.strict {
		room, l.borrowed = starts(l.free[0]), true
	}
	for next := max(1, l.full[f.side]); room == 0; next++ {
		if next == len(l.free) {
			l.free = append(l.free, ^uint64(0))
			if starts(side) == 0 {
				side = ^uint64(0)
			}
		}
		if l.free[next]&side == 0 && next <= l.full[f.side]+1 {
			l.full[f.side] = next
		}
		word, room = next, starts(l.free[next]&side)
	}
	return place{int32(word), uint8(bits.TrailingZeros64(room))}
}

// mask is a set of a state's bits: those of a slot, or those that a step flips.
type mask struct {
	low  [minWords]uint64
	high []wordMask
}

type wordMask struct {
	word int32
	bits uint64
}

func (m *mask) add(p place) {
	if p.word < minWords {
		m.low[p.word] |= 1 << p.bit
		return
	}
	for i := max(0, len(m.high)-32); i < len(m.high); i++ {
		if m.high[i].word == p.word {
			m.high[i].bits |= 1 << p.bit
			return
		}
	}
	m.high = append(m.high, wordMask{p.word, 1 << p.bit})
}

// code gathers a slot's bits into one word. It stays the same when the slot widens.
func (m *mask) code(words []uint64) uint64 {
	code := words[1]&m.low[1] | words[0]&m.low[0]
	for _, h := range m.high {
		code |= words[h.word] & h.bits
	}
	return code
}

func (m *mask) flip(words []uint64) {
	words[1] ^= m.low[1]
	words[0] ^= m.low[0]
	for _, h := range m.high {
		words[h.word] ^= h.bits
	}
}

func (m *mask) clear(words []uint64) {
	words[1] &^= m.low[1]
	words[0] &^= m.low[0]
	for _, h := range m.high {
		words[h.word] &^= h.bits
	}
}
