package python

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
)

// What Python's compiler accepts, with a margin.
const (
	maxIndent = 95
	maxLoops  = 20
	maxElifs  = 200
)

// function writes the body of one function.
type function struct {
	*module
	lines    []string // of the suite being written, without its indentation
	taken    map[string]bool
	written  map[string]bool    // the globals that it rebinds
	declared map[*core.Var]bool // the variables that a Declare gives a value
	loops    []*core.Loop
	indent   int
}

func (m *module) function(fn *core.Func, body core.Cmd) string {
	f := &function{module: m, taken: map[string]bool{}, written: map[string]bool{}, declared: map[*core.Var]bool{}}
	core.Walk(body, func(n core.Node) bool {
		// A local may hide whatever the function does not mention.
		if v, callee := mentioned(n); callee != nil {
			f.taken[m.funcNames[callee]] = true
		} else if v != nil && v.Storage != core.Local {
			f.taken[m.names[v]] = true
		}
		if d, ok := n.(*core.Declare); ok {
			f.declared[d.Var] = true
		}
		return true
	})
	params := make([]string, len(fn.Params))
	for i, v := range fn.Params {
		params[i] = m.fresh(v.Name, f.taken)
		m.names[v] = params[i]
	}
	f.suite(fn, fmt.Sprintf("def %s(%s)", m.funcNames[fn], strings.Join(params, ", ")), func() {
		for i, v := range fn.Params {
			if m.boxed[v] {
				f.emit("%s = %s", params[i], m.stored(v, params[i]))
			}
		}
		f.cmd(body)
		if len(f.written) > 0 {
			f.lines = slices.Insert(f.lines, 0, "global "+strings.Join(slices.Sorted(maps.Keys(f.written)), ", "))
		}
	})
	return strings.Join(f.lines, "\n")
}

func (f *function) emit(format string, args ...any) {
	f.lines = append(f.lines, fmt.Sprintf(format, args...))
}

// capture returns the lines that write emits, in place of emitting them.
func (f *function) capture(write func()) []string {
	outer := f.lines
	f.lines = nil
	write()
	inner := f.lines
	f.lines = outer
	return inner
}

// suite emits a header and, indented under it, what write emits.
func (f *function) suite(n core.Node, header string, write func()) {
	if f.indent++; f.indent > maxIndent {
		refuse(n, fmt.Sprintf("nesting deeper than %d levels", maxIndent))
	}
	inner := f.capture(write)
	f.indent--
	if len(inner) == 0 {
		inner = []string{"pass"}
	}
	f.emit("%s:", header)
	for _, line := range inner {
		f.lines = append(f.lines, "    "+line)
	}
}

// locals names vars and makes those that need it. It returns a function that frees the names.
func (f *function) locals(vars []*core.Var) func() {
	for _, v := range vars {
		f.names[v] = f.fresh(v.Name, f.taken)
		switch {
		case !v.Type.IsScalar():
			f.emit("%s = %s", f.names[v], f.zero(v, v.Type))
		case !f.declared[v]:
			f.emit("%s = %s", f.names[v], f.stored(v, "None"))
		}
	}
	return func() {
		for _, v := range vars {
			delete(f.taken, f.names[v])
		}
	}
}

func (f *function) cmd(c core.Cmd) {
	switch c := c.(type) {
	case nil, *core.Nop, *core.Label, *core.Claim, *core.AtomicMark:
	case *core.Sync:
		for _, order := range []core.Expr{c.Order, c.Failure} {
			if order != nil {
				f.effect(order)
			}
		}
	case *core.Eval:
		f.effect(c.X)
	case *core.Assign, *core.Update, *core.Call:
		f.effect(c.(core.Expr))
	case *core.Free:
		f.effect(c.Pointer)
	case *core.Seq:
		for _, inner := range c.Cmds {
			f.cmd(inner)
		}
	case *core.Atomic:
		f.cmd(c.Body)
	case *core.Block:
		defer f.locals(c.Vars)()
		f.cmd(c.Body)
	case *core.Declare:
		f.declare(c)
	case *core.If:
		f.conditional(c)
	case *core.Loop:
		f.loop(c)
	case *core.Break:
		f.emit("break")
	case *core.Continue:
		f.endOfRound(f.loops[len(f.loops)-1])
		f.emit("continue")
	case *core.Choice:
		f.choice(c)
	case *core.Print:
		f.print(c)
	case *core.Fill:
		f.fill(c)
	default:
		f.ending(c)
	}
}

// ending writes the commands that can end a call or the program.
func (f *function) ending(c core.Cmd) {
	switch c := c.(type) {
	case *core.Return:
		if c.Value == nil {
			f.emit("return")
		} else {
			f.emit("return %s", f.expr(c.Value).text)
		}
	case *core.Exit:
		f.emit("%s.exit(%s)", f.runtime.use("sys"), f.expr(c.Status).text)
	case *core.Assert:
		f.emit("assert %s, %s", f.expr(c.Cond).text, quote(c.Message))
	case *core.Assume:
		f.suite(c, "if "+negated(f.expr(c.Cond)).text, func() { f.emit("%s.exit(0)", f.runtime.use("sys")) })
	case *core.Goto:
		refuse(c, "'goto' or 'switch'")
	case *core.Copy:
		refuse(c, "a copy of a struct or an array")
	case *core.Unmodelled:
		refuse(c, "what has no meaning here ("+c.Reason+")")
	default:
		refuse(c, "an operation on threads")
	}
}

