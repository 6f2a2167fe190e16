package c

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// completed gives an array of unknown length that of its initialiser.
func (p *parser) completed(t *ctype, o operand) *ctype {
	if t.kind != kindArray || t.length >= 0 || t.extent != nil {
		return t
	}
	if o.isList && len(o.list) == 1 && t.elem.kind == kindInt && isStringLiteral(o.list[0]) {
		o = o.list[0]
	}
	if !o.isList {
		return arrayOf(t.elem, max(o.t.length, 0))
	}
	counter := &filler{parser: p, items: slices.Clone(o.list), counting: true}
	return arrayOf(t.elem, counter.aggregate(t, nil, true, o.pos))
}

// mayFill reports whether the items suit the members of an aggregate, as far as it has no designators or inner braces left out.
func (p *parser) mayFill(t *ctype, items []operand) bool {
	if len(items) == 1 && p.distance(items[0].t, t) >= 0 {
		return true
	}
	for i, item := range items {
		switch {
		case item.designators != nil:
			return true
		case i == len(t.rec.fields):
			return false
		}
		if part := t.rec.fields[i].t; !p.cost(item, part, true).viable() {
			return part.kind == kindArray || !item.isList && part.kind == kindRecord && part.rec.aggregate
		}
	}
	return true
}

// filler hands the items of a braced list to the parts of an aggregate, whose inner braces may be left out.
type filler struct {
	*parser
	items    []operand
	effects  []core.Expr
	counting bool // only the length is wanted
}

// aggregate takes items for an array or a class, and returns how many of its parts it got to.
func (f *filler) aggregate(t *ctype, to target, braced bool, at core.Pos) (reached int64) {
	parts, count := []*field(nil), t.length
	if t.kind == kindRecord {
		f.requireComplete(t, at)
		parts = t.rec.fields
		count = int64(len(parts))
	}
	done := map[int64]bool{}
	for i, first := int64(0), true; len(f.items) > 0; i, first = i+1, false {
		if item := &f.items[0]; len(item.designators) > 0 && (braced || first) {
			i = f.designated(t, parts, item, i)
		} else if full := count >= 0 && i >= count || t.kind == kindRecord && t.rec.union && !first; full || len(item.designators) > 0 {
			if braced || first {
				f.fail(item.pos, "too many initialisers for '%s'", t)
			}
			break
		}
		if done[i] {
			f.zeroed = nil // a list that overrides must clear what was there
		}
		if parts != nil {
			f.part(parts[i].t, member(to, parts[i], at), parts[i], at)
		} else {
			f.part(t.elem, element(to, func() core.Expr { return constant(core.Int64, i, at) }, at), nil, at)
		}
		done[i], reached = true, max(reached, i+1)
	}
	if !f.counting && f.cxx {
		f.rest(t, to, parts, done, reached, at)
	}
	return reached
}

// designated uses an item's first designator, and returns the part that it picks.
func (f *filler) designated(t *ctype, parts []*field, item *operand, next int64) int64 {
	d := item.designators[0]
	if t.kind == kindArray {
		if d.member != "" || t.length >= 0 && d.first >= t.length {
			f.fail(d.pos, "the designator is outside '%s'", t)
		}
		item.designators = item.designators[1:]
		return d.first
	}
	for tried := range parts { // members are most often named in their order
		i := (tried + int(next)) % len(parts)
		if part := parts[i]; part.name == d.member && d.member != "" {
			item.designators = item.designators[1:]
			return int64(i)
		} else if part.name == "" && part.t.kind == kindRecord && part.t.rec.scope.names[d.member] != nil {
			return int64(i)
		}
	}
	f.fail(d.pos, "'%s' has no member '%s'%s", t, d.member, f.suggest(d.member, t.rec.scope))
	return 0
}

func (f *filler) part(t *ctype, to target, as *field, at core.Pos) {
	item := f.items[0]
	whole := item.isList || !t.isObject() || t.kind == kindArray && t.elem.kind == kindInt && isStringLiteral(item) ||
		t.kind == kindRecord && (f.isComplete(t) && !t.rec.aggregate || f.cost(item, t, true).viable())
	if len(item.designators) > 0 && !t.isObject() {
		f.fail(item.designators[0].pos, "'%s' has no parts to designate", t)
	}
	if !whole || len(item.designators) > 0 {
		f.aggregate(t, to, false, at)
		return
	}
	switch f.items = f.items[1:]; {
	case f.counting:
	case t.kind == kindArray && t.length < 0 && as != nil:
		f.effects = append(f.effects, f.flexibleMember(t, to, as, item))
	case t.isReference() && f.fn.full.outlasts(to()):
		f.effects = append(f.effects, &core.Assign{Pos: item.pos, Place: to(), Value: f.bind(item, t, f.lastingPlace)})
	case as != nil && as.width > 0:
		f.effects = append(f.effects, f.insertBits(to, f.implicitly(item, t.plain()), as, at))
	default:
		f.effects = append(f.effects, f.initialise(t, to, item))
	}
}

// flexibleMember initialises the last member of a static struct, which grows to hold it.
func (p *parser) flexibleMember(t *ctype, to target, f *field, item operand) core.Expr {
	whole, direct := to().(*core.Field).Struct.(*core.Idn)
	if !direct || whole.Var.Storage == core.Local || whole.Var.Hidden {
		p.fail(item.pos, "a flexible array member can be initialised only in a static struct")
	}
	t = p.completed(t, item)
	grown := *whole.Var.Type
	grown.Size = max(grown.Size, f.member.Offset+p.sizeOf(t, item.pos))
	whole.Var.Type = &grown
	return p.initialise(t, to, item)
}

// rest initialises the parts that have no item, where being zero is not enough.
func (f *filler) rest(t *ctype, to target, parts []*field, done map[int64]bool, reached int64, at core.Pos) {
	if t.kind == kindArray && reached < t.length && !f.isTriviallyMade(t) {
		count := func() core.Expr { return constant(f.ptrdiff.core, t.length, at) }
		f.effects = append(f.effects, f.repeat(reached, count, at, false, func(i func() core.Expr) core.Expr {
			return f.construct(t.elem, element(to, i, at), nil, at)
		}))
	}
	for i, part := range parts {
		if !done[int64(i)] && (!t.rec.union || reached == 0) {
			f.effects = append(f.effects, f.defaultMember(part, to, at))
		}
	}
}
