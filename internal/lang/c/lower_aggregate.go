package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Aggregate initialisation, with designators and with inner braces left out (C11 6.7.9).

// completedArray gives an array of unknown length that of its initialiser.
func (l objectLowerer) completedArray(t *types.Type, o operand) *types.Type {
	if t.Kind != types.Array || t.Length >= 0 || t.VarLength != nil {
		return t
	}
	if o.isList && len(o.list) == 1 && t.Elem.Kind == types.Int && isStringLiteral(o.list[0]) {
		o = o.list[0]
	}
	if !o.isList {
		return types.ArrayOf(t.Elem, max(o.t.Length, 0))
	}
	counter := &filler{objectLowerer: l, items: slices.Clone(o.list), counting: true}
	return types.ArrayOf(t.Elem, counter.aggregate(t, nil, true, o.pos))
}

// filler hands the items of a braced list to the parts of an aggregate, whose inner braces may be left out.
type filler struct {
	objectLowerer
	items    []operand
	effects  []core.Expr
	counting bool // only the length is wanted
}

// aggregate takes items for an array or a class, and returns how many of its parts it got to.
func (f *filler) aggregate(t *types.Type, to target, braced bool, at core.Pos) (reached int64) {
	parts, count := []*types.Field(nil), t.Length
	if t.Kind == types.Class {
		f.RequireComplete(t, at)
		parts = t.Record.Fields
		count = int64(len(parts))
	}
	done := map[int64]bool{}
	for i, first := int64(0), true; len(f.items) > 0; i, first = i+1, false {
		item := &f.items[0]
		full := count >= 0 && i >= count || t.Kind == types.Class && t.Record.Union && !first
		if len(item.designators) > 0 && (braced || first) {
			i = f.designated(t, parts, item, i)
		} else if full || len(item.designators) > 0 {
			if braced || first {
				f.Fail(item.pos, "too many initialisers for '%s'", t)
			}
			break
		}
		if done[i] {
			f.zeroed = nil // a list that overrides must clear what was there
		}
		if parts != nil {
			f.part(parts[i].Type, member(to, parts[i], at), parts[i], at)
		} else {
			f.part(t.Elem, element(to, func() core.Expr { return constant(core.Int64, i, at) }, at), nil, at)
		}
		done[i], reached = true, max(reached, i+1)
	}
	if !f.counting && f.cxx {
		f.rest(t, to, parts, done, reached, at)
	}
	return reached
}

// designated uses an item's first designator, and returns the part that it picks.
func (f *filler) designated(t *types.Type, parts []*types.Field, item *operand, next int64) int64 {
	d := item.designators[0]
	if t.Kind == types.Array {
		if d.member != "" || t.Length >= 0 && d.first >= t.Length {
			f.Fail(d.pos, "the designator is outside '%s'", t)
		}
		item.designators = item.designators[1:]
		return d.first
	}
	for tried := range parts { // members are most often named in their order
		i := (tried + int(next)) % len(parts)
		if part := parts[i]; part.Name == d.member && d.member != "" {
			item.designators = item.designators[1:]
			return int64(i)
		} else if part.Name == "" && part.Type.Kind == types.Class && part.Type.Record.Scope.Find(d.member) != nil {
			return int64(i)
		}
	}
	f.Fail(d.pos, "'%s' has no member '%s'%s", t, d.member, f.suggest(d.member, t.Record.Scope))
	return 0
}

func (f *filler) part(t *types.Type, to target, as *types.Field, at core.Pos) {
	item := f.items[0]
	takesString := t.Kind == types.Array && t.Elem.Kind == types.Int && isStringLiteral(item)
	whole := item.isList || !t.IsObject() || takesString ||
		t.Kind == types.Class && (f.IsComplete(t) && !t.Record.Aggregate || f.overload.cost(item, t, true).viable())
	if len(item.designators) > 0 && !t.IsObject() {
		f.Fail(item.designators[0].pos, "'%s' has no parts to designate", t)
	}
	if !whole || len(item.designators) > 0 {
		f.aggregate(t, to, false, at)
		return
	}
	switch f.items = f.items[1:]; {
	case f.counting:
	case t.Kind == types.Array && t.Length < 0 && as != nil:
		f.effects = append(f.effects, f.flexibleMember(t, to, as, item))
	case t.IsReference() && f.fn.full.outlasts(to()):
		f.effects = append(f.effects, &core.Assign{
			Pos: item.pos, Place: to(), Value: f.convert.bind(item, t, f.lastingPlace),
		})
	case as != nil && as.Width > 0:
		f.effects = append(f.effects, f.insertBits(to, f.convert.implicitly(item, t.Plain()), as, at))
	default:
		f.effects = append(f.effects, f.initialise(t, to, item))
	}
}

// flexibleMember initialises the last member of a static struct, which grows to hold it.
func (l objectLowerer) flexibleMember(t *types.Type, to target, f *types.Field, item operand) core.Expr {
	whole, direct := to().(*core.Field).Struct.(*core.Idn)
	if !direct || whole.Var.Storage == core.Local || whole.Var.Hidden {
		l.Fail(item.pos, "a flexible array member can be initialised only in a static struct")
	}
	t = l.completedArray(t, item)
	grown := *whole.Var.Type
	grown.Size = max(grown.Size, f.Member.Offset+l.SizeOf(t, item.pos))
	whole.Var.Type = &grown
	return l.initialise(t, to, item)
}

// rest initialises the parts that have no item, where being zero is not enough.
func (f *filler) rest(t *types.Type, to target, parts []*types.Field, done map[int64]bool, reached int64, at core.Pos) {
	if t.Kind == types.Array && reached < t.Length && !f.IsTriviallyMade(t) {
		count := func() core.Expr { return constant(f.Ptrdiff.Core, t.Length, at) }
		f.effects = append(f.effects, f.repeat(reached, count, at, false, func(i func() core.Expr) core.Expr {
			return f.construct(t.Elem, element(to, i, at), nil, at)
		}))
	}
	for i, part := range parts {
		if !done[int64(i)] && (!t.Record.Union || reached == 0) {
			f.effects = append(f.effects, f.defaultMember(part, to, at))
		}
	}
}
