//go:build !linux

package smt

import (
	"os/exec"
	"time"
)

// dieWithParent does nothing here. If we are killed outright, the solver ends
// when it finds its input closed or reaches the time limit that it was given.
func dieWithParent(*exec.Cmd) {}

// residentBytes is not known here, so only the solver's own memory limit applies.
func residentBytes(int) int64 { return 0 }

// timeQueued is not known here, so a query's time is that of the clock.
func timeQueued(int) time.Duration { return 0 }

// lowerPriority does nothing here.
func lowerPriority(int) {}
