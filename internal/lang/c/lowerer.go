package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// lowerer checks what the parser has read, and makes core nodes of it. Its own methods handle
// operands, temporaries and blocks, and each of its parts has one further subject.
//
// It knows no grammar. Where lowering needs tokens that were put off, it asks through reread.
type lowerer struct {
	*unit
	reread rereader

	convert  converter
	overload resolver
	ops      operatorLowerer
	objects  objectLowerer
	special  classLowerer
	calls    callLowerer
	funcs    functionTable
	builtins builtinLowerer
	link     linker

	hazards      hazards
	unwinder     *unwinder // nil until pthread_exit must run destructors
	threadBlocks *core.Var // what the numbers of threads point into

	callsLibrary   bool           // arguments are being converted for a function of the library
	exhausted      bool           // a limit stopped the last constant expression
	statementStart int            // the first token of the present expression statement
	zeroed         *core.Var      // the static variable that is being initialised
	defaulting     func() operand // the object whose member gets its default
}

// The parts of the lowerer.
type (
	converter       struct{ *lowerer } // conversions
	resolver        struct{ *lowerer } // which function, and which instance of a template, a call means
	operatorLowerer struct{ *lowerer } // names, members and operators
	objectLowerer   struct{ *lowerer } // initialisation, construction and destruction
	classLowerer    struct{ *lowerer } // the members that C++ writes for a class
	callLowerer     struct{ *lowerer } // calls
	functionTable   struct{ *lowerer } // the core's function for each of the source's
	builtinLowerer  struct{ *lowerer } // the functions that the front end lowers itself
	linker          struct{ *lowerer } // the whole program
)

// rereader is all that the lowerer may ask of the parser.
type rereader struct {
	compile           func(f *types.Function)
	initialiser       func() operand   // at the cursor
	directInitialiser func() []operand // at the cursor
	instantiate       func(f *types.Function, found []*types.Argument) *types.Function
	specialise        func(g *types.Template, args []types.Argument, at core.Pos) *types.Symbol
	deduceClass       func(placeholder *types.Type, args []operand, at core.Pos) *types.Type
}

func newLowerer(u *unit) *lowerer {
	l := &lowerer{unit: u}
	l.hazards = hazards{memberArrays: map[*core.AddrOf]*core.Field{}, claimed: map[*core.Type]int64{}}
	l.convert, l.overload, l.ops = converter{l}, resolver{l}, operatorLowerer{l}
	l.objects, l.special, l.calls = objectLowerer{l}, classLowerer{l}, callLowerer{l}
	l.funcs, l.builtins, l.link = functionTable{l}, builtinLowerer{l}, linker{l}

	procedure := &types.Type{Kind: types.Func, Elem: l.Void}
	l.finaliser = &types.Function{Name: "finalise", Type: procedure, Scope: l.global, Library: true}
	l.finaliser.Synthesise = l.link.finalise
	l.threadFinaliser = &types.Function{Name: "finalise_thread", Type: procedure, Scope: l.global, Library: true}
	l.threadFinaliser.Synthesise = func() { l.link.destroyStatics(core.PerThread) }
	return l
}
