package symbolic

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// region is the sites that one access may not tell apart. Its memory is a few
// arrays, the layers, indexed by position or, unless it is one object, by object and then position.
//
// Where scalars of different classes never overlap, each class has its own layers
// with an entry for each scalar. Otherwise the region is bytewise: integers are
// split into bytes, and a tag for each byte says which other scalar, if any, it is part of.
type region struct {
	sites    []*site
	open     bool // it holds objects of an unknown caller
	bytewise bool
	classes  map[class]*cells
	layers   []*layer
	grain    int64 // the unit of the offsets of the pointers that it holds

	fills, copies []int64 // the grain of the ends of each Fill with zeros, and of each Copy

	bytes, tags   *layer    // if bytewise; tags is nil if all bytes are always plain
	status, sizes *smt.Term // of the objects that are not single, by number; nil where all are alike
}

// class is the scalar types that share cells: integers of one size, or one other type.
type class struct {
	kind core.Kind
	size int64
}

func classOf(t *core.Type) class { return class{t.Kind, t.Size} }

// plain reports whether values of the class are stored as their bytes.
func (k class) plain() bool { return k.kind == core.KindInt || k.kind == core.KindBool }

// access is a read or a write of a scalar somewhere in an object.
type access struct {
	class
	at congruence
}

// cells is the layers of one class. Any of them may be nil.
type cells struct {
	typ                      *core.Type // at which values are kept
	tag                      int64      // of its first byte in a bytewise region
	values, objects, defined *layer
}

type role uint8

const (
	holdsValues role = iota
	holdsDefined
	holdsTags
)

// The tags of bytes that are not part of a cell.
const (
	plainByte = iota
	indeterminateByte
	firstCellTag
)

// layer is one array of a region.
type layer struct {
	slot   *smt.Term
	region *region
	role   role
	row    *smt.Sort // of one object's part
	step   int64     // bytes from one entry to the next
	unit   int64     // bytes for each increment of the index
}

// flat reports whether the region is one object.
func (r *region) flat() bool { return len(r.sites) == 1 && r.sites[0].single }

// regionOf returns the region that an address points into. If it points into no object, that is an empty one.
func (e *Encoder) regionOf(addr flow.Expr) *region {
	for _, s := range e.pointers.of(addr).sites() {
		if s.region != nil {
			return s.region
		}
	}
	return &region{}
}

func (r *region) contents() (slots []*smt.Term) {
	for _, l := range r.layers {
		slots = append(slots, l.slot)
	}
	return slots
}

// layersFor returns the layers that hold scalars of a type.
func (r *region) layersFor(t *core.Type) []*layer {
	layers := []*layer{r.bytes, r.tags}
	if held := r.classes[classOf(t)]; held != nil {
		layers = append(layers, held.values, held.objects, held.defined)
	}
	return slices.DeleteFunc(layers, func(l *layer) bool { return l == nil })
}

func (r *region) slotsFor(t *core.Type) []*smt.Term {
	return (&region{layers: r.layersFor(t)}).contents()
}

// bookkeeping returns the slots that say which objects are alive and how large they are.
func (r *region) bookkeeping() []*smt.Term {
	slots := []*smt.Term{r.status, r.sizes}
	for _, s := range r.sites {
		slots = append(slots, s.liveSlot, s.sizeSlot)
	}
	return slices.DeleteFunc(slots, func(slot *smt.Term) bool { return slot == nil })
}

// surveyor finds the regions and what is done to each.
type surveyor struct {
	*analysis
	open *region
}

func (e *Encoder) layOutMemory() {
	v := &surveyor{analysis: e.pointers}
	for _, f := range e.Program.Funcs {
		for edge := range f.Edges() {
			v.operation(edge.Op)
		}
		if f.Contract != nil {
			v.contract(f.Contract)
		}
	}
	for _, s := range v.sites {
		if s.kind == outside || s.global != nil && v.modular && e.Program.Objects[s.id-1].Escapes {
			v.open = unite(v.open, v.regionFor(s))
			v.open.open = true
		}
	}
	for _, s := range v.sites {
		if s.kind > outside {
			continue
		}
		if r := v.regionFor(s); r.sites[0] == s {
			e.regions = append(e.regions, r)
			e.layOut(r)
		}
		if s.alloc != nil && !s.single && e.next == nil {
			e.next = e.share(e.counter("objects", e.pointers.objects+1))
		}
	}
}

// counter returns a word variable that is never below least.
func (e *Encoder) counter(hint string, least int64) *smt.Term {
	if e.options.BitVectors {
		return e.fresh(hint, e.word)
	}
	return e.Terms.Ranged(hint, smt.Interval{Lo: e.number(least).Int()})
}

