package c

import (
	"errors"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/lang/acsl"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Package acsl reads annotations. This file says where they
// may stand, and hands each over with the right names in scope.

// annotations is what the reading of ACSL keeps between one comment and the next.
type annotations struct {
	reader    *acsl.Reader
	contract  []int // the comments that wait for their function
	loop      []int // and those that wait for their loop
	specified []*types.Function
	tests     []test
}

// test is an assertion as code.
type test struct {
	code   *core.Seq
	shared bool // it reads what another thread could write
}

// prepareAnnotations returns the tokens that the parser is to read.
func prepareAnnotations(tokens []pp.Token, options Options) (*annotationHost, []pp.Token, error) {
	host, pointer := &annotationHost{records: map[*types.Record]*acsl.Type{}}, core.Pointer64
	if options.ILP32 {
		pointer = core.Pointer32
	}
	host.reader = acsl.NewReader(host, pointer)
	var err error
	switch {
	case options.TestAssertions:
		tokens, host.untested, err = acsl.KeepAssertions(tokens)
	case options.Annotations:
		tokens, err = host.reader.Prepare(tokens)
	}
	return host, tokens, err
}

// annotatedDeclaration reads declarations of the logic, or a contract and the function that it belongs to.
func (p *parser) annotatedDeclaration() {
	for p.Tok().Kind == pp.AnnotationBegin {
		if at := p.At; !p.acsl.reader.IsDeclaration(at) && !p.TestAssertions {
			p.acsl.contract = append(p.acsl.contract, at)
		} else {
			_ = p.tolerating(func() { p.acsl.reader.Declarations(at) }) // an assertion that needs it says so
		}
		p.Skip()
	}
	if len(p.acsl.contract) == 0 {
		return
	}
	at := p.Tokens[p.acsl.contract[0]+1]
	if p.Tok().Kind != pp.EOF && !p.Is("}") && !p.IsWord("template") && !p.IsWord("namespace") {
		p.decl.declaration()
	}
	if len(p.acsl.contract) > 0 {
		hint := source.Suggest(at.Text, []string{"predicate", "logic", "lemma", "axiomatic", "inductive", "ghost"})
		const format = "this annotation declares nothing of the logic, and no function follows that is not a template%s"
		p.Fail(at.Pos, format, hint)
	}
}

// tolerating runs read. Where assertions are only tested it
// returns the error, so that no comment makes a program unreadable.
func (p *parser) tolerating(read func()) (err error) {
	if !p.TestAssertions {
		read()
		return nil
	}
	place, saved, depth, detours := p.Place, p.context, p.Depth, p.detours
	defer func() { p.Place, p.context, p.Depth, p.detours = place, saved, depth, detours }()
	defer syntax.Catch(&err)
	read()
	return nil
}

// attachContract gives f the contract that stood before this declaration of it.
func (p *parser) attachContract(f *types.Function, params []types.Parameter) {
	if len(p.acsl.contract) == 0 {
		return
	}
	contract := types.Contract{Comments: p.acsl.contract, Params: params, Scope: p.scope}
	f.Contracts, p.acsl.contract, p.acsl.specified = append(f.Contracts, contract), nil, append(p.acsl.specified, f)
	if f.Body == 0 || f.Library { // the contract says what it does, even if the library has a function of its name
		p.defines[f.Name], f.Library, f.Body = true, false, 0
	}
	if f.Compiled {
		p.readContracts(f, contract)
	}
}

// readContracts reads each with the parameters under the names that its declaration gives them.
func (p *parser) readContracts(f *types.Function, contracts ...types.Contract) {
	for _, contract := range contracts {
		p.readAt(p.At, types.NewScope(contract.Scope), func() {
			vars := f.Core.Params
			if p.fn = (&frame{fn: f}); f.Owner != nil {
				p.fn.this, vars, p.scope.Parent = vars[0], vars[1:], f.Scope
			}
			for i, param := range f.Type.Params[:min(len(f.Type.Params), len(contract.Params))] {
				indirect := param.Type.IsReference() || param.Type.Kind == types.Class
				name := contract.Params[i].Name
				p.scope.Add(&types.Symbol{Name: name, Type: param.Type, Var: vars[i], Owner: f, Indirect: indirect})
			}
			p.acsl.reader.Contract(p.acsl.function(f), contract.Comments)
		})
	}
}

// annotatedStatement reads an assertion, or keeps a loop's annotation for when its variables are in scope.
func (p *parser) annotatedStatement() {
	annotation, reader := p.At, p.acsl.reader
	switch p.Skip(); {
	case p.TestAssertions:
		p.testAssertions(annotation)
	case reader.IsLoop(annotation):
		p.acsl.loop = append(p.acsl.loop, annotation)
		more := p.Tok().Kind == pp.AnnotationBegin && reader.IsLoop(p.At)
		if !more && !p.Tok().IsOneOf("for", "while", "do") {
			p.Expected("a loop after its annotation")
		}
	case p.fn.fn == nil:
		p.Refuse(p.Tokens[annotation].Pos, "an assertion outside a function is")
	default:
		for _, clause := range reader.Assertions(p.fn.fn.Core, annotation) {
			p.emit(reader.Claim(clause))
		}
	}
	if !p.Is("}") {
		p.stmt.afterLabel()
	}
}

// takeLoopAnnotations returns those of the loop that starts here.
func (p *parser) takeLoopAnnotations() []int {
	taken := p.acsl.loop
	p.acsl.loop = nil
	return taken
}

func (p *parser) annotateLoop(loop *core.Loop, comments []int) {
	for _, annotation := range comments {
		p.acsl.reader.Loop(p.fn.fn.Core, loop, annotation)
	}
}

// testAssertions emits code that tests those of a comment, or notes why there can be none.
func (p *parser) testAssertions(annotation int) {
	var clauses []*spec.Clause
	err := p.tolerating(func() { clauses = p.acsl.reader.Assertions(nil, annotation) })
	p.noteUntested(p.Tokens[annotation].Pos, err)
	for _, clause := range clauses {
		code, err := p.acsl.reader.Test(clause)
		if p.noteUntested(clause.Pos, err); err != nil || clause.Mode == spec.Admit {
			continue
		}
		made := test{code: &core.Seq{Pos: clause.Pos, Cmds: []core.Cmd{code}}}
		clause.X.Walk(func(t *spec.Term) {
			isGlobal := t.Op == spec.Variable && t.Var.Storage == core.Global
			made.shared = made.shared || isGlobal || t.Op == spec.Load || t.Op == spec.Apply
		})
		p.acsl.tests = append(p.acsl.tests, made)
		p.emit(&core.Block{Pos: clause.Pos, Body: made.code})
	}
}

func (p *parser) noteUntested(at core.Pos, why error) {
	if why == nil {
		return
	}
	reason := why.Error()
	if located, ok := errors.AsType[*source.Error](why); ok {
		reason = located.Message
	}
	note := core.Note{Pos: at, Text: "this ACSL assertion is not tested, as " + reason + "; prove can decide it"}
	if !slices.Contains(p.acsl.notes, note) {
		p.acsl.notes = append(p.acsl.notes, note)
	}
}

// useSpecified makes every function that has a contract part of the program, whether or not anything calls it.
func (p *parser) useSpecified() {
	for _, f := range p.acsl.specified {
		p.funcs.use(f)
	}
}

// finishAnnotations is called once the program is whole.
func (p *parser) finishAnnotations() error {
	if !p.TestAssertions {
		for _, sym := range p.statics { // an object of a C++ class may have mutable members
			p.acsl.reader.Spec.Constant[sym.Var] = sym.Type.IsConst() && (!p.cxx || sym.Type.Innermost().IsScalar())
		}
		if p.acsl.reader.Spec.Empty() {
			return nil
		}
		return p.acsl.reader.Check(p.program)
	}
	if at := p.acsl.untested; at != nil {
		const text = "of ACSL, check tests only assertions; prove reads the rest"
		p.acsl.notes = append(p.acsl.notes, core.Note{Pos: *at, Text: text})
	}
	threaded := false
	for _, f := range p.program.Funcs {
		core.Walk(f.Body, func(n core.Node) bool {
			_, spawns := n.(*core.Spawn)
			threaded = threaded || spawns
			return !threaded
		})
	}
	for _, made := range p.acsl.tests {
		if threaded && made.shared {
			made.code.Cmds = nil
			p.noteUntested(made.code.Pos, errors.New("its reads would race with other threads"))
		}
	}
	return nil
}

// Spec returns the annotations of a unit that was loaded with them.
func (u *Unit) Spec() *spec.Spec { return u.p.acsl.reader.Spec }

// Untested returns a note for each annotation that a unit which was loaded with TestAssertions does not test.
func (u *Unit) Untested() []core.Note { return u.p.acsl.notes }

// InstallSpec writes the annotations into the core program, or says which of them it cannot hold.
func (u *Unit) InstallSpec() error { return u.p.acsl.reader.Install(u.Program) }

// Assertion returns a condition over the globals in ACSL, for a core.Clause.
// The unit must have been loaded with Annotations.
func (u *Unit) Assertion(text string, at core.Pos) (_ core.Expr, err error) {
	defer syntax.Catch(&err)
	at.Column -= len("/*@ ")
	if err := u.readFrom("/*@ "+text+"*/", at); err != nil {
		return nil, err
	}
	reader := u.p.acsl.reader
	return reader.Clause(reader.Predicate(u.p.At))
}
