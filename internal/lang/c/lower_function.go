package c

import (
	"cmp"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/lang/c/headers"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// A function gets its core.Func when it is first used, and its body when the queue of used functions is worked off.

func (l functionTable) deduceResult(f *types.Function, t *types.Type) {
	f.Type = new(*f.Type)
	f.Type.Elem = t
	l.setResult(f, t)
}

// missingBody stands in for a function that is declared and never defined.
func (l functionTable) missingBody(f *types.Function, params []operand) {
	built := false
	l.returnValue(f.Pos, func() (o operand) {
		if o, built = l.builtins.builtinCall(f.Name, []*types.Function{f}, params, f.Pos); built {
			return o
		}
		if model := l.model(f); model != f {
			f.Core.Name, built = "&"+f.Name, true
			return l.forward(f, model, params)
		}
		return operand{}
	})
	if f.Core.Library = true; !built {
		l.undefinedBody(f, f.Type.Elem)
	}
}

// forward passes a call that came through a pointer on to the library's model.
func (l functionTable) forward(f, model *types.Function, params []operand) operand {
	o := l.calls.callModel(f, model, params, f.Pos)
	core.Walk(o.value, func(n core.Node) bool {
		if call, ok := n.(*core.Call); ok && call.Func == model.Core && model.Type.Variadic && l.fn.rest != nil {
			call.Args[len(call.Args)-1] = load(l.fn.rest, f.Pos)
		}
		return true
	})
	return o
}

func (l functionTable) undefinedBody(f *types.Function, result *types.Type) {
	l.refuseForeign(f.Name, cmp.Or(f.Origin, f.Pos))
	l.fn.fn.Core.Bodiless = f.Contracts == nil
	if f.Library {
		l.Refuse(f.Origin, "the library function '"+f.Name+"' is")
	}
	text := f.Describe() + " is not defined, so it is taken to return an arbitrary value and change nothing"
	note := core.Note{Pos: f.Pos, Text: text}
	if f.Contracts == nil && !f.Noted {
		f.Noted = true
		l.program.Notes = append(l.program.Notes, note)
	}
	switch {
	case result.IsScalar():
		l.emit(&core.Return{Pos: f.Pos, Value: &core.Arbitrary{Pos: f.Pos, Type: result.Core}})
	case result.Kind != types.Void:
		l.emit(&core.Unmodelled{Pos: f.Pos, Reason: "the result of " + f.Describe() + ", which is not defined"})
	}
}

// returnValue emits a return of what read gives, which may be the zero operand for nothing at all.
func (l functionTable) returnValue(at core.Pos, read func() operand) {
	f, outer := l.fn.fn, l.beginFull()
	o := read()
	if o.t == nil {
		l.fn.full = outer
		return
	}
	if f.Type.Elem.Contains(types.Auto) {
		t := l.Void
		if o.t.Kind != types.Void {
			t = l.overload.deduced(f.Type.Elem, []operand{o}, at)
		}
		l.deduceResult(f, t)
	}
	switch t := f.Type.Elem; t.Kind {
	case types.Void:
		if o.t.Kind != types.Void && l.cxx && f.Body != 0 {
			l.Fail(o.pos, "%s returns nothing, so 'return' takes no value", f.Describe())
		}
		l.emit(l.endFull(outer, command(l.discard(o), at)))
	case types.Class:
		if l.fn.returned != nil {
			if found, ok := effectsOf(o.place).(*core.Load); !ok || core.RootOf(found.Place) != l.fn.returned {
				l.Refuse(o.pos, "returning a variable that hides another of the result's type is")
			}
			l.fn.full = outer
			break
		}
		if o.local && types.Alike(o.t, t) {
			o = o.moved()
		}
		to := l.pointee(f.Core.Params[len(f.Core.Params)-1], t, at)
		l.emit(l.endFull(outer, command(l.objects.initialise(t.Plain(), to, o), at)))
	default:
		value := l.convert.implicitly(o, t.Plain())
		if l.fn.cleanups == nil && len(l.fn.full.destroyers) == 0 {
			l.emit(l.endFull(outer, &core.Return{Pos: at, Value: value}))
			return
		}
		held := l.hidden(t, at)
		computed := l.endFull(outer, assign(held, value, at))
		leave := seq(at, l.unwind(nil, at), &core.Return{Pos: at, Value: load(held, at)})
		l.emit(scoped([]*core.Var{held}, seq(at, computed, leave)))
		return
	}
	l.emit(seq(at, l.unwind(nil, at), &core.Return{Pos: at}))
}

// implicitFunction declares a function that C code calls undeclared, or finds the library's.
func (l functionTable) implicitFunction(text string, at core.Pos) *types.Function {
	f := &types.Function{
		Name:     text,
		Pos:      at,
		Type:     &types.Type{Kind: types.Func, Elem: l.Int, Unprototyped: true},
		Scope:    l.global,
		Implicit: true,
	}
	starts := func(prefix string) bool { return strings.HasPrefix(text, prefix) }
	if reserved := starts("__builtin_") || starts("__atomic_") || starts("__sync_"); reserved && l.model(f) == f {
		l.Refuse(at, "'"+text+"' is")
	}
	if l.cxx && l.model(f) == f {
		l.undeclared(name{text: text, pos: at})
	} else if !l.cxx {
		l.addFunction(l.global, f)
	}
	return f
}

// model returns the library's version of a function that the user does not define, or else f.
func (l functionTable) model(f *types.Function) *types.Function {
	if f.Body != 0 || f.Owner != nil || f.Synthesise != nil || l.defines[f.Name] {
		return f
	}
	name := headers.FunctionPrefix + strings.TrimPrefix(f.Name, "__builtin_")
	if sym := l.global.Find(name); sym.Is(types.SymFunctions) && mayDeclare(f, sym.Funcs[0]) {
		return sym.Funcs[0]
	}
	return f
}

// signature returns f's type, compiling it if that is the only way to learn its result.
func (l functionTable) signature(f *types.Function) *types.Type {
	if f.Type.Elem.Contains(types.Auto) {
		if l.reread.compile(f); f.Type.Elem.Contains(types.Auto) {
			l.Fail(l.Pos(), "%s is used before its result's type is known", f.Describe())
		}
	}
	return f.Type
}

// use returns f in the core, and sees to it that f gets compiled.
func (l functionTable) use(f *types.Function) *core.Func {
	if f.Core == nil {
		f.Core = &core.Func{Pos: f.Pos, Name: f.DisplayName()}
		l.sources[f.Core] = f
		l.reshape(f, f.Type)
	}
	if !f.Queued && !l.unevaluated {
		f.Queued, f.Origin, l.queue = true, l.UserPos(), append(l.queue, f)
		if caller := l.fn.fn; caller != nil && (f.From != nil || f.Owner != nil && f.Owner.Template != nil) {
			if f.Depth = caller.Depth + 1; f.Depth > limit.TemplateDepth {
				l.Exceed("templates nest deeper", limit.TemplateDepth)
			}
		}
	}
	return f.Core
}

// reshape gives f's core function the parameters and the result for type t.
func (l functionTable) reshape(f *types.Function, t *types.Type) {
	f.Core.Params = nil
	if f.Owner != nil {
		l.addParameter(f, "this", f.Owner.Type)
	}
	for _, param := range t.Params {
		l.addParameter(f, param.Name, param.Type)
	}
	if t.Variadic {
		l.addParameter(f, "...", l.Address)
	}
	l.setResult(f, t.Elem)
}

// addParameter gives f's core function a further parameter. A class is passed by reference.
func (l functionTable) addParameter(f *types.Function, name string, t *types.Type) {
	if t.Kind == types.Class {
		t = l.ReferenceTo(t, types.Ref)
	}
	v := &core.Var{Pos: f.Pos, Name: name, Type: l.CoreType(t), Hidden: true, Points: l.Points(t)}
	f.Core.Params = append(f.Core.Params, v)
}

func (l functionTable) setResult(f *types.Function, t *types.Type) {
	switch f.Core.Result = core.Void; {
	case t.Kind == types.Class:
		l.addParameter(f, "result", t)
	case !t.Contains(types.Auto):
		f.Core.Result = l.CoreType(t)
	}
}

// mayDeclare reports whether f, which has the name of a model, could be a declaration of the library's function.
// A program may have an open(void) of its own.
func mayDeclare(f, model *types.Function) bool {
	declared, modelled := f.Type.Params, model.Type.Params
	if f.Library || f.Type.Unprototyped {
		return true
	}
	if len(declared) < len(modelled) && !f.Type.Variadic || len(declared) > len(modelled) && !model.Type.Variadic {
		return false
	}
	for i := range min(len(declared), len(modelled)) {
		if modelled[i].Type.Kind == types.Pointer && declared[i].Type.IsArithmetic() {
			return false
		}
	}
	return true
}
