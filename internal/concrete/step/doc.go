// Package step drives the machine from a stored state to the next, for a search.
//
// A state is divided into slots: one for each thread, one for each chunk of shared memory, and a few
// for facts such as how many threads have been started (slots.go). A step of a thread is one operation
// that others can see, with the private work on either side of it. A reduce.Plan says what counts as private.
//
// A [Stepper] loads the thread (content.go) and runs it (step.go), fetching chunks as it touches them
// (share.go), until it comes to a second visible operation or seems to loop for ever (pace.go).
// It then writes out the slots that have changed (commit.go). It does so once for each way in which the
// step can go. To record a script, it takes the same step again on code that notes each edge (record.go).
package step
