package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/syntax"
)

// orderLibrary makes the library's own text evaluate its operands from left to right. It is written not to depend
// on their order, and to try every order would multiply the states of each program that uses a container.
func orderLibrary(funcs []*core.Func) {
	for _, f := range funcs {
		if !f.Library {
			continue
		}
		core.Walk(f.Body, func(n core.Node) bool {
			if order := orderOf(n); order != nil && *order != core.RightToLeft && syntax.InLibrary(n.At()) {
				*order = core.LeftToRight
			}
			return true
		})
	}
}

func orderOf(n core.Node) *core.Order {
	switch n := n.(type) {
	case *core.Index:
		return &n.Order
	case *core.Binary:
		return &n.Order
	case *core.Offset:
		return &n.Order
	case *core.Distance:
		return &n.Order
	case *core.Assign:
		return &n.Order
	case *core.Update:
		return &n.Order
	case *core.Call:
		return &n.Order
	}
	return nil
}
