package c

import (
	"math/bits"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/headers"
)

// rand() has 2^31 values, which only a solver can cover. Most programs take a small remainder at once.

// maxNarrowedDraw is the largest modulus for which a search can try every remainder.
const maxNarrowedDraw = 1024

// narrowedRand gives the rand() of rand() % n only the bits that n needs.
// The remainders are the same, and few enough to try.
func (l builtinLowerer) narrowedRand(x, modulus operand) operand {
	draw := x.value
	if converted, ok := draw.(*core.Convert); ok && converted.Type.Bits() >= core.TypeOf(converted.X).Bits() {
		draw = converted.X
	}
	call, ok := draw.(*core.Call)
	if !ok || call.Func == nil || l.sources[call.Func] == nil || len(l.Watched) > 0 || !x.t.IsInteger() {
		return x
	}
	name := l.sources[call.Func].Name
	if name != headers.FunctionPrefix+"rand" && name != headers.FunctionPrefix+"random" {
		return x
	}
	value, known := l.constantOf(modulus)
	n, _ := value.Int64()
	if !known || !modulus.t.IsInteger() || n < 1 || n > maxNarrowedDraw {
		return x
	}
	all := constant(core.Uint64, 0, x.pos)
	for place := range bits.Len64(uint64(n - 1)) {
		bit := converted(&core.Arbitrary{Pos: x.pos, Type: core.Bool}, core.Uint64)
		all = &core.Binary{Pos: x.pos, Op: core.BitOr, X: all, Y: bitOperation(core.Shl, bit, uint64(place))}
	}
	return prvalue(x.t, converted(all, x.t.Core), x.pos)
}
