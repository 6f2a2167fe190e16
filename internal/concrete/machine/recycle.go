package machine

// A driver that loads a thread for each step makes the same few objects over and over.

// spares are the objects that can be used again.
type spares struct {
	wanted bool      // the driver recycles
	lent   []*Object // since it last did
	bySite [][]*Object
}

// mostLent bounds the objects that a run keeps from the collector.
const mostLent = 256

// makeObject returns an object of zeros.
func (m *Machine) makeObject(site *Site, size int64) *Object {
	s := &m.spares
	if !s.wanted || len(s.lent) == mostLent || size >= bulk {
		return newObject(site, size)
	}
	for site.id >= len(s.bySite) {
		s.bySite = append(s.bySite, nil)
	}
	var o *Object
	if free := s.bySite[site.id]; len(free) > 0 {
		o, s.bySite[site.id] = free[len(free)-1], free[:len(free)-1]
	}
	if o == nil || o.Size() != size {
		o = newObject(site, size)
	} else {
		clear(o.data)
		clear(o.tags)
		o.Mark(false, false)
	}
	s.lent = append(s.lent, o)
	return o
}

// Recycle says that no object made since its last call is in use, unless it has a Name.
func (m *Machine) Recycle() {
	s := &m.spares
	for _, o := range s.lent {
		if o.Name == 0 && o.address == 0 {
			s.bySite[o.Site.id] = append(s.bySite[o.Site.id], o)
		}
	}
	s.wanted, s.lent = true, s.lent[:0]
	m.epoch++
}
