package types

import (
	"slices"
	"testing"
)

// The sizes and the first bits are those that gcc gives on x86-64.
func TestLayoutFollowsTheABI(t *testing.T) {
	m := NewModel(Options{}, nil)
	bits := func(t *Type, width int) *Field { return &Field{Name: "b", Type: t, IsBits: true, Width: width} }
	plain := func(t *Type) *Field { return &Field{Name: "m", Type: t} }
	for _, test := range []struct {
		text   string
		fields []*Field
		packed bool
		size   int64
		starts []int64
	}{
		{"char; long; short", []*Field{plain(m.Char), plain(m.Long), plain(m.Short)}, false, 24, []int64{0, 64, 128}},
		{"packed char; int", []*Field{plain(m.Char), plain(m.Int)}, true, 5, []int64{0, 8}},
		{"int:30; int:3", []*Field{bits(m.Int, 30), bits(m.Int, 3)}, false, 8, []int64{0, 32}},
		{"char; int:4; char", []*Field{plain(m.Char), bits(m.Int, 4), plain(m.Char)}, false, 4, []int64{0, 8, 16}},
	} {
		r := &Record{Fields: test.fields, Align: 1, Core: new(*m.Void.Core)}
		m.LayOut(r, test.packed, 0)
		var starts []int64
		for _, f := range r.Fields {
			starts = append(starts, 8*f.Member.Offset+int64(f.Shift))
		}
		if r.Core.Size != test.size || !slices.Equal(starts, test.starts) {
			t.Errorf("%s: got %d bytes and %v, want %d and %v", test.text, r.Core.Size, starts, test.size, test.starts)
		}
	}
}
