// Package run drives the machine through whole runs: one for [Run], and many random ones for [Hunt].
//
// Threads take turns (runner.go), in an order that may be random (schedule.go). An atomic section
// that blocks is taken back. What a run meets outside the program, such as input and choices, is its world.
package run
