package explore

import (
	"testing"

	"github.com/tenet/tenet/internal/contract/engine"
)

// KeepStates sets, for one test, how many states a check keeps for finding a path.
func KeepStates(t *testing.T, n int64) { override(t, &keptStates, n) }

// SieveBytes sets, for one test, the memory of a bitstate search.
func SieveBytes(t *testing.T, n int64) { override(t, &sieveBytes, n) }

func override(t *testing.T, setting *int64, n int64) {
	old := *setting
	*setting = n
	t.Cleanup(func() { *setting = old })
}

// CheckMending is Check, but keeps what it can of every stale space, however small.
func CheckMending(task engine.Task, options Options) engine.Answer {
	defer func(usual int) { worthMending = usual }(worthMending)
	worthMending = 0
	return Check(task, options)
}
