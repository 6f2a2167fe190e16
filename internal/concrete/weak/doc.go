// Package weak searches the executions of a program under RC11, and merges those that have the same future.
//
// A state keeps, for each atomic location, the stores that can still be read, in modification
// order, and for each thread and store a view of what happens before it (state.go, view.go). That is
// the operational reading of release and acquire (Kang et al., POPL 2017, without promises). The same
// views find races (access.go), and hold enough of the order on seq_cst events to decide that axiom
// exactly (psc.go). After each move, all that no thread can need is dropped and times are counted
// afresh (tidy.go), so loops come back to states that are already stored. A state whose views know
// more than those of a stored one is not kept at all (store.go). Where a history would grow for
// ever, its old part is blurred, which is sound for a proof (fold.go).
//
// Threads run on the register machine, but only the first time: a step is remembered as a tree of
// requests to the memory (op.go, automaton.go, runner.go, share.go), which a world answers (world.go,
// atomic.go). The search is breadth first, a level at a time on all cores (search.go), and interleaves
// few steps (move.go, twins.go). What it may drop and reorder is learnt as it goes (usage.go).
//
// The same search finds hangs (hang.go), tells whether a program is robust (robust.go), and
// tries other orders for its operations (advise.go).
//
// A counterexample is a script that names the store which each operation picks (record.go). The
// reference machine replays it, and holds its execution graph against the axioms.
package weak
