package machine

// Octet is one byte of an object, for a driver that keeps memory in a form of its own.
type Octet struct {
	Data, Tag byte
	Cell      Value // of the cell that starts here, if one does
}

// Octet returns the byte at an offset.
func (o *Object) Octet(at int64) Octet {
	b := Octet{Data: o.data[at], Tag: o.tags[at]}
	if startsCell(b.Tag) {
		b.Cell = o.cells[at/cellGrain]
	}
	return b
}

// SetOctet replaces the byte at an offset.
func (o *Object) SetOctet(at int64, b Octet) {
	if o.data[at], o.tags[at] = b.Data, b.Tag; startsCell(b.Tag) {
		o.setCell(at, b.Cell)
	}
}
