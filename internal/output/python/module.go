package python

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
)

// module is what is known of the whole program.
type module struct {
	program   *core.Program
	funcs     []*core.Func // those that can run, in the program's order
	vars      []*core.Var  // the user's globals, and the hidden ones that funcs use
	callees   map[*core.Func][]*core.Func
	boxed     map[*core.Var]bool  // scalars whose address is taken
	pointees  map[*core.Type]bool // the types that a pointer can point to
	prints    bool
	offsets   bool // the program does arithmetic on pointers
	keywords  map[string]bool
	names     map[*core.Var]string
	funcNames map[*core.Func]string
	runtime   runtime
}

func newModule(program *core.Program) *module {
	m := &module{
		program:   program,
		callees:   map[*core.Func][]*core.Func{},
		boxed:     map[*core.Var]bool{},
		pointees:  map[*core.Type]bool{},
		keywords:  map[string]bool{},
		names:     map[*core.Var]string{},
		funcNames: map[*core.Func]string{},
		runtime:   runtime{},
	}
	for word := range strings.FieldsSeq(reserved) {
		m.keywords[word] = true
	}
	used := m.survey()
	m.vars = slices.DeleteFunc(slices.Clone(program.Globals), func(v *core.Var) bool { return v.Hidden && !used[v] })
	taken := map[string]bool{}
	for _, hidden := range []bool{false, true} { // the user's variables have the first pick
		for _, v := range m.vars {
			if v.Hidden == hidden {
				m.names[v] = m.fresh(v.Name, taken)
			}
		}
	}
	for _, f := range m.funcs {
		m.funcNames[f] = m.fresh(f.Name, taken)
	}
	return m
}

// survey visits the functions that can run, and returns the variables that they mention.
func (m *module) survey() map[*core.Var]bool {
	used, reached := map[*core.Var]bool{}, map[*core.Func]bool{}
	work := slices.DeleteFunc(slices.Clone(m.program.Funcs), func(f *core.Func) bool {
		return f != m.program.Init && f != m.program.Main && (m.program.Main != nil || f.Library)
	})
	for ; len(work) > 0; work = work[1:] {
		if f := work[0]; !reached[f] {
			reached[f] = true
			core.Walk(f.Body, func(n core.Node) bool {
				v, callee := mentioned(n)
				if used[v] = true; callee != nil {
					m.callees[f] = append(m.callees[f], callee)
				}
				m.note(n)
				return true
			})
			work = append(work, m.callees[f]...)
		}
	}
	m.funcs = slices.DeleteFunc(slices.Clone(m.program.Funcs), func(f *core.Func) bool { return !reached[f] })
	return used
}

// mentioned returns the variable or the function that n itself names, if any.
func mentioned(n core.Node) (*core.Var, *core.Func) {
	switch n := n.(type) {
	case *core.Idn:
		return n.Var, nil
	case *core.Declare:
		return n.Var, nil
	case *core.Call:
		return nil, n.Func
	case *core.FuncAddr:
		return nil, n.Func
	}
	return nil, nil
}

func (m *module) note(n core.Node) {
	switch n := n.(type) {
	case *core.Print:
		m.prints = true
	case *core.Offset, *core.Distance:
		m.offsets = true
	case *core.Update:
		m.offsets = m.offsets || core.TypeOf(n.Place).Kind == core.KindPointer
	case *core.Spawn:
		refuse(n, "a thread")
	case *core.Alloc:
		m.pointees[n.Elem] = true
	case *core.AddrOf:
		t := core.TypeOf(n.Place)
		if idn, ok := n.Place.(*core.Idn); ok && t.IsScalar() {
			m.boxed[idn.Var] = true
		}
		if m.pointees[t] = true; t.Kind == core.KindArray {
			m.pointees[t.Elem] = true
		}
	}
}

// recursive reports whether calls may nest deeper than Python allows by default.
func (m *module) recursive() bool {
	const roomy = 500
	height := map[*core.Func]int{}
	var measure func(f *core.Func) int
	measure = func(f *core.Func) int {
		if height[f] == 0 {
			height[f] = roomy // what a cycle back to f finds
			tallest := 0
			for _, callee := range m.callees[f] {
				tallest = max(tallest, measure(callee))
			}
			height[f] = tallest + 1
		}
		return height[f]
	}
	return slices.ContainsFunc(m.funcs, func(f *core.Func) bool { return measure(f) >= roomy })
}

