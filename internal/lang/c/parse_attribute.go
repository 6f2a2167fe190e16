package c

import "strings"

type attributes struct {
	align   int64
	packed  bool
	width   int // of a mode, in bits
	cleanup int // the token that names the function to call when a variable ends
}

// attributes = ("__attribute__" "((" … "))" | "[[" … "]]" | "_Alignas" "(" … ")")*
func (p typeParser) attributes(a *attributes) {
	for {
		switch {
		case p.Is("[") && p.Ahead(1).Is("["):
			p.Skip()
		case p.Is("__attribute__") || p.Is("__attribute"):
			p.Next()
			p.Expect("(")
			p.Expect("(")
			for !p.Accept(")") {
				p.attribute(a)
			}
			p.Expect(")")
		case p.AcceptWord("_Alignas") || p.AcceptWord("alignas"):
			p.alignment(a)
		default:
			return
		}
	}
}

// passAttributes reads some where none has a meaning.
func (p typeParser) passAttributes() {
	var a attributes
	if p.attributes(&a); a.cleanup != 0 {
		p.Refuse(p.Tokens[a.cleanup].Pos, "the attribute 'cleanup' in this place is")
	}
}

func (p typeParser) alignment(a *attributes) {
	at := p.Pos()
	p.Enclosed("(", ")", func() {
		if p.startsType() {
			a.align = max(a.align, p.AlignOf(p.typeName()))
		} else {
			a.align = max(a.align, p.expr.constantInt())
		}
	})
	if a.align&(a.align-1) != 0 || a.align > 1<<28 {
		p.Fail(at, "%d is no alignment", a.align)
	}
}

// attribute ignores those that do not change what a program does.
func (p typeParser) attribute(a *attributes) {
	t := p.Tok()
	p.Skip()
	switch word := strings.Trim(t.Text, "_"); word {
	case "packed":
		a.packed = true
	case "aligned":
		if p.Is("(") {
			p.alignment(a)
		} else {
			a.align = 16
		}
	case "mode":
		word := p.program.Pointer.Bits()
		a.width = map[string]int{
			"QI": 8, "byte": 8, "HI": 16, "SI": 32, "DI": 64, "word": word, "pointer": word,
		}[strings.Trim(p.Ahead(1).Text, "_")]
	case "cleanup":
		a.cleanup = p.At + 1
	case "constructor", "destructor", "vector_size", "alias", "ifunc":
		p.Refuse(t.Pos, "the attribute '"+word+"' is")
	}
}
