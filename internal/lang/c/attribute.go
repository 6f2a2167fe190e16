package c

import "strings"

type attributes struct {
	align   int64
	packed  bool
	width   int // of a mode, in bits
	cleanup int // the token that names the function to call when a variable ends
}

// attributes = ("__attribute__" "((" … "))" | "[[" … "]]" | "_Alignas" "(" … ")")*
func (p *parser) attributes(a *attributes) {
	for {
		switch {
		case p.is("[") && p.ahead(1).Is("["):
			p.skip()
		case p.is("__attribute__") || p.is("__attribute"):
			p.next()
			p.expect("(")
			p.expect("(")
			for !p.accept(")") {
				p.attribute(a)
			}
			p.expect(")")
		case p.acceptWord("_Alignas") || p.acceptWord("alignas"):
			p.alignment(a)
		default:
			return
		}
	}
}

// passAttributes reads some where none has a meaning.
func (p *parser) passAttributes() {
	var a attributes
	if p.attributes(&a); a.cleanup != 0 {
		p.refuse(p.tokens[a.cleanup].Pos, "the attribute 'cleanup' in this place is")
	}
}

func (p *parser) alignment(a *attributes) {
	at := p.pos()
	p.enclosed("(", ")", func() {
		if p.startsType() {
			a.align = max(a.align, p.alignOf(p.typeName()))
		} else {
			a.align = max(a.align, p.constantInt())
		}
	})
	if a.align&(a.align-1) != 0 || a.align > 1<<28 {
		p.fail(at, "%d is no alignment", a.align)
	}
}

// attribute ignores those that do not change what a program does.
func (p *parser) attribute(a *attributes) {
	t := p.tok()
	p.skip()
	switch word := strings.Trim(t.Text, "_"); word {
	case "packed":
		a.packed = true
	case "aligned":
		if p.is("(") {
			p.alignment(a)
		} else {
			a.align = 16
		}
	case "mode":
		word := p.program.Pointer.Bits()
		a.width = map[string]int{"QI": 8, "byte": 8, "HI": 16, "SI": 32, "DI": 64, "word": word, "pointer": word}[strings.Trim(p.ahead(1).Text, "_")]
	case "cleanup":
		a.cleanup = p.at + 1
	case "constructor", "destructor", "vector_size", "alias", "ifunc":
		p.refuse(t.Pos, "the attribute '"+word+"' is")
	}
}

// resized applies a mode attribute.
func (p *parser) resized(t *ctype, width int) *ctype {
	for _, candidate := range []*ctype{p.schar, p.uchar, p.short, p.ushort, p.integer, p.uint, p.long, p.ulong, p.llong, p.ullong} {
		if t.kind == kindInt && candidate.bits == width && candidate.core.Signed == t.core.Signed {
			return candidate
		}
	}
	return t
}
