package smc

import (
	"strings"

	"github.com/tenet/tenet/core"
)

// A report shows a class of the library by its value, and never by its members. It knows no class by name.
// It knows the roles that members play, and these give the class a shape: a pointer to characters and a size
// make a text, whether the class is a string or a view, and whether it is the built-in library's or libstdc++'s.

// role is what a member of a library's class, or a pointer anywhere, is for.
type role uint8

const (
	private   role = iota // the class's own bookkeeping
	pointer               // a plain pointer
	reference             // a pointer whose name stands for its target
	target                // of a smart pointer or an iterator
	chars                 // a pointer to characters, or an array of them
	items                 // a pointer to elements, or an array of them
	count                 // of chars or items
	limitOf               // the pointer past the last of the items
	start                 // the index of the first of the items
	boxed                 // a pointer to an optional value
	engaged               // whether there is a payload
	payload
)

// roles go by a member's name: first the built-in library's, then libstdc++'s, which its ABI fixes.
var roles = map[string]role{
	"__chars": chars, "__items": items, "__size": count, "__end": limitOf, "__first": start,
	"__target": target, "__boxed": boxed, "__engaged": engaged, "__value": payload,

	"_M_p": chars, "_M_str": chars, "_M_string_length": count, "_M_len": count,
	"_M_start": items, "_M_finish": limitOf, "_M_array": items, "_M_extent_value": count,
	"_M_ptr": target, "_M_head_impl": target, "_M_current": target,
	"_M_engaged": engaged, "_M_value": payload,
}

// isPublic reports whether programs name a member of a library's struct.
func isPublic(name string) bool {
	switch name {
	case "first", "second", "quot", "rem":
		return true
	}
	return strings.HasPrefix(name, "tm_") || strings.HasPrefix(name, "tv_")
}

// isSealed reports whether t is a library's class whose members a report must not show.
func isSealed(t *core.Type) bool {
	if t.Kind != core.KindStruct || !t.Library {
		return false
	}
	for _, m := range t.Members {
		if isPublic(m.Name) {
			return false
		}
	}
	return true
}

func isEmpty(t *core.Type) bool {
	for _, m := range t.Members {
		if !isEmpty(m.Type) {
			return false
		}
	}
	return t.Kind == core.KindStruct
}

// soleMember returns the member that holds all of a class's data, if one does.
func soleMember(t *core.Type) (sole core.Member, found bool) {
	for _, m := range t.Members {
		if isEmpty(m.Type) {
			continue
		}
		if found {
			return sole, false
		}
		sole, found = m, true
	}
	return sole, found
}

// shape is the members of a class that have roles, with their offsets in the class.
type shape map[role]core.Member

// shapeOf returns nil unless the roles in t make up a value.
func shapeOf(t *core.Type) shape {
	s := shape{}
	if !s.gather(t, 0) {
		return nil
	}
	if s.has(target) && s.has(count) { // a span
		s[items] = s[target]
		delete(s, target)
	}
	if s.has(chars) && s.has(count) || s.has(items) && (s.has(count) || s.has(limitOf)) ||
		s.has(target) || s.has(boxed) || s.has(payload) {
		return s
	}
	return nil
}

// gather fails on what holds several values, as a tuple does: if two members have one role, or two bases have data.
func (s shape) gather(t *core.Type, offset int64) bool {
	_, wraps := soleMember(t)
	bases := 0
	for _, m := range t.Members {
		if m.Name == "" && !isEmpty(m.Type) {
			bases++
		}
		m.Offset += offset
		r := roles[m.Name]
		switch {
		case bases > 1, r.fits(m.Type) && s.has(r):
			return false
		case r.fits(m.Type):
			s[r] = m
		case !isSealed(m.Type):
		case wraps || m.Name == "" || !holdsValue(m.Type): // a member with a value of its own is only an element
			if !s.gather(m.Type, m.Offset) {
				return false
			}
		}
	}
	return true
}

// holdsValue does not count a lone payload, which may be the storage of an optional.
func holdsValue(t *core.Type) bool {
	s := shapeOf(t)
	return s != nil && (len(s) > 1 || !s.has(payload))
}

func (r role) fits(t *core.Type) bool {
	switch r {
	case chars, items:
		return t.Kind == core.KindPointer || t.Kind == core.KindArray
	case target, boxed, limitOf:
		return t.Kind == core.KindPointer
	case count, start:
		return t.IsIntegral()
	case engaged:
		return t.IsScalar()
	}
	return r == payload
}

func (s shape) has(r role) bool { return s[r].Type != nil }

// at returns the member, of those that lead to the class's value, which holds an offset.
func (s shape) at(offset int64) (core.Member, role) {
	for _, r := range []role{target, chars, items, boxed, payload} {
		if m := s[r]; s.has(r) && m.Offset <= offset && offset < m.Offset+m.Type.Size {
			return m, r
		}
	}
	return core.Member{}, private
}
