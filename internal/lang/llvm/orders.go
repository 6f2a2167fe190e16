package llvm

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

// libstdc++ uses weak orders inside its futures, shared pointers and latches. The standard promises that a program
// which asks for none itself, and has no race, is sequentially consistent all the same. So in such
// a program every order is taken as seq_cst, and the engines for that model, which are far faster, decide it.

// asksForWeakOrders reports whether any code outside the standard library names a weak order or sees the effect of one.
func (r *reach) asksForWeakOrders() (asks bool) {
	for _, f := range r.funcs {
		if !r.isStandardCode(f) {
			r.eachInstruction(f, func(v *ir.Value) { asks = asks || r.isWeak(v) })
		}
	}
	return asks || slices.ContainsFunc(r.pools[anyPurpose], r.exposesOrders)
}

func (l *lowerer) isStandardCode(f *ir.Symbol) bool {
	file := l.fileOf(f.Debug)
	inStandardHeader := strings.Contains(file, "/include/c++/") || strings.HasPrefix(file, "<")
	return f.Module == l.glue || l.isLibrary(f) && inStandardHeader
}

// exposesOrders reports whether a function of the standard library takes an order, or is specified not to synchronise.
func (l *lowerer) exposesOrders(f *ir.Symbol) bool {
	contains := func(part string) bool { return strings.Contains(f.Name, part) }
	return l.isStandardCode(f) && (contains("memory_order") || slices.ContainsFunc(unordered, contains))
}

// unordered are the mangled members that read a shared state and order nothing.
var unordered = []string{"9use_countEv", "6uniqueEv", "7expiredEv", "13stop_possibleEv"}

func (r *reach) isWeak(v *ir.Value) bool {
	if !v.IsCall() {
		return !v.Has(ir.SingleThread) &&
			slices.ContainsFunc(v.Orders, func(order string) bool { return order != "seq_cst" })
	}
	callee := v.Callee().Named()
	isSequential := func(arg *ir.Value) bool {
		n, fixed := arg.Signed()
		return fixed && n == int64(core.SeqCst)
	}
	switch {
	case callee == nil:
		return false
	case strings.HasPrefix(callee.Name, "__atomic_"): // of libatomic, whose orders come last
		args := v.Arguments()
		return len(args) < 2 || slices.ContainsFunc(args[len(args)-2:], func(arg *ir.Value) bool {
			return arg.Type.Kind == ir.Int && !isSequential(arg)
		})
	case !r.exposesOrders(callee):
		return false
	}
	types := callee.Debug.Get("type").Get("types")
	orders := 0
	for i := range min(types.Len()-1, len(v.Passing)) { // from the end, since a struct may take any number of arguments
		if types.At(types.Len()-1-i).Get("name").Text() != "memory_order" {
			break
		}
		if orders++; !isSequential(v.Args[len(v.Passing)-1-i]) {
			return true
		}
	}
	return orders == 0
}
