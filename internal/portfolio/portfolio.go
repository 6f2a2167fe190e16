// Package portfolio runs the engine that the user names, or shares the cores and the time among them all.
package portfolio

import (
	"github.com/tenet/tenet/internal/bmc"
	"github.com/tenet/tenet/internal/cegar"
	"github.com/tenet/tenet/internal/engine"
	"github.com/tenet/tenet/internal/explore"
	"github.com/tenet/tenet/internal/horn"
	"github.com/tenet/tenet/internal/script"
)

// Engines are the names that Options.Engine takes.
var Engines = []string{"auto", "explicit", "bmc", "slam", "blast", "horn"}

// symbolic are the engines that need a solver.
var symbolic = map[string]func(engine.Task) engine.Answer{"bmc": bmc.Check, "slam": cegar.Slam, "blast": cegar.Blast, "horn": horn.Check}

// Options say how to check.
type Options struct {
	Engine  string // one of Engines; "" is auto
	Explore explore.Options
	// Confirm replays a script on the reference machine, and fails unless that shows a
	// violation. A claim that it refuses does not stop the other engines. It is safe for concurrent use.
	Confirm func(*script.Script) error
}

// Check returns the answer, and the name of the engine that gave it.
func Check(task engine.Task, options Options) (engine.Answer, string) {
	if check := symbolic[options.Engine]; check != nil {
		return check(task), options.Engine
	}
	if options.Engine == "explicit" || options.Explore.Bitstate || options.Explore.Jobs > 0 {
		return explore.Check(task, options.Explore), "explicit"
	}
	return newRace(task, options).run()
}
