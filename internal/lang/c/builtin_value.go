package c

import (
	"math"
	"strings"

	"github.com/tenet/tenet/core"
)

// The builtins that read, print and compute.

// print = __tenet_print(one directive of printf, value)
func (c invocation) print() core.Cmd {
	item := core.Item{Format: c.literalText(c.args[0]), Value: c.scalar(c.args[1]).value}
	return &core.Print{Pos: c.at, Items: []core.Item{item}}
}

func (c invocation) printNumber() core.Cmd {
	return &core.Print{Pos: c.at, Items: []core.Item{{Value: c.scalar(c.args[0]).value}}}
}

var inputModes = map[string]core.InputMode{
	"__tenet_input_ready": core.InputReady,
	"__tenet_input_byte":  core.InputByte,
	"__tenet_input_peek":  core.InputPeek,
	"__tenet_input_fails": core.InputFails,
}

func (c invocation) read() operand {
	mode, at := inputModes[c.name], c.at
	if mode == core.InputReady || mode == core.InputFails {
		return prvalue(c.Bool, &core.Input{Pos: at, Mode: mode, Type: core.Bool}, at)
	}
	return prvalue(c.Int, converted(&core.Input{Pos: at, Mode: mode, Type: core.Int32}, c.Int.Core), at)
}

// checkedArithmetic stores the wrapped result of an operation, and tells whether that differs from the exact one.
func (c invocation) checkedArithmetic() operand {
	op, args, at := strings.TrimSuffix(c.name, "_overflow"), c.args, c.at
	to := c.ops.prefix("*", args[2], at)
	c.requireInteger(to)
	result, wrapped := c.temporary(c.Integer, at), c.temporary(to.t, at)
	x := &core.Binary{
		Pos: at, Op: map[string]core.Op{"add": core.Add, "sub": core.Sub, "mul": core.Mul}[op],
		Order: c.sequenced(core.Indeterminate),
		X:     converted(c.integerValue(args[0]), core.Integer), Y: converted(c.integerValue(args[1]), core.Integer),
	}
	kept := assign(wrapped, converted(assign(result, x, at), to.t.Core), at)
	stored := c.ops.assignTo("=", to, prvalue(to.t.Plain(), kept, at), at)
	differs := compare(core.Ne, converted(load(wrapped, at), core.Integer), load(result, at), core.LeftToRight, at)
	return prvalue(c.Bool, then(stored.value, differs), at)
}

func (c invocation) wrappingArithmetic() operand {
	op := "+"
	if c.name == "__tenet_wrap_sub" {
		op = "-"
	}
	return c.wrapping(op, c.scalar(c.args[0]), c.scalar(c.args[1]), c.at)
}

func (c invocation) expect() operand {
	return c.preceded(c.effectsOfAll(c.args[1:]), c.convert.explicitly(c.args[0], c.Long, c.at))
}

func (c invocation) specialFloat() operand {
	value := math.Inf(1)
	if strings.HasPrefix(c.name, "nan") {
		value = math.NaN()
	}
	return prvalue(c.Double, &core.Const{Pos: c.at, Type: core.Float64, Value: core.Float(value)}, c.at)
}

// same compares two objects as compare-and-exchange does.
func (c invocation) same() operand {
	findLeft, left := c.pin(c.args[0])
	findRight, right := c.pin(c.args[1])
	return prvalue(c.Bool, then(findLeft, findRight, c.identical(c.args[0].t, left, right, c.at)), c.at)
}

// lenient lets the calls in its argument end without a result, as the function of a thread may.
func (c invocation) lenient() operand {
	core.Walk(c.args[0].value, func(n core.Node) bool {
		if call, ok := n.(*core.Call); ok {
			call.Lenient = true
		}
		return true
	})
	return c.args[0]
}

// intrinsic = __tenet_math(name, arguments) | __tenet_format(directive, value, index)
func (c invocation) intrinsic() operand {
	t := c.Double
	if c.name == "__tenet_format" {
		t = c.Char
	}
	x := &core.Intrinsic{Pos: c.at, Name: c.literalText(c.args[0]), Type: t.Core}
	for _, arg := range c.args[1:] {
		x.Args = append(x.Args, c.scalar(arg).value)
	}
	return prvalue(t, x, c.at)
}
