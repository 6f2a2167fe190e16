package deduce

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// sortOf returns the sort of a scalar. A float is an integer that stands for it, and of which nothing is known.
func sortOf(t *core.Type) *fol.Sort {
	switch t.Kind {
	case core.KindBool:
		return fol.Bool
	case core.KindPointer:
		return fol.Pointer
	}
	return fol.Int
}

// rangeOf returns the values of a machine integer, and for any other type no bounds.
func rangeOf(t *core.Type) fol.Interval {
	if t.Kind != core.KindInt {
		return fol.Interval{}
	}
	low := new(big.Int)
	if t.Signed {
		low.Neg(fol.Pow2(t.Bits() - 1))
	}
	high := new(big.Int).Add(low, fol.Pow2(t.Bits()))
	return fol.Interval{Lo: low, Hi: high.Sub(high, big.NewInt(1))}
}

func isOpaque(t *core.Type) bool { return t.Kind == core.KindFloat || t.Kind == core.KindRational }

func isCharacter(t *core.Type) bool { return t.Kind == core.KindInt && t.Size == 1 }

// typeName returns what C calls a scalar type, near enough for a message.
func typeName(t *core.Type) string {
	if t.Kind != core.KindInt {
		names := map[core.Kind]string{core.KindBool: "bool", core.KindPointer: "pointer", core.KindInteger: "integer"}
		return names[t.Kind]
	}
	name := map[int64]string{1: "char", 2: "short", 4: "int", 8: "a 64-bit integer"}[t.Size]
	if name == "" {
		return fmt.Sprintf("a %d-bit integer", t.Bits())
	}
	return name
}

func elementOf(t *core.Type) *core.Type {
	for t.Kind == core.KindArray {
		t = t.Elem
	}
	return t
}

// leavesOf returns the scalar types that an object of type t has in it. What has no known members may be any bytes.
func leavesOf(t *core.Type) (leaves []*core.Type) {
	switch t = elementOf(t); {
	case t.IsScalar():
		return []*core.Type{t}
	case len(t.Members) == 0:
		return []*core.Type{core.Uint8}
	}
	for _, m := range t.Members {
		for _, leaf := range leavesOf(m.Type) {
			if !slices.Contains(leaves, leaf) {
				leaves = append(leaves, leaf)
			}
		}
	}
	return leaves
}

// eachCell calls visit on the scalars of an object, by offset and by the path to each, until that returns false.
func eachCell(t *core.Type, offset int64, path string, visit func(t *core.Type, offset int64, path string) bool) bool {
	switch t.Kind {
	case core.KindArray:
		for i := range t.Len {
			if !eachCell(t.Elem, offset+i*t.Elem.Size, fmt.Sprintf("%s[%d]", path, i), visit) || t.Elem.Size == 0 {
				return false
			}
		}
	case core.KindStruct:
		for _, m := range t.Members {
			if !eachCell(m.Type, offset+m.Offset, path+"."+m.Name, visit) {
				return false
			}
		}
	default:
		return visit(t, offset, path)
	}
	return true
}
