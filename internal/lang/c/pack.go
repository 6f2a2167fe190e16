package c

import (
	"slices"

	"github.com/tenet/tenet/internal/lang/c/pp"
)

// afterAngles returns the index after the ">" that closes the "<" at i, or 0 if none does.
func (p *parser) afterAngles(i int) int {
	p.descend()
	defer p.ascend()
	for i++; !p.tokens[i].Is(">"); i = p.afterItem(i) {
		if isCloser(&p.tokens[i]) {
			return 0
		}
	}
	return i + 1
}

func isCloser(t *pp.Token) bool {
	return t.Is(")") || t.Is("]") || t.Is("}") || t.Is(";") || t.Kind == pp.EOF || t.Kind == pp.AnnotationEnd
}

// afterItem is after, but also passes over a template's name with its arguments.
func (p *parser) afterItem(i int) int {
	if t := &p.tokens[i]; p.cxx && p.templateNames[t.Text] && p.token(i+1).Is("<") {
		sym := p.lookup(t.Text)
		if qualified := i > 0 && p.tokens[i-1].Is("::"); qualified || sym == nil || sym.kind != symVariable && sym.kind != symField {
			return max(p.afterAngles(i+1), i+1)
		}
	}
	return p.after(i)
}

// itemEnd returns the index of the comma or the closer that ends the item at i.
func (p *parser) itemEnd(i int) int {
	for t := &p.tokens[i]; !t.Is(",") && !isCloser(t) && (!p.inAngles || !t.Is(">")); t = &p.tokens[i] {
		i = p.afterItem(i)
	}
	return i
}

// packsIn returns the packs that some tokens name, outside any expansion of their own.
func (p *parser) packsIn(from, to int) (packs []*symbol) {
	p.descend()
	defer p.ascend()
	for i := from; i < to; i = p.afterItem(i) {
		var found []*symbol
		switch end := p.afterItem(i); {
		case p.tokens[i].Is("sizeof") && p.tokens[i+1].Is("..."):
			i += 2
		case p.partner[i] > 0:
			found = p.packsInList(i+1, end-1)
		case end > i+1:
			found = p.packsInList(i+2, end-1)
		case p.tokens[i].Kind == pp.Ident:
			if sym := p.lookup(p.spelling(i)); sym != nil && sym.kind == symPack {
				found = []*symbol{sym}
			}
		}
		for _, pack := range found {
			if !slices.Contains(packs, pack) {
				packs = append(packs, pack)
			}
		}
	}
	return packs
}

// packsInList is packsIn for what stands in brackets, where an item may be an expansion.
func (p *parser) packsInList(from, to int) (packs []*symbol) {
	for from < to {
		end, expands := from, false
		for ; end < to && !p.tokens[end].Is(",") && !p.tokens[end].Is(";"); end = p.afterItem(end) {
			expands = expands || p.tokens[end].Is("...") && !p.tokens[end-1].Is("sizeof")
		}
		if folded := p.tokens[end].Is(",") && p.tokens[end+1].Is("..."); !expands && !folded {
			packs = append(packs, p.packsIn(from, end)...)
		}
		from = end + 1
	}
	return packs
}

// forEachElement calls read at the first token for each element of the packs in a range, which it then stands for.
func (p *parser) forEachElement(from, to int, read func()) {
	packs, outer := p.packsIn(from, to), p.scope
	if len(packs) == 0 {
		p.fail(p.tokens[to].Pos, "there is no pack to expand")
	}
	for i := range packs[0].elements {
		p.at, p.scope = from, newScope(outer)
		for _, pack := range packs {
			if len(pack.elements) != len(packs[0].elements) {
				p.fail(p.tokens[to].Pos, "the packs differ in length")
			}
			p.scope.add(pack.elements[i])
		}
		read()
	}
	p.scope = outer
}

// expandPacks reads an item that ends in "..." once for each element, and reports whether it was one.
func (p *parser) expandPacks(item func()) bool {
	if !p.scope.hasPacks {
		return false
	}
	end := p.itemEnd(p.at)
	if end <= p.at+1 || !p.tokens[end-1].Is("...") || p.pattern && len(p.packsIn(p.at, end)) == 0 {
		return false
	}
	p.forEachElement(p.at, end-1, item)
	p.at = end
	return true
}

// packDots returns the index of the "..." that makes the parameter ahead a pack, or 0.
func (p *parser) packDots() int {
	if !p.scope.hasPacks && !p.pattern {
		return 0
	}
	for i, end := p.at, p.itemEnd(p.at); i < end; i = p.afterItem(i) {
		if p.tokens[i].Is("...") {
			return i
		}
	}
	return 0
}

// foldDots returns the index of the "..." of the fold expression that opens here, or 0.
func (p *parser) foldDots() int {
	for i := p.at + 1; p.scope.hasPacks && i < p.partner[p.at]; i = p.afterItem(i) {
		if p.tokens[i].Is("...") && !p.tokens[i-1].Is("sizeof") {
			return i
		}
	}
	return 0
}

// fold = "(" (cast operator)? "..." (operator cast)? ")"
func (p *parser) fold(dots int) operand {
	open, end, at := p.at, p.partner[p.at], p.tokens[dots].Pos
	op := p.tokens[dots+1].Text
	if dots+1 == end {
		op = p.tokens[dots-1].Text
	}
	var terms []operand
	read := func() { terms = append(terms, p.castExpression()) }
	fromRight := len(p.packsIn(open+1, dots)) > 0
	for _, side := range [][2]int{{open + 1, dots - 1}, {dots + 2, end}} {
		if side[0] < side[1] && len(p.packsIn(side[0], side[1])) > 0 {
			p.perhaps(func() { p.forEachElement(side[0], side[1], read) })
		} else if p.at = side[0]; side[0] < side[1] {
			read()
		}
	}
	p.at = end + 1
	if len(terms) == 0 {
		if op == "," {
			return prvalue(p.void, void(nil, at), at)
		} else if op != "&&" && op != "||" {
			p.fail(at, "a fold over an empty pack needs a first value")
		}
		return p.number(p.boolean, map[string]int64{"&&": 1}[op], at)
	}
	for len(terms) > 1 {
		i := 0
		if fromRight {
			i = len(terms) - 2
		}
		right := terms[i+1]
		terms = slices.Replace(terms, i, i+2, p.binary(op, terms[i], func() operand { return right }, at))
	}
	return terms[0]
}
