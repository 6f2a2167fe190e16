package ir

import (
	"slices"
	"strconv"
	"strings"
)

// HasBody reports whether s is a function that its module defines.
func (s *Symbol) HasBody() bool { return s.body > 0 }

// Blocks returns the body of a function, the entry first, or nil if it has none.
func (s *Symbol) Blocks() []*Block {
	if s.blocks == nil && s.HasBody() {
		s.blocks = s.Module.parserAt(s.body).body(s)
	}
	return s.blocks
}

// body = "{" (label? instruction+)+ "}"
func (p *parser) body(s *Symbol) (blocks []*Block) {
	p.locals, p.labels = map[string]*Value{}, map[string]*Block{}
	unnamed := 0
	for _, param := range s.Params {
		if _, err := strconv.Atoi(param.Name); err == nil || param.Name == "" {
			param.Name = strconv.Itoa(unnamed)
			unnamed++
		}
		p.locals[param.Name] = param
	}
	for p.expect('{'); len(blocks) == 0 || p.tok.kind != '}'; {
		name := strconv.Itoa(unnamed)
		if len(blocks) > 0 || p.peek().kind == ':' {
			if p.peek().kind != ':' {
				p.expected("a label")
			}
			name = p.advance().text
			p.advance()
		}
		b := p.block(name)
		if b.Instrs != nil {
			p.fail("the label %s is defined twice", name)
		}
		b.Index, blocks = len(blocks), append(blocks, b)
		for len(b.Instrs) == 0 || !endsBlock[b.Last().Op] {
			if v := p.statement(); v != nil {
				v.Block, b.Instrs = b, append(b.Instrs, v)
			}
		}
	}
	p.connect(s, blocks)
	return blocks
}

var endsBlock = map[string]bool{
	"ret": true, "br": true, "switch": true, "indirectbr": true,
	"invoke": true, "callbr": true, "resume": true, "unreachable": true,
}

// connect checks that all that is named is defined, and tells each value its users.
// They pass over casts between pointers, so that typed pointers look like opaque ones.
func (p *parser) connect(s *Symbol, blocks []*Block) {
	for _, b := range blocks {
		for _, v := range b.Instrs {
			for _, arg := range v.Args {
				if arg.Op == "" {
					Fail(p.Pos(arg.Offset), "%%%s is not defined", arg.Name)
				}
			}
			for _, target := range v.Targets {
				if target.Instrs == nil {
					Fail(p.Pos(target.offset), "the label %s is not defined", target.Name)
				}
			}
			if v.Op == "ret" && !alike(v.Elem, s.Type.Elem) {
				Fail(p.Pos(v.Offset), "the types do not fit: the function returns %s", s.Type.Elem)
			}
			if v.Op != "phi" && slices.Contains(v.Args, v) {
				Fail(p.Pos(v.Offset), "%%%s is defined by itself", v.Name)
			}
		}
	}
	for _, b := range blocks {
		b.Instrs = slices.DeleteFunc(b.Instrs, p.isIdleCast)
		for _, v := range b.Instrs {
			for i, arg := range v.Args {
				v.Args[i] = arg.Bare()
				if v.Op != OpDeclare {
					v.Args[i].Users = append(v.Args[i].Users, v)
				}
			}
		}
	}
}

func (p *parser) isIdleCast(v *Value) bool {
	idle := (v.Op == "bitcast" || v.Op == "addrspacecast") && v.Type.Kind == Pointer
	if idle && v.Args[0].Op == v.Op && v.Args[0].Offset > v.Offset { // so that no chain of casts is a circle
		v.Op, idle = "freeze", false
	}
	return idle
}

func (p *parser) block(name string) *Block {
	if p.labels[name] == nil {
		p.labels[name] = &Block{Name: name, offset: p.tok.offset}
	}
	return p.labels[name]
}

func (p *parser) label() *Block {
	p.expectWord("label")
	b := p.block(p.tok.text)
	p.expect('%')
	return b
}

// local returns the value of a name, which may be defined further down.
func (p *parser) local(t *Type) *Value {
	if p.locals == nil {
		p.fail("a local name cannot stand here")
	}
	v := p.locals[p.tok.text]
	if v == nil {
		v = &Value{Name: p.tok.text, Type: t, Offset: p.tok.offset}
		p.locals[v.Name] = v
	}
	if !alike(v.Type, t) {
		p.fail("%%%s is of type %s, not %s", v.Name, v.Type, t)
	}
	p.advance()
	return v
}

// statement = debug-record | (local "=")? instruction ("," ("align" number | attachment))*
//
// It returns nil for debug information that is of no use.
func (p *parser) statement() *Value {
	v := &Value{Type: voidType, Offset: p.tok.offset}
	if p.tok.kind == '#' {
		kind := strings.TrimPrefix(p.advance().text, "dbg_")
		p.expect('(')
		p.list(')', func() { v.Args = append(v.Args, p.metaOperand()) })
		if len(v.Args) > 0 {
			v.Debug = v.Args[len(v.Args)-1].Meta
		}
		return debugRecord(v, kind)
	}
	if p.tok.kind == '%' {
		v.Name = p.advance().text
		p.expect('=')
	}
	p.instruction(v)
	for p.accept(',') {
		p.trailer(v)
	}
	if v.IsCall() && v.Callee().Op == OpSymbol {
		if kind, ok := strings.CutPrefix(v.Callee().Symbol.Name, "llvm.dbg."); ok {
			return debugRecord(v, kind)
		}
	}
	return p.define(v)
}

func (p *parser) define(v *Value) *Value {
	switch early := p.locals[v.Name]; {
	case v.Name == "":
	case early == nil:
		p.locals[v.Name] = v
	case early.Op != "":
		Fail(p.Pos(v.Offset), "%%%s is defined twice", v.Name)
	case !alike(early.Type, v.Type):
		Fail(p.Pos(early.Offset), "%%%s is of type %s, not %s", v.Name, v.Type, early.Type)
	default:
		*early = *v
		return early
	}
	return v
}

// debugRecord gives one form to the records of LLVM 19 and the intrinsics before it.
func debugRecord(v *Value, kind string) *Value {
	switch {
	case kind == "declare" && len(v.Args) >= 3 && v.Args[0].Type.Kind == Pointer && v.Args[2].Meta.Len() == 0:
		v.Op, v.Meta, v.Args = OpDeclare, v.Args[1].Meta, v.Args[:1]
	case kind == "label" && len(v.Args) >= 1:
		v.Op, v.Meta, v.Args = OpMark, v.Args[0].Meta, nil
	default:
		return nil
	}
	return v
}

func (p *parser) trailer(v *Value) {
	switch {
	case p.acceptWord("align"):
		v.Align = p.count()
	case p.acceptWord("addrspace"):
		p.skipBrackets()
	default:
		name := p.expect('!')
		switch node := p.meta(); name {
		case "dbg":
			v.Debug = node
		case "heapallocsite":
			v.Meta = node
		case "nosanitize":
			v.Flags |= Checking
		}
	}
}
