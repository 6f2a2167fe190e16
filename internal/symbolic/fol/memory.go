package fol

import "math/big"

// Pointer returns the pointer at an offset in an object.
func (c *Context) Pointer(object, offset *Term) *Term {
	if object.Op == OpObject && offset.Op == OpOffset && object.Args[0] == offset.Args[0] {
		return object.Args[0]
	}
	return c.intern(Term{Op: OpPointer, Sort: Pointer, Args: []*Term{object, offset}})
}

// Object returns the object that p points into.
func (c *Context) Object(p *Term) *Term {
	switch p.Op {
	case OpPointer:
		return p.Args[0]
	case OpShift:
		return c.Object(p.Args[0])
	case OpIte:
		if c.objects[p] == nil {
			c.objects[p] = c.Ite(p.Args[0], c.Object(p.Args[1]), c.Object(p.Args[2]))
		}
		return c.objects[p]
	}
	var bounds Interval
	if p.Op == OpApply {
		bounds = p.Symbol.Range
	}
	return c.intern(Term{Op: OpObject, Sort: Int, Args: []*Term{p}, Bounds: bounds})
}

// Offset returns how many bytes into its object p points.
func (c *Context) Offset(p *Term) *Term {
	switch p.Op {
	case OpPointer:
		return p.Args[1]
	case OpShift:
		return c.Add(c.Offset(p.Args[0]), c.Mul(c.Big(p.Value), p.Args[1]))
	}
	return c.intern(Term{Op: OpOffset, Sort: Int, Args: []*Term{p}})
}

// Shift returns p moved by index times stride bytes. It stays a term of its own even where
// index is 0, because it is what makes a solver apply a fact about a[i] to a[0].
func (c *Context) Shift(p, index *Term, stride int64) *Term {
	if p.Op == OpShift && p.Value.Int64() == stride {
		p, index = p.Args[0], c.Add(p.Args[1], index)
	}
	return c.intern(Term{Op: OpShift, Sort: Pointer, Args: []*Term{p, index}, Value: big.NewInt(stride)})
}

// Memory returns a new memory that holds content(i) at each index i.
func (c *Context) Memory(name string, sort *Sort, content func(index *Term) *Term) *Term {
	cell := c.Var("p", sort.Index)
	body := content(cell)
	if body.Op == OpRead && body.Args[1] == cell {
		return body.Args[0]
	}
	symbol := c.Declare(name, sort)
	symbol.Cell, symbol.Body = cell, body
	return c.Apply(symbol)
}

// Read returns what a memory holds at an index.
func (c *Context) Read(memory, index *Term) *Term {
	return c.intern(Term{Op: OpRead, Sort: memory.Sort.Elem, Args: []*Term{memory, index}, Bounds: memory.Sort.Range})
}

// Lookup is Read, but looks through the definitions of memories as far as they plainly decide the value.
func (c *Context) Lookup(memory, index *Term) *Term {
	key := [2]*Term{memory, index}
	if c.lookups[key] == nil {
		c.lookups[key] = c.lookup(memory, index)
	}
	return c.lookups[key]
}

func (c *Context) lookup(memory, index *Term) *Term {
	for memory.Op == OpApply && memory.Symbol.Cell != nil && index.Closed() {
		value := c.Instance(memory.Symbol.Body, []*Term{memory.Symbol.Cell}, []*Term{index})
		if value.Op != OpRead || value.Args[0].Sort != memory.Sort {
			if value.Contains(func(t *Term) bool { return t.Op == OpRead && t.Args[1] == index }) {
				break
			}
			return value
		}
		memory, index = value.Args[0], value.Args[1]
	}
	if memory.Op == OpIte && index.Closed() {
		if value := c.Lookup(memory.Args[1], index); value == c.Lookup(memory.Args[2], index) {
			return value
		}
	}
	return c.Read(memory, index)
}
