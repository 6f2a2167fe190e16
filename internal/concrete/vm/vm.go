// Package vm forwards to the packages that have taken its place.
package vm

import (
	"github.com/tenet/tenet/internal/concrete/run"
	"github.com/tenet/tenet/internal/flow"
)

// RunOptions is run.Options.
type RunOptions = run.Options

// Run is run.Run, and HasThreads is flow.HasThreads.
var (
	Run        = run.Run
	HasThreads = flow.HasThreads
)
