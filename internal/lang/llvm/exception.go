package llvm

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

// An exception is a flag that each call passes back to its caller, and a record that the runtime keeps.
// Nearly every function of the C++ library may throw, but few programs catch. Where nothing can catch an
// exception, to throw it is a fault on the spot, so most code has neither the flag nor its landing pads.

const uncaught = "an exception is thrown, and nothing catches it"

// raises holds the functions of the runtime that start an exception on its way. They never return.
var raises = map[string]bool{
	"__cxa_throw": true, "__cxa_rethrow": true, "_ZSt17rethrow_exceptionNSt15__exception_ptr13exception_ptrE": true,
}

// findUnwinding returns the functions that pass an exception to a caller, those whose
// exceptions a handler could catch, and those that a caller may have to clean up after.
func (r *reach) findUnwinding() (unwinds, guarded, cleaned map[*ir.Symbol]bool) {
	callees, callers := map[*ir.Symbol][]*ir.Symbol{}, map[*ir.Symbol][]*ir.Symbol{}
	var raisers, tried, invoked []*ir.Symbol
	for _, f := range r.funcs {
		r.eachInstruction(f, func(v *ir.Value) {
			if !v.IsCall() {
				return
			}
			for _, callee := range r.callees(v) {
				callees[f], callers[callee] = append(callees[f], callee), append(callers[callee], f)
				if raises[callee.Name] {
					raisers = append(raisers, callee)
				}
				if r.hasHandler(f, v) {
					tried = append(tried, callee)
				}
				if v.Op == "invoke" && f.Module != r.glue {
					invoked = append(invoked, callee)
				}
			}
		})
	}
	unwinds, guarded = closure(raisers, callers), closure(tried, callees)
	for f := range unwinds {
		unwinds[f] = guarded[f]
	}
	return unwinds, guarded, closure(invoked, callees)
}

// closure returns what some functions lead to, but for those that promise to throw nothing.
func closure(work []*ir.Symbol, edges map[*ir.Symbol][]*ir.Symbol) map[*ir.Symbol]bool {
	found := map[*ir.Symbol]bool{}
	for ; len(work) > 0; work = work[1:] {
		if f := work[0]; !found[f] && !f.Attribute("nounwind") {
			found[f], work = true, append(work, edges[f]...)
		}
	}
	return found
}

// hasHandler reports whether a call stands in a try block whose handler may end the exception.
// The library's handlers that only tidy up and throw again do not count.
func (l *lowerer) hasHandler(f *ir.Symbol, call *ir.Value) bool {
	if call.Op != "invoke" || !slices.ContainsFunc(call.Targets[1].Instrs, hasClauses) {
		return false
	}
	handles, known := l.handlers[f]
	if !known {
		calls := map[string]int{}
		for _, b := range f.Blocks() {
			for _, v := range b.Instrs {
				if v.IsCall() && v.Callee().Op == ir.OpSymbol {
					calls[v.Callee().Symbol.Name]++
				}
			}
		}
		handles = calls["__cxa_begin_catch"] > 0 &&
			(!l.isLibrary(f) || calls["__cxa_rethrow"] < calls["__cxa_begin_catch"])
		l.handlers[f] = handles
	}
	return handles
}

func hasClauses(v *ir.Value) bool { return v.Op == "landingpad" && len(v.Args) > 0 }

// isCaught reports whether an exception can come out of a call in f, and something could catch it.
func (r *reach) isCaught(f *ir.Symbol, call *ir.Value) bool {
	if !r.guarded[f] && !r.hasHandler(f, call) {
		return false
	}
	callee := call.Callee().Named()
	if callee != nil {
		return r.unwinds[callee] || raises[callee.Name]
	}
	// The tables are still being gathered, so this errs toward yes.
	for _, unwinds := range r.unwinds {
		if unwinds {
			return true
		}
	}
	return false
}

// unwind goes on from a call that has thrown.
func (f *body) unwind(call *ir.Value) {
	switch {
	case !f.reach.isCaught(f.symbol, call):
		f.fault(core.FaultMisuse, uncaught)
	case call.Op == "invoke":
		f.follow(call.Block, call.Targets[1])
	default:
		f.passOn()
	}
}

// passOn leaves the function with the exception that is on its way.
func (f *body) passOn() {
	if f.threw == nil {
		f.fault(core.FaultMisuse, uncaught)
		return
	}
	f.shrink(0)
	f.write(f.valueOf(f.threw), f.truth(true))
	leave := &core.Return{Pos: f.at}
	if f.Result != core.Void {
		leave.Value = f.number(f.Result, 0).build()
	}
	f.emit(leave)
}

// raise lowers a call that throws.
func (f *body) raise(v *ir.Value, callee *ir.Symbol) {
	if f.reach.isCaught(f.symbol, v) {
		f.callExternal(callee, f.arguments(v), v)
		f.unwind(v)
		return
	}
	message := uncaught
	if len(v.Args) > 2 && v.Args[1].Named() != nil {
		message += ": " + strings.TrimPrefix(plainName(v.Args[1].Named().Name), "typeinfo for ")
	}
	f.fault(core.FaultMisuse, message)
}

// landingPad gives the runtime's record of the exception, and the number of the first clause that fits it.
func (f *body) landingPad(v *ir.Value) operand {
	if v.Has(ir.Filter) {
		f.unmodelled("an exception that meets a dynamic exception specification")
	}
	flight, selector := f.callRuntime("__r_flying", f.pointer), f.temp(core.Int32)
	var try func(clauses []*ir.Value)
	try = func(clauses []*ir.Value) {
		switch {
		case len(clauses) == 0 && !v.Has(ir.Cleanup):
			f.passOn()
		case len(clauses) == 0:
			f.set(selector, f.number(core.Int32, 0))
		case clauses[0].Op == ir.OpZero:
			f.set(selector, f.typeNumber(clauses[0]))
		default:
			fits := f.callRuntime("__r_catches", core.Bool, flight, f.pointerOf(clauses[0]))
			f.when(fits, func() { f.set(selector, f.typeNumber(clauses[0])) }, func() { try(clauses[1:]) })
		}
	}
	try(v.Args)
	return operand{parts: []operand{flight, f.valueOf(selector)}}
}

// typeNumber is the selector for a type that is caught.
func (e *emitter) typeNumber(typeInfo *ir.Value) operand {
	s := typeInfo.Named()
	if !slices.Contains(e.caught, s) {
		e.caught = append(e.caught, s)
	}
	return e.number(core.Int32, 1+int64(slices.Index(e.caught, s)))
}

func (f *body) resume(v *ir.Value) {
	if t := v.Args[0].Type; f.threw != nil && t.Kind == ir.Struct && len(t.Fields) > 0 {
		f.callRuntime("__r_resume", core.Void, f.asPointer(f.part(f.operand(v.Args[0]), t, 0), t.Fields[0]))
	}
	f.passOn()
}
