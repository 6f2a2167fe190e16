package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// link compiles all that is used, and makes the program's globals and its entry points.
func (p *parser) link() {
	var main *function
	if sym := p.global.names["main"]; sym != nil && sym.kind == symFunctions && sym.funcs[0].body != 0 {
		main = sym.funcs[0]
		p.use(main)
	}
	p.compileQueue(p.finaliser, p.threadFinaliser)
	if main != nil {
		p.program.Main = p.entryPoint(main)
	}
	p.compileQueue()
	for _, sym := range p.statics {
		p.placeStatic(sym)
	}
	if first := slices.Concat(p.constants, p.start.block.cmds); len(first) > 0 {
		p.program.Init = &core.Func{Pos: first[0].At(), Name: "init", Result: core.Void, Body: seq(first[0].At(), first...)}
		p.program.Funcs = append(p.program.Funcs, p.program.Init)
	}
	p.dropUnused()
}

func (p *parser) compileQueue(except ...*function) {
	for i := 0; i < len(p.queue); i++ {
		if !slices.Contains(except, p.queue[i]) {
			p.compile(p.queue[i])
		}
	}
}

func (p *parser) placeStatic(sym *symbol) {
	switch t := sym.t; {
	case !sym.defined && !sym.used:
		return
	case !sym.defined && !isBuiltin(sym.pos) && !slices.Contains([]string{"stdin", "stdout", "stderr"}, sym.name):
		p.fail(sym.pos, "'%s' is declared and used, but never defined", sym.name)
	case t.kind == kindArray && t.length < 0:
		sym.t = arrayOf(t.elem, 1)
	}
	p.requireComplete(sym.t, sym.pos)
	if !sym.initialised || sym.t.kind != kindRecord { // an initialiser may have made a struct longer
		sym.v.Type = p.coreType(sym.t)
	}
	p.program.Globals = append(p.program.Globals, sym.v)
	if stream := slices.Index([]string{"stdin", "stdout", "stderr"}, sym.name); stream >= 0 && !sym.defined { // a preprocessed file's
		sym.v.Hidden = true
		p.constants = append(p.constants, assign(sym.v, constant(sym.v.Type, int64(stream+1), sym.pos), sym.pos))
	}
}

// entryPoint returns main, or a function that gives it its arguments and destroys the statics after it.
func (p *parser) entryPoint(main *function) *core.Func {
	if len(main.t.params) == 0 && (len(p.lasting) == 0 && !p.mentioned("atexit") || p.Dialect == pp.CinK) {
		return main.core
	}
	at := main.pos
	entry := &function{name: "start", pos: at, t: &ctype{kind: kindFunc, elem: p.integer}, scope: p.global, library: true}
	entry.synthesise = func([]operand) {
		p.atScopeEnd(func() core.Expr { return &core.Call{Pos: at, Func: p.use(p.finaliser), Type: core.Void} })
		if readsArguments(main.core) { // where the input is arbitrary, so would the arguments be
			given := &core.Input{Pos: at, Mode: core.InputFails, Type: core.Bool}
			p.emit(&core.If{Pos: at, Cond: given, Then: &core.Unmodelled{Pos: at, Reason: "a run with command-line arguments (--input covers only the run with none)"}})
		}
		p.returnValue(at, func() operand {
			t := arrayOf(p.pointerTo(p.char), 2)
			argv := variable(p.blockVariable(t, at), at)
			name := p.explicitly(p.narrowString("program", at), t.elem, at)
			p.emit(command(p.initialise(t, argv, operand{t: p.untyped, pos: at, isList: true, list: []operand{name}}), at))
			args := []operand{p.number(p.integer, 1, at), lvalue(t, argv(), at), p.number(p.null, 0, at)}
			for i, param := range main.t.params[:min(len(main.t.params), len(args))] {
				args[i] = p.explicitly(args[i], param.t, at)
			}
			status := p.invoke(main, nil, args[:min(len(main.t.params), len(args))], core.LeftToRight, at)
			status.value.(*core.Call).Lenient = true
			return p.asDeclared(entry, status)
		})
	}
	return p.use(entry)
}

// readsArguments reports whether main uses its parameters for more than the program's name.
func readsArguments(main *core.Func) (reads bool) {
	core.Walk(main.Body, func(n core.Node) bool {
		switch n := n.(type) {
		case *core.Offset:
			index, fixed := n.Index.(*core.Const)
			if pointer, loaded := n.Pointer.(*core.Load); fixed && loaded && index.Value.IsZero() && core.RootOf(pointer.Place) != nil {
				return false
			}
		case *core.Idn:
			reads = reads || slices.Contains(main.Params, n.Var)
		}
		return !reads
	})
	return reads
}

// dropUnused removes the library's functions and the hidden globals that nothing refers to in the end.
func (p *parser) dropUnused() {
	var kept []*core.Func
	used := map[any]bool{}
	keep := func(f *core.Func) {
		if f != nil && !used[f] {
			used[f], kept = true, append(kept, f)
		}
	}
	for _, f := range p.program.Funcs {
		if !f.Library && p.sources[f] != p.finaliser || f == p.program.Main || f.Contract != nil {
			keep(f)
		}
	}
	for i := 0; i < len(kept); i++ {
		core.Walk(kept[i].Body, func(n core.Node) bool {
			switch n := n.(type) {
			case *core.Call:
				keep(n.Func)
			case *core.Spawn:
				keep(n.Func)
			case *core.FuncAddr:
				keep(n.Func)
			case *core.Idn:
				used[n.Var] = true
			case *core.Declare:
				used[n.Var] = true
			}
			return true
		})
	}
	p.program.Funcs = kept
	p.program.Globals = slices.DeleteFunc(p.program.Globals, func(v *core.Var) bool { return v.Hidden && !used[v] })
}
