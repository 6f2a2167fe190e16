package llvm

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
	"github.com/tenet/tenet/internal/lang/llvm/runtime"
)

// runtimeFile is the name of the text in C that holds all that the IR calls and does not define.
const runtimeFile = runtime.File

func (l *lowerer) addBridge(key string, b *bridge) {
	if b.wrapper != "" {
		b.target, b.Name = fmt.Sprint("__call_", len(l.bridges)), "&"+cName(b.callee)
	} else if b.callee != nil {
		b.Name = plainName(b.callee.Name)
	}
	l.bridges[key], l.bridgeList = b, append(l.bridgeList, b)
	l.addFunc(b.Func)
	for _, name := range l.parts.Add(b.target) {
		if s := l.linked[name].Resolved(); s.IsFunc() {
			l.routine(s)
		} else {
			l.global(s)
		}
	}
}

// compileRuntime has the built-in reader lower that text. A call that it cannot fit to its model is left out.
func (l *lowerer) compileRuntime() (*core.Program, error) {
	options := l.optionsOfC()
	if l.reach.sequential {
		options.Defines = []string{runtime.Sequential}
	}
	for {
		var text strings.Builder
		var owners []*bridge // of each line
		declared := map[string]bool{}
		for _, b := range l.bridgeList {
			if b.wrapper == "" || b.rejected != "" {
				continue
			}
			if name := cName(b.callee); !declared[name] {
				declared[name] = true
				text.WriteString(l.prototype(b.callee))
			}
			text.WriteString(strings.Replace(b.wrapper, "@", b.target, 1) + "\n")
			owners = append(owners, b)
		}
		program, err := l.parts.Compile(text.String(), l.reach.names, options)
		refusal, ok := errors.AsType[*source.Error](err)
		if !ok || refusal.File != runtimeFile || refusal.Line < 1 || refusal.Line > len(owners) {
			return program, err
		}
		owners[refusal.Line-1].rejected = refusal.Message
	}
}

func (l *lowerer) optionsOfC() c.Options {
	options := c.Options{Watched: l.options.Watched}
	options.ILP32 = l.pointer == core.Pointer32
	return options
}

// adopt takes in what the built-in reader has made, and joins it to the IR's functions in both directions.
func (l *lowerer) adopt(made *core.Program) {
	byName := map[string]*core.Func{}
	for _, f := range made.Funcs {
		if f.File == runtimeFile || f.File == runtime.ModelFile {
			byName[f.Name] = f
		}
		f.Library = true
		core.Walk(l.addFunc(f).Body, func(n core.Node) bool {
			if spawn, ok := n.(*core.Spawn); ok {
				l.spawns = append(l.spawns, spawn)
			}
			return true
		})
	}
	for _, v := range made.Globals {
		v.Hidden = true
	}
	l.program.Globals = append(l.program.Globals, made.Globals...)
	l.program.Caveats = append(l.program.Caveats, made.Caveats...)
	l.runtimeFuncs, l.runtimeInit = byName, made.Init
	for _, b := range l.bridgeList {
		l.complete(b, byName[b.target])
	}
	for _, b := range l.bridgeList {
		if b.wrapper != "" {
			l.judgeUndefined(b, made)
		}
	}
	for _, f := range made.Funcs {
		l.bindHook(f)
		l.redirect(f)
	}
}

// complete gives a bridge its body.
func (l *lowerer) complete(b *bridge, target *core.Func) {
	e := l.newEmitter(b.Pos)
	switch {
	case b.rejected != "":
		e.unmodelled("this call of " + cName(b.callee) + " (" + b.rejected + ")")
	case len(target.Params) > len(b.Params):
		e.unmodelled("a call of " + b.Name + " with too few arguments")
	default:
		call := &core.Call{Pos: e.at, Func: target, Type: target.Result}
		for i, param := range target.Params {
			call.Args = append(call.Args, e.convert(e.valueOf(b.Params[i]), param.Type).build())
		}
		if b.Result != core.Void && target.Result != core.Void {
			result := operand{typ: call.Type, build: func() core.Expr { return call }}
			b.Body = &core.Return{Pos: e.at, Value: e.convert(result, b.Result).build()}
			return
		}
		e.emit(call)
	}
	if b.Result != core.Void {
		e.emit(&core.Return{Pos: e.at, Value: e.number(b.Result, 0).build()})
	}
	b.Body = e.finish(e.at)
}

// judgeUndefined deals with a function for which the built-in reader had no model, and so has guessed a body.
// The guess stands for a function of the user's. One of the system's is never taken to do nothing.
func (l *lowerer) judgeUndefined(b *bridge, made *core.Program) {
	name := cName(b.callee)
	i := slices.IndexFunc(made.Notes, func(n core.Note) bool { return strings.Contains(n.Text, "'"+name+"'") })
	if i < 0 {
		return
	}
	undeclared := b.callee.Type.Variadic && len(b.callee.Params) == 0
	if l.isSystemCall(b.callee) && !undeclared {
		b.Body = &core.Unmodelled{Pos: b.Pos, Reason: "a call of " + name}
		return
	}
	at := b.Pos
	if b.callee.Debug != nil {
		at = l.placeOfSymbol(b.callee)
	}
	l.note(at, made.Notes[i].Text)
	for _, f := range made.Funcs {
		if f.Name == name && f.File == runtimeFile {
			f.Pos = at
		}
	}
}

