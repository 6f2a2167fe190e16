package run

import (
	"math"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/flow"
)

var specialFloats = []float64{
	0, math.Copysign(0, -1), math.NaN(), math.Inf(1), math.Inf(-1),
	math.MaxFloat64, math.MaxFloat32, math.SmallestNonzeroFloat64, math.SmallestNonzeroFloat32,
}

// floatsOf returns zero and the floating constants of a program.
func floatsOf(p *flow.Program) []float64 {
	all, seen := []float64{0}, map[uint64]bool{0: true}
	flow.EachEdge(p.Funcs, func(e *flow.Edge) {
		flow.EachExpr(e, func(x flow.Expr) {
			c, ok := x.(*flow.Const)
			if !ok || c.Type.Kind != core.KindFloat {
				return
			}
			if f := c.Value.Float64(); !seen[math.Float64bits(f)] {
				seen[math.Float64bits(f)], all = true, append(all, f)
			}
		})
	})
	return all
}

// drawFloat returns a float of type t that is special, at or near a constant of the program, or of any magnitude.
func (h *hunter) drawFloat(t *core.Type) core.Number {
	h.free = true
	constant := func() float64 { return h.floats[h.random.IntN(len(h.floats))] }
	sign := float64(2*h.random.IntN(2) - 1)
	var f float64
	switch kind := h.random.IntN(16); {
	case kind == 0:
		f = sign * specialFloats[h.random.IntN(len(specialFloats))]
	case kind < 3:
		f = constant()
	case kind < 5 && t == core.Float32:
		f = float64(math.Nextafter32(float32(constant()), float32(math.Inf(int(sign)))))
	case kind < 5:
		f = math.Nextafter(constant(), math.Inf(int(sign)))
	case kind < 10:
		from, to := constant(), constant()
		f = from + (to-from)*h.random.Float64()
	case kind < 12:
		f = sign * float64(h.random.IntN(1<<h.random.IntN(12)))
	case kind < 15:
		f = sign * math.Ldexp(1+h.random.Float64(), h.random.IntN(64)-32)
	default:
		f = math.Float64frombits(h.random.Uint64())
	}
	rounded, _ := arith.Convert(core.Float64, t, core.Float(f))
	return rounded
}
