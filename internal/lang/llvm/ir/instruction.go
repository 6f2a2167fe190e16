package ir

import (
	"strings"
)

// shape is the syntax that several operators share.
type shape uint8

const (
	arithmetic shape = iota + 1
	comparison
	conversion
	indexing
	selection
)

var shapes = func() map[string]shape {
	all := map[string]shape{"icmp": comparison, "fcmp": comparison, "getelementptr": indexing, "select": selection}
	for op := range strings.FieldsSeq(`add sub mul udiv sdiv urem srem shl lshr ashr and or xor
		fadd fsub fmul fdiv frem`) {
		all[op] = arithmetic
	}
	for op := range strings.FieldsSeq(`trunc zext sext fptrunc fpext fptoui fptosi uitofp sitofp
		ptrtoint inttoptr bitcast addrspacecast`) {
		all[op] = conversion
	}
	return all
}()

var orderings = map[string]bool{
	"unordered": true, "monotonic": true, "acquire": true, "release": true, "acq_rel": true, "seq_cst": true,
}

// modifiers reads the words between an operator and its first type. The last is kept as Text.
func (p *parser) modifiers(v *Value) {
	for p.tok.kind == word && !p.startsType() && !p.tok.first {
		switch v.Text = p.advance().text; v.Text {
		case "nsw":
			v.Flags |= NoSignedWrap
		case "weak":
			v.Flags |= Spurious
		case "noundef":
			v.Flags |= NoUndef
		case "align", "cc":
			p.count()
		}
		p.skipBrackets()
	}
}

// operands reads n of them, with commas between.
func (p *parser) operands(v *Value, n int) {
	for i := range n {
		if i > 0 {
			p.expect(',')
		}
		v.Args = append(v.Args, p.operand())
	}
}

// more reports whether a comma and a further operand come next, and passes the comma.
func (p *parser) more() bool {
	if p.tok.kind != ',' {
		return false
	}
	next := p.peek()
	return next.kind != '!' && next.text != "align" && next.text != "addrspace" && p.accept(',')
}

func (p *parser) instruction(v *Value) {
	start := p.tok
	if p.is("tail") || p.is("musttail") || p.is("notail") {
		p.advance()
	}
	if p.tok.kind != word {
		p.expected("an instruction")
	}
	if v.Op = p.advance().text; v.Op != "fence" {
		p.modifiers(v)
	}
	if !p.computation(v) && !p.access(v) && !p.control(v) {
		Fail(p.Pos(start.offset), "'%s' is not an instruction that Clang emits for Linux", v.Op)
	}
}

func (p *parser) computation(v *Value) bool {
	switch shape := shapes[v.Op]; {
	case shape == arithmetic || shape == comparison:
		v.Type = p.typ()
		v.Args = []*Value{p.value(v.Type)}
		p.expect(',')
		v.Args = append(v.Args, p.value(v.Type))
		if shape == comparison && v.Type.Kind == Vector {
			v.Type = p.layOut(&Type{Kind: Vector, Elem: boolType, Len: v.Type.Len})
		} else if shape == comparison {
			v.Type = boolType
		}
	case shape == conversion:
		p.conversion(v)
	case shape == indexing:
		p.indexing(v)
	case shape == selection:
		p.operands(v, 3)
		v.Type = v.Args[1].Type
		p.require(alike(v.Type, v.Args[2].Type), "select chooses between values of one type")
	case v.Op == "fneg" || v.Op == "freeze":
		p.operands(v, 1)
		v.Type = v.Args[0].Type
	case v.Op == "phi":
		for v.Type = p.typ(); len(v.Args) == 0 || p.more(); {
			p.expect('[')
			v.Args = append(v.Args, p.value(v.Type))
			p.expect(',')
			v.Targets = append(v.Targets, p.block(p.tok.text))
			p.expect('%')
			p.expect(']')
		}
	default:
		return p.partwise(v)
	}
	return true
}

// partwise reads the instructions on the parts of aggregates and vectors.
func (p *parser) partwise(v *Value) bool {
	switch v.Op {
	case "extractvalue":
		p.operands(v, 1)
		v.Type = p.path(v)
	case "insertvalue":
		p.operands(v, 2)
		p.require(alike(p.path(v), v.Args[1].Type), "insertvalue keeps the type of the part")
		v.Type = v.Args[0].Type
	case "extractelement", "insertelement", "shufflevector":
		p.operands(v, map[string]int{"extractelement": 2, "insertelement": 3, "shufflevector": 3}[v.Op])
		v.Type = v.Args[0].Type
		p.require(v.Type.Kind == Vector, v.Op+" takes a vector")
		switch v.Op {
		case "extractelement":
			v.Type = v.Type.Elem
		case "shufflevector":
			v.Type = p.layOut(&Type{Kind: Vector, Elem: v.Type.Elem, Len: v.Args[2].Type.Len})
		}
	default:
		return false
	}
	return true
}

// path reads constant indices into the first operand, and returns the type that they lead to.
func (p *parser) path(v *Value) *Type {
	t := v.Args[0].Type
	for p.more() {
		i := p.count()
		p.require(i < t.Parts(), "there is no such part")
		v.Indices = append(v.Indices, int(i))
		t, _ = t.Part(i)
	}
	return t
}

// conversion = operand "to" type
func (p *parser) conversion(v *Value) {
	p.operands(v, 1)
	p.expectWord("to")
	v.Type = p.typ()
	if v.Op == "bitcast" || v.Op == "addrspacecast" {
		p.require((v.Type.Kind == Pointer) == (v.Args[0].Type.Kind == Pointer), "a pointer is cast to a pointer")
	}
}

