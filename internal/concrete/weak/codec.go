package weak

import "encoding/binary"

// text is the stored form of a state: its numbers, in order, as varints. First comes its
// frame, which is all but its views. Equal states have equal texts once they are tidy.
type text struct {
	bytes []byte
	frame int // its length
}

func (t text) views() []byte { return t.bytes[t.frame:] }

func put(out []byte, n int) []byte {
	if n < 0x80 {
		return append(out, byte(n))
	}
	return binary.AppendUvarint(out, uint64(n))
}

// flagged puts some flags below a number.
func flagged(n int, flags ...bool) int {
	for _, set := range flags {
		if n <<= 1; set {
			n++
		}
	}
	return n
}

// eachSlot calls f on every view in s, empty or not, in a fixed order.
func (s *state) eachSlot(f func(*view)) {
	for i := range s.threads {
		t := &s.threads[i]
		f(&t.current)
		f(&t.pending)
		f(&t.released)
		f(&t.own)
	}
	for i := range s.locations {
		l := &s.locations[i]
		for j := range l.messages {
			f(&l.messages[j].view)
			f(&l.messages[j].order)
		}
		for j := range l.past {
			f(&l.past[j].view)
		}
	}
}

func (s *state) encode(out []byte) text {
	out = put(put(put(put(out, s.input), s.output), int(uint32(s.status))), s.midway)
	out = put(out, len(s.threads))
	for i := range s.threads {
		t := &s.threads[i]
		more := t.last != 0 || t.youngest != nil
		if out = put(put(out, t.at.number()), flagged(0, t.hasElder, t.hasStored, more, t.joined, t.blind)); more {
			out = put(put(out, t.last), t.youngest.number())
		}
	}
	out = put(out, len(s.objects))
	for _, o := range s.objects {
		out = put(out, flagged(o.id, o.dead, o.published))
	}
	out = put(out, len(s.pages))
	for _, p := range s.pages {
		out = put(put(put(out, p.key.object()), int(uint32(p.key))), p.id)
	}
	out = put(out, len(s.locations))
	for i := range s.locations {
		l := &s.locations[i]
		out = putMessages(putMessages(put(out, l.id), l.messages), l.past)
	}
	out = put(out, len(s.prints))
	for _, f := range s.prints {
		out = put(out, f.id)
	}
	frame := len(out)
	return text{s.putViews(out), frame}
}

func putMessages(out []byte, messages []message) []byte {
	out = put(out, len(messages))
	for i := range messages {
		m := &messages[i]
		out = put(out, flagged(m.value.id, m.glued, m.taken))
	}
	return out
}

// putViews writes each entry as its column and its time. If it is the first of a view or
// a channel, there follow how many slots on that is, and which channel.
func (s *state) putViews(out []byte) []byte {
	skipped := 0
	s.eachSlot(func(v *view) {
		skipped++
		in := coherence
		for _, e := range *v {
			opens := skipped > 0 || e.channel() != in
			if out = put(put(out, int(e&(1<<channelShift-1)>>timeBits)), flagged(e.time(), opens)); opens {
				out, in, skipped = put(put(out, skipped), int(e.channel())), e.channel(), 0
			}
		}
	})
	return out
}

// scanner reads varints.
type scanner []byte

func (s *scanner) int() int {
	if b := (*s)[0]; b < 0x80 {
		*s = (*s)[1:]
		return int(b)
	}
	return s.long()
}

func (s *scanner) long() int {
	n, size := binary.Uvarint(*s)
	*s = (*s)[size:]
	return int(n)
}

// cursor is at one entry of the views of a text.
type cursor struct {
	rest  scanner
	slot  int // from 1; noSlot after the last entry
	entry entry
}

const noSlot = 1 << 30

func firstEntry(views []byte) cursor {
	c := cursor{rest: views}
	c.next()
	return c
}

func (c *cursor) next() {
	if len(c.rest) == 0 {
		c.slot = noSlot
		return
	}
	column, time, in := c.rest.int(), c.rest.int(), c.entry.channel()
	if time&1 != 0 {
		c.slot += c.rest.int()
		in = channel(c.rest.int())
	}
	c.entry = in.key() | entry(column)<<timeBits | entry(time>>1)
}

// compareViews reports, of two texts with one frame, whether the first knows less anywhere, and whether more.
func compareViews(first, second []byte) (less, more bool) {
	a, b := firstEntry(first), firstEntry(second)
	for (a.slot != noSlot || b.slot != noSlot) && (!less || !more) {
		switch {
		case a.slot == b.slot && a.entry.key() == b.entry.key():
			less, more = less || a.entry < b.entry, more || a.entry > b.entry
			a.next()
			b.next()
		case a.slot < b.slot || a.slot == b.slot && a.entry < b.entry:
			more = true
			a.next()
		default:
			less = true
			b.next()
		}
	}
	return less, more
}

// decoder reads stored states. What it has read lives until it reads the next.
type decoder struct {
	scanner
	entries  []entry
	messages arena[message]
}

func (d *decoder) history(t *tables) []message {
	n := d.int()
	if n == 0 {
		return nil
	}
	messages := d.messages.room(n)
	for range n {
		head := d.int()
		messages = append(messages, message{value: t.contents.at(head >> 2), glued: head&2 != 0, taken: head&1 != 0})
	}
	return messages
}

func (d *decoder) decode(s *state, from text, a *automaton) {
	d.scanner = from.bytes
	d.messages.reset()
	*s = state{
		threads:   s.threads[:0],
		objects:   s.objects[:0],
		pages:     s.pages[:0],
		locations: s.locations[:0],
		prints:    s.prints[:0],
		input:     d.int(),
		output:    d.int(),
		status:    int(int32(d.int())),
		midway:    d.int(),
	}
	for range d.int() {
		at, flags := a.numbered(d.int()), d.int()
		t := thread{at: at, hasElder: flags&16 != 0, hasStored: flags&8 != 0, joined: flags&2 != 0, blind: flags&1 != 0}
		if flags&4 != 0 {
			t.last, t.youngest = d.int(), a.numbered(d.int())
		}
		s.threads = append(s.threads, t)
	}
	for range d.int() {
		head := d.int()
		s.objects = append(s.objects, object{a.names.at(head >> 2), head&2 != 0, head&1 != 0})
	}
	for range d.int() {
		s.pages = append(s.pages, page{pageKey(d.int())<<32 | pageKey(d.int()), a.contents.at(d.int())})
	}
	for range d.int() {
		l := location{place: a.places.at(d.int()), messages: d.history(a.tables), past: d.history(a.tables)}
		s.locations = append(s.locations, l)
	}
	for range d.int() {
		s.prints = append(s.prints, footprint{place: a.places.at(d.int()), time: 1})
	}
	c, slot, entries := firstEntry(from.views()), 0, d.entries[:0]
	s.eachSlot(func(v *view) {
		start := len(entries)
		for slot++; c.slot == slot; c.next() {
			entries = append(entries, c.entry)
		}
		*v = entries[start:len(entries):len(entries)]
	})
	d.entries = entries
}
