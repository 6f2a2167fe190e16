package llvm

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

func (f *body) terminator(v *ir.Value) {
	along := func(i int) func() { return func() { f.follow(v.Block, v.Targets[i]) } }
	switch v.Op {
	case "ret":
		f.ret(v)
	case "br":
		if len(v.Args) == 0 {
			along(0)()
		} else if !f.addedCheck(v) {
			f.branch(f.scalarOf(v.Args[0]), along(0), along(1))
		}
	case "switch":
		t := v.Args[0].Type
		selector := f.hold(f.scalarOf(v.Args[0]))
		for i, value := range v.Args[1:] {
			f.when(f.compare("eq", selector, f.scalarOf(value), t), along(i+1), nil)
		}
		along(0)()
	case "indirectbr":
		address := f.hold(f.pointerOf(v.Args[0]))
		for i, target := range v.Targets {
			f.when(f.with(core.Eq, address, labelNumber(f.symbol, target.Name)), along(i), nil)
		}
		f.fault(core.FaultMemory, "a jump to an address that is no label's")
	case "callbr":
		f.unmodelled("inline assembly that jumps")
	case "resume":
		f.resume(v)
	default:
		f.unreachable()
	}
}

func (f *body) branch(cond operand, then, otherwise func()) {
	if f.when(cond, then, nil); !cond.is(1) {
		otherwise()
	}
}

func (f *body) ret(v *ir.Value) {
	leave := func(value core.Expr) {
		f.shrink(0)
		f.emit(&core.Return{Pos: f.at, Value: value})
	}
	switch {
	case len(v.Args) == 0:
		leave(nil)
	case f.result != nil:
		f.store(f.valueOf(f.result), v.Elem, f.operand(v.Args[0]))
		leave(nil)
	case v.Args[0].Op == "load" && v.Args[0].Args[0] == f.fallible:
		f.when(f.unary(core.Not, f.valueOf(f.given)), func() { leave(nil) }, nil)
		leave(f.convert(f.load(f.values[f.fallible], v.Elem, false), f.Result).build())
	case v.Args[0].Op == ir.OpUndef:
		leave(nil)
	default:
		leave(f.convert(f.scalarOf(v.Args[0]), f.Result).build())
	}
}

// The checks that the driver has Clang add, by the numbers that it gives llvm.ubsantrap.
const (
	checkAdd      = 0
	checkDivision = 3
	checkReturn   = 11
	checkMul      = 12
	checkNegate   = 13
	checkBounds   = 18
	checkShift    = 20
	checkSub      = 21
	checkLength   = 24
)

// trapOf returns the number of the check that has failed if a run gets to b, or -1.
func trapOf(b *ir.Block) int64 {
	if first := b.Instrs[0]; isIntrinsic(first, "ubsantrap") && len(first.Args) == 2 {
		n, _ := first.Args[0].Signed()
		return n
	}
	return -1
}

// addedCheck lowers a branch whose second way is a trap, and returns false for any other.
func (f *body) addedCheck(v *ir.Value) bool {
	check := trapOf(v.Targets[1])
	if check < 0 {
		return false
	}
	switch ok := f.scalarOf(v.Args[0]); check {
	case checkAdd, checkSub, checkMul, checkNegate:
		f.overflowsUnless(ok, core.Add)
	case checkShift:
		f.overflowsUnless(ok, core.Shl)
	case checkDivision: // the division checks itself, unless Clang has folded it away
		if v.Args[0].Op == ir.OpInt {
			f.require(ok, core.FaultDivZero, "division by zero, or of the least integer by -1")
		}
	case checkBounds:
		f.require(ok, core.FaultMemory, "index outside an array"+boundOf(v.Args[0]))
	case checkReturn:
		f.require(ok, core.FaultUninit, f.Name+" ended without a value")
	case checkLength:
		f.require(ok, core.FaultMemory, "the length of an array is not positive")
	default:
		f.require(ok, core.FaultAssert, "a check for undefined behaviour fails")
	}
	f.follow(v.Block, v.Targets[0])
	return true
}

func boundOf(test *ir.Value) string {
	if test.Op == "icmp" && test.Args[1].Op == ir.OpInt {
		return " of " + test.Args[1].Int.String()
	}
	return ""
}
