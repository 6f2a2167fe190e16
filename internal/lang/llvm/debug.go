package llvm

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/ianlancetaylor/demangle"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

// fileOf returns the name of the file in which a node of debug information stands, or "".
func (l *lowerer) fileOf(node *ir.Meta) string {
	file := node.Get("file")
	name, known := l.fileNames[file]
	if !known && file != nil {
		name = file.Get("filename").Text()
		if directory := file.Get("directory").Text(); !path.IsAbs(name) && path.IsAbs(directory) {
			name = path.Join(directory, name)
		}
		name = l.options.Locate(name)
		l.fileNames[file] = name
	}
	return name
}

// isSystem reports whether a node stands in a header of the system's.
func (l *lowerer) isSystem(node *ir.Meta) bool { return l.options.IsSystem(l.fileOf(node)) }

// posOf returns the place of a declaration.
func (l *lowerer) posOf(node *ir.Meta) core.Pos {
	return core.Pos{File: l.fileOf(node), Line: int(node.Get("line").Int()), Column: 1}
}

// placeOfSymbol returns where the source has s, or failing that the IR.
func (l *lowerer) placeOfSymbol(s *ir.Symbol) core.Pos {
	if at := l.posOf(declarationOf(s)); at.Line > 0 {
		return at
	}
	return s.Pos()
}

func declarationOf(s *ir.Symbol) *ir.Meta { return cmp.Or(s.Debug.Get("var"), s.Debug) }

// locate returns the place of an instruction. Code that was inlined from the system's headers stands at the call.
func (l *lowerer) locate(location *ir.Meta) (core.Pos, bool) {
	for range limit.Nesting {
		caller := location.Get("inlinedAt")
		if caller == nil || !l.isSystem(location.Get("scope")) {
			break
		}
		location = caller
	}
	at := core.Pos{
		File: l.fileOf(location.Get("scope")),
		Line: int(location.Get("line").Int()), Column: max(int(location.Get("column").Int()), 1),
	}
	return at, at.Line > 0
}

func hasDebugInfo(m *ir.Module) bool { return m.Meta("llvm.dbg.cu") != nil }

// isLibrary reports whether the user did not write s: it is the system's, or the compiler made it up.
func (l *lowerer) isLibrary(s *ir.Symbol) bool {
	switch {
	case s.Module == l.glue:
		return true
	case s.Debug == nil:
		return hasDebugInfo(s.Module)
	}
	return l.isSystem(declarationOf(s))
}

// nameOf returns the source's name for a symbol, with its classes and namespaces.
func nameOf(s *ir.Symbol) string {
	node := declarationOf(s)
	name := node.Get("name").Text()
	if name == "" {
		return plainName(s.Name)
	}
	if !strings.HasPrefix(name, "operator") {
		name, _, _ = strings.Cut(name, "<")
	}
	for depth := 0; depth < limit.Nesting; depth++ {
		node = node.Get("scope")
		outer, _, _ := strings.Cut(node.Get("name").Text(), "<")
		switch kind := node.Kind(); {
		case kind == "DICompositeType" && outer == "" && name == "operator()":
			return "lambda"
		case kind != "DICompositeType" && kind != "DINamespace":
			return name
		case outer != "" && node.Get("exportSymbols") == nil:
			name = outer + "::" + name
		}
	}
	return name
}

// plainName undoes the mangling of a name, and leaves out its parameters.
func plainName(mangled string) string {
	return demangle.Filter(mangled, demangle.NoParams, demangle.NoTemplateParams)
}

// shape is a type as the source has it. LLVM's own types have no signs, no
// names of fields and no pointees. A shape never changes what an access means:
// it chooses which of the core's types of that size the access has.
type shape struct {
	*core.Type
	members   []*shape // as Type.Members
	elem      *shape
	target    *ir.Meta // of a pointer
	reference bool
	union     bool
	described bool // its members have their Points
}

// view is what a pointer is declared to point into. The zero view is nothing known.
type view struct {
	in     *shape
	offset int64
}

func (l *lowerer) pointeeOf(s *shape) view {
	if s == nil || s.target == nil {
		return view{}
	}
	return view{in: l.shapeOf(s.target)}
}

