package syntax

import (
	"fmt"

	"github.com/tenet/tenet/internal/base/limit"
)

// A template, a pack, a default argument, a range of designators and a destructor are lowered
// at each use, so a short text can ask for any amount of work.
const (
	maxSteps         = 500_000
	maxStepsPerToken = 20
)

// Exceed reports that the program is beyond a limit.
func (c *Cursor) Exceed(what string, most int) {
	panic(failure{err: c.ErrorAt(c.Pos(), fmt.Sprintf("%s than the limit of %d", what, most)), fatal: true})
}

// Descend enters a nested construct. It bounds the depth, and so the stack.
func (c *Cursor) Descend() {
	if c.Depth++; c.Depth > 2*limit.Nesting { // a bracket takes two levels
		c.Exceed("the program nests deeper", limit.Nesting)
	}
	c.Step()
}

// Ascend leaves what Descend entered.
func (c *Cursor) Ascend() { c.Depth-- }

// Step counts one construct against the limit on work.
func (c *Cursor) Step() {
	if c.steps++; c.steps > maxSteps+maxStepsPerToken*len(c.Tokens) {
		c.Exceed("templates and other repeated code expand to more constructs", maxSteps)
	}
	if c.steps%1024 == 0 {
		if err := c.cancelled(); err != nil {
			AbortAll(err)
		}
	}
}
