package c

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
)

// compileDeferred compiles the members that were defined inside a class, now that it is complete.
func (p *parser) compileDeferred() {
	all := p.deferred
	p.deferred = nil
	for _, f := range all {
		p.compile(f)
	}
}

func (p *parser) compile(f *function) {
	if f.compiled {
		return
	}
	f.compiled = true
	depth, instantiating, making, zeroed := p.classDepth, p.instantiating, p.making, p.zeroed
	p.classDepth, p.instantiating, p.making, p.zeroed = 0, 0, nil, nil
	defer func() { p.classDepth, p.instantiating, p.making, p.zeroed = depth, instantiating, making, zeroed }()
	p.afresh(f.body, f.scope, func() {
		if f.origin.File != "" {
			p.origin = f.origin
		}
		made := p.use(f)
		made.Pos, made.Library, made.Body = f.pos, f.library, &core.Nop{Pos: f.pos}
		p.fn = &frame{fn: f, labels: map[string]*label{}}
		made.Body = p.inBlock(func() { p.functionBody(f) })
		p.resolveGotos()
	})
	if f.t.elem.contains(kindAuto) {
		p.deduceResult(f, p.void)
	}
	if strings.HasPrefix(f.name, "__VERIFIER_atomic_") {
		f.core.Body = &core.Atomic{Pos: f.pos, Body: f.core.Body}
	}
	f.finished, p.program.Funcs = true, append(p.program.Funcs, f.core)
}

func (p *parser) deduceResult(f *function, t *ctype) {
	f.t = new(*f.t)
	f.t.elem = t
	p.setResult(f, t)
}

func (p *parser) functionBody(f *function) {
	params := p.bindParameters(f)
	if f.contract != 0 {
		p.readContract(f)
	}
	switch {
	case isErrorFunction(f.name): // whatever its body
		p.emit(command(p.failure(f.name+"() is called", f.pos).value, f.pos))
		return
	case f.synthesise != nil:
		f.synthesise(params)
		return
	case f.body == 0:
		p.missingBody(f, params)
		return
	case f.name == constructorName:
		p.memberInitialisers(f.owner)
	case f.name == destructorName:
		p.destroyMembersAtEnd()
	}
	for p.expect("{"); !p.accept("}"); {
		p.blockItem()
	}
}

// bindParameters puts the parameters in scope, and returns them as operands.
func (p *parser) bindParameters(f *function) (operands []operand) {
	vars := f.core.Params
	if f.owner != nil {
		p.fn.this, vars = vars[0], vars[1:]
	}
	for _, pack := range f.t.packs {
		p.scope.add(&symbol{kind: symPack, name: pack})
	}
	for i, param := range f.t.params {
		sym := &symbol{v: vars[i], owner: p.fn, indirect: param.t.isReference() || param.t.kind == kindRecord}
		vars[i].Pos, vars[i].Name, vars[i].Hidden = param.pos, param.name, param.name == ""
		if param.name == "" {
			vars[i].Name = fmt.Sprint("_", i+1)
		}
		p.bindParameter(p.scope, param, sym)
		operands = append(operands, p.variableOperand(sym, f.pos))
		for t := param.t.elem; t != nil && f.body != 0; t = t.elem {
			if t.extent != nil && t.extent.at != 0 {
				p.detour(t.extent.at, p.scope, func() { p.emit(p.setLength(t.extent, p.rvalue(p.assignment()))) })
			}
		}
	}
	if f.t.variadic {
		p.fn.rest = vars[len(f.t.params)]
	}
	return operands
}

// memberInitialisers = (":" name direct-initialiser ("," name direct-initialiser)*)?
func (p *parser) memberInitialisers(r *record) {
	given := map[*field]int{}
	for more := p.accept(":"); more; more = p.accept(",") {
		n := p.name()
		if own := r.scope.names[n.text]; own != nil && own.kind == symField { // a parameter may have its name
			n.sym = own
		}
		if n.sym == nil {
			p.undeclared(n)
		}
		if n.sym.kind == symType && n.sym.t.rec == r {
			p.emit(p.fullEffect(func() core.Expr { return p.construct(r.t, p.ownTarget(), p.directInitialiser(), n.pos) }))
			return
		}
		i := slices.IndexFunc(r.fields, func(f *field) bool {
			return f == n.sym.field || f.base && n.sym.kind == symType && f.t.rec == n.sym.t.rec
		})
		if i < 0 {
			p.fail(n.pos, "'%s' is not a direct member or base of '%s'", n.text, r)
		}
		given[r.fields[i]] = p.at
		p.skip()
	}
	p.initialiseMembers(given)
}

