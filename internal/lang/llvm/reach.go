package llvm

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/internal/lang/llvm/ir"
	"github.com/tenet/tenet/internal/lang/llvm/runtime"
)

// reach is what a run can get to, and so where each indirect call can lead.
//
// A virtual call can lead to a function only if the program names a table that has it in the call's
// slot, and that table is of the call's class. So tables and calls are gathered together until neither grows.
type reach struct {
	*lowerer
	precise    bool // Clang has said which classes each table and each virtual call belong to
	asksTypes  bool // the program may read the description of an object's class
	sequential bool // see orders.go
	misaligns  bool // the user's code may make a pointer that is not aligned for its type

	seen      map[*ir.Symbol]bool
	names     []string
	funcs     []*ir.Symbol // those that are lowered from their bodies
	pools     map[pool][]*ir.Symbol
	callSites map[*ir.Symbol][]callSite
	tables    []*ir.Symbol
	slots     []slot
	members   []int64 // the offsets that pointers to virtual members hold

	unwinds, guarded, cleaned map[*ir.Symbol]bool // see findUnwinding
}

// pool is a set of functions whose address is taken. One that is only
// handed to the runtime for some purpose cannot be what any other call calls.
type pool uint8

const (
	anyPurpose pool = iota
	forThreads
	forExit
	forExceptions
)

// purposes gives the functions that take such a function, and as which argument.
var purposes = map[string]struct {
	argument int
	pool     pool
}{
	"pthread_create": {2, forThreads}, "thrd_create": {1, forThreads},
	"atexit": {0, forExit}, "__cxa_atexit": {0, forExit}, "__cxa_thread_atexit": {0, forExit},
	"__cxa_throw": {2, forExceptions}, "__cxa_init_primary_exception": {2, forExceptions},
}

// slot is what a virtual call reads from a table.
type slot struct {
	class  any // its name, or its node if it has no linkage
	offset int64
}

// findReach makes two passes. The first takes every handler of exceptions
// to be reachable, which is enough to tell the second which are.
func (l *lowerer) findReach(roots []*ir.Symbol, precise bool) {
	first := &reach{lowerer: l, precise: precise}
	first.gather(roots)
	l.reach = &reach{lowerer: l, precise: precise}
	l.reach.unwinds, l.reach.guarded, l.reach.cleaned = first.findUnwinding()
	l.reach.gather(roots)
	l.reach.sequential = !l.reach.asksForWeakOrders()
}

func (r *reach) gather(roots []*ir.Symbol) {
	r.seen, r.pools = map[*ir.Symbol]bool{}, map[pool][]*ir.Symbol{}
	r.callSites = map[*ir.Symbol][]callSite{}
	for _, s := range roots {
		r.visit(s)
	}
	for done := 0; done < len(r.funcs); {
		for ; done < len(r.funcs); done++ {
			r.checkTime()
			f, isUsers := r.funcs[done], !r.isLibrary(r.funcs[done])
			r.eachInstruction(f, func(v *ir.Value) {
				r.misaligns = r.misaligns || isUsers && mayMisalign(v)
				r.instruction(f, v)
			})
		}
		for _, s := range r.slots {
			for _, entry := range r.entries(s) {
				r.visit(entry.function)
			}
		}
		for _, entry := range r.memberEntries() {
			r.take(entry.function, anyPurpose)
		}
	}
}

// eachInstruction visits those of the blocks that a run can get to.
func (r *reach) eachInstruction(f *ir.Symbol, visit func(*ir.Value)) {
	work := f.Blocks()[:1:1]
	for seen := map[*ir.Block]bool{work[0]: true}; len(work) > 0; work = work[1:] {
		for _, v := range work[0].Instrs {
			visit(v)
		}
		for _, next := range r.successors(f, work[0]) {
			if !seen[next] {
				seen[next], work = true, append(work, next)
			}
		}
	}
}

func (r *reach) successors(f *ir.Symbol, b *ir.Block) []*ir.Block {
	last := b.Last()
	alwaysTaken := last.Op == "br" && len(last.Args) == 1 && last.Args[0].Op == ir.OpInt && last.Args[0].Int.Sign() != 0
	if alwaysTaken || last.Op == "invoke" && r.unwinds != nil && !r.isCaught(f, last) {
		return last.Targets[:1]
	}
	return last.Targets
}

