package symbolic

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// siteKind says what the objects of a site are.
type siteKind uint8

const (
	storage siteKind = iota // a global, or what one Alloc makes
	outside                 // whatever the unknown caller of a function has
	nowhere                 // null, or a function
	wild                    // an indeterminate pointer's target
)

// site is a set of objects that the analysis does not tell apart.
type site struct {
	kind   siteKind
	order  int
	single bool  // it is one object, so id is that object's number
	id     int64 // 0 is null, and functions are negative
	size   int64 // of each object; -1 if that varies
	global *core.Var
	alloc  *flow.Alloc
	name   string // of what alloc makes

	contents pointees // of the pointers stored in it
	accesses map[access]bool
	freed    bool
	region   *region

	sizeSlot, liveSlot *smt.Term // of a single object, where they vary
}

// congruence is the offsets residue + k*modulus. With a modulus of 0 it is one offset.
type congruence struct{ modulus, residue int64 }

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

func (c congruence) plus(d congruence) congruence {
	sum := congruence{gcd(c.modulus, d.modulus), c.residue + d.residue}
	if m := sum.modulus; m != 0 {
		sum.residue = (sum.residue%m + m) % m
	}
	return sum
}

func (c congruence) join(d congruence) congruence {
	return c.plus(congruence{modulus: gcd(d.modulus, c.residue-d.residue)})
}

// grain is the greatest number that divides every offset.
func (c congruence) grain() int64 { return gcd(c.modulus, c.residue) }

// pointees says where a pointer may point.
type pointees map[*site]congruence

func (p pointees) sites() []*site {
	return slices.SortedFunc(maps.Keys(p), func(a, b *site) int { return a.order - b.order })
}

// only returns the one object that the pointer must point into, or nil.
func (p pointees) only() *site {
	for s := range p {
		if len(p) == 1 && s.single {
			return s
		}
	}
	return nil
}

func (p pointees) grain() (g int64) {
	for s, c := range p {
		if g = gcd(g, c.grain()); s.kind == outside {
			return 1
		}
	}
	return g
}

// analysis is an inclusion-based points-to analysis that ignores the order of
// edges and keeps offsets as congruences.
type analysis struct {
	modular bool
	sites   []*site
	globals []*site // by Object.ID
	made    map[*flow.Alloc]*site
	unnamed map[int]int   // by line, how many allocations have no name in the source
	named   map[any]*site // those of functions, and those outside
	null    *site
	wild    *site
	objects int64 // how many single objects there are

	vars    map[*flow.Var]pointees
	results map[*flow.Func]pointees
	current *flow.Func
	changed bool
}

func analyse(p *flow.Program, modular bool) *analysis {
	a := &analysis{
		modular: modular, unnamed: map[int]int{}, made: map[*flow.Alloc]*site{}, named: map[any]*site{},
		vars: map[*flow.Var]pointees{}, results: map[*flow.Func]pointees{},
	}
	a.null, a.wild = a.add(site{kind: nowhere, single: true}), a.add(site{kind: wild})
	for _, o := range p.Objects {
		a.globals = append(a.globals, a.add(site{single: true, size: o.Var.Type.Size, global: o.Var}))
	}
	for _, v := range p.Globals {
		a.flowTo(v, a.of(&flow.Const{Type: v.Type, Value: v.Initial}))
		a.openVar(v)
	}
	for _, f := range p.Funcs {
		a.results[f] = pointees{}
		a.findAllocs(f, f == p.Main)
		for _, param := range f.Params {
			a.openVar(param)
		}
	}
	for a.changed = true; a.changed; {
		a.changed = false
		for _, a.current = range p.Funcs {
			for edge := range a.current.Edges() {
				a.propagate(edge.Op)
			}
		}
	}
	return a
}

func (a *analysis) add(s site) *site {
	s.order, s.contents, s.accesses = len(a.sites), pointees{}, map[access]bool{}
	if s.single && s.kind == storage {
		a.objects++
		s.id = a.objects
	}
	a.sites = append(a.sites, &s)
	return &s
}

func (a *analysis) findAllocs(f *flow.Func, runsOnce bool) {
	cyclic := flow.Cyclic(f)
	for edge := range f.Edges() {
		op, ok := edge.Op.(*flow.Alloc)
		if !ok {
			continue
		}
		madeOnce := !cyclic[edge.From.ID] && (runsOnce || a.modular && op.Var != nil)
		s := site{alloc: op, name: a.nameOf(op, edge.Pos.Line), size: -1, single: madeOnce}
		if count, ok := smallConstant(op.Count); ok {
			s.size = count * op.Elem.Size
		}
		a.made[op] = a.add(s)
	}
}

// nameOf returns what formulas call the object that op makes.
// One with no name in the source is told from the others of its line.
func (a *analysis) nameOf(op *flow.Alloc, line int) string {
	switch {
	case op.Var != nil:
		return op.Var.Name
	case op.Name != "":
		return op.Name
	}
	if a.unnamed[line]++; a.unnamed[line] > 1 {
		return fmt.Sprintf("heap_at_%d_%d", line, a.unnamed[line])
	}
	return fmt.Sprint("heap_at_", line)
}

