package c

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/lang/c/headers"
)

// function is a declared function or function template. Its body is compiled when it is first needed.
type function struct {
	name     string
	pos      core.Pos
	t        *ctype
	scope    *scope  // in which its body is read
	owner    *record // of a member that is not static
	body     int     // the token that starts its body, or 0
	declared int     // the token near which a namespace first has it
	core     *core.Func

	explicit, deleted, defaulted, constexpr bool
	library, implicit, trivial              bool
	queued, compiled, finished, noted       bool

	synthesise func(params []operand) // emits a body that has no tokens
	contract   int                    // the token of its annotation, or 0
	named      []parameter            // as the contract names the parameters

	template  *template
	instances func([]*argument) *function // of a template whose tokens are another's
	from      *function                   // the template of which it is an instance
	origin    core.Pos                    // the user's code that first needed it
	depth     int                         // how many instances of templates led to it
}

func (f *function) describe() string {
	switch f.name {
	case constructorName:
		return fmt.Sprintf("this constructor of '%s'", f.owner)
	case destructorName:
		return fmt.Sprintf("the destructor of '%s'", f.owner)
	}
	return "'" + f.name + "'"
}

func (f *function) displayName() string {
	name := strings.TrimPrefix(f.name, headers.FunctionPrefix)
	switch r := f.owner; {
	case r == nil:
		return name
	case r.closure:
		return fmt.Sprint("lambda:", r.pos.Line)
	case name == constructorName:
		name = r.name
	case name == destructorName:
		name = "~" + r.name
	}
	return f.owner.name + "::" + name
}

func (p *parser) addFunction(s *scope, f *function) {
	sym := s.names[f.name]
	if sym == nil || sym.kind != symFunctions {
		sym = p.declare(s, &symbol{kind: symFunctions, name: f.name, pos: f.pos})
	}
	sym.funcs = append(slices.Clip(sym.funcs), f)
}

// newFunction returns the function that a declarator declares, and the scope that it belongs in.
func (p *parser) newFunction(s specifiers, d declarator) (*function, *scope) {
	home := p.scope
	for home.rec == nil && !home.namespace {
		home = home.parent
	}
	if d.qualifier != nil {
		home = d.qualifier
	} else if s.friend || p.fn != p.start {
		home = home.enclosingNamespace()
	}
	f := &function{name: d.text, pos: d.pos, t: d.t, scope: p.scope, explicit: s.explicit, constexpr: s.constexpr, library: isBuiltin(d.pos)}
	if d.qualifier != nil {
		f.scope = inside(home, p.scope)
	}
	if !s.static {
		f.owner = home.rec
	}
	if home.namespace && !f.library {
		f.declared = p.at
	}
	return f, home
}

// functionDeclaration reads what follows a function's declarator, and reports whether that was a body.
func (p *parser) functionDeclaration(s specifiers, d declarator) bool {
	f, home := p.newFunction(s, d)
	if d.t.unprototyped && len(d.t.params) > 0 {
		p.oldStyleParameters(d.t)
	}
	defines := p.functionEnd(f)
	if f = p.merge(home, f, d.qualifier != nil); p.contract != 0 {
		f.contract, f.named, p.contract = p.contract, d.t.params, 0
	}
	if p.fn != p.start {
		p.scope.add(home.names[f.name])
	}
	switch {
	case !defines || f.library || !p.cxx && s.inline || p.instantiating > 0:
	case p.classDepth > 0:
		p.deferred = append(p.deferred, f)
	default:
		p.compile(f)
	}
	return defines
}

// oldStyleParameters reads the declarations between the ")" and the "{" of a definition.
func (p *parser) oldStyleParameters(t *ctype) {
	for p.startsDeclaration() {
		base := p.specifiers(true).t
		for more := true; more; more = p.accept(",") {
			d := p.declarator(base, true)
			i := slices.IndexFunc(t.params, func(x parameter) bool { return x.name == d.text })
			if i < 0 {
				p.fail(d.pos, "'%s' is not a parameter", d.text)
			}
			t.params[i].t = p.decayed(d.t)
		}
		p.expect(";")
	}
}

// functionEnd passes over a body, "= default" or "= delete", and reports whether there was a body.
func (p *parser) functionEnd(f *function) bool {
	switch {
	case p.cxx && p.accept("="):
		if f.defaulted, f.deleted = p.is("default"), p.is("delete"); !f.defaulted && !f.deleted {
			p.refuse(p.pos(), "virtual functions are")
		}
		p.next()
		return false
	case p.isWord("try"):
		p.refuse(p.pos(), "catching exceptions is")
	case !p.is("{") && (!p.is(":") || f.name != constructorName):
		return false
	}
	f.body = p.at
	if p.is(":") { // the body is the first brace that no name comes before
		for !p.is("{") || !p.tokens[p.at-1].Is(")") && !p.tokens[p.at-1].Is("}") && !p.tokens[p.at-1].Is("...") {
			p.skip()
		}
	}
	p.skip()
	return true
}

