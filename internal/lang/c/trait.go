package c

import "github.com/tenet/tenet/core"

// trait = name ("," type-name)+. It answers what <type_traits> cannot work out for itself.
func (p *parser) trait(at core.Pos) operand {
	question := p.next().Text
	var types []*ctype
	for p.accept(",") {
		if read := func() { types = append(types, p.typeName()) }; !p.expandPacks(read) {
			read()
		}
	}
	if len(types) == 0 {
		p.expected("a type")
	}
	t, last, holds := types[0], types[len(types)-1], false
	switch question {
	case "enum":
		holds = t.kind == kindEnum
	case "class":
		holds = t.kind == kindRecord && p.isComplete(t) && !t.rec.union
	case "trivially_copyable":
		holds = !t.isReference() && p.isTriviallyCopied(t)
	case "trivially_destructible":
		holds = !p.needsDestroying(t)
	case "base_of":
		holds = t.kind == kindRecord && p.distance(last, t) >= 0
	case "convertible":
		holds = t.kind == kindVoid && last.kind == kindVoid || last.kind != kindVoid && p.cost(p.standIn(t, at), last, true).viable()
	default:
		p.fail(at, "there is no trait '%s'", question)
	}
	return prvalue(p.boolean, &core.Const{Pos: at, Type: core.Bool, Value: core.Truth(holds)}, at)
}
