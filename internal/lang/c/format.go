package c

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/headers"
)

// Output and input with a literal format become core.Print and core.Input, so
// that no engine has to wade through the library's interpreter of formats.

var directive = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^%([-+ #0]*\d*(?:\.\d*)?)(hh|h|ll|l|z|j|t|L|)([diuoxXcfFeEgGps%])`)
})

// piece is literal text, or a directive if it has a verb.
type piece struct{ text, flags, length, verb string }

func splitFormat(format string) (pieces []piece, ok bool) {
	format, _, _ = strings.Cut(format, "\x00")
	for format != "" {
		text, _, _ := strings.Cut(format, "%")
		match := directive().FindStringSubmatch(format)
		switch {
		case text != "":
			pieces, format = append(pieces, piece{text: text}), format[len(text):]
			continue
		case match == nil:
			return nil, false
		case match[3] == "%":
			pieces = append(pieces, piece{text: "%"})
		default:
			pieces = append(pieces, piece{flags: match[1], length: match[2], verb: match[3]})
		}
		format = format[len(match[0]):]
	}
	return pieces, true
}

// typeFor returns the type that a numeric directive prints or reads.
func (p *parser) typeFor(d piece) *ctype {
	rank, known := map[string]int{"hh": 0, "h": 1, "": 2, "l": 3, "z": 3, "t": 3}[d.length]
	if !known {
		rank = 4
	}
	switch d.verb {
	case "d", "i":
		return []*ctype{p.schar, p.short, p.integer, p.long, p.llong}[rank]
	case "u", "o", "x", "X":
		return []*ctype{p.uchar, p.ushort, p.uint, p.ulong, p.ullong}[rank]
	case "c":
		return p.uchar
	case "p", "s":
		return p.address
	}
	return p.double
}

// The standard streams are these pointers.
const (
	standardOutput = 2
	standardError  = 3
)

func (p *parser) formattedCall(name string, args []operand, at core.Pos) (operand, bool) {
	shown := true
	if name == "fprintf" && len(args) > 0 {
		stream, known := p.constantOf(args[0])
		if shown = stream == core.Int(standardOutput); !known || !shown && stream != core.Int(standardError) {
			return operand{}, false
		}
		name, args = "printf", args[1:]
	}
	if len(args) == 0 || args[0].text == nil {
		return operand{}, false
	}
	pieces, ok := splitFormat(*args[0].text)
	switch {
	case name == "puts" && p.resultUnused():
		text, _, _ := strings.Cut(*args[0].text, "\x00")
		return p.statementOf(&core.Print{Pos: at, Items: []core.Item{{Text: text + "\n"}}}), true
	case name == "printf" && ok && p.resultUnused() && p.suit(pieces, args[1:]):
		return p.printf(pieces, args[1:], shown, at), true
	case name == "scanf" && ok:
		return p.scanf(pieces, args[1:], at)
	}
	return operand{}, false
}

// resultUnused reports whether the call that has just been read is a whole statement.
func (p *parser) resultUnused() bool {
	i := p.statementStart
	if p.tokens[i].Is("(") && p.tokens[i+1].Is("void") {
		i = p.after(i)
	}
	for p.tokens[i].Is("::") || p.tokens[i+1].Is("::") {
		i++
	}
	return p.is(";") && p.statementStart > 0 && p.after(i+1) == p.at
}

// suit reports whether there is one argument of the right kind for each directive.
func (p *parser) suit(pieces []piece, args []operand) bool {
	directives := slices.DeleteFunc(slices.Clone(pieces), func(d piece) bool { return d.verb == "" })
	return slices.EqualFunc(directives, args, func(d piece, arg operand) bool {
		t := p.decayed(arg.t)
		if d.verb == "s" {
			return t.kind == kindPointer && d.length == "" && p.global.names[stringPrinter] != nil
		}
		return t.isScalar() && (t.kind == kindFloat) == (p.typeFor(d).kind == kindFloat)
	})
}

const stringPrinter = headers.PartPrefix + "print_string"

// printf prints in one step. What is not shown is still evaluated.
func (p *parser) printf(pieces []piece, args []operand, shown bool, at core.Pos) operand {
	var computed []core.Expr
	var steps []core.Cmd
	add := func(item core.Item) {
		if !shown {
			return
		}
		if n := len(steps); n > 0 {
			if last, ok := steps[n-1].(*core.Print); ok {
				last.Items = append(last.Items, item)
				return
			}
		}
		steps = append(steps, &core.Print{Pos: at, Items: []core.Item{item}})
	}
	direct := len(args) == 1 && shown // a Print goes left to right, which a call's arguments need not
	for _, d := range pieces {
		if d.verb == "" {
			add(core.Item{Text: d.text})
			continue
		}
		arg := args[0]
		if args = args[1:]; d.verb == "s" && arg.text != nil && d.flags == "" {
			text, _, _ := strings.Cut(*arg.text, "\x00")
			add(core.Item{Text: text})
			continue
		}
		value := p.cast(arg, p.typeFor(d))
		if !direct || d.verb == "s" {
			held := p.temporary(p.typeFor(d), at)
			computed, value = append(computed, assign(held, value, at)), load(held, at)
		}
		switch {
		case d.verb == "s":
			steps = append(steps, p.printString(value, d.flags, shown, at))
		case d.flags != "" || !strings.Contains("diu", d.verb):
			add(core.Item{Value: value, Format: "%" + d.flags + d.verb})
		default:
			add(core.Item{Value: value})
		}
	}
	out := seq(at, steps...)
	if len(steps) > 1 {
		out = &core.Atomic{Pos: at, Body: out}
	}
	return p.preceded(inAnyOrder(computed, p.cxx), p.statementOf(out))
}

