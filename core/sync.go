package core

// MemoryOrder is one of C11's memory orders, under C11's number for it.
type MemoryOrder uint8

// The memory orders. Consume means Acquire, and a number that is none of these means SeqCst.
const (
	Relaxed MemoryOrder = iota
	Consume
	Acquire
	Release
	AcqRel
	SeqCst
)

var memoryOrderNames = [...]string{"relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst"}

// String returns the name that follows "memory_order_" in C.
func (o MemoryOrder) String() string { return memoryOrderNames[min(o, SeqCst)] }

// Acquires reports whether a read or a fence of this order takes in what a release has published.
func (o MemoryOrder) Acquires() bool { return o != Relaxed && o != Release }

// Releases reports whether a write or a fence of this order publishes what came before it.
func (o MemoryOrder) Releases() bool { return o >= Release }

// SyncKind says what a Sync stands for.
type SyncKind uint8

// The kinds of Sync. The first four announce an atomic operation.
const (
	SyncLoad    SyncKind = iota // reads Place
	SyncStore                   // writes all of Place
	SyncUpdate                  // reads Place and writes it
	SyncCompare                 // reads Place, and is an update if it writes it and otherwise a load of order Failure
	SyncFence                   // has no Place
	SyncGive                    // publishes what happens before it under the address of Place, as unlocking does
	SyncTake                    // takes in all that was published under the address of Place, as locking does
)

var syncNames = [...]string{"load", "store", "update", "compare", "fence", "give", "take"}

// String returns the word that follows "sync-" in the printed form.
func (k SyncKind) String() string { return syncNames[k] }

// Announces reports whether a Sync of this kind stands before an atomic operation.
func (k SyncKind) Announces() bool { return k <= SyncCompare }

// Sync says how threads synchronise under a weak memory model. Where memory is
// sequentially consistent it only evaluates its operands.
//
// A Sync that announces an operation stands directly before an Atomic, which
// does the operation with ordinary reads and writes of Place and otherwise
// touches only what is its thread's own.
//
// Under a weak model any other Atomic or Await is a library's bookkeeping. It sees
// the latest values and orders nothing, but for the SyncGive and SyncTake in it.
// The sections of AtomicMark are ordered as if they shared one lock. A Spawn
// happens before its thread, and a thread before a Finished that yields true.
//
// Printed: sync-load(p, order), sync-compare(p, order, failure), sync-fence(order), sync-give(p).
type Sync struct {
	Pos
	Kind    SyncKind
	Place   Place // of any type; it is found and not accessed
	Order   Expr  // integral, a MemoryOrder; nil for SyncGive and SyncTake
	Failure Expr  // likewise, for SyncCompare only
}

func (*Sync) cmd() {}

func (v *validator) checkSync(c *Sync) {
	v.require(c.Kind <= SyncTake, &Nop{c.Pos}, "stands for a sync of no known kind")
	v.require((c.Place == nil) == (c.Kind == SyncFence), c, "must have a place unless it is a fence")
	v.require((c.Order != nil) == (c.Kind <= SyncFence), c, "must have an order unless it gives or takes")
	v.require((c.Failure != nil) == (c.Kind == SyncCompare), c, "must have a second order only if it compares")
	for _, order := range []Expr{c.Order, c.Failure} {
		if order != nil {
			v.integral(order)
		}
	}
}
