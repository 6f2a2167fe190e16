package entry

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
)

// layout is what the objects of an input site look like: the type that the source declares, if it does, and whatever
// else the program accesses.
type layout struct {
	elem  *core.Type
	array bool  // there are any number of elems, at least one
	start int64 // of the pointer; it is not 0 if the program looks before it, as container_of does
	reads []use // at offsets within one elem, of which a stride is an index into one of its arrays
}

func layoutOf(s *site) layout {
	uses := slices.SortedFunc(maps.Keys(s.uses), func(a, b use) int {
		return cmp.Or(cmp.Compare(a.first, b.first), cmp.Compare(b.size, a.size),
			cmp.Compare(a.stride, b.stride), cmp.Compare(kindOf(a), kindOf(b)))
	})
	declared := s.declared
	if declared != nil && (declared.Size == 0 || declared.IsScalar()) {
		declared = nil
	}
	l, period := layout{}, periodOf(uses, declared)
	if l.array = period != 0; !l.array && len(uses) > 0 {
		l.start = max(-uses[0].first, 0)
	}
	whole := &core.Type{Kind: core.KindStruct, Size: period}
	if declared != nil {
		whole.Members, whole.Size = []core.Member{
			{Name: "object", Type: declared, Offset: l.start},
		}, l.start+declared.Size
	}
	for _, u := range uses {
		if u.first += l.start; l.array {
			u.first, u.stride = modulo(u.first, period), u.stride%period
		} else {
			whole.Size = max(whole.Size, u.first+u.size)
		}
		if !u.read {
			continue
		}
		if l.reads = append(l.reads, u); !covers(whole, u.first, u.size) {
			whole.Members = append(
				whole.Members,
				core.Member{Name: fmt.Sprint("at", u.first), Type: u.typ, Offset: u.first},
			)
		}
	}
	l.elem, whole.Size = whole, max(whole.Size, 1)
	switch members := whole.Members; {
	case len(members) == 1 && members[0].Offset == 0 && members[0].Type.Size == whole.Size:
		l.elem = members[0].Type
	case l.array && slices.ContainsFunc(members, func(m core.Member) bool { return m.Offset+m.Type.Size > period }):
		l.elem = core.Uint8 // the reads fit no period, so they are made of bytes
	}
	return l
}

func kindOf(u use) int {
	if u.typ == nil {
		return -1
	}
	return int(u.typ.Kind)
}

// periodOf returns the size of the elements if the uses take the object for an array, and otherwise 0.
func periodOf(uses []use, declared *core.Type) (period int64) {
	var ranges int64
	for _, u := range uses {
		switch {
		case u.stride == 0:
		case declared != nil:
			_, inner := arrayAt(declared, modulo(u.first, declared.Size))
			byElement, byBytes := u.outer%declared.Size == 0, inner == nil && u.typ == nil
			if byElement || byBytes {
				return declared.Size
			}
		case u.typ == nil:
			ranges = 1
		default:
			period = gcd(period, u.stride)
		}
	}
	return cmp.Or(period, ranges)
}

// arrayAt returns the outermost array of a type that holds an offset, with its own offset, or nil.
func arrayAt(t *core.Type, offset int64) (start int64, array *core.Type) {
	if t.Kind == core.KindArray {
		return 0, t
	}
	for _, m := range t.Members {
		if m.Offset <= offset && (offset < m.Offset+m.Type.Size || isFlexible(m.Type)) {
			if start, array := arrayAt(m.Type, offset-m.Offset); array != nil {
				return m.Offset + start, array
			}
		}
	}
	return 0, nil
}

func isFlexible(t *core.Type) bool { return t.Kind == core.KindArray && t.Len == 0 }

// covers reports whether each of size bytes from an offset on is part of a scalar of t.
func covers(t *core.Type, offset, size int64) bool {
	for i := range size {
		if !holdsByte(t, offset+i) {
			return false
		}
	}
	return true
}

func holdsByte(t *core.Type, offset int64) bool {
	switch {
	case offset < 0:
		return false
	case t.Kind == core.KindStruct:
		return slices.ContainsFunc(t.Members, func(m core.Member) bool { return holdsByte(m.Type, offset-m.Offset) })
	case t.Kind == core.KindArray:
		return (offset < t.Size || isFlexible(t)) && holdsByte(t.Elem, offset%max(t.Elem.Size, 1))
	}
	return offset < t.Size
}

// readsOf returns the reads that may touch a member of t, at their offsets within that member.
func readsOf(reads []use, t *core.Type, m core.Member) (touching []use) {
	for _, u := range reads {
		from, to := u.first, u.first+u.size
		if u.stride != 0 { // an index stays within the array at which it starts
			if _, array := arrayAt(t, u.first); array == nil {
				from, to = 0, t.Size
			}
		}
		if to > m.Offset && (from < m.Offset+m.Type.Size || isFlexible(m.Type)) {
			u.first -= m.Offset
			touching = append(touching, u)
		}
	}
	return touching
}

// readsOfElement returns the reads of an array at their offsets within one element.
func readsOfElement(reads []use, elem *core.Type) []use {
	reads = slices.Clone(reads)
	for i, u := range reads {
		reads[i].first, reads[i].stride = modulo(u.first, elem.Size), u.stride%elem.Size
		if reads[i].first+u.size > elem.Size { // it takes in parts of two elements
			reads[i].first, reads[i].size = 0, elem.Size
		}
	}
	return reads
}

func readsKind(reads []use, kind core.Kind) bool {
	return slices.ContainsFunc(reads, func(u use) bool { return u.typ.Kind == kind })
}
