package smc

import "github.com/tenet/tenet/core"

// sync is the rule of a Sync whose operands have been evaluated.
func (m mover) sync(c *core.Sync) rule {
	core.EachChild(c, func(core.Node) { m.pop() })
	return "sync"
}
