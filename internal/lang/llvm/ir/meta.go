package ir

import "strconv"

// Meta is a metadata node: a tuple, a record such as DILocation, or a leaf.
// Every method takes a nil node for one that is empty.
type Meta struct {
	module *Module
	offset int // of its text, until it is read

	kind   string
	text   string // of a leaf
	names  []string
	values []*Meta
}

// meta = "!" number | "!" string | "!{" metas "}" | "!" name "(" (name ":")? meta,* ")" | string | word+ | operand
func (p *parser) meta() *Meta {
	defer p.nested()()
	switch t := p.tok; {
	case p.acceptWord("null"):
		return nil
	case p.acceptWord("distinct"):
		return p.meta()
	case p.accept(quoted):
		return &Meta{text: t.text}
	case p.startsType():
		v := p.operand()
		n, _ := v.Signed()
		return &Meta{text: strconv.FormatInt(n, 10)}
	case p.accept(word):
		for p.accept('|') {
			t.text += "|" + p.expect(word)
		}
		return &Meta{text: t.text}
	case t.kind == '!' && t.text != "" && t.text[0] <= '9':
		if p.metadata[t.text] == nil {
			p.fail("!%s is not defined", t.text)
		}
		return p.metadata[p.advance().text]
	}
	node, closer := &Meta{kind: p.expect('!')}, byte(')')
	switch {
	case node.kind != "":
		p.expect('(')
	case p.tok.kind == quoted:
		return p.meta()
	default:
		p.expect('{')
		closer = '}'
	}
	p.list(closer, func() {
		name := ""
		if p.tok.kind == word && p.next < len(p.text) && p.text[p.next] == ':' {
			name = p.advance().text
			p.advance()
		}
		node.names, node.values = append(node.names, name), append(node.values, p.meta())
	})
	return node
}

// metaOperand reads an argument of type metadata, which may wrap a value.
func (p *parser) metaOperand() *Value {
	if p.startsType() {
		return p.operand()
	}
	return &Value{Op: OpMeta, Type: otherType, Meta: p.meta()}
}

var noMeta = &Meta{}

func (m *Meta) read() *Meta {
	if m == nil {
		return noMeta
	}
	if m.offset > 0 {
		p := m.module.parserAt(m.offset)
		m.offset = 0
		p.expect('=')
		if node := p.meta(); node != nil {
			m.kind, m.text, m.names, m.values = node.kind, node.text, node.names, node.values
		}
	}
	return m
}

// Kind is the name of a record, as in DILocation.
func (m *Meta) Kind() string { return m.read().kind }

// Text is that of a string, a number or a word. Flags are joined by "|".
func (m *Meta) Text() string { return m.read().text }

// Int is the number of a leaf, or 0.
func (m *Meta) Int() int64 {
	n, _ := strconv.ParseInt(m.Text(), 10, 64)
	return n
}

// Get returns a field of a record.
func (m *Meta) Get(name string) *Meta {
	m = m.read()
	for i, have := range m.names {
		if have == name {
			return m.values[i]
		}
	}
	return nil
}

// Elems returns the parts of a tuple.
func (m *Meta) Elems() []*Meta { return m.read().values }

// Len is the number of parts of a tuple.
func (m *Meta) Len() int { return len(m.Elems()) }

// At returns a part of a tuple, or nil if it has too few.
func (m *Meta) At(i int) *Meta {
	if i >= m.Len() {
		return nil
	}
	return m.values[i]
}

// Meta returns a named node, such as llvm.dbg.cu, or nil.
func (m *Module) Meta(name string) *Meta { return m.metadata[name] }
