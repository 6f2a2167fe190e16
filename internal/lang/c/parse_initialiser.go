package c

import "slices"

// Braced lists. A list is kept as an operand with no type, until it is known what it initialises.

// initialiser = braced-list | assignment
func (p exprParser) initialiser() operand {
	if p.Is("{") {
		return p.bracedList()
	}
	return p.assignment()
}

// braced-list = "{" (designator* "="? initialiser ",")* "}"
func (p exprParser) bracedList() operand {
	p.Descend()
	defer p.Ascend()
	list := operand{t: p.Untyped, pos: p.Pos(), isList: true}
	p.Expect("{")
	p.list("}", func() {
		designators := p.designators()
		start, count := p.At, int64(1)
		if n := len(designators); n > 0 {
			count += designators[n-1].last - designators[n-1].first
		}
		for i := range count { // a range needs a value of its own for each element
			p.At = start
			item := p.initialiser()
			if count > 1 && item.hasEffects() { // gcc evaluates it once
				p.Refuse(item.pos, "a side effect in the value for a range of designators is")
			}
			if item.designators = slices.Clone(designators); i > 0 {
				item.designators[len(designators)-1].first += i
			}
			list.list = append(list.list, item)
		}
	})
	return list
}

func (p exprParser) designators() (all []designator) {
	for {
		d := designator{pos: p.Pos()}
		switch {
		case p.Accept("."):
			d.member = p.Identifier().Text
		case p.Is("[") && (!p.cxx || p.Token(p.After(p.At)).Is("=")):
			p.Enclosed("[", "]", func() {
				d.first = p.constantInt()
				if d.last = d.first; p.Accept("...") {
					d.last = p.constantInt()
				}
			})
			if d.first < 0 || d.last < d.first || d.last-d.first > 1<<20 {
				p.Fail(d.pos, "the designator is out of range")
			}
		default:
			if all != nil {
				p.Expect("=")
			}
			return all
		}
		all = append(all, d)
	}
}

// directInitialiser = "(" arguments ")" | braced-list
func (p exprParser) directInitialiser() []operand {
	if p.Is("{") {
		return []operand{p.bracedList()}
	}
	return p.arguments()
}