func (*surveyor) regionFor(s *site) *region {
	if s.region == nil {
		s.region = &region{sites: []*site{s}, classes: map[class]*cells{}}
	}
	return s.region
}

// unite merges b into a, which may be nil.
func unite(a, b *region) *region {
	if a == nil || a == b {
		return b
	}
	for _, s := range b.sites {
		s.region = a
	}
	a.sites, a.fills, a.copies = append(a.sites, b.sites...), append(a.fills, b.fills...), append(a.copies, b.copies...)
	a.bytewise, a.open = a.bytewise || b.bytewise, a.open || b.open
	for k, held := range b.classes {
		a.classes[k] = cmp.Or(a.classes[k], held)
	}
	return a
}

// touch returns the one region of all that targets may be.
func (v *surveyor) touch(targets pointees) (r *region) {
	for _, s := range targets.sites() {
		if s.kind <= outside {
			r = unite(r, v.regionFor(s))
		}
	}
	return cmp.Or(r, &region{classes: map[class]*cells{}})
}

func (v *surveyor) scalar(addr flow.Expr, t *core.Type) {
	targets := v.of(addr)
	if r := v.touch(targets); r.classes[classOf(t)] == nil {
		r.classes[classOf(t)] = &cells{typ: t}
	}
	for s, at := range targets {
		s.accesses[access{classOf(t), at}] = true
	}
}

func (v *surveyor) operation(op flow.Op) {
	flow.Operands(op, v.expression)
	switch op := op.(type) {
	case *flow.Load:
		v.scalar(op.Addr, op.Dst.Type)
	case *flow.Store:
		v.scalar(op.Addr, flow.TypeOf(op.X))
	case *flow.Extent:
		v.touch(v.of(op.Addr))
	case *flow.Free:
		v.touch(v.of(op.Addr))
		for s := range v.of(op.Addr) {
			s.freed = true
		}
	case *flow.Copy:
		both := union(v.of(op.To), v.of(op.From))
		r := v.touch(both)
		r.copies = append(r.copies, gcd(both.grain(), factorOf(op.Size)))
	case *flow.Fill:
		r := v.touch(v.of(op.To))
		r.fills = append(r.fills, gcd(v.of(op.To).grain(), factorOf(op.Size)))
		if n, ok := smallConstant(op.Byte); !ok || n != 0 {
			r.bytewise = true
		}
	}
}

// factorOf returns a number that divides a size, as far as powers of two go.
func factorOf(size flow.Expr) int64 {
	switch x := size.(type) {
	case *flow.Convert:
		return factorOf(x.X)
	case *flow.Binary:
		if x.Op == core.Mul {
			return gcd(factorOf(x.X)*factorOf(x.Y), 8)
		}
	}
	if n, ok := smallConstant(size); ok {
		return gcd(n, 8)
	}
	return 1
}

func (v *surveyor) expression(x flow.Expr) {
	switch x := x.(type) {
	case *flow.Peek:
		v.scalar(x.Addr, x.Type)
	case *flow.Valid:
		v.touch(v.of(x.Addr))
	}
	flow.Parts(x, v.expression)
}

func (v *surveyor) contract(c *flow.Contract) {
	for _, clause := range slices.Concat(c.Requires, c.Ensures) {
		v.expression(clause.X)
	}
	if c.Variant != nil {
		v.expression(c.Variant.X)
	}
	for _, place := range c.Assigns {
		if place.Var == nil {
			v.expression(place.Addr)
			v.expression(place.Count)
			v.touch(v.of(place.Addr))
		}
	}
}

// overlap reports whether two accesses to one object may share a byte.
func overlap(a, b access) bool {
	gap := congruence{b.at.modulus, b.at.residue - a.at.residue}.plus(congruence{modulus: a.at.modulus})
	if gap.modulus == 0 {
		return -b.size < gap.residue && gap.residue < a.size
	}
	return gap.residue < a.size || gap.modulus-gap.residue < b.size
}

// separable reports whether each class of the region can have cells of its own.
func (r *region) separable() bool {
	for k := range r.classes {
		splits := func(grain int64) bool { return grain%k.size != 0 }
		mixed := len(r.classes) > 1
		// C lets a pointer to characters alias anything, and a Copy may move one class onto another.
		reinterpreted := len(r.copies) > 0 || r.open && k == classOf(core.Uint8)
		if slices.ContainsFunc(slices.Concat(r.fills, r.copies), splits) || mixed && reinterpreted {
			return false
		}
	}
	return !slices.ContainsFunc(r.sites, (*site).punned)
}

