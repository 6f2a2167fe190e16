package policy

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

type weaver struct {
	program   *core.Program
	originals []*core.Func
}

func (w *weaver) named(name string) *core.Func {
	if i := slices.IndexFunc(w.originals, func(f *core.Func) bool { return f.Name == name }); i >= 0 {
		return w.originals[i]
	}
	return nil
}

func (w *weaver) names() (names []string) {
	for _, f := range w.originals {
		names = append(names, f.Name)
	}
	return names
}

func (w *weaver) note(at core.Pos, text string) {
	w.program.Notes = append(w.program.Notes, core.Note{Pos: at, Text: text})
}

func (w *weaver) add(f *core.Func) *core.Func {
	w.program.Funcs = append(w.program.Funcs, f)
	return f
}

// adopt takes in the monitor's variables and functions. As library code, a rule is reported at the user's call.
func (w *weaver) adopt(monitor *core.Program) {
	p := w.program
	p.Globals, p.Notes = append(p.Globals, monitor.Globals...), append(p.Notes, monitor.Notes...)
	for _, f := range monitor.Funcs {
		w.add(f).Library = true
	}
	switch first := monitor.Init; {
	case first == nil:
	case p.Init == nil:
		p.Init = first
	default:
		p.Init.Body = seq(p.Init.Pos, call(first, p.Init.Pos), p.Init.Body)
	}
}

func seq(at core.Pos, cmds ...core.Cmd) core.Cmd { return &core.Seq{Pos: at, Cmds: cmds} }

func hidden(t *core.Type, at core.Pos) *core.Var {
	return &core.Var{Pos: at, Name: "value", Type: t, Hidden: true}
}

func load(v *core.Var, at core.Pos) core.Expr {
	return &core.Load{Pos: at, Place: &core.Idn{Pos: at, Var: v}}
}

func call(f *core.Func, at core.Pos, args ...*core.Var) *core.Call {
	c := &core.Call{Pos: at, Func: f, Type: f.Result}
	for i, v := range args {
		x := load(v, at)
		if t := f.Params[i].Type; t != v.Type {
			x = &core.Convert{Pos: at, Type: t, X: x}
		}
		c.Args = append(c.Args, x)
	}
	return c
}

// hooks returns the calls of the rules for one occasion.
func hooks(rules []*rule, when, function string, at core.Pos, args ...*core.Var) (calls []core.Cmd) {
	for _, r := range rules {
		if r.when == when && r.function == function {
			calls = append(calls, &core.Atomic{Pos: at, Body: seq(at, r.mark(), call(r.hook, at, args...))})
		}
	}
	return calls
}

// mark returns an assertion that cannot fail. A verdict gives its message if no run reaches it.
func (r *rule) mark() core.Cmd {
	at := r.heading[0].Pos
	return &core.Assert{
		Pos:     at,
		Cond:    &core.Const{Pos: at, Type: core.Bool, Value: core.Int(1)},
		Fault:   core.FaultPolicy,
		Message: r.idle(),
	}
}

func (r *rule) idle() string { return "the policy's rule '" + pp.Spell(r.heading) + "' never runs" }

func (w *weaver) caveat(at core.Pos, text string) {
	w.program.Caveats = append(w.program.Caveats, core.Note{Pos: at, Text: text})
}

// wrap moves the body of a watched function into a new one, so that calls through pointers are watched too.
func (w *weaver) wrap(f *core.Func, rules []*rule) error {
	i := slices.IndexFunc(rules, func(r *rule) bool { return r.function == f.Name })
	if i < 0 {
		return nil
	}
	if first := w.named(
		f.Name,
	); len(first.Params) != len(f.Params) ||
		(first.Result == core.Void) != (f.Result == core.Void) {
		return source.Errorf(
			rules[i].heading[1].Pos,
			"the program has functions named '%s' that differ in their parameters or results",
			f.Name,
		)
	}
	inner, at := w.add(new(*f)), f.Pos
	f.Params, f.Contract, f.Library = nil, nil, f != w.program.Main
	for _, param := range inner.Params {
		f.Params = append(f.Params, hidden(param.Type, at))
	}
	before, run := hooks(rules, "before", f.Name, at, f.Params...), call(inner, at, f.Params...)
	if f.Result == core.Void {
		f.Body = seq(at, slices.Concat(before, []core.Cmd{run}, hooks(rules, "after", f.Name, at, f.Params...))...)
		return nil
	}
	if run.Lenient = !inner.Library && !alwaysReturns(inner.Body); run.Lenient && f != w.program.Main {
		w.note(at, "if '"+f.Name+"' ends without a result, the policy takes that as 0")
	}
	result := hidden(f.Result, at)
	after := hooks(rules, "after", f.Name, at, append(slices.Clone(f.Params), result)...)
	f.Body = &core.Block{Pos: at, Vars: []*core.Var{result}, Body: seq(at, slices.Concat(
		before,
		[]core.Cmd{&core.Declare{Pos: at, Var: result, Value: run}},
		after,
		[]core.Cmd{&core.Return{Pos: at, Value: load(result, at)}},
	)...)}
	return nil
}

