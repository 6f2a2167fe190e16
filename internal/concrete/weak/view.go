package weak

import "slices"

// A view is what some point of an execution knows: for each place, a time. The time of a
// location is a position in its history, and that of a footprint says which of its
// accesses happened before. A view is sorted, leaves out time zero, and never changes.
type view []entry

// entry is a key in its upper bits and a time in its lowest.
type entry uint64

// channel is one of several independent parts of a view. All but the first serve seq_cst; see psc.go.
type channel uint64

const (
	timeBits     = 20
	sideBit      = 1 << timeBits // see psc.go
	placeShift   = timeBits + 1
	placeBits    = 21
	channelShift = placeShift + placeBits
	maxTime      = 1<<timeBits - 1
	maxPlaces    = 1 << placeBits

	coherence channel = 0
)

func (p *place) key() entry { return entry(p.id) << placeShift }

func (c channel) key() entry { return entry(c) << channelShift }

func (e entry) key() entry       { return e &^ maxTime }
func (e entry) time() int        { return int(e & maxTime) }
func (e entry) place() int       { return int(e>>placeShift) & (maxPlaces - 1) }
func (e entry) channel() channel { return channel(e >> channelShift) }

// at returns the time under a key.
func (v view) at(key entry) int {
	const short = 16
	if len(v) > short {
		i, _ := slices.BinarySearch(v, key)
		v = v[i:]
	}
	for _, e := range v {
		if e >= key {
			if e.key() == key {
				return e.time()
			}
			break
		}
	}
	return 0
}

// advance is at, for keys that come in order. It drops the entries before the key.
func (v *view) advance(key entry) int {
	for len(*v) > 0 && (*v)[0] < key {
		*v = (*v)[1:]
	}
	if len(*v) > 0 && (*v)[0].key() == key {
		return (*v)[0].time()
	}
	return 0
}

// covers reports whether v knows all that u does.
func (v view) covers(u view) bool {
	i := 0
	for _, e := range u {
		for i < len(v) && v[i] < e {
			i++
		}
		if i == len(v) || v[i].key() != e.key() {
			return false
		}
	}
	return true
}

// part returns the entries of one channel.
func (v view) part(c channel) view {
	from := 0
	for from < len(v) && v[from] < c.key() {
		from++
	}
	to := from
	for to < len(v) && v[to] < (c+1).key() {
		to++
	}
	return v[from:to]
}

// arena hands out slices that all die together.
type arena[T any] struct {
	block []T
	used  int
}

// room returns an empty slice that can take n elements.
func (a *arena[T]) room(n int) []T {
	if a.used+n > len(a.block) {
		a.block, a.used = make([]T, 2*(len(a.block)+n)+256), 0
	}
	a.used += n
	return a.block[a.used-n : a.used-n : a.used]
}

func (a *arena[T]) reset() { a.used = 0 }

// views makes views.
type views struct{ arena[entry] }

// join returns what either view knows.
func (a *views) join(v, u view) view {
	switch {
	case len(v) == 0:
		return u
	case v.covers(u):
		return v
	}
	both := a.room(len(v) + len(u))
	for len(v) > 0 && len(u) > 0 {
		switch {
		case v[0].key() == u[0].key():
			both, v, u = append(both, max(v[0], u[0])), v[1:], u[1:]
		case v[0] < u[0]:
			both, v = append(both, v[0]), v[1:]
		default:
			both, u = append(both, u[0]), u[1:]
		}
	}
	return append(append(both, v...), u...)
}

// raise returns v with at least the given time under a key.
func (a *views) raise(v view, key entry, time int) view {
	if v.at(key) >= time {
		return v
	}
	return a.join(v, append(a.room(1), key+entry(time)))
}

// pour returns v with the entries of u, which are all of one channel, added to channel c.
func (a *views) pour(v view, c channel, u view) view {
	if len(u) == 0 {
		return v
	}
	moved := a.room(len(u))
	for _, e := range u {
		moved = append(moved, e&(1<<channelShift-1)|c.key())
	}
	return a.join(v, moved)
}

// without returns v less the entries that drop selects.
func (a *views) without(v view, drop func(entry) bool) view {
	if !slices.ContainsFunc(v, drop) {
		return v
	}
	return slices.DeleteFunc(append(a.room(len(v)), v...), drop)
}

// shift returns v with every time of a place that is at least from moved by some steps.
func (a *views) shift(v view, p *place, from, steps int) view {
	moves := func(e entry) bool { return e.place() == p.id && e.time() >= from }
	if !slices.ContainsFunc(v, moves) {
		return v
	}
	moved := a.room(len(v))
	for _, e := range v {
		if moves(e) {
			e += entry(steps)
		}
		if e.time() > 0 {
			moved = append(moved, e)
		}
	}
	return moved
}
