package arith

import (
	"math"
	"strings"

	"github.com/tenet/tenet/core"
)

var (
	unaryMath = map[string]func(float64) float64{
		"sqrt": math.Sqrt, "cbrt": math.Cbrt, "fabs": math.Abs, "floor": math.Floor, "ceil": math.Ceil,
		"trunc": math.Trunc, "round": math.Round, "rint": math.RoundToEven, "nearbyint": math.RoundToEven,
		"exp": math.Exp, "exp2": math.Exp2, "expm1": math.Expm1, "log": math.Log, "log2": math.Log2,
		"log10": math.Log10, "log1p": math.Log1p, "sin": math.Sin, "cos": math.Cos, "tan": math.Tan,
		"asin": math.Asin, "acos": math.Acos, "atan": math.Atan, "sinh": math.Sinh, "cosh": math.Cosh,
		"tanh": math.Tanh, "asinh": math.Asinh, "acosh": math.Acosh, "atanh": math.Atanh,
		"erf": math.Erf, "erfc": math.Erfc, "tgamma": math.Gamma,
	}
	binaryMath = map[string]func(float64, float64) float64{
		"pow": math.Pow, "atan2": math.Atan2, "fmod": math.Mod, "hypot": math.Hypot, "fmin": math.Min, "fmax": math.Max,
		"copysign": math.Copysign, "remainder": math.Remainder, "fdim": math.Dim, "nextafter": math.Nextafter,
	}
)

// Intrinsic computes a core.Intrinsic whose first argument has type t. It returns false if there is no such function.
func Intrinsic(name string, t *core.Type, args []core.Number) (core.Number, bool) {
	switch {
	case strings.HasPrefix(name, "%") && len(args) == 2:
		text := Format(name, t, args[0])
		if i, small := args[1].Int64(); small && 0 <= i && i < int64(len(text)) {
			return core.Int(int64(text[i])), true
		}
		return core.Number{}, true
	case len(args) == 1 && unaryMath[name] != nil:
		return core.Float(unaryMath[name](args[0].Float64())), true
	case len(args) == 2 && binaryMath[name] != nil:
		return core.Float(binaryMath[name](args[0].Float64(), args[1].Float64())), true
	}
	return core.Number{}, false
}