// fresh returns a Python name close to name that is not yet taken, and takes it.
func (m *module) fresh(name string, taken map[string]bool) string {
	name = strings.NewReplacer("::", "_", "operator>>", "extract").Replace(name)
	name = strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, name)
	if name == "" || name[0] <= '9' || strings.HasPrefix(name, "__") {
		name = "v" + name
	}
	if m.keywords[name] {
		name += "_"
	}
	unique := name
	for n := 2; taken[unique]; n++ {
		unique = name + "_" + strconv.Itoa(n)
	}
	taken[unique] = true
	return unique
}

// variable returns the Python place of v.
func (m *module) variable(v *core.Var) string {
	if m.boxed[v] {
		return m.names[v] + ".value"
	}
	return m.names[v]
}

// stored returns what v's name is bound to when v holds value.
func (m *module) stored(v *core.Var, value string) string {
	if m.boxed[v] {
		return m.runtime.use("cell") + "(" + value + ")"
	}
	return value
}

// zero returns the zero of type t, for the variable or allocation n.
func (m *module) zero(n core.Node, t *core.Type) string {
	if t.Kind == core.KindArray {
		return m.array(n, t.Elem, strconv.FormatInt(t.Len, 10))
	}
	if t.Kind != core.KindStruct {
		return m.constant(&core.Const{Pos: n.At(), Type: t}).text
	}
	members := m.members(n, t)
	for i, member := range t.Members {
		members[i] += "=" + m.zero(n, member.Type)
	}
	return m.runtime.use("Struct") + "(" + strings.Join(members, ", ") + ")"
}

// members returns the Python names of the members of a struct.
func (m *module) members(n core.Node, t *core.Type) (names []string) {
	taken, end := map[string]bool{}, int64(0)
	for _, member := range t.Members {
		if member.Offset < end {
			refuse(n, "a union")
		}
		names, end = append(names, m.fresh(member.Name, taken)), member.Offset+member.Type.Size
	}
	return names
}

func (m *module) array(n core.Node, elem *core.Type, count string) string {
	if !elem.IsScalar() {
		return fmt.Sprintf("%s(%s for _ in range(%s))", m.runtime.use("Array"), m.zero(n, elem), count)
	}
	return fmt.Sprintf("%s([%s] * %s)", m.runtime.use("Array"), m.zero(n, elem), count)
}

// data returns the first value of a global that is given as bytes, as a string is.
func (m *module) data(v *core.Var) string {
	if v.Type.Kind != core.KindArray || v.Type.Elem.Kind != core.KindInt || v.Type.Elem.Size != 1 {
		refuse(v, "a global of machine integers")
	}
	elements := slices.Repeat([]string{"0"}, int(v.Type.Len))
	for i, b := range v.Data {
		elements[i] = arith.Wrap(v.Type.Elem, uint64(b)).String()
	}
	return m.runtime.use("Array") + "([" + strings.Join(elements, ", ") + "])"
}

func (m *module) constant(c *core.Const) code {
	switch c.Type.Kind {
	case core.KindBool:
		return literal(map[bool]string{true: "False", false: "True"}[c.Value.IsZero()])
	case core.KindInt, core.KindInteger, core.KindRational:
		r := c.Value.BigRat()
		// Python refuses very long decimal literals.
		format := map[bool]string{true: "%#x", false: "%d"}[r.Num().BitLen()+r.Denom().BitLen() > 2000]
		if r.IsInt() {
			return literal(fmt.Sprintf(format, r.Num()))
		}
		return literal(m.runtime.use("Fraction") + fmt.Sprintf("("+format+", "+format+")", r.Num(), r.Denom()))
	case core.KindPointer:
		if c.Value.IsZero() {
			return literal("None")
		}
	}
	refuse(c, describe(c.Type))
	return code{}
}

func describe(t *core.Type) string {
	switch t.Kind {
	case core.KindFloat:
		return "a floating-point number"
	case core.KindThread:
		return "a thread"
	case core.KindPointer:
		return "a conversion between pointers and numbers"
	}
	return "arithmetic on machine integers (try --ints unbounded)"
}

// quote relies on Go's escapes being Python's too.
func quote(text string) string { return strconv.Quote(text) }
