package explore

import "testing"

// KeepStates sets, for one test, how many states a check keeps for finding a path.
func KeepStates(t *testing.T, n int64) { override(t, &keptStates, n) }

// SieveBytes sets, for one test, the memory of a bitstate search.
func SieveBytes(t *testing.T, n int64) { override(t, &sieveBytes, n) }

func override(t *testing.T, setting *int64, n int64) {
	old := *setting
	*setting = n
	t.Cleanup(func() { *setting = old })
}

// AlwaysMend makes a search keep what it can of every stale space, however small, until the test ends.
func AlwaysMend(t *testing.T) {
	usual := worthMending
	worthMending = 0
	t.Cleanup(func() { worthMending = usual })
}