func (r *reach) visit(s *ir.Symbol) {
	if r.seen[s] {
		return
	}
	r.seen[s], r.names = true, append(r.names, s.Name)
	switch {
	case r.hasBody(s):
		r.funcs = append(r.funcs, s)
	case s.IsFunc():
		r.asksTypes = r.asksTypes || s.Name == "__dynamic_cast" || s.Name == "__cxa_bad_typeid"
		for _, name := range runtime.Symbols(s.Name) {
			r.visit(r.linked[name].Resolved())
		}
	case s.Init == nil:
	case r.isTable(s):
		r.tables = append(r.tables, s)
		r.constant(s.Init, false)
	default:
		r.constant(s.Init, true)
	}
}

func (r *reach) isTable(s *ir.Symbol) bool { return r.precise && len(s.Classes) > 0 }

func (r *reach) take(s *ir.Symbol, p pool) {
	if r.visit(s); s.IsFunc() && !slices.Contains(r.pools[p], s) {
		r.pools[p] = append(r.pools[p], s)
	}
}

// constant visits what a value names. It passes over functions unless it is asked for them.
func (r *reach) constant(v *ir.Value, functions bool) {
	if v.Block != nil {
		return
	}
	if s := v.Named(); s != nil && (functions || !s.IsFunc()) {
		r.take(s, anyPurpose)
	}
	isPair := v.Op == ir.OpAggregate && len(v.Args) == 2
	isMemberPointer := isPair && v.Type.Name == "" && v.Type.Size == 2*r.pointer.Size
	if isMemberPointer {
		if n, _ := v.Args[0].Signed(); n > 0 && n%r.pointer.Size == 1 && !slices.Contains(r.members, n-1) {
			r.members = append(r.members, n-1)
		}
	}
	for _, part := range v.Args {
		r.constant(part, functions)
	}
}

func (r *reach) instruction(f *ir.Symbol, v *ir.Value) {
	if !v.IsCall() {
		r.asksTypes = r.asksTypes || readsType(v)
		for _, arg := range v.Args {
			r.constant(arg, true)
		}
		return
	}
	if isIdle(v) {
		return
	}
	name := ""
	if callee := v.Callee().Named(); callee != nil {
		r.callSites[callee] = append(r.callSites[callee], callSite{f, v})
		if r.visit(callee); !r.hasBody(callee) {
			name = callee.Name
		}
	} else if s, _ := r.slotOf(v); s.class != nil && !slices.Contains(r.slots, s) {
		r.slots = append(r.slots, s)
	}
	for i, arg := range v.Arguments() {
		purpose, special := purposes[name]
		switch s := arg.Named(); {
		case !special || i != purpose.argument:
			r.constant(arg, true)
		case s != nil:
			r.take(s, purpose.pool)
		case arg.Op != ir.OpZero:
			r.computed[purpose.pool] = true
		}
	}
}

// readsType reports whether v may find the entry before the start of a virtual table, as typeid does.
func readsType(v *ir.Value) bool {
	if v.Op != "getelementptr" || len(v.Args) != 2 || v.Elem.Kind != ir.Pointer {
		return false
	}
	index, _ := v.Args[1].Signed()
	return index == -1 && strings.HasPrefix(v.Args[0].Name, "vtable")
}

// mayMisalign reports whether v moves a pointer by single bytes, for more than to get at one of them.
func mayMisalign(v *ir.Value) bool {
	if v.Op != "getelementptr" || len(v.Args) < 2 {
		return false
	}
	inBytes := v.Elem.Size == 1 || v.Elem.Kind == ir.Array && v.Elem.Elem.Size == 1
	if n, fixed := v.Args[len(v.Args)-1].Signed(); !inBytes || fixed && n%8 == 0 {
		return false
	}
	return slices.ContainsFunc(v.Users, func(user *ir.Value) bool { return user.Align != 1 })
}

// isIdle reports whether a call only sets up or takes down the standard streams, which need neither.
func isIdle(call *ir.Value) bool {
	return slices.ContainsFunc(call.Args, func(v *ir.Value) bool {
		return v.Named() != nil && strings.HasPrefix(v.Named().Name, "_ZNSt8ios_base4Init")
	})
}

