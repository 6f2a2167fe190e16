package weak

import (
	"sync/atomic"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/flow"
)

// local is all of a thread that is its own, at a point where it rests: its frames and its private objects.
//
// What the thread does from there to its next rest is a step. That is a series of requests to the
// world, each of which depends only on the answers to those before. So the steps of a local
// form a tree, which is grown as they are first taken, and after that the program need not run.
type local struct {
	id     int
	thread int
	text   string // as the machine encodes it; empty at the start of the program
	pause
	refs  []*name // the allocated objects that it points to
	first atomic.Pointer[op]

	contested atomic.Bool // it is before a section that has been seen to depend on other threads
}

// pause says what a thread is about to do.
type pause struct {
	before   nextUp
	location *place // of a load, a store or an update, unless the address is bad
}

type nextUp uint8

const (
	anything  nextUp = iota // that commutes with all that other threads do
	aFence                  // which does too
	aStore                  // atomic, as are the next three
	aLoad                   //
	aCompare                //
	anUpdate                //
	aSection                // of a library's bookkeeping
	aSideShow               // output, input, or an access that may race where that is no fault
	anEnd                   // of the program or of the run
)

// opKind says what a thread requests.
type opKind uint8

// The requests. The answer is zero unless a comment gives one.
const (
	opAlive    opKind = iota // whether object is
	opMake                   // a name for a new object of family: its number
	opFree                   // ends the life of object
	opExpose                 // any thread may come by the address of object
	opRead                   // of footprint, not atomically: the content
	opWrite                  // likewise; value is nil if the object is about to be freed
	opFetch                  // begins an atomic operation of kind sync on location: the content that it reads
	opSettle                 // ends it, with order, and with value unless it wrote nothing
	opFence                  // of order
	opGive                   // under the key location
	opTake                   //
	opChoose                 // one of n ways: which
	opSpurious               // an Await is passed although it does not hold
	opCount                  // how many threads there have been
	opSpawn                  // starts the thread next
	opFinished               // whether thread n has
	opPosition               // how much input has been read
	opAdvance                // n bytes have now been read
	opPrint                  // text
	opStatus                 // is n, for when the program ends
	opDoubt                  // text says why no proof can rest on this step

	// These end a step.
	opRest    // at next
	opFinish  // the thread ends
	opBlock   // an Await does not hold
	opExit    // the program ends
	opFault   // it may be one that is not selected
	opAbandon // at an assumption or, if there is a text, at a limit
)

type request struct {
	kind      opKind
	sync      core.SyncKind
	order     core.MemoryOrder
	n         int
	object    *name
	family    *family
	location  *place
	footprint *place
	value     *content
	next      *local
	text      string
	fault     *machine.Fault
	anonymous bool // the new thread never asks which it is
	locks     bool // the write takes or releases a mutex
}

// op is a node in the tree of a local.
type op struct {
	request
	edge     *flow.Edge
	branches atomic.Pointer[branch]
}

// branch is the request that follows an answer.
type branch struct {
	answer int
	then   *op
	other  *branch
}

// after returns nil if the answer has never been given.
func (o *op) after(answer int) *op {
	for b := o.branches.Load(); b != nil; b = b.other {
		if b.answer == answer {
			return b.then
		}
	}
	return nil
}

// awaited returns the thread that l is known to do nothing but wait for, or -1.
func (l *local) awaited() int {
	if o := l.first.Load(); o != nil && o.kind == opFinished {
		if then := o.after(0); then != nil && then.kind == opBlock {
			return o.n
		}
	}
	return -1
}
