package c

import (
	"slices"

	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Looking ahead over items, and expanding packs. A pack is expanded by reading its tokens once for each element.

// afterAngles returns the index after the ">" that closes the "<" at i, or 0 if none does.
func (p *parser) afterAngles(i int) int {
	p.Descend()
	defer p.Ascend()
	for i++; !p.Tokens[i].Is(">"); i = p.afterItem(i) {
		if syntax.IsCloser(&p.Tokens[i]) {
			return 0
		}
	}
	return i + 1
}

// afterItem is after, but also passes over a template's name with its arguments.
func (p *parser) afterItem(i int) int {
	if t := &p.Tokens[i]; p.cxx && p.templateNames[t.Text] && p.Token(i+1).Is("<") {
		sym := p.lookup(t.Text)
		if qualified := i > 0 && p.Tokens[i-1].Is("::"); qualified || !sym.Is(types.SymVariable, types.SymField) {
			return max(p.afterAngles(i+1), i+1)
		}
	}
	return p.After(i)
}

// itemEnd returns the index of the comma or the closer that ends the item at i.
func (p *parser) itemEnd(i int) int {
	for t := &p.Tokens[i]; !t.Is(",") && !syntax.IsCloser(t) && (!p.InAngles || !t.Is(">")); t = &p.Tokens[i] {
		i = p.afterItem(i)
	}
	return i
}

// packsIn returns the packs that some tokens name, outside any expansion of their own.
func (p *parser) packsIn(from, to int) (packs []*types.Symbol) {
	p.Descend()
	defer p.Ascend()
	for i := from; i < to; i = p.afterItem(i) {
		var found []*types.Symbol
		switch end := p.afterItem(i); {
		case p.Tokens[i].Is("sizeof") && p.Tokens[i+1].Is("..."):
			i += 2
		case p.Partner[i] > 0:
			found = p.packsInList(i+1, end-1)
		case end > i+1:
			found = p.packsInList(i+2, end-1)
		case p.Tokens[i].Kind == pp.Ident:
			if sym := p.lookup(p.typ.spelling(i)); sym != nil && sym.Kind == types.SymPack {
				found = []*types.Symbol{sym}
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
func (p *parser) packsInList(from, to int) (packs []*types.Symbol) {
	for from < to {
		end, expands := from, false
		for ; end < to && !p.Tokens[end].Is(",") && !p.Tokens[end].Is(";"); end = p.afterItem(end) {
			expands = expands || p.Tokens[end].Is("...") && !p.Tokens[end-1].Is("sizeof")
		}
		if folded := p.Tokens[end].Is(",") && p.Tokens[end+1].Is("..."); !expands && !folded {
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
		p.Fail(p.Tokens[to].Pos, "there is no pack to expand")
	}
	for i := range packs[0].Elements {
		p.At, p.scope = from, types.NewScope(outer)
		for _, pack := range packs {
			if len(pack.Elements) != len(packs[0].Elements) {
				p.Fail(p.Tokens[to].Pos, "the packs differ in length")
			}
			p.scope.Add(pack.Elements[i])
		}
		read()
	}
	p.scope = outer
}

// expandPacks reads an item that ends in "..." once for each element, and reports whether it was one.
func (p *parser) expandPacks(item func()) bool {
	if !p.scope.HasPacks {
		return false
	}
	end := p.itemEnd(p.At)
	if end <= p.At+1 || !p.Tokens[end-1].Is("...") || p.pattern && len(p.packsIn(p.At, end)) == 0 {
		return false
	}
	p.forEachElement(p.At, end-1, item)
	p.At = end
	return true
}

// packDots returns the index of the "..." that makes the parameter ahead a pack, or 0.
func (p *parser) packDots() int {
	if !p.scope.HasPacks && !p.pattern {
		return 0
	}
	for i, end := p.At, p.itemEnd(p.At); i < end; i = p.afterItem(i) {
		if p.Tokens[i].Is("...") {
			return i
		}
	}
	return 0
}

// foldDots returns the index of the "..." of the fold expression that opens here, or 0.
func (p *parser) foldDots() int {
	for i := p.At + 1; p.scope.HasPacks && i < p.Partner[p.At]; i = p.afterItem(i) {
		if p.Tokens[i].Is("...") && !p.Tokens[i-1].Is("sizeof") {
			return i
		}
	}
	return 0
}

// itemsEnd returns the index of the semicolon, or the closer, that ends what starts at i.
func (p *parser) itemsEnd(i int) int {
	for i = p.itemEnd(i); p.Tokens[i].Is(","); {
		i = p.itemEnd(i + 1)
	}
	return i
}
