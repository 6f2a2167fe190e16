package entry

import (
	"math"
	"slices"

	"github.com/tenet/tenet/core"
)

// commandLine makes the arguments of main inputs, if it reads them. The reader has made Main call it with the
// program's name alone, and that stays so in a run whose input is given.
func (b *builder) commandLine() {
	if b.program.Main == nil {
		return
	}
	core.Walk(b.program.Main.Body, func(n core.Node) bool {
		call, ok := n.(*core.Call)
		if !ok || call.Func == nil || call.Func == b.program.Main || call.Func.Name != "main" {
			return true
		}
		if params := call.Func.Params; len(params) > 0 && params[0].Type.IsIntegral() && readsAny(call.Func, params) {
			call.Func = b.code(call.Func.Pos).withArguments(call.Func)
		}
		return false
	})
}

// readsAny reports whether main uses some of its parameters for more than the program's name.
func readsAny(main *core.Func, params []*core.Var) (reads bool) {
	core.Walk(main.Body, func(n core.Node) bool {
		switch n := n.(type) {
		case *core.Load:
			if isFirstElement(n.Place) {
				return false
			}
		case *core.Idn:
			reads = reads || slices.Contains(params, n.Var)
		}
		return !reads
	})
	return reads
}

// isFirstElement reports whether a place is v[0] for a variable v.
func isFirstElement(place core.Place) bool {
	deref, ok := place.(*core.Deref)
	if !ok {
		return false
	}
	moved, ok := deref.Pointer.(*core.Offset)
	if !ok {
		return false
	}
	index, fixed := constantOf(moved.Index)
	pointer, loaded := moved.Pointer.(*core.Load)
	return fixed && index == 0 && loaded && core.RootOf(pointer.Place) != nil
}

// withArguments returns a function that stands for main, and passes it any command line.
func (c code) withArguments(main *core.Func) *core.Func {
	var params []*core.Var
	call := &core.Call{Pos: c.at, Func: main, Type: main.Result, Lenient: true}
	for _, param := range main.Params {
		v := c.variable(param.Name, param.Type)
		params, call.Args = append(params, v), append(call.Args, c.load(v))
	}
	argc := c.variable("argc", core.Int32)
	most := c.mostElements(c.program.Pointer) - 1
	cmds := []core.Cmd{
		c.count(argc, min(most, math.MaxInt32-1)),
		c.assign(c.place(params[0]), &core.Convert{Pos: c.at, Type: params[0].Type, X: c.load(argc)}),
	}
	if len(params) > 1 && params[1].Type == c.program.Pointer && readsAny(main, main.Params[1:2]) {
		cmds = append(cmds, c.strings(params[1], argc))
	}
	arbitrary := &core.Input{Pos: c.at, Mode: core.InputFails, Type: core.Bool}
	var last core.Cmd = call
	if main.Result != core.Void {
		last = c.ret(call)
	}
	return c.function("main", params, main.Result, c.seq(c.when(arbitrary, c.block([]*core.Var{argc}, cmds...)), last))
}

// strings points argv to the program's name, any argc - 1 strings, and null.
func (c code) strings(argv, argc *core.Var) core.Cmd {
	pointer := c.program.Pointer
	name, text := c.variable("name", pointer), c.variable("text", pointer)
	element := func(index core.Expr) core.Place { return c.deref(c.offset(c.load(argv), index, pointer.Size), pointer) }
	first := func() core.Place { return element(c.constant(core.Int32, 0)) }
	count := c.binary(core.Add, c.load(argc), c.constant(core.Int32, 1))
	anyString := layout{elem: core.Int8, array: true, reads: []use{{typ: core.Int8, size: 1, read: true}}}
	caveats := c.program.Caveats
	defer func() { c.program.Caveats = caveats }() // that arguments end with a zero is a fact
	return c.block([]*core.Var{name, text},
		c.declare(name, &core.Load{Pos: c.at, Place: first()}),
		c.assign(c.place(argv), &core.Alloc{
			Pos: c.at, Elem: pointer, Count: count, Zeroed: true, Allocator: core.Stack, Type: pointer, Name: "argv",
		}),
		c.assign(first(), c.load(name)),
		c.each(1, c.load(argc), func(i *core.Var) core.Cmd {
			return c.seq(c.object(text, anyString, core.Stack), c.assign(element(c.load(i)), c.load(text)))
		}))
}
