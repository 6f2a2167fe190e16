package llvm

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
	"github.com/tenet/tenet/internal/lang/llvm/runtime"
)

// A function that the IR only declares is one of three things. The runtime may have a model of it. Otherwise,
// if it has a C name, the built-in reader gets a call of it in C, and does with that what it does in any program:
// so both readers have one C library and one set of harness calls. What is left has no model.

// bridge is a function that is called before it is known, because it comes from a text in C.
type bridge struct {
	*core.Func
	target   string     // its name in that text
	callee   *ir.Symbol // for a call of the C library
	wrapper  string     // the definition of target, for such a call
	rejected string     // why the built-in reader would not take that
}

// maxLiteral bounds a string that is handed to the built-in reader as a literal.
const maxLiteral = 4096

var isCName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`) })

// isProvided reports whether a function will be there when the program is linked.
func (l *lowerer) isProvided(s *ir.Symbol) bool {
	return s.HasBody() || runtime.Has(s.Name) || strings.Contains(s.Name, "pthread_")
}

// isUsers reports whether the user declared a function that nothing defines.
func (l *lowerer) isUsers(s *ir.Symbol) bool {
	return s.Debug != nil && !l.isSystem(s.Debug)
}

// standIn returns a function with the name of one that has no body, and sees that it can be called later.
func (l *lowerer) standIn(s *ir.Symbol) *core.Func {
	e := l.newEmitter(s.Pos())
	f := l.addFunc(&core.Func{Pos: e.at, Name: "&" + nameOf(s), Result: core.Void, Library: true})
	f.Body = &core.Nop{Pos: e.at}
	var args []argument
	for _, t := range s.Type.Fields {
		args = append(args, argument{operand: e.valueOf(e.temp(l.carrier(t))), t: t})
	}
	if !slices.ContainsFunc(s.Type.Fields, func(t *ir.Type) bool { return !t.IsScalar() }) {
		e.callExternal(s, args, nil)
	}
	return f
}

// callExternal calls a function that has no body. The instruction is nil if the call is not a direct one.
func (e *emitter) callExternal(s *ir.Symbol, args []argument, v *ir.Value) operand {
	result := s.Type.Elem
	if v != nil {
		result = v.Type
	}
	switch {
	case isErrorFunction(s.Name):
		e.fault(core.FaultAssert, plainErrorName(s.Name)+"() is called")
	case raises[s.Name] && v == nil:
		e.unmodelled("a call of " + plainName(s.Name) + " through a pointer")
	case runtime.Has(s.Name):
		return e.callModel(s, args, result)
	case strings.HasPrefix(s.Name, "_Z") && e.isUsers(s) && !isHarnessCall(s):
		return e.callUndefined(s, args, result)
	case isCName().MatchString(cName(s)) && isPlain(args, result):
		return e.callC(s, args, result, v == nil || len(v.Users) > 0)
	default:
		e.unmodelled("a call of " + plainName(s.Name))
	}
	return e.anything(result)
}

// isHarnessCall reports whether a C++ program has declared one of a verifier's functions without extern "C".
func isHarnessCall(s *ir.Symbol) bool {
	return startsWithAny(plainName(s.Name), []string{"__VERIFIER_", "__CPROVER_", "__ESBMC_"})
}

// cName returns the name under which the built-in reader knows a function, or "" if it is one of C++.
func cName(s *ir.Symbol) string {
	switch {
	case isHarnessCall(s):
		return plainName(s.Name)
	case strings.HasPrefix(s.Name, "_Z"):
		return ""
	}
	return strings.TrimPrefix(strings.TrimPrefix(s.Name, "__isoc99_"), "__isoc23_")
}

func isPlain(args []argument, result *ir.Type) bool {
	unusual := func(a argument) bool {
		return !isNative(a.t) && !isExtended(a.t) || a.passing.ByVal != nil || a.passing.Flags&ir.StructReturn != 0
	}
	return (isNative(result) || result.Kind == ir.Void) && !slices.ContainsFunc(args, unusual)
}

// callModel calls the runtime's model. An aggregate goes by its address, and so does the room for such a result, last.
func (e *emitter) callModel(s *ir.Symbol, args []argument, result *ir.Type) operand {
	var values []operand
	for _, arg := range args[:min(len(args), len(s.Params))] {
		if arg.t.IsScalar() {
			values = append(values, e.scalar(arg.operand, arg.t))
		} else {
			values = append(values, e.inMemory(arg.operand, arg.t))
		}
	}
	if s.Type.Variadic {
		values = append(values, e.pack(args[min(len(args), len(s.Params)):], core.Pointer64.Size))
	}
	if clause := runtime.Assumption(s.Name); clause != "" {
		e.program.Caveats = addNote(e.program.Caveats, e.at, clause)
	}
	b := &bridge{target: runtime.ModelOf(s.Name)}
	if e.options.Watched[plainName(s.Name)] {
		b.callee = s
	}
	if result.IsScalar() || result.Kind == ir.Void {
		return e.cross(b, e.carrier(result), values)
	}
	room := e.buffer(e.plainShape(result))
	e.cross(b, core.Void, append(values, room))
	return operand{stored: &room}
}

func (e *emitter) callRuntime(name string, result *core.Type, args ...operand) operand {
	return e.cross(&bridge{target: name}, result, args)
}

// cross calls a bridge, which is made if there is none like it yet.
func (e *emitter) cross(b *bridge, result *core.Type, args []operand) operand {
	key := fmt.Sprint(b.target, b.wrapper, result, len(args))
	if e.bridges[key] == nil {
		b.Func = &core.Func{Pos: e.at, Name: strings.TrimPrefix(b.target, "__r_"), Result: result, Library: true}
		for _, arg := range args {
			t := arg.typ
			if t.Kind == core.KindInt {
				t = integerType(t.Size, true)
			}
			b.Params = append(b.Params, e.hidden(t))
		}
		e.addBridge(key, b)
	}
	b = e.bridges[key]
	call := &core.Call{Pos: e.at, Func: b.Func, Type: result}
	for i, arg := range args {
		call.Args = append(call.Args, e.convert(arg, b.Params[i].Type).build())
	}
	if result == core.Void {
		e.emit(call)
		return operand{}
	}
	return e.compute(call)
}

// callUndefined stands in for a C++ function that the user declares and does not define.
func (e *emitter) callUndefined(s *ir.Symbol, args []argument, result *ir.Type) operand {
	if !isPlain(args, result) {
		e.unmodelled("the result of " + nameOf(s) + ", which is not defined")
		return e.anything(result)
	}
	stub := e.stubs[s]
	if stub == nil {
		at := e.placeOfSymbol(s)
		stub = e.addFunc(&core.Func{Pos: at, Name: nameOf(s), Result: e.carrier(result), Library: true, Bodiless: true})
		stub.Body = &core.Nop{Pos: at}
		if e.stubs[s] = stub; stub.Result != core.Void {
			stub.Body = &core.Return{Pos: at, Value: &core.Arbitrary{Pos: at, Type: stub.Result}}
		}
		for _, t := range s.Type.Fields {
			stub.Params = append(stub.Params, e.hidden(e.carrier(t)))
		}
		e.note(at, "'"+stub.Name+"' is not defined, so it is taken to return an arbitrary value and change nothing")
	}
	call := &core.Call{Pos: e.at, Func: stub, Type: stub.Result}
	for i, param := range stub.Params {
		value := e.number(param.Type, 0)
		if i < len(args) {
			value = e.convert(e.scalar(args[i].operand, args[i].t), param.Type)
		}
		call.Args = append(call.Args, value.build())
	}
	if stub.Result == core.Void {
		e.emit(call)
		return operand{}
	}
	return e.compute(call)
}

// callC calls a function of the C library, through a wrapper in C.
// A format and a standard stream are written into that, so that the built-in reader can compile the format.
func (e *emitter) callC(s *ir.Symbol, args []argument, result *ir.Type, used bool) operand {
	name := cName(s)
	takesFormat := strings.HasSuffix(name, "printf") || strings.HasSuffix(name, "scanf")
	takesText := takesFormat || name == "puts" || !e.isSystemCall(s)
	takesList := strings.HasPrefix(name, "v") && takesFormat && e.isSystemCall(s)
	var params, texts []string
	var values []operand
	for i, arg := range args {
		if literal, ok := literalOf(arg); ok && takesText {
			texts = append(texts, literal)
			continue
		}
		value := e.convert(e.scalar(arg.operand, arg.t), e.carrier(arg.t))
		if takesList && i == len(args)-1 {
			if e.pointer == core.Pointer32 {
				e.unmodelled("a call of " + name + " under ILP32")
			}
			value = e.read(e.stackOfList(value), e.pointer, false)
		}
		texts = append(texts, fmt.Sprint("__a", len(values)))
		params, values = append(params, e.spell(s, i, arg.t)+" "+texts[i]), append(values, value)
	}
	call, returned, carrier := name+"("+strings.Join(texts, ", ")+");", "void", core.Void
	if used && result.Kind != ir.Void {
		returned, carrier = e.spell(s, -1, result), e.carrier(result)
		call = "return (" + returned + ")" + call
	}
	list := strings.Join(params, ", ")
	if list == "" {
		list = "void"
	}
	o := e.cross(&bridge{callee: s, wrapper: returned + " @(" + list + ") { " + call + " }"}, carrier, values)
	if !used {
		return e.anything(result)
	}
	return o
}

func (l *lowerer) isSystemCall(s *ir.Symbol) bool {
	return !l.isUsers(s) && !startsWithAny(cName(s), []string{"__VERIFIER_", "__CPROVER_", "__ESBMC_", "klee_"})
}

// literalOf returns an argument as C's literal, if it is a string or a constant pointer.
func literalOf(arg argument) (string, bool) {
	if arg.known != nil && arg.t.Kind == ir.Pointer {
		return "(void *)" + arg.known.String(), true
	}
	if arg.source == nil {
		return "", false
	}
	content, ok := text(arg.source)
	if !ok || len(content) > maxLiteral {
		return "", false
	}
	var literal strings.Builder
	for _, c := range []byte(content) {
		fmt.Fprintf(&literal, `\%03o`, c)
	}
	return `"` + literal.String() + `"`, true
}

// spell returns C's name for the type of parameter i of a function, or of its result if i is -1.
func (l *lowerer) spell(s *ir.Symbol, i int, t *ir.Type) string {
	switch {
	case t.Kind == ir.Void:
		return "void"
	case t.Kind == ir.Pointer:
		return "void *"
	case t.Kind == ir.Float && t.Bits == 32:
		return "float"
	case isExtended(t):
		return "long double"
	case t.Kind == ir.Float:
		return "double"
	case t.Bits == 1:
		return "_Bool"
	}
	name := map[int64]string{1: "char", 2: "short", 4: "int", 8: "long long"}[t.Size]
	declared := l.shapeOf(s.Debug.Get("type").Get("types").At(i + 1))
	_, suffix, _ := strings.Cut(cName(s), "nondet_")
	if declared != nil && declared.Kind == core.KindInt && !declared.Signed || i < 0 && strings.HasPrefix(suffix, "u") {
		return "unsigned " + name
	}
	return name
}

// prototype declares a function for the built-in reader.
func (l *lowerer) prototype(s *ir.Symbol) string {
	var params []string
	for i, t := range s.Type.Fields {
		params = append(params, l.spell(s, i, t))
	}
	switch {
	case s.Type.Variadic && len(params) > 0:
		params = append(params, "...")
	case !s.Type.Variadic && len(params) == 0:
		params = []string{"void"}
	}
	return l.spell(s, -1, s.Type.Elem) + " " + cName(s) + "(" + strings.Join(params, ", ") + ");"
}
