package vm

import (
	"fmt"
	"math"
	"strings"

	"github.com/tenet/tenet/core"
)

func format(spec string, t *core.Type, x core.Number) string {
	if spec == "" {
		return x.Text(t)
	}
	flags, verb := spec[:len(spec)-1], spec[len(spec)-1]
	switch {
	case t.Kind == core.KindFloat:
		if !strings.Contains(flags, ".") {
			flags += ".6"
		}
		return fmt.Sprintf(flags+string(verb), x.Float64())
	case verb == 'c':
		return fmt.Sprintf(flags+"s", []byte{byte(x.BigInt().Int64())})
	case verb == 'p':
		return fmt.Sprintf("%#x", x.BigInt())
	case verb == 'i' || verb == 'u':
		verb = 'd'
	}
	return fmt.Sprintf(flags+string(verb), x.BigInt())
}

func callIntrinsic(name string, types []*core.Type, args []core.Number) core.Number {
	if name[0] != '%' {
		return core.Float(math.NaN())
	}
	if text, i := format(name, types[0], args[0]), args[1].BigInt().Int64(); i < int64(len(text)) {
		return core.Int(int64(text[i]))
	}
	return core.Number{}
}