// merge adds f to a scope, or completes an earlier declaration of it.
func (p *parser) merge(home *scope, f *function, mustExist bool) *function {
	var old *function
	if sym := home.names[f.name]; sym != nil {
		if i := slices.IndexFunc(sym.funcs, func(g *function) bool {
			return !p.cxx || (g.template == nil) == (f.template == nil) && sameParameters(g.t, f.t) && (f.name != conversionName || same(g.t.elem, f.t.elem)) &&
				(f.template == nil || g.body == 0 && len(g.template.params) == len(f.template.params))
		}); i >= 0 {
			old = sym.funcs[i]
		}
	}
	switch {
	case old == nil && mustExist:
		p.fail(f.pos, "no declaration of %s matches this one", f.describe())
	case old == nil:
		p.addFunction(home, f)
		return f
	case f.body != 0 && old.body != 0 && home.rec != nil && home.rec.template != nil && p.instantiating == 0 && !old.compiled: // it is specialised
	case f.body != 0 && old.body != 0 && old.library == f.library:
		p.fail(f.pos, "%s is already defined, at line %d", f.describe(), old.pos.Line)
	case f.body != 0 && !old.implicit && !old.t.unprototyped && old.core != nil && !alike(old.t, f.t):
		p.fail(f.pos, "%s was declared with another type, at line %d", f.describe(), old.pos.Line)
	case f.body == 0 && (old.body != 0 || f.t.unprototyped):
		return old
	}
	for i := range min(len(old.t.params), len(f.t.params)) {
		if was := old.t.params[i]; was.fallback != 0 {
			f.t.params[i].fallback, f.t.params[i].scope = was.fallback, was.scope
		}
	}
	if old.core != nil && !alike(old.t, f.t) || old.t.unprototyped && old.core != nil {
		p.reshape(old, f.t)
	}
	old.t, old.pos, old.body, old.scope, old.template, old.library, old.implicit = f.t, f.pos, f.body, f.scope, f.template, f.library, false
	return old
}

// implicitFunction declares a function that C code calls undeclared, or finds the library's.
func (p *parser) implicitFunction(text string, at core.Pos) *function {
	f := &function{name: text, pos: at, t: &ctype{kind: kindFunc, elem: p.integer, unprototyped: true}, scope: p.global, implicit: true}
	if reserved := strings.HasPrefix(text, "__builtin_") || strings.HasPrefix(text, "__atomic_") || strings.HasPrefix(text, "__sync_"); reserved && p.model(f) == f {
		p.refuse(at, "'"+text+"' is")
	}
	if p.cxx && p.model(f) == f {
		p.undeclared(name{text: text, pos: at})
	} else if !p.cxx {
		p.addFunction(p.global, f)
	}
	return f
}

// model returns the library's version of a function that the user does not define, or else f.
func (p *parser) model(f *function) *function {
	if f.body != 0 || f.owner != nil || f.synthesise != nil || p.defines[f.name] {
		return f
	}
	if sym := p.global.names[headers.FunctionPrefix+strings.TrimPrefix(f.name, "__builtin_")]; sym != nil && sym.kind == symFunctions {
		return sym.funcs[0]
	}
	return f
}

// signature returns f's type, compiling it if that is the only way to learn its result.
func (p *parser) signature(f *function) *ctype {
	if f.t.elem.contains(kindAuto) {
		if p.compile(f); f.t.elem.contains(kindAuto) {
			p.fail(p.pos(), "%s is used before its result's type is known", f.describe())
		}
	}
	return f.t
}

// use returns f in the core, and sees to it that f gets compiled.
func (p *parser) use(f *function) *core.Func {
	if f.core == nil {
		f.core = &core.Func{Pos: f.pos, Name: f.displayName()}
		p.sources[f.core] = f
		p.reshape(f, f.t)
	}
	if !f.queued && !p.unevaluated {
		f.queued, f.origin, p.queue = true, p.userPos(), append(p.queue, f)
		if caller := p.fn.fn; caller != nil && (f.from != nil || f.owner != nil && f.owner.template != nil) {
			if f.depth = caller.depth + 1; f.depth > limit.TemplateDepth {
				p.exceed("templates nest deeper", limit.TemplateDepth)
			}
		}
	}
	return f.core
}

// reshape gives f's core function the parameters and the result for type t.
func (p *parser) reshape(f *function, t *ctype) {
	add := func(name string, typ *core.Type) {
		f.core.Params = append(f.core.Params, &core.Var{Pos: f.pos, Name: name, Type: typ, Hidden: true})
	}
	if f.core.Params = nil; f.owner != nil {
		add("this", p.program.Pointer)
	}
	for _, param := range t.params {
		if param.t.kind == kindRecord {
			add(param.name, p.program.Pointer)
		} else {
			add(param.name, p.coreType(param.t))
		}
	}
	if t.variadic {
		add("...", p.program.Pointer)
	}
	p.setResult(f, t.elem)
}

func (p *parser) setResult(f *function, t *ctype) {
	switch f.core.Result = core.Void; {
	case t.kind == kindRecord:
		f.core.Params = append(f.core.Params, &core.Var{Pos: f.pos, Name: "result", Type: p.program.Pointer, Hidden: true})
	case !t.contains(kindAuto):
		f.core.Result = p.coreType(t)
	}
}
