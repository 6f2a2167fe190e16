package machine

import (
	"math/bits"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/flow"
)

// This file computes with addresses. A result is either right wherever the objects
// lie, or it is that of a made-up address and the run is inexact.

func addressOf(v Value) arith.Address {
	return arith.Address{Offset: uint64(v.N), Size: v.Ref.Size(), Align: v.Ref.Site.align}
}

// alignmentOf returns the alignment of a variable's object.
func alignmentOf(v *core.Var) int64 {
	if v.Align > 0 {
		return v.Align
	}
	return naturalAlignment(v.Type)
}

func naturalAlignment(t *core.Type) int64 {
	switch t.Kind {
	case core.KindArray:
		return naturalAlignment(t.Elem)
	case core.KindStruct:
		most := int64(1)
		for _, member := range t.Members {
			most = max(most, naturalAlignment(member.Type))
		}
		return min(most, 1<<bits.TrailingZeros64(uint64(t.Size|most))) // a packed one may have an odd size
	}
	return max(t.Size, 1)
}

// plain returns an integer that may hold an address as a number.
func (m *Machine) plain(t *Thread, v Value) Value {
	if !v.IsAddress() {
		return v
	}
	m.Approximate(t, "the result depends on the address of an object")
	return Value{N: m.integerOf(v)}
}

// derive computes x from operands of which one or both hold an address.
func (m *Machine) derive(t *Thread, x *flow.Binary, b, c Value) Value {
	if v, exact := deriveExactly(x, b, c); exact {
		return v
	}
	n, _ := apply(x, m.plain(t, b), m.plain(t, c))
	return ValueOf(x.Type, n)
}

func deriveExactly(x *flow.Binary, b, c Value) (Value, bool) {
	if x.Op.Compares() {
		return order(x, b, c)
	}
	commutes := x.Op != core.Sub && x.Op != core.Rem && x.Op != core.Shr
	if b.Ref == nil && commutes {
		b, c = c, b
	}
	var derived arith.Derived
	var exact bool
	switch {
	case b.Ref == nil:
	case c.Ref == nil:
		derived, exact = addressOf(b).Apply(x.Op, x.Type, uint64(c.N))
	case c.Ref == b.Ref:
		derived, exact = addressOf(b).Combine(x.Op, addressOf(c))
	}
	if !derived.IsAddress {
		b.Ref = nil
	}
	return Value{N: int64(derived.Bits), Ref: b.Ref}, exact
}

// order decides an ordering that comes out the same at both ends of what its operands can be.
func order(x *flow.Binary, b, c Value) (Value, bool) {
	bLeast, bMost, bKnown := bounds(b)
	cLeast, cMost, cKnown := bounds(c)
	if b.Ref == c.Ref { // they move together
		bMost, cMost = bLeast, cLeast
	}
	one, _ := apply(x, Value{N: int64(bLeast)}, Value{N: int64(cMost)})
	other, _ := apply(x, Value{N: int64(bMost)}, Value{N: int64(cLeast)})
	return Truth(!one.IsZero()), bKnown && cKnown && one == other
}

func bounds(v Value) (least, most uint64, known bool) {
	if v.Ref == nil {
		return uint64(v.N), uint64(v.N), true
	}
	return addressOf(v).Bounds()
}

// differ is for two values with different references, which are taken to be unequal.
// It makes the run inexact if some placing of the objects would make them equal.
func (m *Machine) differ(t *Thread, x, y Value) Stop {
	if x.Ref == nil {
		x, y = y, x
	}
	a := addressOf(x)
	if y.Ref == nil {
		number := uint64(y.N)
		if m.Program.Core.Pointer == core.Pointer32 && y.N < -highestPage {
			number = uint64(uint32(y.N))
		}
		if a.MayEqual(number) {
			m.Approximate(t, "the address of an object is compared with a number that it could be")
		}
		return Proceed
	}
	b := addressOf(y)
	aTag, _ := a.Tag()
	bTag, _ := b.Tag()
	switch {
	case aTag != bTag || x.Ref.Site.isFunction() || y.Ref.Site.isFunction():
	case reachesOut(a, b) || reachesOut(b, a):
		m.Approximate(t, "a pointer beyond the end of one object is compared with a pointer into another")
	default:
		return m.differAfterReuse(t, x.Ref, y.Ref)
	}
	return Proceed
}

// highestPage holds no object, so that small negative numbers can serve as markers.
const highestPage = 4096

// reachesOut reports whether a lies outside its object, where b may.
func reachesOut(a, b arith.Address) bool {
	at := a.Within()
	return at < 0 || at > a.Size || at == a.Size && at > 0 && b.Within() == 0
}

// differAfterReuse makes the run inexact if one object may have been put where the other was before it died.
func (m *Machine) differAfterReuse(t *Thread, x, y *Object) Stop {
	if !x.Site.allocated || !y.Site.allocated || x.Site.OnHeap() != y.Site.OnHeap() {
		return Proceed
	}
	for _, pair := range [2][2]*Object{{x, y}, {y, x}} {
		old, successor := pair[0], pair[1]
		// To ask after a shared variable would make each such test a step, and queue locks make many.
		if !successor.Site.reuses || old.watched && !old.Site.OnHeap() {
			continue
		}
		if old.watched && !m.Memory.Access(old, 0, 0, false) {
			return StopRefused
		}
		nothingSince := old.diedIn != 0 && old.diedIn == m.epoch // so the other was alive at the same time
		if old.Dead && !nothingSince {
			m.Approximate(
				t,
				"a pointer to an object whose life has ended is compared with one that may have its address",
			)
		}
	}
	return Proceed
}

// reusingAllocs returns those that may run after an object of their kind, on the heap or on a stack, has died.
// Outside the main function that is any, if such objects die at all.
func reusingAllocs(p *flow.Program) map[*flow.Alloc]bool {
	reusing := map[*flow.Alloc]bool{}
	for _, onStack := range []bool{false, true} {
		frees := func(op flow.Op) bool {
			free, ok := op.(*flow.Free)
			return ok && (free.Allocator == core.Stack) == onStack
		}
		if !anyOp(p, frees) {
			continue
		}
		for _, f := range p.Funcs {
			late := nodesAfter(f, func(op flow.Op) bool { return f != p.Main || frees(op) || handsOver(op) })
			for e := range f.Edges() {
				if alloc, ok := e.Op.(*flow.Alloc); ok && (alloc.Allocator == core.Stack) == onStack {
					reusing[alloc] = reusing[alloc] || f != p.Main || late[e.From.ID]
				}
			}
		}
	}
	return reusing
}

// handsOver reports whether op lets another function run.
func handsOver(op flow.Op) bool {
	switch op.(type) {
	case *flow.Call, *flow.Spawn:
		return true
	}
	return false
}

func anyOp(p *flow.Program, wanted func(flow.Op) bool) bool {
	for _, f := range p.Funcs {
		for e := range f.Edges() {
			if wanted(e.Op) {
				return true
			}
		}
	}
	return false
}

// nodesAfter marks, by ID, the nodes of f to which control can come through one of some operations.
func nodesAfter(f *flow.Func, through func(flow.Op) bool) []bool {
	marked := make([]bool, len(f.Nodes))
	var work []*flow.Node
	for e := range f.Edges() {
		if through(e.Op) {
			work = append(work, e.To)
		}
	}
	for len(work) > 0 {
		n := work[len(work)-1]
		if work = work[:len(work)-1]; marked[n.ID] {
			continue
		}
		marked[n.ID] = true
		for _, e := range n.Out {
			work = append(work, e.To)
		}
	}
	return marked
}
