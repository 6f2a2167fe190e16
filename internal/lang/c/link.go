package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/prune"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Linking makes a whole program of the unit: it compiles what is used, places the statics and writes the entry point.

// finish compiles all that is used, and makes the program's globals and its entry points.
func (l linker) finish() {
	var main *types.Function
	if sym := l.global.Find("main"); sym != nil && sym.Kind == types.SymFunctions && sym.Funcs[0].Body != 0 {
		main = sym.Funcs[0]
		l.funcs.use(main)
	}
	if sym := l.global.Find(l.Entry); sym != nil {
		for _, f := range sym.Funcs {
			if f.Body != 0 && f.Template == nil {
				l.funcs.use(f)
			}
		}
	}
	l.compileQueue(l.finaliser, l.threadFinaliser)
	if main != nil {
		l.program.Main = l.entryPoint(main)
	}
	l.compileQueue()
	for _, sym := range l.statics {
		l.placeStatic(sym)
	}
	if first := slices.Concat(l.constants, l.libraryStatics, l.start.block.cmds); len(first) > 0 {
		l.program.Init = &core.Func{
			Pos: first[0].At(), Name: "init", Result: core.Void, Body: seq(first[0].At(), first...),
		}
		l.program.Funcs = append(l.program.Funcs, l.program.Init)
	}
	l.dropUnused()
	orderLibrary(l.program.Funcs)
	l.guardProgram()
}

func (l linker) compileQueue(except ...*types.Function) {
	for i := 0; i < len(l.queue); i++ {
		if !slices.Contains(except, l.queue[i]) {
			l.reread.compile(l.queue[i])
		}
	}
}

func (l linker) placeStatic(sym *types.Symbol) {
	switch t := sym.Type; {
	case !sym.Defined && !sym.Used:
		return
	case !sym.Defined && !syntax.InLibrary(sym.Pos) && l.Annotations && !l.TestAssertions:
		// A proof holds for any value.
		if l.acsl.reader.Spec.Extern[sym.Var] = true; t.Kind == types.Array && t.Length < 0 {
			sym.Type = types.ArrayOf(t.Elem, 0)
		}
	case !sym.Defined && !syntax.InLibrary(sym.Pos) && !slices.Contains(standardStreams, sym.Name):
		l.Fail(sym.Pos, "'%s' is declared and used, but never defined", sym.Name)
	case t.Kind == types.Array && t.Length < 0:
		sym.Type = types.ArrayOf(t.Elem, 1)
	}
	l.RequireComplete(sym.Type, sym.Pos)
	if !sym.Initialised || sym.Type.Kind != types.Class { // an initialiser may have made a struct longer
		sym.Var.Type = l.CoreType(sym.Type)
	}
	l.program.Globals = append(l.program.Globals, sym.Var)
	if stream := slices.Index(standardStreams, sym.Name); stream >= 0 && !sym.Defined {
		// A preprocessed file's.
		sym.Var.Hidden = true
		l.constants = append(l.constants, assign(sym.Var, constant(sym.Var.Type, int64(stream+1), sym.Pos), sym.Pos))
	}
}

// entryPoint returns main, or a function that gives it its arguments and destroys the statics after it.
func (l linker) entryPoint(main *types.Function) *core.Func {
	if len(main.Type.Params) == 0 && (len(l.destructible) == 0 && !l.hasModel("atexit") || l.Dialect == pp.CinK) {
		return main.Core
	}
	at := main.Pos
	entry := &types.Function{
		Name: "start", Pos: at, Type: &types.Type{Kind: types.Func, Elem: l.Int}, Scope: l.global, Library: true,
	}
	entry.Synthesise = func() {
		l.atScopeEnd(func() core.Expr { return &core.Call{Pos: at, Func: l.funcs.use(l.finaliser), Type: core.Void} })
		l.funcs.returnValue(at, func() operand {
			t := types.ArrayOf(l.PointerTo(l.Char), 2)
			argv := variable(l.blockVariable(t, at), at)
			name := l.convert.explicitly(l.narrowString("program", at), t.Elem, at)
			list := operand{t: l.Untyped, pos: at, isList: true, list: []operand{name}}
			l.emit(command(l.objects.initialise(t, argv, list), at))
			args := []operand{l.number(l.Int, 1, at), lvalue(t, argv(), at), l.number(l.Null, 0, at)}
			for i, param := range main.Type.Params[:min(len(main.Type.Params), len(args))] {
				args[i] = l.convert.explicitly(args[i], param.Type, at)
			}
			status := l.calls.invoke(main, nil, args[:min(len(main.Type.Params), len(args))], core.LeftToRight, at)
			status.value.(*core.Call).Lenient = true
			return l.calls.asDeclared(entry, status)
		})
	}
	return l.funcs.use(entry)
}

// dropUnused removes the library's functions and the hidden globals that nothing refers to in the end.
func (l linker) dropUnused() {
	var roots []*core.Func
	for _, f := range l.program.Funcs {
		if !f.Library && l.sources[f] != l.finaliser || f == l.program.Main {
			roots = append(roots, f)
		}
	}
	prune.Program(l.program, roots)
}

var standardStreams = []string{"stdin", "stdout", "stderr"}