// shapeOf returns the shape of a type of the debug information, or nil if that is void or not complete.
func (l *lowerer) shapeOf(node *ir.Meta) *shape {
	s, known := l.shapes[node]
	if !known && node != nil {
		l.shapes[node] = nil // for a type that contains itself
		s = l.newShape(node)
		l.shapes[node] = s
	}
	return s
}

func (l *lowerer) newShape(node *ir.Meta) *shape {
	size, base := node.Get("size").Int()/8, node.Get("baseType")
	if node.Kind() == "DIBasicType" {
		return basicShape(node.Get("encoding").Text(), size)
	}
	switch strings.TrimPrefix(node.Get("tag").Text(), "DW_TAG_") {
	case "pointer_type":
		return &shape{Type: l.pointer, target: base}
	case "reference_type", "rvalue_reference_type":
		return &shape{Type: l.pointer, target: base, reference: true}
	case "ptr_to_member_type":
		if size == l.pointer.Size {
			return &shape{Type: l.word}
		}
		pair := &shape{Type: &core.Type{Kind: core.KindStruct, Size: size, Library: true}}
		pair.add("function", &shape{Type: l.pointer}, 0)
		pair.add("adjustment", &shape{Type: l.word}, l.pointer.Size)
		return pair
	case "enumeration_type":
		return cmp.Or(l.shapeOf(base), basicShape("DW_ATE_signed", size))
	case "array_type":
		return arrayShape(l.shapeOf(base), node.Get("elements"))
	case "structure_type", "class_type", "union_type":
		return l.recordShape(node, size)
	}
	return l.shapeOf(base) // a typedef or a qualifier
}

func basicShape(encoding string, size int64) *shape {
	t := integerType(size, strings.HasPrefix(encoding, "DW_ATE_signed"))
	switch encoding {
	case "DW_ATE_boolean":
		t = map[int64]*core.Type{1: core.Bool}[size]
	case "DW_ATE_float":
		t = map[int64]*core.Type{4: core.Float32, 8: core.Float64}[size]
	case "DW_ATE_complex_float":
		t = nil
	}
	if t == nil {
		return bytesShape(size)
	}
	return &shape{Type: t}
}

// bytesShape is that of storage about which nothing is known.
func bytesShape(size int64) *shape { return arrayOf(&shape{Type: core.Uint8}, max(size, 0)) }

func arrayOf(elem *shape, n int64) *shape {
	return &shape{Type: core.ArrayOf(elem.Type, n), elem: elem}
}

func arrayShape(elem *shape, ranges *ir.Meta) *shape {
	for _, r := range slices.Backward(ranges.Elems()) {
		n := max(r.Get("count").Int(), 0)
		if elem == nil || elem.Size > 0 && n > limit.ObjectSize*limit.ObjectSize/elem.Size {
			return nil
		}
		elem = arrayOf(elem, n)
	}
	return elem
}

func (s *shape) add(name string, member *shape, offset int64) {
	s.Members = append(s.Members, core.Member{Name: name, Type: member.Type, Offset: offset})
	s.members = append(s.members, member)
}

func (l *lowerer) recordShape(node *ir.Meta, size int64) *shape {
	if strings.Contains(node.Get("flags").Text(), "FwdDecl") || size < 0 {
		return nil
	}
	s := &shape{
		Type:  &core.Type{Kind: core.KindStruct, Size: size, Name: node.Get("name").Text(), Library: l.isSystem(node)},
		union: node.Get("tag").Text() == "DW_TAG_union_type",
	}
	fields := slices.DeleteFunc(
		slices.Clone(node.Get("elements").Elems()),
		func(e *ir.Meta) bool { return !isStored(e) },
	)
	slices.SortStableFunc(fields, func(a, b *ir.Meta) int {
		return cmp.Compare(a.Get("offset").Int(), b.Get("offset").Int())
	})
	for _, field := range fields {
		member, offset := l.shapeOf(field.Get("baseType")), field.Get("offset").Int()/8
		if member == nil || offset < 0 || offset+member.Size > size {
			continue
		}
		isEmptyBase := field.Get("name") == nil && member.Kind == core.KindStruct && len(member.members) == 0
		if !isEmptyBase {
			s.add(field.Get("name").Text(), member, offset)
		}
	}
	return s
}

