// Package explore searches the states of a program.
//
// A step.Stepper divides a state into slots: one for each thread, and one for each
// chunk of shared memory. The contents that each slot has had are numbered, and a
// slot gets one more bit whenever its numbers need it (layout.go). Bits are never
// moved, so a state is a few words that stay valid, and often just one. Wider
// states are folded into one word through a table of pairs (fold.go).
//
// A step depends only on the slots that it reads, so each is computed once and
// then found by those slots' bits (memo.go). Its effect is a mask to XOR into the
// state. The inner loop of a search thus never runs the program (walker.go).
//
// The main search is breadth first, a level at a time on all cores (sweep.go),
// over a sharded table of bare words (store.go). It keeps no parents: a path is
// found by going back through the levels (path.go). A race is a state in which
// the next steps of two threads conflict, and a deadlock one in which no thread
// can move. Hangs have a file of their own (hang.go), and so does starting again
// when a reduction turns out to have assumed too much (restart.go).
package explore
