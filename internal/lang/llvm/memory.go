package llvm

import (
	"math"
	"math/big"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

// addressOf points to a variable of some shape.
func (e *emitter) addressOf(v *core.Var, s *shape) operand {
	return e.rebuilt(operand{typ: e.pointer, root: v, view: view{in: s}, cheap: true})
}

// buffer points to a fresh temporary.
func (e *emitter) buffer(s *shape) operand {
	if s.Size == 0 {
		s = bytesShape(1)
	}
	return e.addressOf(e.temp(s.Type), s)
}

// rebuilt gives p the expression that its root or base and its offset call for.
func (e *emitter) rebuilt(p operand) operand {
	root, base, offset := p.root, p.base, p.offset
	p.known, p.symbol = nil, nil
	p.build = func() (x core.Expr) {
		if root != nil {
			x = &core.AddrOf{Pos: e.at, Place: &core.Idn{Pos: e.at, Var: root}, Type: e.pointer}
		} else {
			x = base()
		}
		if offset == 0 {
			return x
		}
		return &core.Offset{Pos: e.at, Pointer: x, Index: e.number(core.Int64, offset).build(), Stride: 1}
	}
	return p
}

// past returns the pointer that lies some bytes after p.
func (e *emitter) past(p operand, bytes int64) operand {
	switch {
	case bytes == 0:
		return p
	case p.known != nil:
		return e.constant(e.pointer, new(big.Int).Add(p.known, big.NewInt(bytes)))
	case p.root == nil && p.base == nil:
		p.base = p.build
	}
	p.offset += bytes
	p.view.offset += bytes
	return e.rebuilt(p)
}

// indexed moves p by a number of elements. They are all alike, so the view stays.
func (e *emitter) indexed(p, index operand, stride int64) operand {
	return operand{typ: e.pointer, view: p.view, scoped: p.scoped, build: func() core.Expr {
		return &core.Offset{Pos: e.at, Pointer: p.build(), Index: index.build(), Stride: stride}
	}}
}

// place returns what p points to, as a part of a variable where it is one.
func (e *emitter) place(p operand, t *core.Type) core.Place {
	if p.root != nil && p.view.in != nil && p.view.in.Type == p.root.Type && p.view.offset == p.offset {
		var place core.Place = &core.Idn{Pos: e.at, Var: p.root}
		cell := p.view.descend(t.Size, true, func(from *shape, i int64) {
			if from.elem != nil {
				place = &core.Index{Pos: e.at, Array: place, Index: e.number(core.Int64, i).build()}
			} else {
				place = &core.Field{Pos: e.at, Struct: place, Member: from.Members[i]}
			}
		})
		if cell != nil && cell.Type == t {
			return place
		}
	}
	return &core.Deref{Pos: e.at, Pointer: p.build(), Type: t}
}

// cellType chooses the type of an access to a native scalar: the declared one, if that will do.
func (e *emitter) cellType(p operand, t *ir.Type) *core.Type {
	if cell := p.view.cell(t.Size); cell != nil && carries(cell.Type, t) {
		return cell.Type
	}
	return e.carrier(t)
}

func (p operand) pointsToBool() bool {
	cell := p.view.cell(1)
	return cell != nil && cell.Type == core.Bool
}

func (e *emitter) read(p operand, t *core.Type, lenient bool) operand {
	o := e.compute(&core.Load{Pos: e.at, Place: e.place(p, t), Lenient: lenient})
	if t == e.pointer {
		o.view = e.pointeeOf(p.view.cell(t.Size))
	}
	return o
}

func (e *emitter) write(p, o operand) {
	e.emit(&core.Assign{Pos: e.at, Place: e.place(p, o.typ), Value: o.build()})
}

func (e *emitter) copyBytes(to, from, size operand) {
	if !size.is(0) {
		e.emit(&core.Copy{Pos: e.at, To: to.build(), From: from.build(), Size: size.build()})
	}
}

// snapshot returns the bytes that p points to, as a stored value.
func (e *emitter) snapshot(p operand, size int64) operand {
	held := e.buffer(p.view.slice(size))
	e.copyBytes(held, p, e.number(core.Int64, size))
	return operand{stored: &held}
}

// eachWord divides some bytes into the widest scalars that the core has.
func eachWord(size int64, visit func(offset, width int64)) {
	for offset, width := int64(0), int64(8); offset < size; offset += width {
		for offset+width > size {
			width /= 2
		}
		visit(offset, width)
	}
}

// load reads a scalar of any width.
func (e *emitter) load(p operand, t *ir.Type, lenient bool) operand {
	switch {
	case isNative(t):
		return e.read(p, e.cellType(p, t), lenient)
	case isExtended(t):
		return e.loadExtended(p)
	case t.Kind != ir.Int:
		e.unmodelled("a value of type " + t.String())
		return e.number(core.Float64, 0)
	}
	sum, p := e.number(core.Integer, 0), e.hold(p)
	eachWord(t.Width(), func(offset, width int64) {
		word := e.convert(e.read(e.past(p, offset), integerType(width, false), lenient), core.Integer)
		sum = e.binary(core.Add, e.binary(core.Mul, word, e.constant(core.Integer, power(int(8*offset)))), sum)
	})
	return e.now(e.wrapped(sum, t))
}

// store writes a value of any form.
func (e *emitter) store(p operand, t *ir.Type, o operand) {
	switch {
	case o.stored != nil:
		e.copyBytes(p, *o.stored, e.number(core.Int64, t.Width()))
	case o.isUndefined():
	case !t.IsScalar():
		p = e.hold(p)
		for i, part := range o.parts {
			partType, offset := t.Part(int64(i))
			e.store(e.past(p, offset), partType, part)
		}
	case isNative(t):
		e.storeNative(p, t, o)
	case isExtended(t):
		e.storeExtended(p, o)
	case t.Kind != ir.Int:
		e.unmodelled("a value of type " + t.String())
	default:
		p, o = e.hold(p), e.hold(o)
		eachWord(t.Width(), func(offset, width int64) {
			e.write(e.past(p, offset), e.convert(e.with(core.Shr, o, 8*offset), integerType(width, false)))
		})
	}
}

func (e *emitter) storeNative(p operand, t *ir.Type, o operand) {
	cell := e.cellType(p, t)
	switch isTruth := o.typ == core.Bool || o.is(0) || o.is(1); {
	case t.Size == 1 && isTruth && p.pointsToBool():
		cell = core.Bool
	case o.typ == e.pointer && o.known == nil:
		cell = e.pointer
	case p.view.cell(t.Size) == nil && carries(o.typ, t):
		cell = o.typ
	}
	e.write(p, e.convert(o, cell))
}

// A long double is modelled only while it holds a double, which takes its first eight bytes. The two
// bytes after those mark it, so that one which was put together from the real format's bytes is noticed.
const extendedMark = 0x7ffe

func isExtended(t *ir.Type) bool { return t.Kind == ir.Float && t.Bits == 80 }

func (e *emitter) storeExtended(p, o operand) {
	p = e.hold(p)
	e.write(p, o)
	e.write(e.past(p, core.Float64.Size), e.number(core.Uint16, extendedMark))
}

func (e *emitter) loadExtended(p operand) operand {
	p = e.hold(p)
	x, mark := e.read(p, core.Float64, false), e.read(e.past(p, core.Float64.Size), core.Uint16, false)
	isZero := e.binary(core.And, e.with(core.Eq, mark, 0), e.with(core.Eq, x, 0))
	e.when(e.binary(core.Or, isZero, e.with(core.Eq, mark, extendedMark)), func() {}, func() {
		e.unmodelled("a long double that is made of bytes")
	})
	return x
}

// scalar returns a value of a scalar type in its scalar form.
func (e *emitter) scalar(o operand, t *ir.Type) operand {
	switch {
	case !t.IsScalar():
		e.unmodelled("an operation on a value of type " + t.String())
		return e.number(core.Int32, 0)
	case o.stored != nil:
		return e.load(*o.stored, t, o.lenient)
	case o.isUndefined():
		e.fault(core.FaultUninit, "an undefined value is used")
		return e.number(e.carrier(t), 0)
	}
	return o
}

// asPointer returns a pointer, or an integer of its width, as a pointer.
func (e *emitter) asPointer(o operand, t *ir.Type) operand {
	if o.stored != nil && t.Size == e.pointer.Size {
		return e.read(*o.stored, e.pointer, o.lenient)
	}
	if o = e.scalar(o, t); t.Size != e.pointer.Size {
		o = e.unsigned(o, t)
	}
	return e.convert(o, e.pointer)
}

// inMemory points to a value of any form.
func (e *emitter) inMemory(o operand, t *ir.Type) operand {
	if o.stored != nil {
		return *o.stored
	}
	held := e.buffer(e.plainShape(t))
	e.store(held, t, o)
	return held
}

// part returns a field or an element of an aggregate.
func (e *emitter) part(o operand, t *ir.Type, i int64) operand {
	if o.stored != nil {
		_, offset := t.Part(i)
		return operand{stored: new(e.past(*o.stored, offset))}
	}
	if i < int64(len(o.parts)) {
		return o.parts[i]
	}
	return operand{}
}

// maxParts bounds an aggregate that is handled part by part.
const maxParts = 4096

// replaced returns an aggregate with a new value at the end of a path.
func (e *emitter) replaced(o operand, t *ir.Type, path []int, value operand) operand {
	if len(path) == 0 {
		return value
	}
	parts := make([]operand, min(t.Parts(), maxParts))
	if t.Parts() > maxParts {
		e.unmodelled("so large an aggregate as a value")
		return operand{}
	}
	for i := range parts {
		parts[i] = e.part(o, t, int64(i))
	}
	inner, _ := t.Part(int64(path[0]))
	parts[path[0]] = e.replaced(parts[path[0]], inner, path[1:], value)
	return operand{parts: parts}
}

// zero returns the value whose bytes are all zero.
func (e *emitter) zero(t *ir.Type) operand {
	if t.IsScalar() {
		return e.number(e.carrier(t), 0)
	}
	held := e.buffer(e.plainShape(t))
	e.fill(held, e.number(core.Uint8, 0), e.number(core.Int64, t.Size))
	return operand{stored: &held}
}

func (e *emitter) fill(to, filler, size operand) {
	e.emit(&core.Fill{Pos: e.at, To: to.build(), Byte: e.convert(filler, core.Uint8).build(), Size: size.build()})
}

// elementPointer lowers a getelementptr. Bounds are not its business: Clang adds the checks that the language asks for.
func (e *emitter) elementPointer(v *ir.Value, args []operand) operand {
	if v.Type.Kind != ir.Pointer {
		e.unmodelled("a vector of pointers")
		return operand{}
	}
	p, t := e.asPointer(args[0], v.Type), v.Elem
	if p.view.in == nil || p.view.offset+t.Size > p.view.in.Size && p.root == nil { // it was cast to something larger
		p.view = view{}
	}
	for i, arg := range v.Args[1:] {
		index := e.signed(e.scalar(args[i+1], arg.Type), arg.Type)
		if i > 0 && t.Kind == ir.Struct {
			field, offset := t.Part(index.known.Int64())
			p, t = e.past(p, offset), field
			continue
		}
		if i > 0 {
			t = t.Elem
		}
		if index.known == nil || index.value().CmpAbs(big.NewInt(math.MaxInt32)) > 0 || t.Size > math.MaxInt32 {
			p = e.indexed(p, index, t.Size)
			continue
		}
		was := p.view
		if p = e.past(
			p,
			index.value().Int64()*t.Size,
		); i == 0 && p.root == nil && was.in != nil &&
			was.in.Size == t.Size {
			p.view = was
		}
	}
	return p
}