// missingBody stands in for a function that is declared and never defined.
func (p *parser) missingBody(f *function, params []operand) {
	built := false
	p.returnValue(f.pos, func() (o operand) {
		if o, built = p.builtinCall(f.name, []*function{f}, params, f.pos); built {
			return o
		}
		if model := p.model(f); model != f {
			f.core.Name, built = "&"+f.name, true
			return p.forward(f, model, params)
		}
		return operand{}
	})
	if f.core.Library = true; !built {
		p.undefinedBody(f, f.t.elem)
	}
}

// forward passes a call that came through a pointer on to the library's model.
func (p *parser) forward(f, model *function, params []operand) operand {
	o := p.callModel(f, model, params, f.pos)
	core.Walk(o.value, func(n core.Node) bool {
		if call, ok := n.(*core.Call); ok && call.Func == model.core && model.t.variadic && p.fn.rest != nil {
			call.Args[len(call.Args)-1] = load(p.fn.rest, f.pos)
		}
		return true
	})
	return o
}

func (p *parser) undefinedBody(f *function, result *ctype) {
	if f.library {
		p.refuse(f.origin, "the library function '"+f.name+"' is")
	}
	note := core.Note{Pos: f.pos, Text: fmt.Sprintf("%s is not defined, so it is taken to return an arbitrary value and change nothing", f.describe())}
	if f.contract == 0 && !f.noted {
		f.noted = true
		p.program.Notes = append(p.program.Notes, note)
	}
	switch {
	case result.isScalar():
		p.emit(&core.Return{Pos: f.pos, Value: &core.Arbitrary{Pos: f.pos, Type: result.core}})
	case result.kind != kindVoid:
		p.emit(&core.Unmodelled{Pos: f.pos, Reason: "the result of " + f.describe() + ", which is not defined"})
	}
}

// returnValue emits a return of what read gives, which may be the zero operand for nothing at all.
func (p *parser) returnValue(at core.Pos, read func() operand) {
	f, outer := p.fn.fn, p.beginFull()
	o := read()
	if o.t == nil {
		p.fn.full = outer
		return
	}
	if f.t.elem.contains(kindAuto) {
		t := p.void
		if o.t.kind != kindVoid {
			t = p.deduced(f.t.elem, []operand{o}, at)
		}
		p.deduceResult(f, t)
	}
	switch t := f.t.elem; t.kind {
	case kindVoid:
		if o.t.kind != kindVoid && p.cxx && f.body != 0 {
			p.fail(o.pos, "%s returns nothing, so 'return' takes no value", f.describe())
		}
		p.emit(p.endFull(outer, command(p.discard(o), at)))
	case kindRecord:
		if p.fn.returned != nil {
			if found, ok := effectsOf(o.place).(*core.Load); !ok || core.RootOf(found.Place) != p.fn.returned {
				p.refuse(o.pos, "returning a variable that hides another of the result's type is")
			}
			p.fn.full = outer
			break
		}
		if o.local && alike(o.t, t) {
			o = o.moved()
		}
		to := p.pointee(f.core.Params[len(f.core.Params)-1], t, at)
		p.emit(p.endFull(outer, command(p.initialise(t.plain(), to, o), at)))
	default:
		value := p.implicitly(o, t.plain())
		if p.fn.cleanups == nil && len(p.fn.full.destroyers) == 0 {
			p.emit(p.endFull(outer, &core.Return{Pos: at, Value: value}))
			return
		}
		held := p.hidden(t, at)
		p.emit(scoped([]*core.Var{held}, seq(at, p.endFull(outer, assign(held, value, at)), p.unwind(nil, at), &core.Return{Pos: at, Value: load(held, at)})))
		return
	}
	p.emit(seq(at, p.unwind(nil, at), &core.Return{Pos: at}))
}