// bindHook gives its real body to a function by which the runtime reaches into the IR.
func (l *lowerer) bindHook(f *core.Func) {
	e := l.newEmitter(f.Pos)
	symbol, calls := strings.CutPrefix(f.Name, runtime.CallPrefix)
	symbol, names := strings.CutPrefix(symbol, runtime.AddressPrefix)
	switch {
	case f.File != runtimeFile:
		return
	case calls:
		e.callBack(l.linked[symbol].Resolved(), f.Params, core.Void)
	case names:
		e.emit(&core.Return{Pos: e.at, Value: e.addressOfSymbol(l.linked[symbol].Resolved()).build()})
	case f.Name == runtime.FinishThread:
		e.callIfThere(runtime.ThreadHandlers)
	case f.Name == runtime.FinishProgram:
		e.finishProgram()
	default:
		return
	}
	f.Body = e.finish(f.Pos)
}

func (e *emitter) callIfThere(name string) {
	if f := e.runtimeFuncs[name]; f != nil {
		e.emit(&core.Call{Pos: e.at, Func: f, Type: core.Void})
	}
}

func (e *emitter) finishProgram() {
	e.callIfThere(runtime.ThreadHandlers)
	e.callIfThere(runtime.ExitHandlers)
}

// typeInIR returns LLVM's type for a scalar of the core.
func typeInIR(t *core.Type) *ir.Type {
	made := &ir.Type{Kind: ir.Int, Bits: t.Bits(), Size: t.Size, Align: t.Size}
	switch t.Kind {
	case core.KindPointer:
		made.Kind, made.Bits = ir.Pointer, 0
	case core.KindFloat:
		made.Kind = ir.Float
	case core.KindBool:
		made.Bits = 1
	}
	return made
}

// callBack calls a function of the IR from the runtime, and returns its result if that is of the wanted type.
func (e *emitter) callBack(s *ir.Symbol, params []*core.Var, want *core.Type) {
	var args []argument
	for _, param := range params {
		args = append(args, argument{operand: e.valueOf(param), t: typeInIR(param.Type)})
	}
	gives := want != core.Void && carries(want, s.Type.Elem)
	var result operand
	switch {
	case !e.hasBody(s):
		result = e.callExternal(s, args[:len(s.Params)], nil)
	case gives:
		result = e.callRoutine(e.routine(s), args, s.Type.Elem, func() { e.fault(core.FaultMisuse, uncaught) })
		if last, ok := (*e.cmds)[len(*e.cmds)-1].(*core.Assign); ok { // a thread's function may end without a value
			last.Value.(*core.Call).Lenient = true
		}
	default:
		e.callRoutine(e.routine(s), args, nil, func() { e.fault(core.FaultMisuse, uncaught) })
	}
	leave := &core.Return{Pos: e.at}
	if gives {
		leave.Value = e.convert(e.scalar(result, s.Type.Elem), want).build()
	} else if want != core.Void {
		leave.Value = e.number(want, 0).build()
	}
	e.emit(leave)
}

// redirect has the runtime's indirect calls go through functions that know the IR's ways of calling.
func (l *lowerer) redirect(f *core.Func) {
	core.Walk(f.Body, func(n core.Node) bool {
		if call, ok := n.(*core.Call); ok && call.Func == nil {
			call.Args = append([]core.Expr{call.Pointer}, call.Args...)
			call.Func, call.Pointer = l.dispatcher(f, call), nil
		}
		return true
	})
}

// startsThread reports whether f is the first function of a thread, or is called by that.
func (l *lowerer) startsThread(f *core.Func) (starts bool) {
	for _, spawn := range l.spawns {
		core.Walk(spawn.Func.Body, func(n core.Node) bool {
			call, ok := n.(*core.Call)
			starts = starts || spawn.Func == f || ok && call.Func == f
			return !starts
		})
	}
	return starts
}

// candidates returns the functions that an indirect call in a function of the runtime can enter.
func (l *lowerer) candidates(caller *core.Func) []*ir.Symbol {
	p := map[string]pool{runtime.Handlers: forExit, runtime.ReleaseException: forExceptions}[caller.Name]
	if l.startsThread(caller) {
		p = forThreads
	}
	found := slices.Clone(l.reach.pools[p])
	for _, s := range l.reach.pools[anyPurpose] {
		if l.computed[p] && !slices.Contains(found, s) {
			found = append(found, s)
		}
	}
	return slices.DeleteFunc(found, func(s *ir.Symbol) bool { return l.identities[s] == nil })
}

func (l *lowerer) dispatcher(caller *core.Func, call *core.Call) *core.Func {
	e := l.newEmitter(call.Pos)
	f := l.addFunc(&core.Func{Pos: e.at, Name: "dispatch", Result: call.Type, Library: true})
	var types []*ir.Type
	for _, arg := range call.Args {
		f.Params, types = append(f.Params, e.hidden(core.TypeOf(arg))), append(types, typeInIR(core.TypeOf(arg)))
	}
	for _, s := range l.candidates(caller) {
		if accepts(s, types[1:]) {
			meant := e.binary(core.Eq, e.valueOf(f.Params[0]), e.addressOfSymbol(s))
			e.when(meant, func() { e.callBack(s, f.Params[1:], f.Result) }, nil)
		}
	}
	if e.fault(core.FaultMemory, "call through a pointer to no function of this type"); f.Result != core.Void {
		e.emit(&core.Return{Pos: e.at, Value: e.number(f.Result, 0).build()})
	}
	f.Body = e.finish(e.at)
	return f
}