// punned reports whether some scalar of the site may be misaligned, or overlap one of another class.
func (s *site) punned() bool {
	byClass := map[class][]access{}
	for a := range s.accesses {
		if a.at.grain()%a.size != 0 {
			return true
		}
		byClass[a.class] = append(byClass[a.class], a)
	}
	for a := range s.accesses {
		for k, others := range byClass {
			if k != a.class && slices.ContainsFunc(others, func(b access) bool { return overlap(a, b) }) {
				return true
			}
		}
	}
	return false
}

func (r *region) name() string {
	switch s := r.sites[0]; {
	case !r.flat():
		return "heap"
	case s.global != nil:
		return s.global.Name
	}
	return r.sites[0].name
}

func (r *region) sortedClasses() []class {
	return slices.SortedFunc(maps.Keys(r.classes), func(a, b class) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.size, b.size))
	})
}

// layOut makes the slots of a region.
func (e *Encoder) layOut(r *region) {
	r.bytewise = len(r.classes) > 0 && (r.bytewise || !r.separable())
	held, tracked := pointees{}, false
	for _, s := range r.sites {
		held = union(held, s.contents)
		tracked = tracked || s.alloc != nil && !s.alloc.Zeroed && e.Program.Faults[core.FaultUninit]
	}
	if r.grain = e.grain(held); e.options.Modular {
		r.grain = 1
	}
	tagged := tracked
	for i, k := range r.sortedClasses() {
		if r.bytewise && k.plain() {
			continue
		}
		tagged = true
		e.layOutClass(r, r.classes[k], tracked && !r.bytewise)
		r.classes[k].tag = firstCellTag + 8*int64(i)
	}
	if r.bytewise {
		r.bytes = e.newLayer(r, ".bytes", holdsValues, e.Sort(core.Uint8), 1)
		if tagged {
			r.tags = e.newLayer(r, ".tags", holdsTags, e.Sort(e.word), 1)
		}
	}
	e.layOutBookkeeping(r)
}

func (e *Encoder) layOutClass(r *region, held *cells, tracked bool) {
	step, isPointer := held.typ.Size, held.typ.Kind == core.KindPointer
	if r.bytewise {
		step = 1
	}
	if !isPointer || r.grain != 0 {
		held.values = e.newLayer(r, "", holdsValues, e.Sort(held.typ), step)
	}
	if isPointer {
		held.objects = e.newLayer(r, objectSuffix, holdsValues, e.Sort(e.word), step)
	}
	if tracked {
		held.defined = e.newLayer(r, ".defined", holdsDefined, smt.Bool, step)
	}
}

func (e *Encoder) newLayer(r *region, suffix string, role role, entry *smt.Sort, step int64) *layer {
	c, word := e.Terms, e.Sort(e.word)
	l := &layer{region: r, role: role, row: c.ArraySort(word, entry), step: step, unit: step}
	if e.options.BitVectors || r.open {
		l.unit = 1
	}
	sort := l.row
	if !r.flat() {
		sort = c.ArraySort(word, sort)
	}
	l.slot = e.share(c.Fresh(r.name()+suffix, sort))
	r.layers, e.layers[l.slot] = append(r.layers, l), l
	return l
}

func (e *Encoder) layOutBookkeeping(r *region) {
	c, word := e.Terms, e.Sort(e.word)
	freed, sizes := r.open, map[int64]bool{}
	for _, s := range r.sites {
		if !s.single {
			freed, sizes[s.size] = freed || s.freed, true
			continue
		}
		if s.alloc != nil && s.freed {
			s.liveSlot = e.share(c.Fresh(r.name()+".live", smt.Bool))
		}
		if s.size < 0 {
			s.sizeSlot = e.share(e.counter(r.name()+".size", 0))
		}
	}
	if freed {
		r.status = e.share(c.Fresh("heap.status", c.ArraySort(word, word)))
	}
	if len(sizes) > 1 || sizes[-1] {
		r.sizes = e.share(c.Fresh("heap.size", c.ArraySort(word, word)))
	}
}

// TracksInitialisation reports whether a slot says only which memory is initialised.
func (e *Encoder) TracksInitialisation(slot *smt.Term) bool {
	l := e.layers[slot]
	if l == nil || l.role == holdsValues {
		return false
	}
	return l.role == holdsDefined ||
		!slices.ContainsFunc(l.region.sortedClasses(), func(k class) bool { return !k.plain() })
}
