package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/lang/acsl"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// annotationHost tells package acsl what the names and types of the program mean.
type annotationHost struct {
	annotations
	p        *parser
	files    *source.Files
	records  map[*types.Record]*acsl.Type
	untested *core.Pos
	notes    []core.Note
}

func (h *annotationHost) Token(at int) *pp.Token { return h.p.Token(at) }

func (h *annotationHost) Line(at core.Pos) string {
	if h.files == nil {
		return ""
	}
	return h.files.Line(at.File, at.Line)
}

func (h *annotationHost) Fail(at core.Pos, message string) { h.p.Fail(at, "%s", message) }

func (h *annotationHost) Declares(name string) bool { return h.p.lookup(name) != nil }

// from runs read with the parser at a token, and returns where that left it.
func (h *annotationHost) from(at int, read func()) (next int) {
	h.p.readAt(at, h.p.scope, func() {
		read()
		next = h.p.At
	})
	return next
}

func (h *annotationHost) StartsType(at int) (starts bool) {
	h.from(at, func() { starts = h.p.typ.startsType() })
	return starts
}

func (h *annotationHost) Specifiers(at int) (t *acsl.Type, next int) {
	next = h.from(at, func() { t = h.typeOf(h.p.typ.specifiers(false).t) })
	return t, next
}

func (h *annotationHost) Primary(at int) (v acsl.Value, next int) {
	next = h.from(at, func() {
		o := h.p.expr.primary()
		switch {
		case o.overloads != nil || o.t.Kind == types.Func:
			h.p.Refuse(o.pos, "a function of the program in an annotation is")
		case o.bits != nil:
			h.p.Refuse(o.pos, "a bit-field in an annotation is")
		}
		v = acsl.Value{Type: h.typeOf(o.t), Place: o.place, X: o.value}
	})
	return v, next
}

func (h *annotationHost) typeOf(t *types.Type) *acsl.Type {
	made := &acsl.Type{Kind: acsl.Other, Name: t.Plain().String(), Core: t.Core}
	switch t.Kind {
	case types.Void:
		made.Kind = acsl.Void
	case types.Bool, types.Int, types.Enum:
		made.Kind = acsl.Number
	case types.Null:
		made.Kind, made.Elem = acsl.Pointer, h.typeOf(h.p.Void)
	case types.Pointer:
		made.Kind, made.Elem = acsl.Pointer, h.typeOf(t.Elem)
		if t.Elem.IsVariableLength() {
			made.Kind = acsl.Other
		}
	case types.Array:
		if !t.Elem.IsVariableLength() {
			made.Kind, made.Core, made.Elem, made.Len = acsl.Array, nil, h.typeOf(t.Elem), max(t.Length, 0)
		}
	case types.Class:
		if h.records[t.Record] == nil {
			made.Kind, made.Core, h.records[t.Record] = acsl.Record, t.Record.Core, made
			made.Fields = func() ([]acsl.Field, bool) {
				complete := h.p.IsComplete(t)
				return h.fields(t.Record, 0), complete
			}
		}
		return h.records[t.Record]
	}
	return made
}

// fields lists the members of r, and after them those of its bases, which they hide.
func (h *annotationHost) fields(r *types.Record, offset int64) (own []acsl.Field) {
	var inherited []acsl.Field
	for _, f := range r.Fields {
		at := offset + f.Member.Offset
		switch {
		case f.Type.Kind == types.Class && (f.Base || f.Name == ""):
			inherited = append(inherited, h.fields(f.Type.Record, at)...)
		case f.IsBits:
			bits := &acsl.Type{Kind: acsl.Other, Name: "bit-field", Core: f.Member.Type}
			own = append(own, acsl.Field{Name: f.Name, Type: bits, Offset: at})
		default:
			own = append(own, acsl.Field{Name: f.Name, Type: h.typeOf(f.Type), Offset: at})
		}
	}
	return append(own, inherited...)
}

// function describes f. Its core parameters are "this", those
// that it declares, and a place for a result that is a class.
func (h *annotationHost) function(f *types.Function) *acsl.Function {
	result := f.Type.Elem
	made := &acsl.Function{Core: f.Core, Result: h.typeOf(result.Referent()), ResultIsReference: result.IsReference()}
	refer := func(v *core.Var, t *types.Type, constant bool) {
		if t.Kind != types.Func && h.p.IsComplete(t) {
			ref := acsl.Reference{Param: v, Type: h.p.CoreType(t), Constant: constant}
			made.References = append(made.References, ref)
		}
	}
	vars := f.Core.Params
	if f.Owner != nil {
		refer(vars[0], f.Owner.Type, f.Type.ConstThis)
		vars = vars[1:]
	}
	for i, param := range f.Type.Params {
		switch t := param.Type; {
		case t.IsReference():
			refer(vars[i], t.Elem, t.Elem.IsConst())
		case t.Kind == types.Class:
			made.Copies = append(made.Copies, spec.Copy{Param: vars[i], Type: h.p.CoreType(t)})
		}
	}
	if result.Kind == types.Class {
		made.Copies = append(made.Copies, spec.Copy{Param: vars[len(vars)-1], Type: h.p.CoreType(result), Result: true})
	}
	return made
}
