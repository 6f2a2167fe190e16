// Package llvm is the front end for LLVM IR, and so for whatever Clang compiles.
//
// It takes IR that no optimiser has touched, since an optimiser removes races and
// undefined behaviour. It works in four steps.
//
//  1. The modules are linked with one another and with the runtime's own.
//  2. reach.go finds what a run can get to, and where indirect calls can lead.
//     exception.go finds the few functions through which a caught exception can pass.
//  3. Each such function becomes a function of the core: blocks become labels, values
//     become temporaries, and allocas become variables with the source's names and types.
//  4. What the IR only declares is written out as one text in C, from the models in
//     package runtime, and the built-in reader lowers that. bridge.go joins the two.
//
// What has no meaning here becomes core.Unmodelled, so it matters only if a run gets there.
package llvm

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
	"github.com/tenet/tenet/internal/lang/llvm/runtime"
)

// Options say how to read a program.
type Options struct {
	// IsSystem tells the headers of the system's libraries, whose code a report shows as one step.
	IsSystem func(file string) bool
	// Locate turns the name of a file in the debug information into the one that reports use.
	Locate func(file string) string
	// Watched are functions whose calls must stay calls, even where they could be lowered in place.
	Watched map[string]bool
	// Unsequenced are the places of side effects that the compiler knows to be unsequenced.
	Unsequenced map[core.Pos]bool
	// Everything keeps the user's functions that main does not lead to.
	Everything bool
}

// Unit is a loaded program.
type Unit struct {
	Program *core.Program
	l       *lowerer
}

// lowerer holds what all functions share.
type lowerer struct {
	options Options
	files   *source.Files
	program *core.Program
	pointer *core.Type
	word    *core.Type // the signed integer of a pointer's size

	glue     *ir.Module // the runtime's part that is written in IR
	linked   map[string]*ir.Symbol
	reach    *reach
	computed map[pool]bool // the runtime gets a function for this purpose that only a run can name
	handlers map[*ir.Symbol]bool
	caught   []*ir.Symbol // the types that handlers name

	fileNames   map[*ir.Meta]string
	shapes      map[*ir.Meta]*shape
	plainShapes map[*ir.Type]*shape

	routines    map[*ir.Symbol]*routine
	identities  map[*ir.Symbol]*core.Func
	stubs       map[*ir.Symbol]*core.Func
	globals     map[*ir.Symbol]*global
	start       *emitter // gives the globals the first values that are no plain bytes
	threadStart *emitter // does so for a thread's own
	work        []func()

	parts        runtime.Parts
	bridges      map[string]*bridge
	bridgeList   []*bridge
	runtimeFuncs map[string]*core.Func
	runtimeInit  *core.Func
	spawns       []*core.Spawn
}

// Load links and lowers modules. The error is a *source.Error, unless files was cancelled.
func Load(files *source.Files, modules []*ir.Module, options Options) (_ *Unit, err error) {
	defer ir.Catch(&err)
	defer catchCancellation(&err)
	l := newLowerer(files, modules[0], options)
	if err := l.link(modules); err != nil {
		return nil, err
	}
	main := l.linked["main"]
	if main != nil && !main.HasBody() {
		main = nil
	}
	constructors, destructors := tableOf(modules, "llvm.global_ctors"), tableOf(modules, "llvm.global_dtors")
	roots := slices.Concat(constructors, destructors, l.entries(modules, main))
	l.findReach(roots, !slices.ContainsFunc(modules, lacksClasses))
	for _, s := range roots {
		if l.hasBody(s) {
			l.routine(s)
		}
	}
	l.declareGlobals(modules)
	l.drain()
	made, err := l.compileRuntime()
	if err != nil {
		return nil, err
	}
	l.adopt(made)
	l.makeInit(constructors)
	if main != nil {
		l.makeMain(main, destructors)
	}
	l.drain()
	l.dropUnused()
	return &Unit{Program: l.program, l: l}, nil
}

func newLowerer(files *source.Files, first *ir.Module, options Options) *lowerer {
	l := &lowerer{
		options: options, files: files, pointer: core.Pointer64, word: core.Int64,
		computed: map[pool]bool{}, handlers: map[*ir.Symbol]bool{}, fileNames: map[*ir.Meta]string{},
		shapes: map[*ir.Meta]*shape{}, plainShapes: map[*ir.Type]*shape{}, routines: map[*ir.Symbol]*routine{},
		identities: map[*ir.Symbol]*core.Func{}, stubs: map[*ir.Symbol]*core.Func{}, globals: map[*ir.Symbol]*global{},
		bridges: map[string]*bridge{},
	}
	if first.PointerSize() == core.Pointer32.Size {
		l.pointer, l.word = core.Pointer32, core.Int32
	}
	l.program = &core.Program{Pointer: l.pointer}
	l.start, l.threadStart = l.newEmitter(first.Pos(0)), l.newEmitter(first.Pos(0))
	return l
}

type cancellation struct{ error }

func (l *lowerer) checkTime() {
	if err := l.files.Cancelled(); err != nil {
		panic(cancellation{err})
	}
}

func catchCancellation(err *error) {
	switch caught := recover().(type) {
	case nil:
	case cancellation:
		*err = caught.error
	default:
		panic(caught)
	}
}

// later puts off some work, so that a long chain of calls needs no deep recursion.
func (l *lowerer) later(job func()) { l.work = append(l.work, job) }

func (l *lowerer) drain() {
	for ; len(l.work) > 0; l.work = l.work[1:] {
		l.work[0]()
	}
}

