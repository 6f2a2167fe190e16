package flow

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// Additions returns the Loads and Stores of f that only add to an integer in memory: the value that is read
// goes into the sum that is written back, and nowhere else. Two atomic additions to one place commute.
func Additions(f *Func) map[*Edge]bool {
	var live *liveness
	additions := map[*Edge]bool{}
	for e := range f.Edges() {
		load, ok := e.Op.(*Load)
		if !ok || load.Dst.Global || load.Dst.Type.Kind != core.KindInt {
			continue
		}
		store, sums := storeOfSum(e, load)
		if store == nil {
			continue
		}
		if live == nil {
			live = livenessOf(f)
		}
		if !slices.ContainsFunc(sums, func(v *Var) bool { return live.has(store.To, v) }) {
			additions[e], additions[store] = true, true
		}
	}
	return additions
}

// storeOfSum follows a Load through assignments to a Store of its value plus something, at the same address.
// It also returns the variables that hold such sums by then.
func storeOfSum(e *Edge, load *Load) (store *Edge, sums []*Var) {
	sums = []*Var{load.Dst}
	size := load.Dst.Type.Size
	isSum := func(v *Var) bool { return slices.Contains(sums, v) }
	for len(e.To.Out) == 1 && len(e.To.In) == 1 && !mentions(load.Addr, isSum) {
		e = e.To.Out[0]
		switch op := e.Op.(type) {
		case *Set:
			inAddress := mentions(load.Addr, func(v *Var) bool { return v == op.Dst })
			switch {
			case op.Dst.Global || inAddress:
				return nil, nil
			case addsTo(op.X, isSum, size):
				sums = append(sums, op.Dst)
			case isSum(op.Dst) || mentions(op.X, isSum):
				return nil, nil
			}
		case *Store:
			if !same(op.Addr, load.Addr) || TypeOf(op.X).Size != size || !addsTo(op.X, isSum, size) {
				return nil, nil
			}
			return e, sums
		default:
			return nil, nil
		}
	}
	return nil, nil
}

// addsTo reports whether the low bytes of x are those of one sum, plus something that depends on none.
func addsTo(x Expr, isSum func(*Var) bool, size int64) bool {
	if t := TypeOf(x); t.Kind != core.KindInt || t.Size < size {
		return false
	}
	switch x := x.(type) {
	case *Var:
		return isSum(x)
	case *Convert:
		return addsTo(x.X, isSum, size)
	case *Binary:
		left := (x.Op == core.Add || x.Op == core.Sub) && addsTo(x.X, isSum, size) && !mentions(x.Y, isSum)
		return left || x.Op == core.Add && addsTo(x.Y, isSum, size) && !mentions(x.X, isSum)
	}
	return false
}
