package machine

import (
	"sync/atomic"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

type opcode uint8

// The instructions. a, b and c are registers of the running frame, and k is a constant.
const (
	opMove       opcode = iota // a = b
	opConst                    // a = constants[k]
	opGetGlobal                // a = global variable k
	opSetGlobal                // global variable k = b
	opAdd                      // a = b + c, on words; so are the next ten
	opSub                      //
	opMul                      //
	opDiv                      //
	opRem                      //
	opAnd                      //
	opOr                       //
	opXor                      //
	opShl                      // the count is masked with k
	opShr                      //
	opShrLogical               //
	opSignExtend               // a = b, with its top k bits copies of the next
	opZeroExtend               // a = b, with its top k bits cleared
	opAddExact                 // a = b + c on unbounded numbers; as opCompute if words will not do
	opSubExact                 //
	opMulExact                 //
	opDivExact                 //
	opRemExact                 //
	opAddSmall                 // as opAddExact, but c is the number itself
	opOffset                   // a = b moved by c times k bytes
	opNumber                   // a = b as a plain number, if it is an address
	opCompute                  // a = expressions[k] applied to b and c

	opJump         // go to k
	opLoop         // go to k, for one unit of fuel
	opJumpEq       // go to k if b == c
	opJumpNe       //
	opJumpLt       //
	opJumpLe       //
	opJumpLtSmall  // as opJumpLt, but c is the number itself
	opJumpGeSmall  //
	opJumpBelow    // as opJumpLt, unsigned
	opJumpNotAbove // as opJumpLe, unsigned
	opJumpWide     // go to k unless b fits a signed integer of 64-size bits
	opJumpAddsOver // go to k if b + c overflows 64 bits
	opJumpSubsOver //
	opJumpAddress  // go to k if b or c is an address
	opCall         // calls[k], at instruction c with a frame b further on, for one unit of fuel
	opReturn       // returns lists[k], which has c registers

	opLoad32    // a = the signed 32 bits at b + k
	opLoadWord  // a = the size bytes at b + k, zero-extended
	opLoadCell  // a = the cell of size bytes and tag at b + k
	opLoad      // a = the value at b + k, whatever its type
	opStore32   // the 32 bits at b + k = c
	opStoreWord // as opStore, of size plain bytes
	opStoreCell // as opStore, of a cell of size bytes and tag
	opStore     // the value at b + k = c, whose type is types[a]
	opMemory    // the edge's other operation on memory, with operands lists[k]

	opSelf   // a = the running thread
	opOwn    // a = the running thread's copy of global k
	opFail   // the edge's Check fails
	opEffect // the driver does the edge's operation, with operands lists[k] and result a
	opReach  // set arrivals[k]
	opTrace  // note the edge, which yielded b
)

type instr struct {
	op        opcode
	size, tag uint8
	a, b, c   int32
	k         int64
}

// code is a compiled program. Its tables are indexed by the instructions' constants.
type code struct {
	Variant
	instrs []instr
	edges  []*flow.Edge // by instruction
	owners []*function  // by instruction
	funcs  []*function  // by flow.Func.ID

	constants   []Value
	expressions []expression
	calls       []call
	lists       [][]int32
	arrivals    []*atomic.Bool
	types       []*core.Type
}

// function is a compiled flow.Func. Its frame holds its Vars from register
// firstVar on, and then constants and temporaries. Below those, the frame of
// the main function holds the global Vars.
type function struct {
	*flow.Func
	starts    []int32 // by node: its first instruction
	firstVar  int32
	frameSize int
	constants []resident
	kept      [][]int32 // see Machine.kept
}

// resident is a constant that stays in a register.
type resident struct {
	register int32
	value    Value
}

type call struct {
	callee     *function
	args, dsts []int32
	constants  []resident // the callee's
	room       int        // for both frames
}

// expression is an operation that has no instruction of its own.
type expression struct {
	x    flow.Expr
	args []int32 // of an Intrinsic
}