// indexing = type "," operand ("," "inrange"? operand)*
func (p *parser) indexing(v *Value) {
	v.Elem = p.typ()
	p.expect(',')
	p.operands(v, 1)
	v.Type = v.Args[0].Type
	for t := v.Elem; p.more(); {
		p.acceptWord("inrange")
		index := p.operand()
		if v.Args = append(v.Args, index); len(v.Args) == 2 {
			continue
		}
		i, fixed := index.Signed()
		if t.Kind == Struct {
			p.require(fixed && 0 <= i && i < t.Parts(), "a field is chosen by its number")
		} else {
			p.require(t.Kind == Array || t.Kind == Vector, "only an aggregate has parts")
		}
		t, _ = t.Part(i)
	}
}

func (p *parser) access(v *Value) bool {
	address := 0
	switch v.Op {
	case "alloca":
		if v.Elem, v.Type = p.typ(), p.layout.pointer; p.more() {
			p.operands(v, 1)
		}
		return true
	case "fence":
		p.orders(v)
		p.require(len(v.Orders) == 1, "a fence has an order")
		return true
	case "load":
		v.Type = p.typ()
		p.expect(',')
		p.operands(v, 1)
	case "store":
		p.operands(v, 2)
		address = 1
	case "atomicrmw":
		p.operands(v, 2)
		v.Type = v.Args[1].Type
	case "cmpxchg":
		p.operands(v, 3)
		v.Type = p.layOut(&Type{Kind: Struct, Fields: []*Type{v.Args[1].Type, boolType}})
	case "va_arg":
		p.operands(v, 1)
		p.expect(',')
		v.Type = p.typ()
	default:
		return false
	}
	p.require(v.Args[address].Type.Kind == Pointer, v.Op+" goes through a pointer")
	p.orders(v)
	p.require(len(v.Orders) >= map[string]int{"atomicrmw": 1, "cmpxchg": 2}[v.Op], v.Op+" needs its orders")
	return true
}

func (p *parser) orders(v *Value) {
	if p.acceptWord("syncscope") {
		if p.peek().text == "singlethread" {
			v.Flags |= SingleThread
		}
		p.skipBrackets()
	}
	for !p.tok.first && orderings[p.tok.text] {
		v.Orders = append(v.Orders, p.advance().text)
	}
}

func (p *parser) control(v *Value) bool {
	labels := func() { v.Targets = append(v.Targets, p.label()) }
	switch v.Op {
	case "unreachable":
	case "ret":
		if v.Elem = p.typ(); v.Elem.Kind != Void {
			v.Args = []*Value{p.value(v.Elem)}
		}
	case "resume":
		p.operands(v, 1)
	case "br":
		if !p.is("label") {
			p.operands(v, 1)
			p.require(v.Args[0].Type == boolType, "a branch tests an i1")
			p.expect(',')
			labels()
			p.expect(',')
		}
		labels()
	case "switch":
		p.operands(v, 1)
		p.expect(',')
		labels()
		for p.expect('['); !p.accept(']'); labels() {
			p.operands(v, 1)
			p.expect(',')
		}
	case "indirectbr":
		p.operands(v, 1)
		p.expect(',')
		p.expect('[')
		p.list(']', labels)
	case "call", "invoke", "callbr":
		p.call(v)
	case "landingpad":
		p.landingPad(v)
	default:
		return false
	}
	return true
}

// call = type value "(" (type attribute* value),* ")" attribute* bundles? ways?
// ways = "to" label ("unwind" label | "[" labels "]")
func (p *parser) call(v *Value) {
	v.Elem = p.typ()
	callee := p.value(p.layout.pointer)
	p.expect('(')
	p.list(')', func() { p.argument(v) })
	if v.Elem.Kind != Func {
		v.Elem = &Type{Kind: Func, Elem: v.Elem, Align: 1}
		for _, arg := range v.Args {
			v.Elem.Fields = append(v.Elem.Fields, arg.Type)
		}
	}
	p.require(len(v.Args) >= len(v.Elem.Fields), "the call has too few arguments")
	v.Type, v.Args = p.layOut(v.Elem.Elem), append(v.Args, callee)
	for depth := 0; !p.tok.first && (depth > 0 || p.tok.kind != ',' && !p.is("to")); {
		depth += map[byte]int{'[': 1, '(': 1, ']': -1, ')': -1}[p.advance().kind]
	}
	if v.Op == "call" {
		return
	}
	p.expectWord("to")
	v.Targets = []*Block{p.label()}
	if v.Op == "callbr" {
		p.expect('[')
		p.list(']', func() { v.Targets = append(v.Targets, p.label()) })
		return
	}
	p.expectWord("unwind")
	v.Targets = append(v.Targets, p.label())
}

func (p *parser) argument(call *Value) {
	if p.acceptWord("metadata") {
		call.Args, call.Passing = append(call.Args, p.metaOperand()), append(call.Passing, Passing{})
		return
	}
	t := p.typ()
	call.Passing = append(call.Passing, p.passing())
	call.Args = append(call.Args, p.value(t))
}

// landingpad = type ("cleanup" | "catch" operand | "filter" operand)*
func (p *parser) landingPad(v *Value) {
	v.Type = p.typ()
	p.require(v.Type.Kind == Struct && len(v.Type.Fields) == 2, "a landingpad gives a pointer and a number")
	for p.peek().kind != ':' {
		switch {
		case p.acceptWord("cleanup"):
			v.Flags |= Cleanup
		case p.acceptWord("catch"):
			p.operands(v, 1)
		case p.acceptWord("filter"):
			v.Flags |= Filter
			p.operand()
		default:
			return
		}
	}
}

// IsOperator reports whether op is arithmetic, a comparison, a conversion or a selection.
func IsOperator(op string) bool { return op == "fneg" || shapes[op] != 0 && shapes[op] != indexing }
