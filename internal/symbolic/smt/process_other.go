//go:build !linux

package smt

import "os/exec"

// dieWithParent does nothing here. If we are killed outright, the solver ends
// when it finds its input closed or reaches the time limit that it was given.
func dieWithParent(*exec.Cmd) {}

// residentBytes is not known here, so only the solver's own memory limit applies.
func residentBytes(int) int64 { return 0 }
