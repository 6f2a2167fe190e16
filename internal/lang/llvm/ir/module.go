package ir

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/internal/base/source"
)

// Parse reads a module. The error is a *source.Error.
func Parse(file *source.File) (_ *Module, err error) {
	defer Catch(&err)
	m := &Module{
		File:       file,
		Origin:     file.Name,
		layout:     newLayout(""),
		types:      map[string]*Type{},
		byName:     map[string]*Symbol{},
		metadata:   map[string]*Meta{},
		attributes: map[string]int{},
	}
	for at := 0; at <= len(file.Text); at = endOfLine(file.Text, at) + 1 {
		m.lineStarts = append(m.lineStarts, at)
	}
	types, symbols := m.index()
	for _, at := range types {
		m.parserAt(at).typeDefinition()
	}
	m.layout.ready = true
	for _, at := range symbols {
		m.parserAt(at).announce()
	}
	for _, s := range m.Symbols {
		if p := m.parserAt(s.Offset); p.tok.kind == '@' {
			p.variable(s)
		} else {
			p.heading(s)
		}
	}
	return m, nil
}

// index sorts the lines outside functions by how they start. It returns where types and symbols are defined.
func (m *Module) index() (types, symbols []int) {
	text, opened := m.File.Text, -1
	for _, at := range m.lineStarts {
		line := strings.TrimLeft(text[at:endOfLine(text, at)], " \t")
		at = endOfLine(text, at) - len(line)
		switch {
		case line == "" || line[0] == ';':
		case opened >= 0:
			if line[0] == '}' {
				opened = -1
			}
		case line[0] == '!':
			name, _, _ := strings.Cut(line[1:], " ")
			m.metadata[name] = &Meta{module: m, offset: at + 1 + len(name)}
		case line[0] == '%':
			types = append(types, at)
		case line[0] == '@' || strings.HasPrefix(line, "declare "):
			symbols = append(symbols, at)
		case strings.HasPrefix(line, "define "):
			symbols, opened = append(symbols, at), at
		case line[0] != '$' && line[0] != '^':
			m.parserAt(at).directive()
		}
	}
	if opened >= 0 {
		Fail(m.Pos(opened), "this function is never closed by a '}' at the start of a line")
	}
	return types, symbols
}

// directive = ("source_filename" | "target" word) "=" string | "attributes" group "=" … | "module" "asm" string
func (p *parser) directive() {
	switch {
	case p.acceptWord("source_filename"):
		p.expect('=')
		p.Origin = p.expect(quoted)
	case p.acceptWord("target"):
		what := p.expect(word)
		p.expect('=')
		if text := p.expect(quoted); what == "triple" {
			p.Triple = text
		} else {
			p.layout = newLayout(text)
		}
	case p.acceptWord("attributes"):
		p.attributes[p.expect('#')] = p.next
	case p.acceptWord("module"):
		// libstdc++ 13 only names a symbol there, so that the linker brings in its streams.
		p.expectWord("asm")
		p.TopAsm = p.TopAsm || !strings.HasPrefix(p.expect(quoted), ".globl ")
	case p.is("uselistorder") || p.is("uselistorder_bb"):
	default:
		p.expected("a definition of LLVM IR")
	}
}

// announce enters the symbol that a line defines, so that earlier lines can name it.
func (p *parser) announce() {
	s := &Symbol{Module: p.Module, Offset: p.tok.offset}
	for p.tok.kind != '@' {
		if p.advance(); p.tok.first {
			p.expected("the name of a function")
		}
	}
	if s.Name = p.tok.text; p.byName[s.Name] != nil {
		p.fail("@%s is defined twice", s.Name)
	}
	p.byName[s.Name], p.Symbols = s, append(p.Symbols, s)
	s.Name = strings.TrimPrefix(s.Name, "\x01") // which says that the name is not to be decorated
}

var linkages = map[string]Linkage{
	"private": Internal, "internal": Internal, "available_externally": Available, "appending": Appending,
	"linkonce": Weak, "linkonce_odr": Weak, "weak": Weak, "weak_odr": Weak, "common": Weak,
	"external": Declared, "extern_weak": Declared,
}