func (l *lowerer) addFunc(f *core.Func) *core.Func {
	l.program.Funcs = append(l.program.Funcs, f)
	return f
}

func (l *lowerer) note(at core.Pos, text string) {
	l.program.Notes = addNote(l.program.Notes, at, text)
}

// addNote leaves out a note that is there already, whatever its place.
func addNote(notes []core.Note, at core.Pos, text string) []core.Note {
	if slices.ContainsFunc(notes, func(n core.Note) bool { return n.Text == text }) {
		return notes
	}
	return append(notes, core.Note{Pos: at, Text: text})
}

func (l *lowerer) link(modules []*ir.Module) (err error) {
	for _, m := range modules {
		switch isIntel := m.Triple == "" || startsWithAny(m.Triple, []string{"x86_64-", "i386-", "i686-"}); {
		case !isIntel || m.Triple != "" && !strings.Contains(m.Triple, "linux"):
			return source.Errorf(m.Pos(0), "this IR is for %s; compile with --target=x86_64-linux-gnu", m.Triple)
		case m.PointerSize() != l.pointer.Size:
			return source.Errorf(m.Pos(0), "this IR has pointers of another size than %s", modules[0].Origin)
		case m.TopAsm:
			l.start.unmodelled("assembly outside any function, in " + m.Origin)
		}
	}
	glue := &source.File{Name: runtimeFile, Text: runtime.Glue(l.pointer.Size, declaredNames(modules)), Builtin: true}
	if l.glue, err = ir.Parse(glue); err != nil {
		return err
	}
	l.linked, err = ir.Link(append(slices.Clone(modules), l.glue))
	conflict, ok := errors.AsType[*ir.Conflict](err)
	if !ok {
		return err
	}
	first, second := conflict.First, conflict.Second
	if second.Module == l.glue {
		first, second = second, first
	}
	here, there := l.placeInSource(second), l.placeInSource(first)
	if conflict.Duplicate {
		return source.Errorf(here, "'%s' is defined twice: here and at %s", nameOf(first), there.Where())
	}
	return source.Errorf(here, "'%s' is of type %s here, but of type %s at %s",
		nameOf(first), second.Type, first.Type, there.Where())
}

// placeInSource is placeOfSymbol, but names the start of the source where the debug information is silent.
func (l *lowerer) placeInSource(s *ir.Symbol) core.Pos {
	if s.Debug == nil && hasDebugInfo(s.Module) {
		return core.Pos{File: s.Module.Origin, Line: 1, Column: 1}
	}
	return l.placeOfSymbol(s)
}

// declaredNames returns the names that modules use and do not define.
func declaredNames(modules []*ir.Module) (names []string) {
	for _, m := range modules {
		for _, s := range m.Symbols {
			if s.Linkage <= ir.Available {
				names = append(names, s.Name)
			}
		}
	}
	return names
}

// lacksClasses reports whether a module is C++ and does not say which classes its virtual calls and tables belong to.
func lacksClasses(m *ir.Module) bool {
	told := slices.ContainsFunc(m.Meta("llvm.module.flags").Elems(), func(flag *ir.Meta) bool {
		return flag.At(1).Text() == "Virtual Function Elim"
	})
	return !told && slices.ContainsFunc(m.Symbols, func(s *ir.Symbol) bool { return strings.HasPrefix(s.Name, "_Z") })
}

// tableOf returns the functions that run before or after main, in order of their priorities.
func tableOf(modules []*ir.Module, name string) (functions []*ir.Symbol) {
	var rows []*ir.Value
	for _, m := range modules {
		for _, s := range m.Symbols {
			if s.Name == name && s.Init != nil {
				rows = append(rows, s.Init.Args...)
			}
		}
	}
	rows = slices.DeleteFunc(rows, func(row *ir.Value) bool { return len(row.Args) < 2 || row.Args[1].Named() == nil })
	priority := func(row *ir.Value) int64 {
		n, _ := row.Args[0].Signed()
		return n
	}
	slices.SortStableFunc(rows, func(a, b *ir.Value) int { return cmp.Compare(priority(a), priority(b)) })
	for _, row := range rows {
		if f := row.Args[1].Named(); f.HasBody() {
			functions = append(functions, f)
		}
	}
	return functions
}

// entries returns main and what else must be lowered although nothing may use it:
// the user's globals, which formulas may name.
func (l *lowerer) entries(modules []*ir.Module, main *ir.Symbol) (roots []*ir.Symbol) {
	if main != nil {
		roots = append(roots, main)
	}
	for _, m := range modules {
		for _, s := range m.Symbols {
			wanted := s.HasBody() && (main == nil || l.options.Everything) || l.isUsersVariable(s)
			if wanted && s.Resolved() == s && !l.isLibrary(s) {
				roots = append(roots, s)
			}
		}
	}
	return roots
}

func (l *lowerer) isUsersVariable(s *ir.Symbol) bool {
	node := declarationOf(s)
	isGlobal := s.Init != nil && !s.Alias && s.Linkage >= ir.Strong && node.Get("scope").Kind() != "DISubprogram"
	return isGlobal && node.Get("name") != nil && s.Resolved() == s && !l.isLibrary(s)
}

func (l *lowerer) declareGlobals(modules []*ir.Module) {
	for _, m := range modules {
		for _, s := range m.Symbols {
			if l.isUsersVariable(s) {
				l.global(s)
			}
		}
	}
}