// slotOf returns what a virtual call reads, and its pointer to the table. For any other call the class is nil.
func (r *reach) slotOf(call *ir.Value) (slot, *ir.Value) {
	if !r.precise || call.Callee().Op != "load" {
		return slot{}, nil
	}
	table, offset := call.Callee().Args[0], int64(0)
	if table.Op == "getelementptr" && len(table.Args) == 2 {
		index, _ := table.Args[1].Signed()
		table, offset = table.Args[0], index*table.Elem.Size
	}
	for _, user := range table.Users {
		if isTypeTest(user) && len(user.Args) == 3 {
			return slot{classOf(user.Args[1].Meta), offset}, table
		}
	}
	return slot{}, nil
}

func isTypeTest(v *ir.Value) bool {
	return isIntrinsic(v, "type.test") || isIntrinsic(v, "public.type.test")
}

func classOf(node *ir.Meta) any {
	if name := node.Text(); name != "" {
		return name
	}
	return node
}

// isSlotOfTable reports whether a load only fetches the function for a virtual call.
func (r *reach) isSlotOfTable(load *ir.Value) bool {
	if len(load.Users) != 1 || !load.Users[0].IsCall() || load.Users[0].Callee() != load {
		return false
	}
	_, table := r.slotOf(load.Users[0])
	return table != nil
}

// entry is a function in a table, and the offset in the table that selects it.
type entry struct {
	table    *ir.Symbol
	offset   int64
	function *ir.Symbol
}

// entries returns where a virtual call can lead. Their offsets are those that an object's pointer has.
func (r *reach) entries(s slot) (found []entry) {
	for _, table := range r.tables {
		for _, pair := range table.Classes {
			start := pair.At(0).Int()
			if classOf(pair.At(1)) != s.class {
				continue
			}
			if f := functionAt(table.Init, start+s.offset); f != nil {
				found = append(found, entry{table, start, f})
			}
		}
	}
	return found
}

// memberEntries returns where a pointer to a virtual member can lead. Their offsets are those of the functions.
func (r *reach) memberEntries() (found []entry) {
	for _, table := range r.tables {
		for _, pair := range table.Classes {
			for _, member := range r.members {
				e := entry{table: table, offset: pair.At(0).Int() + member}
				if e.function = functionAt(table.Init, e.offset); e.function != nil && !slices.Contains(found, e) {
					found = append(found, e)
				}
			}
		}
	}
	return found
}

func functionAt(v *ir.Value, offset int64) *ir.Symbol {
	if s := v.Named(); s != nil && s.IsFunc() && offset == 0 {
		return s
	}
	if v.Op != ir.OpAggregate {
		return nil
	}
	for i, part := range v.Args {
		if t, at := v.Type.Part(int64(i)); at <= offset && offset < at+t.Size {
			return functionAt(part, offset-at)
		}
	}
	return nil
}

// callees returns the functions that a call can enter.
func (r *reach) callees(call *ir.Value) (found []*ir.Symbol) {
	if s := call.Callee().Named(); s != nil && s.IsFunc() {
		return []*ir.Symbol{s}
	}
	if call.Callee().Op == ir.OpAsm {
		return nil
	}
	if s, table := r.slotOf(call); table != nil {
		for _, e := range r.entries(s) {
			found = append(found, e.function)
		}
		return found
	}
	var types []*ir.Type
	for _, arg := range call.Arguments() {
		types = append(types, arg.Type)
	}
	for _, s := range r.pools[anyPurpose] {
		// C programs do call functions through pointers of the wrong type. In C++ that is rare, and a fault.
		exact := len(s.Params) == len(types) && s.Type.Elem.String() == call.Type.String()
		if s.Name == "__once_proxy" && call.Callee().Op != ir.OpParam { // only pthread_once gets it
			continue
		}
		if accepts(s, types) && (exact || s.Type.Variadic || !strings.HasPrefix(s.Name, "_Z")) {
			found = append(found, s)
		}
	}
	return found
}

// accepts reports whether a function gets all its parameters from arguments of some types.
func accepts(f *ir.Symbol, types []*ir.Type) bool {
	return len(f.Params) <= len(types) &&
		slices.EqualFunc(f.Type.Fields, types[:len(f.Params)], func(a, b *ir.Type) bool {
			return a.Kind == b.Kind && a.Size == b.Size
		})
}
