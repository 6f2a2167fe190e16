package conflict

import "testing"

func TestAccessesAndFootprintsAgree(t *testing.T) {
	read, write := Access{}, Access{Write: true}
	load, store := Access{Atomic: true}, Access{Write: true, Atomic: true}
	for _, c := range []struct {
		a, b             Access
		conflicts, races bool
	}{
		{read, read, false, false}, {read, load, false, false}, {load, load, false, false},
		{load, store, true, false}, {store, store, true, false},
		{read, write, true, true}, {read, store, true, true}, {load, write, true, true},
		{write, write, true, true}, {write, store, true, true},
	} {
		for _, pair := range [][2]Access{{c.a, c.b}, {c.b, c.a}} {
			a, b := pair[0], pair[1]
			var f, overlapping, apart Footprint
			f.Add(0b011, a)
			overlapping.Add(0b110, b)
			apart.Add(0b100, b)
			if a.Conflicts(b) != c.conflicts || f.Conflicts(overlapping) != c.conflicts || f.Conflicts(apart) {
				t.Errorf("%+v and %+v: conflict should be %v", a, b, c.conflicts)
			}
			if a.Races(b) != c.races || f.Races(overlapping) != c.races || f.Races(apart) {
				t.Errorf("%+v and %+v: race should be %v", a, b, c.races)
			}
		}
	}
}
