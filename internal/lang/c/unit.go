package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c/headers"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// unit is what every part of the front end shares while it reads one translation unit.
type unit struct {
	Options
	*syntax.Cursor
	*types.Model
	context
	cxx     bool
	detours int // of instantiations and compilations within one another

	program *core.Program
	global  *types.Scope
	start   *frame // of Program.Init
	linkage
	acsl *annotationHost
}

// context is, with the cursor's place, where the reading is. To read tokens again is to set both and put them back.
type context struct {
	scope *types.Scope
	fn    *frame

	unevaluated bool // in sizeof or decltype
	pattern     bool // template parameters stand for themselves
	asserting   bool // in a static_assert
	inAtom      bool // in the atom of a temporal formula
}

// linkage is what is gathered on the way to a whole program.
type linkage struct {
	sources           map[*core.Func]*types.Function
	queue             []*types.Function // used, and perhaps not compiled yet
	defines           map[string]bool   // the functions that the user defines anywhere
	spelt             map[string]bool   // which of the telling words the user's text has
	unmet             map[string]bool   // features of the library that turn out to be needed
	literals          map[string]*core.Var
	constexprs        map[*core.Var]core.Cmd // the initialiser of each
	weakLines         map[core.Pos]bool      // on which a weak memory order has been noted
	functionArguments []*core.Func           // of templates
	statics           []*types.Symbol
	destructible      []*types.Symbol // statics with destructors, in order of construction
	constants         []core.Cmd      // initialisers that come before all others
	libraryStatics    []core.Cmd      // initialisers that come before the program's own
	finaliser         *types.Function // destroys the statics
	threadFinaliser   *types.Function // destroys the running thread's own
	serial            int             // numbers the hidden variables and labels
}

// maxTypeParts bounds the pointers, arrays and parameters in one type, and the bases in one class.
const maxTypeParts = 10_000

func newUnit(files *source.Files, tokens []pp.Token, options Options) *unit {
	u := &unit{Options: options, cxx: options.Dialect != pp.C, global: &types.Scope{Namespace: true}}
	u.Cursor = syntax.NewCursor(tokens, options.Dialect, files.Cancelled)
	u.Model = types.NewModel(types.Options{
		CPlusPlus: u.cxx, ILP32: options.ILP32, Unbounded: options.Unbounded,
	}, u.Cursor)
	u.program = &core.Program{Pointer: u.Address.Core, ThreadsOutliveMain: options.Dialect == pp.CinK}
	u.linkage = linkage{
		sources:    map[*core.Func]*types.Function{},
		defines:    map[string]bool{},
		spelt:      map[string]bool{},
		unmet:      map[string]bool{},
		literals:   map[string]*core.Var{},
		constexprs: map[*core.Var]core.Cmd{},
		weakLines:  map[core.Pos]bool{},
	}
	u.start = &frame{block: &block{}, labels: map[string]*label{}}
	u.scope, u.fn = u.global, u.start
	return u
}

// atTopLevel runs read as if among the globals.
func (u *unit) atTopLevel(read func()) {
	fn, outer := u.fn, u.start.full
	u.fn, u.start.full = u.start, nil
	defer func() { u.start.full = outer }()
	read()
	u.fn = fn
}

// readAfresh reads the tokens of a template or a function, whatever the parser is in the middle of.
func (u *unit) readAfresh(at int, s *types.Scope, read func()) {
	u.readAt(at, s, func() {
		u.unevaluated, u.pattern, u.inAtom = false, false, false
		u.atTopLevel(read)
	})
}

// checkParts bounds a type that typedefs have built, each from two of the last.
func (u *unit) checkParts(t *types.Type) {
	parts := 0
	var count func(t *types.Type)
	count = func(t *types.Type) {
		for ; t != nil; t = t.Elem {
			if parts++; parts > maxTypeParts {
				u.Exceed("the type has more parts", maxTypeParts)
			}
			for _, param := range t.Params {
				count(param.Type)
			}
		}
	}
	count(t)
}

// hasModel reports whether the program has been given the library's model of a function.
func (u *unit) hasModel(name string) bool { return u.global.Find(headers.FunctionPrefix+name) != nil }

// attempt runs read, and reports whether it did so without an error.
func (u *unit) attempt(read func()) bool {
	place, saved, depth, detours := u.Place, u.context, u.Depth, u.detours
	ok := syntax.Attempt(read)
	if !ok {
		u.Place, u.context, u.Depth, u.detours = place, saved, depth, detours
	}
	return ok
}

// readAt reads the tokens from "at" in scope s, and comes back.
func (u *unit) readAt(at int, s *types.Scope, read func()) {
	place, saved := u.Place, u.context
	if u.detours++; u.detours > 4*limit.TemplateDepth {
		u.Exceed("templates, lambdas or local classes nest deeper", limit.TemplateDepth)
	}
	u.Origin = u.UserPos()
	u.At, u.scope, u.InAngles = at, s, false
	read()
	u.detours--
	u.Place, u.context = place, saved
}

// need reports whether a feature of the library is on. If it is not, the unit will be read again with it.
func (u *unit) need(feature string) bool {
	if !u.Needed[feature] {
		u.unmet[feature] = true
	}
	return u.Needed[feature]
}