// printString calls the library for a %s. A negative width pads on the right, and a negative precision is none.
func (p *parser) printString(text core.Expr, flags string, shown bool, at core.Pos) core.Cmd {
	before, after, limited := strings.Cut(flags, ".")
	width, _ := strconv.ParseInt(strings.TrimLeft(before, "-+ #0"), 10, 32)
	precision, _ := strconv.ParseInt(after, 10, 32)
	if strings.Contains(before, "-") {
		width = -width
	}
	if !limited {
		precision = -1
	}
	args := []operand{prvalue(p.vaList, text, at), p.number(p.integer, width, at), p.number(p.integer, precision, at), p.number(p.integer, map[bool]int64{true: 1}[shown], at)}
	return command(p.invoke(p.global.names[stringPrinter].funcs[0], nil, args, core.LeftToRight, at).value, at)
}

// scanf lowers a format of plain numeric directives. Its result counts the values read, or is EOF.
func (p *parser) scanf(pieces []piece, args []operand, at core.Pos) (operand, bool) {
	var types []*ctype
	for _, d := range pieces {
		switch {
		case d.verb == "" && strings.TrimSpace(d.text) == "":
		case d.verb == "" || d.flags != "" || !strings.Contains("dufeg", d.verb):
			return operand{}, false
		case p.typeFor(d) == p.double && d.length == "":
			types = append(types, p.float)
		default:
			types = append(types, p.typeFor(d))
		}
	}
	if len(types) != len(args) || len(args) == 0 || p.mentioned("feof") {
		return operand{}, false
	}
	input := func(mode core.InputMode, t *core.Type) core.Expr { return &core.Input{Pos: at, Mode: mode, Type: t} }
	count := func(n int) core.Expr { return constant(p.integer.core, int64(n), at) }
	var pointers []core.Expr
	result := count(len(args))
	for i := len(args) - 1; i >= 0; i-- {
		held, stopped := p.temporary(p.address, at), count(i)
		pointers = append([]core.Expr{assign(held, p.cast(args[i], p.address), at)}, pointers...)
		if i == 0 {
			stopped = &core.Cond{Pos: at, If: p.compare(core.Lt, input(core.InputPeek, core.Int32), constant(core.Int32, 0, at), core.LeftToRight, at), Then: count(-1), Else: stopped}
		}
		stored := &core.Assign{Pos: at, Place: p.pointee(held, types[i], at)(), Value: input(core.InputNumber, types[i].core)}
		result = &core.Cond{Pos: at, If: input(core.InputReady, core.Bool), Then: then(stored, result), Else: stopped}
	}
	if !p.resultUnused() { // arbitrary input may end, or no loop on the result would
		result = &core.Cond{Pos: at, If: input(core.InputFails, core.Bool), Then: count(-1), Else: result}
	}
	return prvalue(p.integer, then(then(pointers...), result), at), true
}

// printDirectly lowers stream << value to a Print, where the library's stream has no state to consult.
func (p *parser) printDirectly(f *function, args []operand, at core.Pos) (operand, bool) {
	if !f.library || f.name != "operator<<" || f.owner.name != "ostream" || !f.owner.isEmpty() {
		return operand{}, false
	}
	var item core.Item
	switch t := f.t.params[0].t; {
	case args[1].text != nil:
		item.Text, _, _ = strings.Cut(*args[1].text, "\x00")
	case t.kind == kindEnum && t.name == "__end_line":
		item.Text = "\n"
	case t.kind == kindInt && t.rank == 1:
		item = core.Item{Format: "%c", Value: p.implicitly(args[1], t)}
	case t.kind == kindInt || t.kind == kindBool:
		item.Value = converted(p.implicitly(args[1], t), p.promoted(t).core)
	default:
		return operand{}, false
	}
	// One such stream is as good as another.
	standard := p.variableOperand(f.owner.scope.enclosingNamespace().names["cout"], at)
	return p.preceded(then(p.discard(args[0]), effect(&core.Print{Pos: at, Items: []core.Item{item}})), standard), true
}
