// Package machine executes flow graphs on a register machine.
//
// Each edge compiles to a few instructions over the registers of a frame. A
// register holds a word and a reference: the reference is the object of a
// pointer, or the digits of a number that has outgrown its word. An object is
// bytes, with a tag for each that says whether it is indeterminate or part of a
// cell.
//
// The machine itself only computes and accesses memory. It reaches the objects that threads
// may share through one interface, [Memory]. It stops at whatever involves a choice, another
// thread or the outside world, and leaves that to its driver:
//
//   - Package run takes one run from start to end.
//   - Package step takes one thread from a stored state to its next visible
//     operation, in every way that it can go. A search is built on it.
//
// A driver can record a script, by taking the same run again on a second copy of
// the code that notes each edge.
package machine
