package weak

import (
	"encoding/binary"
	"slices"
	"sync"
)

// This file numbers the things that states are made of, so that a state is a list of small numbers.

// register is a list that only grows. It may be read while it does, at any number that has been handed out.
type register[T any] struct {
	blocks [1 << 14]*[blockSize]*T
	count  int
}

const blockSize = 1 << 11

func (r *register[T]) at(id int) *T { return r.blocks[id/blockSize][id%blockSize] }

func (r *register[T]) add(x *T) (id int) {
	id = r.count
	if id%blockSize == 0 {
		r.blocks[id/blockSize] = new([blockSize]*T)
	}
	r.blocks[id/blockSize][id%blockSize] = x
	r.count++
	return id
}

// pageSize is how many bytes of an object have one content. A word has a bit for each.
const pageSize = 64

// name stands for an object that threads may share.
type name struct {
	id     int
	family *family
}

// family is the objects that one thread makes at one site, of one size. A global is a family of its own.
// A new object takes the first free name, so that names do not depend on what other threads do.
type family struct {
	kind      kind
	size      int64
	data      []byte  // how an object starts
	filler    octet   // and goes on
	names     []*name // guarded by tables.mu
	allocated bool
	leaks     bool // it is on the heap
	shown     bool // it is a global of the user's
}

// kind is what learning goes by: the objects of one site and size, whoever makes them.
type kind struct {
	site any
	size int64
}

// octet is a byte of memory: its data, its tag and, where a pointer or the like starts, the number of that cell.
type octet struct {
	data, tag byte
	cell      uint32
}

// content is the bytes of a page or of a part of one.
type content struct {
	id     int
	octets []octet
	refs   []*name // the allocated objects that it points to
}

// place is some bytes of one page. It stands for an atomic location or, if it has a class, for
// the footprint of one thread's accesses of that class. A place of no bytes is a key of core.SyncGive.
type place struct {
	placeKey
	id    int
	page  pageKey
	mask  uint64   // its bytes in the page
	blank *content // the page before any write
	span  *span
}

type placeKey struct {
	object       *name
	offset, size int64
	class        class
	thread       int
}

// pageKey is an object's number and, below it, a page's.
type pageKey uint64

func pageOf(o *name, offset int64) pageKey { return pageKey(o.id)<<32 | pageKey(offset/pageSize) }

func (k pageKey) object() int { return int(k >> 32) }

func (p *place) overlaps(q *place) bool { return p.page == q.page && p.mask&q.mask != 0 }

// tables is safe for concurrent use.
type tables struct {
	mu       sync.Mutex
	names    register[name]
	contents register[content]
	places   register[place]
	texts    register[string]

	contentOf map[string]*content
	placeOf   map[placeKey]*place
	textOf    map[string]int
	cellRefs  []*name  // by cell: the allocated object that it points to, if any
	nothing   *content // of no bytes
	sections  *place   // a key; see robust.go
	usage     usage
}

func newTables() *tables {
	t := &tables{
		contentOf: map[string]*content{},
		placeOf:   map[placeKey]*place{},
		textOf:    map[string]int{},
		cellRefs:  []*name{nil},
		usage:     usage{regions: map[region][]*span{}},
	}
	t.places.add(nil) // so that zero is no place
	t.text("")
	t.nothing = t.content(nil)
	null := t.nameOf(&family{}, 0)
	t.sections = t.place(placeKey{object: null, offset: 1})
	return t
}

func (t *tables) nameOf(f *family, rank int) *name {
	t.mu.Lock()
	defer t.mu.Unlock()
	for len(f.names) <= rank {
		n := &name{family: f}
		n.id, f.names = t.names.add(n), append(f.names, n)
	}
	return f.names[rank]
}

func (t *tables) text(s string) int {
	t.mu.Lock()
	defer t.mu.Unlock()
	id, known := t.textOf[s]
	if !known {
		id = t.texts.add(&s)
		t.textOf[s] = id
	}
	return id
}

// newCell numbers a value that has no bytes. to may be nil.
func (t *tables) newCell(to *name) uint32 {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.cellRefs = append(t.cellRefs, to)
	return uint32(len(t.cellRefs) - 1)
}

func (t *tables) content(octets []octet) *content {
	key := make([]byte, 0, 4*pageSize)
	for _, o := range octets {
		key = binary.AppendUvarint(append(key, o.data, o.tag), uint64(o.cell))
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if c := t.contentOf[string(key)]; c != nil {
		return c
	}
	c := &content{octets: slices.Clone(octets)}
	for _, o := range octets {
		if to := t.cellRefs[o.cell]; to != nil && to.family.allocated {
			c.refs = append(c.refs, to)
		}
	}
	c.id, t.contentOf[string(key)] = t.contents.add(c), c
	return c
}

// place returns nil if there are too many. Only one caller may be in it at a time.
func (t *tables) place(key placeKey) *place {
	if p := t.placeOf[key]; p != nil || t.places.count == maxPlaces {
		return p
	}
	f, within := key.object.family, key.offset%pageSize
	var octets []octet
	for at := key.offset - within; at < f.size && len(octets) < pageSize; at++ {
		if octets = append(octets, f.filler); at < int64(len(f.data)) {
			octets[len(octets)-1].data = f.data[at]
		}
	}
	p := &place{placeKey: key, page: pageOf(key.object, key.offset), blank: t.content(octets)}
	p.mask = (1<<key.size - 1) << within
	p.span = t.usage.span(region{f.kind, key.offset / pageSize}, p.mask)
	p.id, t.placeOf[key] = t.places.add(p), p
	return p
}

// cutter takes parts out of pages and puts them in. It remembers recent results, for one worker.
type cutter struct {
	*tables
	recent [1 << 12]cut
}

type cut struct {
	page, part *content // part is nil where one was taken out
	mask       uint64
	result     *content
}

func (c *cutter) slot(page *content, part int, mask uint64) *cut {
	const spread = 0x9e3779b97f4a7c15
	hash := ((uint64(page.id)*spread^uint64(part))*spread ^ mask ^ mask>>32) * spread
	return &c.recent[hash>>52]
}

// slice returns the bytes of a place.
func (c *cutter) slice(page *content, p *place) *content {
	switch int(p.size) {
	case 0:
		return c.nothing
	case len(page.octets):
		return page
	}
	known := c.slot(page, 0, p.mask)
	if known.page != page || known.part != nil || known.mask != p.mask {
		*known = cut{page, nil, p.mask, c.content(page.octets[p.offset%pageSize:][:p.size])}
	}
	return known.result
}

// splice returns a page with new bytes at a place.
func (c *cutter) splice(page *content, p *place, part *content) *content {
	if int(p.size) == len(page.octets) {
		return part
	}
	known := c.slot(page, part.id+1, p.mask)
	if known.page != page || known.part != part || known.mask != p.mask {
		octets := slices.Clone(page.octets)
		copy(octets[p.offset%pageSize:], part.octets)
		*known = cut{page, part, p.mask, c.content(octets)}
	}
	return known.result
}