func (f *function) declare(c *core.Declare) {
	if c.Var.Storage != core.Local {
		f.effect(&core.Assign{Pos: c.Pos, Place: &core.Idn{Pos: c.Pos, Var: c.Var}, Value: c.Value})
		return
	}
	f.emit("%s = %s", f.names[c.Var], f.stored(c.Var, f.expr(c.Value).text))
}

func (f *function) conditional(c *core.If) {
	f.suite(c, "if "+f.expr(c.Cond).text, func() { f.cmd(c.Then) })
	for range maxElifs {
		next, ok := c.Else.(*core.If)
		if !ok {
			break
		}
		var cond code
		if prelude := f.capture(func() { cond = f.expr(next.Cond) }); len(prelude) > 0 {
			break
		}
		c = next
		f.suite(c, "elif "+cond.text, func() { f.cmd(c.Then) })
	}
	if _, idle := c.Else.(*core.Nop); c.Else != nil && !idle {
		f.suite(c, "else", func() { f.cmd(c.Else) })
	}
}

func (f *function) loop(c *core.Loop) {
	if f.loops = append(f.loops, c); len(f.loops) > maxLoops {
		refuse(c, fmt.Sprintf("a nest of more than %d loops", maxLoops))
	}
	cond, header := literal("True"), "while True"
	var prelude []string
	if !c.BodyFirst {
		prelude = f.capture(func() { cond = f.expr(c.Cond) })
	}
	if len(prelude) == 0 {
		header = "while " + cond.text
	}
	f.suite(c, header, func() {
		if f.lines = prelude; len(prelude) > 0 {
			f.leaveUnless(c, cond)
		}
		f.cmd(c.Body)
		f.endOfRound(c)
	})
	f.loops = f.loops[:len(f.loops)-1]
}

// endOfRound writes what follows the body of a loop, and so goes before each continue too.
func (f *function) endOfRound(c *core.Loop) {
	if f.cmd(c.Step); c.BodyFirst {
		f.leaveUnless(c, f.expr(c.Cond))
	}
}

func (f *function) leaveUnless(c *core.Loop, cond code) {
	f.suite(c, "if "+negated(cond).text, func() { f.emit("break") })
}

func (f *function) choice(c *core.Choice) {
	f.emit("option = %s(%d)", f.runtime.use("choose"), len(c.Options))
	for i, option := range c.Options {
		header := fmt.Sprintf("elif option == %d", i)
		if i == 0 {
			header = header[len("el"):]
		}
		f.suite(c, header, func() { f.cmd(option) })
	}
}

// fill compiles the zeroing of a whole array, with which an initialiser starts.
func (f *function) fill(c *core.Fill) {
	to, isAddress := c.To.(*core.AddrOf)
	value, isByte := c.Byte.(*core.Const)
	size, isSize := c.Size.(*core.Const)
	if !isAddress || !isByte || !isSize || !value.Value.IsZero() ||
		!isPlainArray(core.TypeOf(to.Place)) || size.Value != core.Int(core.TypeOf(to.Place).Size) {
		refuse(c, "filling memory with bytes")
	}
	p := f.place(to.Place)
	f.emit("%s(%s)", f.runtime.use("clear"), p.spell(f.operands(false, p.parts...)))
}

func isPlainArray(t *core.Type) bool {
	return t.Kind == core.KindArray && (t.Elem.IsScalar() || isPlainArray(t.Elem))
}

func (f *function) print(c *core.Print) {
	var values []core.Expr
	for _, item := range c.Items {
		if item.Value != nil {
			values = append(values, item.Value)
		}
	}
	codes := f.operands(false, values...)
	var args []string
	end := `end=""`
	for i, item := range c.Items {
		text, endsLine := strings.CutSuffix(item.Text, "\n")
		switch {
		case item.Value != nil:
			args, codes = append(args, f.formatted(item, codes[0])), codes[1:]
		case !endsLine || i < len(c.Items)-1:
			args = append(args, quote(item.Text))
		case text != "":
			args, end = append(args, quote(text)), ""
		default:
			end = ""
		}
	}
	if len(args) > 1 {
		args = append(args, `sep=""`)
	}
	if end != "" {
		args = append(args, end)
	}
	f.emit("print(%s)", strings.Join(args, ", "))
}

func (f *function) formatted(item core.Item, x code) string {
	t := core.TypeOf(item.Value)
	switch {
	case t.Kind == core.KindPointer:
		refuse(item.Value, "printing a pointer")
	case item.Format == "" && t == core.Bool:
		return f.runtime.use("show") + "(" + x.text + ")"
	case item.Format == "" || item.Format == "%d" && t != core.Bool:
		return x.text
	case !strings.ContainsAny(item.Format, "dic") && (t.Signed || !strings.ContainsAny(item.Format, "uxX")):
		refuse(item.Value, "the format "+item.Format)
	}
	return quote(item.Format) + " % " + x.within(ofPrefix)
}
