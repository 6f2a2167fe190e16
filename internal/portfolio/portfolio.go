// Package portfolio runs the engine that the user names, or shares the cores and the time among them all.
package portfolio

import (
	"fmt"
	"time"

	"github.com/tenet/tenet/internal/concrete/explore"
	"github.com/tenet/tenet/internal/concrete/weak"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/symbolic/bmc"
	"github.com/tenet/tenet/internal/symbolic/cegar"
	"github.com/tenet/tenet/internal/symbolic/horn"
)

// Engines are the names that Options.Engine takes.
var Engines = []string{"auto", "explicit", "bmc", "slam", "blast", "horn"}

// Symbolic are those of them that need a solver.
var Symbolic = Engines[2:]

// symbolic are the engines that need a solver.
var symbolic = map[string]func(engine.Task) engine.Answer{
	"bmc":   bmc.Check,
	"slam":  cegar.Slam,
	"blast": cegar.Blast,
	"horn":  horn.Check,
}

// Options say how to check.
type Options struct {
	Engine  string // one of Engines; "" is auto
	Explore explore.Options
	// SequentiallyConsistent takes every memory order as seq_cst.
	SequentiallyConsistent bool
	// Confirm replays a script on the reference machine, and fails unless that shows a
	// violation. A short run that it refuses does not stop the other engines. It is safe for concurrent use.
	Confirm func(*script.Script) error
}

// checkInterleavings is Check under sequential consistency.
func checkInterleavings(task engine.Task, options Options) (engine.Answer, string) {
	if check := symbolic[options.Engine]; check != nil {
		return punctual(options.Engine, check, task), options.Engine
	}
	if options.Engine == "explicit" || options.Explore.Bitstate || options.Explore.Jobs > 0 {
		return explore.Check(task, options.Explore), "explicit"
	}
	return newRace(task, options).run()
}

// guarded runs an engine. A defect in it must not take the others down.
func guarded(name string, check func(engine.Task) engine.Answer, task engine.Task) (answer engine.Answer) {
	defer func() {
		if failure := recover(); failure != nil {
			answer = engine.Unknown(fmt.Sprintf("internal error in the %s engine: %v", name, failure))
		}
	}()
	return check(task)
}

// punctual runs an engine, but does not wait long for it once the budget is
// spent. It may be inside a library that knows no budget.
func punctual(name string, check func(engine.Task) engine.Answer, task engine.Task) engine.Answer {
	answered := make(chan engine.Answer, 1)
	go func() { answered <- guarded(name, check, task) }()
	select {
	case answer := <-answered:
		return answer
	case <-task.Budget.Context().Done():
	}
	select {
	case answer := <-answered:
		return answer
	case <-time.After(2 * grace):
		return engine.Unknown(fmt.Sprintf("%v before the %s engine reached a verdict", task.Budget.Err(), name))
	}
}

// IsWeak reports whether Check would need the engine for weak memory.
func IsWeak(task engine.Task, options Options) bool {
	if options.SequentiallyConsistent {
		return false
	}
	program, _ := weak.ForCheck(task) // Check reports the error
	return program != nil
}
