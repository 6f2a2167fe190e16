package c

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tenet/tenet/internal/lang/c/types"
)

// Attributes. Each one that changes what a program does is either obeyed or refused.

type attributes struct {
	align   int64
	packed  bool
	weak    bool
	width   int // of a mode, in bits
	cleanup int // the token that names the function to call when a variable ends
}

// attributes = ("__attribute__" "((" … "))" | "[[" … "]]" | "_Alignas" "(" … ")")*
func (p typeParser) attributes(a *attributes) {
	for {
		switch {
		case p.Is("[") && p.Ahead(1).Is("["):
			p.standardAttributes(a)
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

// standardAttributes = "[[" ("using" name ":")? (((name "::")? name arguments?)? ",")* "]]"
func (p typeParser) standardAttributes(a *attributes) {
	end := p.Partner[p.At+1]
	for p.At += 2; p.At < end; {
		p.attribute(a)
	}
	p.At = end + 1
	p.Expect("]")
}

// unsupportedAttributes change what a program does, in a way that has no model here.
var unsupportedAttributes = []string{
	"constructor", "destructor", "init_priority", "alias", "weakref", "ifunc", "copy", "naked", "target_clones",
	"vector_size", "ext_vector_type", "scalar_storage_order", "ms_struct", "no_unique_address", "assume", "noinit",
}

// startUpSections hold pointers to functions that run before or after main.
var startUpSections = []string{".init", ".fini", ".preinit_array", ".ctors", ".dtors"}

// attribute reads one word or group among attributes. It ignores those that only advise a compiler.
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
		a.width = p.modeWidth(strings.Trim(p.Ahead(1).Text, "_"))
	case "cleanup":
		a.cleanup = p.At + 1
	case "weak":
		a.weak = true
	case "section":
		section := strings.Trim(p.Ahead(1).Text, `"`)
		runs := func(name string) bool { return section == name || strings.HasPrefix(section, name+"_array") }
		if slices.ContainsFunc(startUpSections, runs) {
			p.Refuse(t.Pos, "the section "+section+" is")
		}
	default:
		if slices.Contains(unsupportedAttributes, word) {
			p.Refuse(t.Pos, "the attribute '"+word+"' is")
		}
	}
}

// otherWidth stands for a mode, such as that of a 128-bit integer, which no type here has.
const otherWidth = 1 << 10

func (p typeParser) modeWidth(mode string) int {
	word := p.program.Pointer.Bits()
	widths := map[string]int{"QI": 8, "byte": 8, "HI": 16, "SI": 32, "DI": 64, "word": word, "pointer": word}
	return cmp.Or(widths[mode], otherWidth)
}

// withMode applies the attribute mode.
func (p typeParser) withMode(t *types.Type, width int) *types.Type {
	switch {
	case width == 0:
		return t
	case width == otherWidth || t.Kind != types.Int:
		return p.unsupportedType(t.String() + " with this mode")
	}
	return p.Resized(t, width).WithConst(t.Const)
}

// withAlignment applies the attribute aligned of a typedef, which can also lower the alignment.
func (p typeParser) withAlignment(t *types.Type, align int64) *types.Type {
	if align == 0 {
		return t
	}
	aligned := *t
	aligned.Align, aligned.Unaligned = align, align < p.AlignOf(t)
	return &aligned
}
