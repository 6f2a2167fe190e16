package llvm

import (
	"regexp"
	"strings"
	"sync"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

// inPlace lowers the functions of the system's libraries that need to know something of the
// place where they are called, such as the type that is allocated. It returns false for any other.
func (f *body) inPlace(name string, v *ir.Value) (o operand, ok bool) {
	arity := len(v.Arguments())
	switch {
	case isErrorFunction(name):
		f.fault(core.FaultAssert, plainErrorName(name)+"() is called")
	case f.options.Watched[name]:
		return o, false
	case name == "__assert_fail" && arity > 0:
		condition, _ := text(v.Args[0])
		f.fault(core.FaultAssert, strings.TrimSuffix("assertion failed: "+condition, ": "))
	case strings.HasPrefix(name, "_ZSt21__glibcxx_assert_fail") && arity == 4:
		f.brokenPrecondition(v.Args[3])
	case name == "__tenet_freshen" && arity == 2:
		f.freshen(v)
	case name == "pthread_exit" && (v.Op == "invoke" || f.reach.cleaned[f.symbol]):
		f.unmodelled("pthread_exit where there are destructors to run")
	case strings.HasSuffix(name, "_clock3nowEv") && isStandard(f.symbol.Name):
		// The library only works out a deadline from it, and a timed wait may end at any moment.
	case strings.HasPrefix(name, "__atomic_"):
		return f.atomicCall(strings.TrimPrefix(name, "__atomic_"), v)
	default:
		return f.heapCall(name, v)
	}
	return f.anything(v.Type), true
}

// isStandard reports whether a mangled name belongs to namespace std.
func isStandard(name string) bool { return startsWithAny(name, []string{"_ZSt", "_ZNSt", "_ZNKSt"}) }

// brokenPrecondition is the fault of one of libstdc++'s own assertions, most of which guard an access.
func (f *body) brokenPrecondition(condition *ir.Value) {
	what, _ := text(condition)
	kind := core.FaultMemory
	if startsWithAny(f.Name, []string{"std::atomic", "std::__atomic", "std::counting_semaphore", "std::latch"}) {
		kind = core.FaultMisuse
	}
	f.fault(kind, f.Name+" needs "+what)
}

// operatorOfHeap matches the forms of new and delete: single or array, with a size, an alignment or nothrow.
var operatorOfHeap = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^_Z(n[wa][mj]|d[la]Pv[mj]?)(St11align_val_t)?(RKSt9nothrow_t)?$`)
})

func (f *body) heapCall(name string, v *ir.Value) (operand, bool) {
	args := v.Arguments()
	form := operatorOfHeap().FindStringSubmatch(name)
	allocator := core.New
	if form != nil && form[1][1] == 'a' {
		allocator = core.NewArray
	}
	isNew, makes := form != nil && form[1][0] == 'n', v.Type.Kind == ir.Pointer
	switch {
	case len(args) == 0:
		return operand{}, false
	case name == "malloc" && makes:
		return f.allocate(v, args[0], nil, core.Malloc), true
	case (name == "aligned_alloc" || name == "memalign") && len(args) == 2 && makes:
		return f.allocate(v, args[1], args[0], core.Malloc), true
	case name == "posix_memalign" && len(args) == 3:
		f.write(f.pointerOf(args[0]), f.allocate(v, args[2], args[1], core.Malloc))
		return f.anything(v.Type), true
	case isNew && form[2] != "" && len(args) > 1:
		return f.allocate(v, args[0], args[1], allocator), true
	case isNew:
		return f.allocate(v, args[0], nil, allocator), true
	case name == "free":
		allocator = core.Malloc
	case form == nil:
		return operand{}, false
	}
	p := f.hold(f.pointerOf(args[0]))
	if isSized := form != nil && len(form[1]) > len("dlPv") && len(args) > 1; isSized && !f.Library {
		f.checkSize(p, f.scalarOf(args[1]))
	}
	f.emit(&core.Free{Pos: f.at, Pointer: p.build(), Allocator: allocator})
	return f.anything(v.Type), true
}

// checkSize finds an object that is deleted as one of a base class which has no virtual destructor.
func (e *emitter) checkSize(p, size operand) {
	e.when(e.with(core.Ne, p, 0), func() {
		extent := e.compute(&core.Extent{Pos: e.at, Pointer: p.build(), Type: e.word})
		e.require(e.binary(core.Eq, extent, size), core.FaultMemory, "an object is deleted as one of another size")
	}, nil)
}

// alignments are those that an allocation may ask for, when only a run can tell which.
var alignments = []int64{16, 32, 64, 128, 256, 512, 1024, 2048, 4096}

func (f *body) allocate(v, size, align *ir.Value, allocator core.Allocator) operand {
	count, elem := f.hold(f.unsigned(f.scalarOf(size), size.Type)), f.allocatedShape(v)
	if elem != nil && elem.Size > 0 && factorOf(size)%elem.Size == 0 {
		count = f.with(core.Div, count, elem.Size)
		if n, fixed := size.Signed(); fixed {
			count = f.number(count.typ, n/elem.Size)
		}
	} else {
		elem = &shape{Type: core.Uint8}
	}
	f.points(elem)
	result := f.temp(f.pointer)
	aligned := func(to int64) {
		alloc := &core.Alloc{
			Pos: f.at, Elem: elem.Type, Count: count.build(), Allocator: allocator, Type: f.pointer, Align: to,
		}
		f.emit(&core.Assign{Pos: f.at, Place: &core.Idn{Pos: f.at, Var: result}, Value: alloc})
	}
	var try func(asked operand, choices []int64)
	try = func(asked operand, choices []int64) {
		if len(choices) == 1 { // a smaller alignment than was asked for only covers more addresses
			aligned(choices[0])
			return
		}
		f.when(f.with(core.Le, asked, choices[0]), func() { aligned(choices[0]) }, func() { try(asked, choices[1:]) })
	}
	if align == nil {
		aligned(0)
	} else {
		try(f.hold(f.unsigned(f.scalarOf(align), align.Type)), alignments)
	}
	p := f.valueOf(result)
	p.view = view{in: elem}
	return p
}

// factorOf returns a number of which a size is plainly a multiple.
func factorOf(size *ir.Value) int64 {
	if n, fixed := size.Signed(); fixed {
		return n
	}
	switch {
	case size.Op == "select": // new T[n] asks for too much if the product overflows
		return factorOf(size.Args[2])
	case size.Op == "extractvalue" && isIntrinsic(size.Args[0], "umul.with.overflow"):
		size = size.Args[0]
	case size.Op != "mul":
		return 1
	}
	for _, arg := range size.Args {
		if n, fixed := arg.Signed(); fixed {
			return n
		}
	}
	return 1
}

// allocatedShape returns what fresh memory is for, by Clang's word or by where its address goes, or nil.
func (f *body) allocatedShape(v *ir.Value) *shape {
	if s := f.shapeOf(v.Meta); s != nil {
		return s
	}
	for _, user := range v.Users {
		switch {
		case user.Op == "ret" || user.Op == "store" && user.Args[1].Name == "retval":
			return f.pointeeOf(f.returned).in
		case user.Op == "store" && user.Args[0] == v:
			return f.pointeeOf(f.declaredView(user.Args[1]).cell(f.pointer.Size)).in
		}
	}
	return nil
}

// declaredView is the view that a pointer will have, although it may not be lowered yet.
func (f *body) declaredView(v *ir.Value) view {
	if o, ok := f.values[v]; ok {
		return o.view
	}
	if s := v.Named(); s != nil {
		return view{in: f.shapeOf(declarationOf(s).Get("type"))}
	}
	if len(v.Args) == 0 || v.Args[0].Offset >= v.Offset && v.Block != nil && v.Args[0].Block != nil {
		return view{}
	}
	switch from := f.declaredView(v.Args[0]); v.Op {
	case "load":
		return f.pointeeOf(from.cell(f.pointer.Size))
	case "getelementptr":
		t := v.Elem
		for _, index := range v.Args[min(2, len(v.Args)):] {
			i, _ := index.Signed()
			part, offset := t.Part(i)
			t, from.offset = part, from.offset+offset
		}
		return from
	}
	return view{}
}
