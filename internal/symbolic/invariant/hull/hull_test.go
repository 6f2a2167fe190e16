package hull

import (
	"fmt"
	"math/big"
	"testing"
)

func of(points ...[]int64) *Hull {
	h := new(Hull)
	for _, p := range points {
		var point []*big.Int
		for _, n := range p {
			point = append(point, big.NewInt(n))
		}
		h.Add(point)
	}
	return h
}

func TestEqualities(t *testing.T) {
	for name, c := range map[string]struct {
		hull *Hull
		want string
	}{
		"empty":    {of(), "[]"},
		"point":    {of([]int64{3, 1 << 40}), "[{[1] 3} {[0 1] 1099511627776}]"},
		"line":     {of([]int64{0, 1}, []int64{2, -2}, []int64{-4, 7}), "[{[3 2] 2}]"},
		"plane":    {of([]int64{0, 0}, []int64{1, 0}, []int64{0, 1}), "[]"},
		"triangle": {of([]int64{0, 0, 0}, []int64{1, 1, 1}, []int64{2, 4, 3}, []int64{3, 9, 6}), "[{[-1 -1 2] 0}]"},
		"steep":    {of([]int64{0, 0}, []int64{1, 1<<35 + 12345}), "[]"},
	} {
		if got := fmt.Sprint(c.hull.Equalities()); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
