package liveness

import (
	"math"
	"testing"
)

// TakeNoShortcuts makes a counterexample follow the search itself, as it does in a large graph.
func TakeNoShortcuts(t *testing.T) {
	t.Helper()
	before := shortcutNodes
	shortcutNodes = math.MinInt32
	t.Cleanup(func() { shortcutNodes = before })
}