func smallConstant(x flow.Expr) (int64, bool) {
	if k, ok := x.(*flow.Const); ok {
		n, ok := k.Value.Int64()
		return n, ok && -1<<31 < n && n < 1<<31
	}
	return 0, false
}

func (a *analysis) function(f *core.Func) *site {
	if a.named[f] == nil {
		a.named[f] = a.add(site{kind: nowhere, single: true, id: -int64(len(a.sites))})
	}
	return a.named[f]
}

// unknown returns the targets of a pointer that comes from where key says, with no more known of it.
func (a *analysis) unknown(key any) pointees {
	if !a.modular {
		return pointees{a.wild: {}}
	}
	if a.named[key] == nil {
		a.named[key] = a.add(site{kind: outside, size: -1})
	}
	return pointees{a.named[key]: {}}
}

func (a *analysis) openVar(v *flow.Var) {
	if a.modular && v.Type.Kind == core.KindPointer {
		a.flowTo(v, a.unknown(v))
	}
}

func (a *analysis) include(into, from pointees) {
	for s, c := range from {
		known, ok := into[s]
		if ok {
			c = known.join(c)
		}
		if !ok || c != known {
			into[s], a.changed = c, true
		}
	}
}

func (a *analysis) flowTo(v *flow.Var, from pointees) {
	if v.Type.Kind == core.KindPointer {
		if a.vars[v] == nil {
			a.vars[v] = pointees{}
		}
		a.include(a.vars[v], from)
	}
}

func (a *analysis) propagate(op flow.Op) {
	pass := func(f *flow.Func, args []flow.Expr) {
		for i, arg := range args {
			a.flowTo(f.Params[i], a.of(arg))
		}
	}
	switch op := op.(type) {
	case *flow.Set:
		a.flowTo(op.Dst, a.of(op.X))
	case *flow.Havoc:
		if op.Dst.Type.Kind == core.KindPointer {
			a.flowTo(op.Dst, a.unknown(op))
		}
	case *flow.Alloc:
		a.flowTo(op.Dst, pointees{a.made[op]: {}})
	case *flow.Load:
		if op.Dst.Type.Kind == core.KindPointer {
			a.flowTo(op.Dst, a.stored(op.Addr, op))
		}
	case *flow.Store:
		a.storeAt(op.Addr, a.of(op.X))
	case *flow.Copy:
		a.storeAt(op.To, a.stored(op.From, op))
	case *flow.Spawn:
		pass(op.Func, op.Args)
	case *flow.Call:
		pass(op.Func, op.Args)
		if len(op.Dsts) > 0 {
			a.flowTo(op.Dsts[0], a.results[op.Func])
			a.openVar(op.Dsts[0])
		}
	case *flow.Return:
		if len(op.Values) > 0 {
			a.include(a.results[a.current], a.of(op.Values[0]))
		}
	}
}

func (a *analysis) storeAt(addr flow.Expr, value pointees) {
	for s := range a.of(addr) {
		a.include(s.contents, value)
	}
}

// stored returns the targets of a pointer that key reads at addr. Memory may always hold null, or nothing yet.
func (a *analysis) stored(addr flow.Expr, key any) pointees {
	all := a.unknown(key)
	for s := range a.of(addr) {
		all = union(all, s.contents)
	}
	return all
}

func union(p, q pointees) pointees {
	both := pointees{}
	maps.Copy(both, p)
	for s, c := range q {
		if known, ok := both[s]; ok {
			c = known.join(c)
		}
		both[s] = c
	}
	return both
}

// of returns where an expression may point, which the caller must not change. It is empty unless x is a pointer.
func (a *analysis) of(x flow.Expr) pointees {
	if flow.TypeOf(x).Kind != core.KindPointer {
		return nil
	}
	switch x := x.(type) {
	case *flow.Var:
		return a.vars[x]
	case *flow.Addr:
		return pointees{a.globals[x.Object.ID]: {}}
	case *flow.FuncAddr:
		return pointees{a.function(x.Func): {}}
	case *flow.Select:
		return union(a.of(x.Then), a.of(x.Else))
	case *flow.Offset:
		return moved(a.of(x.Pointer), x)
	case *flow.Peek:
		return a.stored(x.Addr, x)
	case *flow.Old:
		return a.of(x.X)
	case *flow.Result:
		return a.unknown(x)
	case *flow.Convert:
		if flow.TypeOf(x.X).Kind == core.KindPointer {
			return a.of(x.X)
		}
	case *flow.Const:
		if x.Value.IsZero() {
			return pointees{a.null: {}}
		}
	}
	return pointees{a.null: {modulus: 1}}
}

func moved(p pointees, by *flow.Offset) pointees {
	distance := congruence{modulus: by.Stride}
	if n, ok := smallConstant(by.Index); ok {
		distance = congruence{residue: n * by.Stride}
	}
	result := make(pointees, len(p))
	for s, c := range p {
		result[s] = c.plus(distance)
	}
	return result
}
