package llvm

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

// global is a variable of the module.
type global struct {
	*core.Var
	shape *shape
}

// constantValue lowers a value that is no parameter and no instruction.
func (e *emitter) constantValue(v *ir.Value) operand {
	switch v.Op {
	case ir.OpInt:
		return e.constant(e.carrier(v.Type), v.Int)
	case ir.OpFloat:
		if v.Has(ir.Inexact) {
			e.unmodelled("a long double that has more digits than a double")
		}
		return e.float(e.carrier(v.Type), v.Float)
	case ir.OpZero:
		return e.zero(v.Type)
	case ir.OpSymbol:
		return e.addressOfSymbol(v.Symbol.Resolved())
	case ir.OpLabel:
		return e.number(e.pointer, labelNumber(v.Symbol, v.Text))
	case ir.OpOpaque:
		e.unmodelled(v.Text)
		return operand{}
	case ir.OpBytes:
		parts := make([]operand, len(v.Text))
		for i := range parts {
			parts[i] = e.number(core.Int8, int64(v.Text[i]))
		}
		return operand{parts: parts}
	}
	args := make([]operand, len(v.Args))
	for i, arg := range v.Args {
		args[i] = e.constantValue(arg)
	}
	if v.Op == ir.OpAggregate {
		return operand{parts: args}
	}
	o, _ := e.operate(v, args)
	return o
}

// labelNumber stands for the address of a block, which is only ever compared.
func labelNumber(function *ir.Symbol, name string) int64 {
	return 1 + int64(slices.IndexFunc(function.Blocks(), func(b *ir.Block) bool { return b.Name == name }))
}

func (e *emitter) addressOfSymbol(s *ir.Symbol) operand {
	switch {
	case s.Optional && !s.IsFunc() || s.Optional && strings.HasPrefix(s.Name, "_ZTH"): // an initialiser that is not needed
		return e.number(e.pointer, 0)
	case s.Optional && !e.isProvided(s):
		e.unmodelled("the weak symbol " + plainName(s.Name) + ", which may or may not be linked")
	case s.Alias:
		e.unmodelled("the alias " + plainName(s.Name))
		return e.number(e.pointer, 0)
	case !s.IsFunc() && e.isMissing(s):
		e.missingVariable(s)
	}
	if s.IsFunc() {
		f := e.identity(s)
		return operand{typ: e.pointer, cheap: true, symbol: s, build: func() core.Expr {
			return &core.FuncAddr{Pos: e.at, Func: f, Type: e.pointer}
		}}
	}
	g := e.global(s)
	p := e.addressOf(g.Var, g.shape)
	p.symbol = s
	return p
}

// isMissing reports whether the program lacks a variable, or all but a copy of a virtual table that is of no use.
func (l *lowerer) isMissing(s *ir.Symbol) bool {
	isCopy := s.Linkage == ir.Available && strings.HasPrefix(s.Name, "_ZTV") && l.reach.precise && len(s.Classes) == 0
	return isCopy || s.Init == nil && s.Name != "__dso_handle"
}

// missingVariable stops a run that uses a variable which the program only declares.
func (e *emitter) missingVariable(s *ir.Symbol) {
	e.unmodelled("the variable " + plainName(s.Name) + ", which is declared and not defined")
}

// global returns the variable for s, and sees to its first value.
func (l *lowerer) global(s *ir.Symbol) *global {
	if g := l.globals[s]; g != nil {
		return g
	}
	node := declarationOf(s)
	g := &global{shape: l.shapeOf(node.Get("type"))}
	if g.shape == nil || g.shape.Size != s.Type.Size {
		g.shape = l.plainShape(s.Type)
	}
	madeUp := hasDebugInfo(s.Module) || strings.Contains(s.Name, ".")
	unnamed := node.Get("name") == nil && madeUp
	g.Var = &core.Var{
		Pos: l.placeOfSymbol(s), Name: nameOf(s), Type: g.shape.Type, Storage: core.Global, Align: s.Align,
		Hidden: unnamed || l.isLibrary(s) || node.Get("scope").Kind() == "DISubprogram" && s.Constant,
	}
	l.describe(g.Var, g.shape)
	l.globals[s], l.program.Globals = g, append(l.program.Globals, g.Var)
	first := &initialiser{emitter: l.start, global: g, symbol: s}
	if s.ThreadLocal {
		g.Storage, first.emitter = core.PerThread, l.threadStart
	}
	if s.Init != nil && s.Type.Size <= limit.ObjectSize {
		l.later(func() {
			first.at = g.Pos
			first.put(s.Init, 0)
			g.ReadOnly = s.Constant && !first.assigned
		})
	}
	return g
}

// initialiser gives a global its first value: as data where that is bytes, and otherwise by assignments.
type initialiser struct {
	*emitter
	*global
	symbol   *ir.Symbol
	assigned bool
}

func (i *initialiser) put(v *ir.Value, offset int64) {
	var data []byte
	switch {
	case v.Op == ir.OpZero || v.Op == ir.OpUndef:
		return
	case v.Op == ir.OpAggregate:
		for n, part := range v.Args {
			_, at := v.Type.Part(int64(n))
			i.put(part, offset+at)
		}
		return
	case v.Op == ir.OpBytes:
		data = []byte(v.Text)
	case v.Op == ir.OpInt:
		data = v.Int.FillBytes(make([]byte, v.Type.Width()))
		slices.Reverse(data)
	case v.Op == ir.OpFloat && v.Type.Bits == 32:
		data = binary.LittleEndian.AppendUint32(nil, math.Float32bits(float32(v.Float)))
	case v.Op == ir.OpFloat && v.Type.Bits == 64:
		data = binary.LittleEndian.AppendUint64(nil, math.Float64bits(v.Float))
	case i.isUnread(i.symbol, v):
		return
	}
	switch isZero := data != nil && !slices.ContainsFunc(data, func(b byte) bool { return b != 0 }); {
	case isZero:
	case data == nil || i.Storage == core.PerThread:
		i.assigned = true
		i.store(i.past(i.addressOf(i.Var, i.shape), offset), v.Type, i.constantValue(v))
	default:
		i.Data = append(i.Data, make([]byte, max(int(offset)+len(data)-len(i.Data), 0))...)
		copy(i.Data[offset:], data)
	}
}

// isUnread reports whether no run reads an entry of a virtual table: calls do not go through
// the table, and a class's description is needed only where the program asks for some object's type.
func (l *lowerer) isUnread(table *ir.Symbol, entry *ir.Value) bool {
	named := entry.Named()
	return named != nil && l.reach.isTable(table) && (named.IsFunc() || !l.reach.asksTypes)
}

// text returns the string constant that v points to the start of.
func text(v *ir.Value) (string, bool) {
	for v.Op == "getelementptr" && !slices.ContainsFunc(v.Args[1:], isNotZero) {
		v = v.Args[0]
	}
	s := v.Named()
	if s == nil || !s.Constant || s.Init == nil {
		return "", false
	}
	if s.Init.Op == ir.OpZero && s.Type.Size == 1 {
		return "", true
	}
	before, _, ended := strings.Cut(s.Init.Text, "\x00")
	return before, s.Init.Op == ir.OpBytes && ended
}

func isNotZero(v *ir.Value) bool {
	n, fixed := v.Signed()
	return !fixed || n != 0
}
