package consteval

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
)

// object is the storage of a variable. Its address is its number, from 1, shifted by offsetBits.
type object struct {
	v     *core.Var
	cells map[int64]cell // by offset
	own   bool           // it may be written
	known bool           // it is the evaluator's own, or constant
}

type cell struct {
	t *core.Type
	n core.Number
}

// zeroByte is a cell that reads as zero at every type.
var zeroByte = cell{t: core.Uint8}

const offsetBits = 42

func inObject(pointer core.Number) bool { return arith.LowBits(pointer)>>offsetBits != 0 }

// variable returns v's address. On its first use a constexpr variable is initialised.
func (e *evaluator) variable(v *core.Var) (int64, bool) {
	if address, ok := e.bound[v]; ok || e.program == nil || v.Type == nil {
		return address, ok
	}
	o, ok := e.create(v), true
	switch initialiser := e.program.Initialiser(v); {
	case slices.Contains(e.temporaries, v):
		return e.bound[v], true
	case v.ReadOnly:
		e.clear(e.bound[v], v.Type.Size)
		for i, b := range v.Data {
			o.cells[int64(i)] = cell{core.Int8, core.Int(int64(int8(b)))}
		}
	case initialiser != nil:
		ok = (v.Storage == core.Local || e.clear(e.bound[v], v.Type.Size)) && e.run(initialiser) == normal
	default:
		o.known = false
	}
	o.own = false
	return e.bound[v], ok
}

func (e *evaluator) create(v *core.Var) *object {
	if e.bound == nil {
		e.bound = map[*core.Var]int64{}
	}
	o := &object{v: v, cells: map[int64]cell{}, own: true, known: true}
	e.objects = append(e.objects, o)
	e.bound[v] = int64(len(e.objects)) << offsetBits
	return o
}

// within makes some variables, runs body, and ends their lives.
func (e *evaluator) within(vars []*core.Var, body func()) {
	outer, first := make([]int64, len(vars)), len(e.objects)
	for i, v := range vars {
		outer[i] = e.bound[v]
		e.create(v)
	}
	e.steps += 4 * len(vars) // which bounds the memory too
	body()
	for i, v := range vars {
		if e.objects[first+i], e.bound[v] = nil, outer[i]; outer[i] == 0 {
			delete(e.bound, v)
		}
	}
}

// find returns the live object in which some bytes lie, or nil, and their offset.
func (e *evaluator) find(address, size int64) (*object, int64) {
	number, offset := address>>offsetBits, address&(1<<offsetBits-1)
	if size < 0 || size > limit.ObjectSize || number < 1 || number > int64(len(e.objects)) {
		return nil, 0
	}
	if o := e.objects[number-1]; o == nil || offset+size > o.v.Type.Size {
		return nil, 0
	}
	return e.objects[number-1], offset
}

// overlapping returns the offsets of the cells that have a byte in a range.
func (o *object) overlapping(offset, size int64) (found []int64) {
	const widest = 8
	for at := offset - widest + 1; at < offset+size; at++ {
		if c, ok := o.cells[at]; ok && at+c.t.Size > offset {
			found = append(found, at)
		}
	}
	return found
}

func (e *evaluator) load(address int64, t *core.Type) (core.Number, bool) {
	o, offset := e.find(address, t.Size)
	if o == nil {
		return core.Number{}, false
	}
	if c := o.cells[offset]; c.t == t {
		return c.n, true
	}
	for at := offset; at < offset+t.Size; at++ {
		if o.cells[at] != zeroByte {
			return core.Number{}, false
		}
	}
	return core.Number{}, true
}

// store puts cells, by their offsets from address, in place of some bytes.
func (e *evaluator) store(address, size int64, cells map[int64]cell) bool {
	o, offset := e.find(address, size)
	if e.steps += int(size / 8); o == nil || !o.own || e.steps > MaxSteps {
		return false
	}
	for _, at := range o.overlapping(offset, size) {
		if at < offset || at+o.cells[at].t.Size > offset+size {
			return false
		}
		delete(o.cells, at)
	}
	for at, c := range cells {
		o.cells[offset+at] = c
	}
	return true
}

// clear sets bytes to zero.
func (e *evaluator) clear(address, size int64) bool {
	if e.steps += int(size); !e.store(address, size, nil) {
		return false
	}
	o, offset := e.find(address, size)
	for i := range size {
		o.cells[offset+i] = zeroByte
	}
	return true
}

func (e *evaluator) copy(c *core.Copy) bool {
	args, ok := e.values(c.To, c.From, c.Size)
	if !ok {
		return false
	}
	to, size := int64(arith.LowBits(args[0])), int64(arith.LowBits(args[2]))
	from, offset := e.find(int64(arith.LowBits(args[1])), size)
	if from == nil || !from.known || size > MaxSteps {
		return false
	}
	cells := map[int64]cell{}
	for _, at := range from.overlapping(offset, size) {
		if at < offset || at+from.cells[at].t.Size > offset+size {
			return false
		}
		cells[at-offset] = from.cells[at]
	}
	return e.store(to, size, cells)
}
