package c

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/headers"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// The body of a function, which is read when the function is first needed.

// compileDeferred compiles the members that were defined inside a class, now that it is complete.
func (p stmtParser) compileDeferred() {
	all := p.deferred
	p.deferred = nil
	for _, f := range all {
		p.compile(f)
	}
}

func (p stmtParser) compile(f *types.Function) {
	if f.Compiled {
		return
	}
	f.Compiled, f.Body = true, p.opened(f.Body)
	depth, instantiating, making, zeroed := p.classDepth, p.instantiating, p.defaulting, p.zeroed
	p.classDepth, p.instantiating, p.defaulting, p.zeroed = 0, 0, nil, nil
	defer func() { p.classDepth, p.instantiating, p.defaulting, p.zeroed = depth, instantiating, making, zeroed }()
	p.readAfresh(f.Body, f.Scope, func() {
		if f.Origin.File != "" {
			p.Origin = f.Origin
		}
		made := p.funcs.use(f)
		made.Pos, made.Library, made.Body = f.Pos, f.Library, &core.Nop{Pos: f.Pos}
		p.fn = &frame{fn: f, labels: map[string]*label{}}
		made.Body = p.inBlock(func() { p.functionBody(f) })
		p.resolveGotos()
	})
	if f.Type.Elem.Contains(types.Auto) {
		p.funcs.deduceResult(f, p.Void)
	}
	if strings.HasPrefix(f.Name, "__VERIFIER_atomic_") {
		f.Core.Body = p.underOneLock(f.Core.Body, f.Pos)
	}
	f.Finished, p.program.Funcs = true, append(p.program.Funcs, f.Core)
}

func (p stmtParser) functionBody(f *types.Function) {
	params := p.bindParameters(f)
	p.readContracts(f, f.Contracts...)
	switch {
	case isErrorFunction(f.Name): // whatever its body
		p.emit(command(p.builtins.failure(f.Name+"() is called", f.Pos).value, f.Pos))
		return
	case f.Synthesise != nil:
		p.fn.params = params
		f.Synthesise()
		return
	case f.Body == 0:
		p.funcs.missingBody(f, params)
		return
	case f.Name == types.ConstructorName:
		p.memberInitialisers(f.Owner)
	case f.Name == types.DestructorName:
		p.special.destroyMembersAtEnd()
	case f.Name == headers.FunctionPrefix+"pthread_exit":
		p.objects.unwindThread(f.Pos)
	}
	for p.Expect("{"); !p.Accept("}"); {
		p.blockItem()
	}
	if p.mustReturn(f) {
		end, message := p.Tokens[p.At-1].Pos, f.Describe()+" ends without returning a value"
		p.emit(&core.Assert{Pos: end, Cond: constant(core.Bool, 0, end), Fault: core.FaultUninit, Message: message})
	}
}

// bindParameters puts the parameters in scope, and returns them as operands.
func (p stmtParser) bindParameters(f *types.Function) (operands []operand) {
	vars := f.Core.Params
	if f.Owner != nil {
		p.fn.this, vars = vars[0], vars[1:]
	}
	for _, pack := range f.Type.Packs {
		p.scope.Add(&types.Symbol{Kind: types.SymPack, Name: pack})
	}
	for i, param := range f.Type.Params {
		sym := &types.Symbol{
			Var: vars[i], Owner: p.fn.fn, Indirect: param.Type.IsReference() || param.Type.Kind == types.Class,
		}
		vars[i].Pos, vars[i].Name, vars[i].Hidden = param.Pos, param.Name, param.Name == ""
		if param.Name == "" {
			vars[i].Name = fmt.Sprint("_", i+1)
		}
		p.typ.bindParameter(p.scope, param, sym)
		operands = append(operands, p.ops.variableOperand(sym, f.Pos))
		if param.Length != 0 && f.Body != 0 { // the parameter is a pointer, but the length is still evaluated
			p.readAt(param.Length, p.scope, p.evaluateLength)
		}
		for t := param.Type.Elem; t != nil && f.Body != 0; t = t.Elem {
			if t.VarLength != nil && t.VarLength.At != 0 {
				p.readAt(t.VarLength.At, p.scope, func() {
					p.emit(p.typ.setLength(t.VarLength, p.rvalue(p.expr.assignment())))
				})
			}
		}
	}
	if f.Type.Variadic {
		p.fn.rest = vars[len(f.Type.Params)]
	}
	return operands
}

// memberInitialisers = (":" name direct-initialiser ("," name direct-initialiser)*)?
func (p stmtParser) memberInitialisers(r *types.Record) {
	given := map[*types.Field]int{}
	for more := p.Accept(":"); more; more = p.Accept(",") {
		n := p.name()
		if own := r.Scope.Find(n.text); own != nil && own.Kind == types.SymField { // a parameter may have its name
			n.sym = own
		}
		if n.sym == nil {
			p.undeclared(n)
		}
		if n.sym.Kind == types.SymType && n.sym.Type.Record == r {
			p.emit(p.fullEffect(func() core.Expr {
				return p.objects.construct(r.Type, p.special.ownTarget(), p.expr.directInitialiser(), n.pos)
			}))
			return
		}
		i := slices.IndexFunc(r.Fields, func(f *types.Field) bool {
			return f == n.sym.Field || f.Base && n.sym.Kind == types.SymType && f.Type.Record == n.sym.Type.Record
		})
		if i < 0 {
			p.Fail(n.pos, "'%s' is not a direct member or base of '%s'", n.text, r)
		}
		given[r.Fields[i]] = p.At
		p.Skip()
	}
	p.special.initialiseMembers(given)
}

// mustReturn reports whether it is a fault to reach the end of the body that has just been read.
// In C++ it is, whether or not the result is used.
func (p stmtParser) mustReturn(f *types.Function) bool {
	result := f.Type.Elem
	if p.Dialect != pp.CPlusPlus || f.Library || f.Name == "main" || result.Kind == types.Void ||
		result.Contains(types.Auto) {
		return false
	}
	return !endsWithReturn(seq(f.Pos, p.fn.block.cmds...))
}

func endsWithReturn(c core.Cmd) bool {
	switch c := c.(type) {
	case *core.Seq:
		return endsWithReturn(c.Cmds[len(c.Cmds)-1])
	case *core.Block:
		return endsWithReturn(c.Body)
	case *core.If:
		return endsWithReturn(c.Then) && endsWithReturn(c.Else)
	}
	_, returns := c.(*core.Return)
	return returns
}

// evaluateLength emits the effects, if there are any, of the length of an array parameter.
func (p stmtParser) evaluateLength() {
	evaluated := p.fullEffect(func() core.Expr { return p.rvalue(p.expr.assignment()).value })
	if mayWrite(evaluated) {
		p.emit(evaluated)
	}
}