// qualifier reads one of the words before a symbol's type.
func (p *parser) qualifier(s *Symbol) {
	if p.tok.first || p.tok.kind != word {
		p.expected("a type")
	}
	text := p.advance().text
	if linkage, ok := linkages[text]; ok {
		s.Linkage = linkage
	}
	s.Optional = s.Optional || text == "extern_weak"
	s.ThreadLocal = s.ThreadLocal || text == "thread_local"
	s.Constant = s.Constant || text == "constant"
	s.Alias = s.Alias || text == "alias" || text == "ifunc"
	if text == "align" || text == "cc" {
		p.count()
	}
	p.skipBrackets()
}

// variable = global "=" qualifier* type (constant | "," typed-constant)? ("," property)*
func (p *parser) variable(s *Symbol) {
	p.advance()
	p.expect('=')
	for s.Linkage = Strong; !p.startsType(); {
		p.qualifier(s)
	}
	switch s.Type = p.typ(); {
	case s.Alias:
		if p.expect(','); p.startsType() {
			s.Init = p.operand()
		} else {
			s.Init = p.value(p.layout.pointer)
		}
	case s.Type.Kind == Void || s.Type.Kind >= Func:
		p.fail("a variable cannot be of this type")
	case s.Linkage != Declared:
		s.Init = p.value(s.Type)
	}
	p.properties(s)
}

// properties reads the rest of a symbol's line.
func (p *parser) properties(s *Symbol) {
	for !p.tok.first && p.tok.kind != '{' {
		switch t := p.advance(); {
		case t.kind == '!':
			p.attachment(s, t.text)
		case t.kind == '#':
			s.groups = append(s.groups, t.text)
		case t.kind == word && t.text == "align":
			s.Align = p.count()
		case t.kind == word && t.text == "personality":
			p.operand()
		}
	}
}

func (p *parser) attachment(s *Symbol, name string) {
	switch node := p.meta(); name {
	case "dbg":
		s.Debug = node
	case "type":
		s.Classes = append(s.Classes, node)
	}
}

// heading = ("declare" attachment* | "define") qualifier* type global "(" parameters ")" property*
func (p *parser) heading(s *Symbol) {
	defined := p.advance().text == "define"
	if defined {
		s.Linkage = Strong
	}
	for p.tok.kind == '!' {
		p.attachment(s, p.advance().text)
	}
	for !p.startsType() {
		p.qualifier(s)
	}
	s.Type = &Type{Kind: Func, Elem: p.typ(), Align: 1}
	p.expect('@')
	p.expect('(')
	p.list(')', func() {
		if s.Type.Variadic = p.acceptWord("..."); s.Type.Variadic {
			return
		}
		param := &Value{Op: OpParam, Offset: p.tok.offset, Type: p.typ()}
		passing := p.passing()
		if param.Flags, param.Elem = passing.Flags, passing.ByVal; p.tok.kind == '%' {
			param.Name = p.advance().text
		}
		s.Params, s.Type.Fields = append(s.Params, param), append(s.Type.Fields, param.Type)
	})
	if p.properties(s); defined {
		s.body = p.tok.offset
		p.expect('{')
	}
}

var passingFlags = map[string]Flags{"noundef": NoUndef, "signext": SignExtend, "sret": StructReturn}

// passing reads the attributes of a parameter or an argument.
func (p *parser) passing() (passing Passing) {
	for p.tok.kind == quoted || p.tok.kind == word && !p.startsValue() {
		switch text := p.advance().text; {
		case text == "align":
			p.count()
		case text == "byval" && p.accept('('):
			passing.ByVal = p.typ()
			p.expect(')')
		case p.accept('='):
			p.advance()
		default:
			passing.Flags |= passingFlags[text]
			p.skipBrackets()
		}
	}
	return passing
}

// Attribute reports whether a function has an attribute such as nounwind.
func (s *Symbol) Attribute(name string) bool {
	return slices.ContainsFunc(s.groups, func(group string) bool {
		at, text := s.Module.attributes[group], s.Module.File.Text
		return at > 0 && slices.Contains(strings.Fields(text[at:endOfLine(text, at)]), name)
	})
}