func alwaysReturns(c core.Cmd) bool {
	switch c := c.(type) {
	case *core.Return:
		return true
	case *core.Seq:
		return len(c.Cmds) > 0 && alwaysReturns(c.Cmds[len(c.Cmds)-1])
	case *core.Block:
		return alwaysReturns(c.Body)
	case *core.If:
		return alwaysReturns(c.Then) && alwaysReturns(c.Else)
	}
	return false
}

// hookExits runs the rules "at exit" wherever the program can end.
func (w *weaver) hookExits(rules []*rule) {
	p := w.program
	if p.Main == nil || !slices.ContainsFunc(rules, func(r *rule) bool { return r.when == "at" }) {
		return
	}
	atExit := func(at core.Pos) core.Cmd { return seq(at, hooks(rules, "at", "", at)...) }
	var spawns []*core.Spawn
	lastThreadEnds := p.ThreadsOutliveMain
	for _, f := range p.Funcs {
		core.Walk(f.Body, func(n core.Node) bool {
			switch n := n.(type) {
			case *core.Exit:
				n.Status = thenRun(n.Status, atExit(n.Pos))
			case *core.Spawn:
				spawns = append(spawns, n)
			case *core.ExitThread:
				lastThreadEnds = true
			}
			return true
		})
	}
	endOfMain := atExit
	if lastThreadEnds {
		if leave := w.countThreads(spawns, atExit); p.ThreadsOutliveMain {
			endOfMain = leave
		}
	}
	run := call(p.Main, p.Main.Pos)
	p.Main = w.add(
		&core.Func{Pos: run.Pos, Name: "start", Result: run.Type, Body: seq(run.Pos, run, endOfMain(run.Pos))},
	)
	if run.Lenient = true; run.Type != core.Void {
		p.Main.Body = &core.Return{Pos: run.Pos, Value: thenRun(run, endOfMain(run.Pos))}
	}
}

// thenRun evaluates x, runs c, and yields x's value.
func thenRun(x core.Expr, c core.Cmd) core.Expr {
	at := x.At()
	v := hidden(core.TypeOf(x), at)
	return &core.Do{
		Pos:    at,
		Vars:   []*core.Var{v},
		Body:   seq(at, &core.Declare{Pos: at, Var: v, Value: x}, c),
		Result: load(v, at),
	}
}

// countThreads has the last thread to end run atExit. It returns what a thread runs as it ends.
func (w *weaver) countThreads(spawns []*core.Spawn, atExit func(core.Pos) core.Cmd) func(core.Pos) core.Cmd {
	p := w.program
	others := &core.Var{Pos: p.Main.Pos, Name: "threads", Type: core.Int32, Storage: core.Global, Hidden: true}
	p.Globals = append(p.Globals, others)
	number := func(n int64, at core.Pos) core.Expr {
		return &core.Const{Pos: at, Type: core.Int32, Value: core.Int(n)}
	}
	change := func(by int64, at core.Pos) *core.Update {
		return &core.Update{
			Pos:   at,
			Place: &core.Idn{Pos: at, Var: others},
			Op:    core.Add,
			Value: number(by, at),
			As:    core.Int32,
		}
	}
	leave := func(at core.Pos) core.Cmd {
		last := &core.Binary{Pos: at, Op: core.Lt, X: change(-1, at), Y: number(0, at)}
		return &core.Atomic{Pos: at, Body: &core.If{Pos: at, Cond: last, Then: atExit(at)}}
	}
	for _, f := range p.Funcs {
		beforeThreadExits(&f.Body, leave)
	}
	for _, s := range spawns {
		start := w.add(&core.Func{Pos: s.Pos, Name: s.Func.Name, Result: core.Void, Library: true})
		for _, param := range s.Func.Params {
			start.Params = append(start.Params, hidden(param.Type, s.Pos))
		}
		start.Body = seq(s.Pos, call(s.Func, s.Pos, start.Params...), leave(s.Pos))
		// One more argument counts the thread before it starts.
		start.Params = append(start.Params, hidden(core.Int32, s.Pos))
		s.Func, s.Args = start, append(
			s.Args,
			thenRun(number(0, s.Pos), &core.Atomic{Pos: s.Pos, Body: change(1, s.Pos)}),
		)
	}
	return leave
}

// beforeThreadExits covers the places where the C front end puts an ExitThread.
func beforeThreadExits(body *core.Cmd, run func(core.Pos) core.Cmd) {
	slots := []*core.Cmd{body}
	core.Walk(*body, func(n core.Node) bool {
		switch n := n.(type) {
		case *core.Seq:
			for i := range n.Cmds {
				slots = append(slots, &n.Cmds[i])
			}
		case *core.Block:
			slots = append(slots, &n.Body)
		case *core.Do:
			slots = append(slots, &n.Body)
		}
		return true
	})
	for _, slot := range slots {
		if exit, ok := (*slot).(*core.ExitThread); ok {
			*slot = seq(exit.Pos, run(exit.Pos), exit)
		}
	}
}
