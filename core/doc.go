// Package core is the one language that every front end lowers to and every
// engine works on. It is BPLC grown up: BPLC's constructs, plus machine
// integers, places, pointers, functions with results, labels, unordered
// evaluation and threads. docs/semantics.md gives the rules.
//
// A program is a tree. A node stands in one place only, because a saved run
// names the nodes that it passes; variables, functions and types are shared.
//
// Values are scalars. An array or a struct lives in an object, which is a
// sequence of bytes, and moves by [Copy]. A pointer is an object and an offset.
// There are no implicit conversions: a front end writes every [Convert].
//
// A fault whose kind is selected is a violation. Where its kind is not
// selected, a race is a plain interleaving, overflow wraps, an indeterminate
// value is arbitrary, and any other fault ends the run.
//
// A few operations depend on what the core leaves open, such as the address of
// an object. They make a run inexact: it goes on, but supports no proof.
package core