// isStored reports whether an element of a class is a field or a base that has bytes of its own at a fixed offset.
func isStored(element *ir.Meta) bool {
	tag, flags := element.Get("tag").Text(), element.Get("flags").Text()
	has := func(flag string) bool { return strings.Contains(flags, flag) }
	excluded := has("StaticMember") || has("BitField") || has("Virtual")
	return (tag == "DW_TAG_member" || tag == "DW_TAG_inheritance") && !excluded
}

// plainShape returns a shape for one of LLVM's types.
func (l *lowerer) plainShape(t *ir.Type) *shape {
	if s := l.plainShapes[t]; s != nil {
		return s
	}
	var s *shape
	switch {
	case t.Kind == ir.Struct:
		s = &shape{Type: &core.Type{Kind: core.KindStruct, Size: t.Size, Library: true}}
		for i, field := range t.Fields {
			s.add("", l.plainShape(field), t.Offsets[i])
		}
	case t.Kind == ir.Array || t.Kind == ir.Vector && t.Size == t.Len*t.Elem.Size:
		s = arrayOf(l.plainShape(t.Elem), t.Len)
	case isNative(t):
		s = &shape{Type: l.carrier(t)}
	default:
		s = bytesShape(t.Size)
	}
	l.plainShapes[t] = s
	return s
}

// descend goes from v to the largest part that starts at its offset and has exactly that size, and on
// to a scalar if it is asked for one. It calls step for each field or element, and returns nil if there is none.
func (v view) descend(size int64, scalar bool, step func(from *shape, i int64)) *shape {
	s, offset := v.in, v.offset
	for s != nil && offset >= 0 && offset+size <= s.Size {
		if s.Size == size && (!scalar || s.IsScalar()) {
			return s
		}
		from, i := s, int64(-1)
		switch {
		case s.elem != nil && s.elem.Size > 0:
			i = offset / s.elem.Size
			s, offset = s.elem, offset%s.elem.Size
		case len(s.members) > 0:
			if i = s.memberAt(offset, size); i >= 0 {
				s, offset = s.members[i], offset-s.Members[i].Offset
			}
		}
		if i < 0 {
			break
		}
		if step != nil {
			step(from, i)
		}
	}
	return nil
}

// memberAt returns the index of the member that holds some bytes, or -1. Of several it prefers one that they fill.
func (s *shape) memberAt(offset, size int64) int64 {
	found := int64(-1)
	for i, m := range s.Members {
		inside := m.Offset <= offset && offset+size <= m.Offset+m.Type.Size
		if inside && m.Type.Size == size && m.Type.IsScalar() {
			return int64(i)
		}
		if inside && (found < 0 || !s.union) {
			found = int64(i)
		}
	}
	return found
}

// cell returns the scalar of a size that v points to, or nil.
func (v view) cell(size int64) *shape { return v.descend(size, true, nil) }

// slice returns the shape of some bytes, with the scalars that lie wholly among them.
func (v view) slice(size int64) *shape {
	if whole := v.descend(size, false, nil); whole != nil {
		return whole
	}
	s := &shape{Type: &core.Type{Kind: core.KindStruct, Size: size, Library: true}}
	for at := int64(0); at < size; {
		var cell *shape
		for width := int64(8); width > 0 && cell == nil; width /= 2 {
			if at+width <= size {
				cell = view{v.in, v.offset + at}.cell(width)
			}
		}
		if cell == nil {
			at++
			continue
		}
		s.add("", cell, at)
		at += cell.Size
	}
	return s
}

// describe tells reports what a variable points to.
func (l *lowerer) describe(v *core.Var, s *shape) {
	if !v.Hidden {
		v.Points = l.points(s)
	}
}

// points returns what a pointer, or an array of them, is declared to point to.
// It describes the members of all that it meets.
func (l *lowerer) points(s *shape) core.Points {
	for s.elem != nil {
		s = s.elem
	}
	if !s.described {
		s.described = true
		for i, member := range s.members {
			s.Members[i].Points = l.points(member)
		}
	}
	target := l.pointeeOf(s).in
	if target == nil {
		return core.Points{}
	}
	if !target.described {
		l.later(func() { l.points(target) })
	}
	return core.Points{Pointee: target.Type, Reference: s.reference}
}
