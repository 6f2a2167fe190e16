package llvm

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/prune"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
	"github.com/tenet/tenet/internal/lang/llvm/runtime"
)

// function makes a function of the library out of what e has emitted, or returns nil if that is nothing.
func (e *emitter) function(name string) *core.Func {
	if len(*e.cmds) == 0 {
		return nil
	}
	return e.addFunc(&core.Func{Pos: e.at, Name: name, Result: core.Void, Library: true, Body: e.finish(e.at)})
}

func (e *emitter) run(f *core.Func) {
	if f != nil {
		e.emit(&core.Call{Pos: e.at, Func: f, Type: core.Void})
	}
}

func (e *emitter) runAll(functions []*ir.Symbol) {
	for _, s := range functions {
		e.callRoutine(e.routine(s), nil, nil, func() { e.fault(core.FaultMisuse, uncaught) })
	}
}

// makeInit puts together what runs before main, and before and after each thread.
func (l *lowerer) makeInit(constructors []*ir.Symbol) {
	l.drain()
	e, ownVariables := l.start, l.threadStart.function("init_thread")
	e.run(l.runtimeInit)
	e.run(ownVariables)
	e.runAll(constructors)
	l.program.Init = e.function("init")
	if ownVariables == nil && l.runtimeFuncs[runtime.ThreadHandlers] == nil {
		return
	}
	for _, spawn := range l.spawns {
		e := l.newEmitter(spawn.Pos)
		call := &core.Call{Pos: e.at, Func: spawn.Func, Type: spawn.Func.Result}
		var params []*core.Var
		for _, param := range spawn.Func.Params {
			params = append(params, e.hidden(param.Type))
			call.Args = append(call.Args, e.valueOf(params[len(params)-1]).build())
		}
		e.run(ownVariables)
		e.emit(call)
		e.callIfThere(runtime.ThreadHandlers)
		spawn.Func = e.function(spawn.Func.Name)
		spawn.Func.Params = params
	}
}

// makeMain makes the program's Main: main itself, or a function that gives it its arguments and tidies up after it.
func (l *lowerer) makeMain(main *ir.Symbol, destructors []*ir.Symbol) {
	r := l.routine(main)
	tidy := l.newEmitter(r.Pos)
	tidy.finishProgram()
	slices.Reverse(destructors)
	tidy.runAll(destructors)
	finish := tidy.function("finalise")
	if hook := l.runtimeFuncs[runtime.FinishProgram]; hook != nil && finish != nil {
		hook.Body = &core.Call{Pos: hook.Pos, Func: finish, Type: core.Void}
	}
	if l.program.Main = r.Func; finish == nil && len(r.Params) == 0 {
		return
	}
	e := l.newEmitter(r.Pos)
	status := e.callRoutine(r, e.commandLine(), main.Type.Elem, nil)
	e.run(finish)
	if r.Result == core.Void {
		status = e.number(core.Int32, 0)
	} else {
		core.Walk(e.finish(e.at), func(n core.Node) bool {
			if call, ok := n.(*core.Call); ok && call.Func == r.Func {
				call.Lenient = true
			}
			return true
		})
	}
	e.emit(&core.Return{Pos: e.at, Value: e.convert(e.scalar(status, typeInIR(core.Int32)), core.Int32).build()})
	l.program.Main = e.function("start")
	l.program.Main.Result = core.Int32
}

// commandLine returns the arguments of main for a run that is given none.
func (e *emitter) commandLine() []argument {
	name := &core.Var{Pos: e.at, Name: "value", Storage: core.Global, Hidden: true, Data: []byte("program\x00")}
	name.Type = core.ArrayOf(core.Int8, int64(len(name.Data)))
	e.program.Globals = append(e.program.Globals, name)
	list := e.buffer(arrayOf(&shape{Type: e.pointer}, 2))
	end := e.past(list, e.pointer.Size)
	e.write(list, e.addressOf(name, nil))
	e.write(end, e.number(e.pointer, 0))
	pointer := typeInIR(e.pointer)
	count := argument{operand: e.number(core.Int32, 1), t: typeInIR(core.Int32)}
	return []argument{count, {operand: list, t: pointer}, {operand: end, t: pointer}}
}

// dropUnused removes the library's functions and the hidden globals that nothing refers to.
func (l *lowerer) dropUnused() {
	roots := []*core.Func{l.program.Init, l.program.Main}
	for _, f := range l.program.Funcs {
		if !f.Library {
			roots = append(roots, f)
		}
	}
	prune.Program(l.program, roots)
}
