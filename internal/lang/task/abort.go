package task

import (
	"strings"

	"github.com/tenet/tenet/core"
)

// AbortAtFailedAsserts gives assert the meaning that it has in a task. A task asks whether reach_error
// is called, and a failed assert only aborts the program, which ends the run without a fault.
//
// Only what is surely C's assert is changed, so that no call of reach_error can be lost here.
func AbortAtFailedAsserts(program *core.Program) {
	for _, f := range program.Funcs {
		core.Walk(f.Body, func(n core.Node) bool {
			a, ok := n.(*core.Assert)
			if ok && a.Fault == core.FaultAssert && strings.HasPrefix(a.Message, "assertion failed") {
				holds := &core.Const{Pos: a.Pos, Type: core.Bool, Value: core.Truth(true)}
				a.Cond = &core.Do{Pos: a.Pos, Body: &core.Assume{Pos: a.Pos, Cond: a.Cond}, Result: holds}
			}
			return true
		})
	}
}
