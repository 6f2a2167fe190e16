package flow

import (
	"testing"

	"github.com/tenet/tenet/core"
)

func TestAdditions(t *testing.T) {
	p, q := &Var{Type: core.Pointer64}, &Var{ID: 1, Type: core.Pointer64}
	old, k, sum := &Var{ID: 2, Type: core.Int32}, &Var{ID: 3, Type: core.Int32}, &Var{ID: 4, Type: core.Int32}
	apply := func(x Expr, op core.Op, y Expr) Expr { return &Binary{Op: op, X: x, Y: y, Type: core.Int32} }
	store := func(x Expr) Op { return &Store{Addr: p, X: x} }
	narrowed := &Convert{Type: core.Int32, X: &Convert{Type: core.Int8, X: old}}
	for _, c := range []struct {
		name  string
		after []Op
		adds  bool
	}{
		{"a sum", []Op{store(apply(k, core.Add, old))}, true},
		{"a difference", []Op{store(apply(old, core.Sub, k))}, true},
		{"through a variable", []Op{&Set{Dst: sum, X: apply(old, core.Add, k)}, store(sum)}, true},
		{"a negation", []Op{store(apply(k, core.Sub, old))}, false},
		{"a doubling", []Op{store(apply(old, core.Add, old))}, false},
		{"a product", []Op{store(apply(old, core.Mul, k))}, false},
		{"bits are lost", []Op{store(apply(narrowed, core.Add, k))}, false},
		{"another place", []Op{&Store{Addr: q, X: apply(old, core.Add, k)}}, false},
		{"the pointer moves", []Op{&Set{Dst: p, X: q}, store(apply(old, core.Add, k))}, false},
		{"the old value is read", []Op{store(apply(old, core.Add, k)), &Store{Addr: q, X: old}}, false},
		{"the new one is", []Op{&Set{Dst: sum, X: apply(old, core.Add, k)}, store(sum), &Store{Addr: q, X: sum}}, false},
		{"the section ends between", []Op{&End{}, store(apply(old, core.Add, k))}, false},
	} {
		f := &Func{Vars: []*Var{p, q, old, k, sum}, Nodes: []*Node{{}}}
		last := f.Nodes[0]
		for _, op := range append([]Op{&Load{Dst: old, Addr: p}}, c.after...) {
			last.Out = []*Edge{{To: &Node{}, Op: op}}
			last = last.Out[0].To
		}
		renumber(f)
		if got := Additions(f)[f.Nodes[0].Out[0]]; got != c.adds {
			t.Errorf("%s: an addition is %v", c.name, got)
		}
	}
}
