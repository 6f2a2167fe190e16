package smt

import (
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"time"
)

// dieWithParent has the kernel kill the solver even if we are killed outright.
func dieWithParent(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }

// residentBytes returns the memory that a process occupies, or 0 if that is not known.
func residentBytes(pid int) int64 {
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
	if err != nil {
		return 0
	}
	var mapped, resident int64
	if _, err := fmt.Sscan(string(text), &mapped, &resident); err != nil {
		return 0
	}
	return resident * int64(os.Getpagesize())
}

// timeQueued returns how long a process has waited for a core so far, or 0 if that is not known.
func timeQueued(pid int) time.Duration {
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/schedstat", pid))
	if err != nil {
		return 0
	}
	var running, queued int64
	if _, err := fmt.Sscan(string(text), &running, &queued); err != nil {
		return 0
	}
	return time.Duration(queued)
}

// lowerPriority leaves a process about a quarter of a core that another wants too.
func lowerPriority(pid int) {
	const niceness = 5
	_ = syscall.Setpriority(syscall.PRIO_PROCESS, pid, niceness) // it fails if ours is lower still
}
