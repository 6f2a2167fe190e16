package c

import (
	"regexp"
	"strings"
	"sync"

	"github.com/tenet/tenet/core"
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
	case "p":
		return p.address
	}
	return p.double
}

func (p *parser) formattedCall(name string, args []operand, at core.Pos) (operand, bool) {
	if len(args) == 0 || args[0].text == nil {
		return operand{}, false
	}
	pieces, ok := splitFormat(*args[0].text)
	switch {
	case name == "puts" && p.resultUnused():
		text, _, _ := strings.Cut(*args[0].text, "\x00")
		return p.statementOf(&core.Print{Pos: at, Items: []core.Item{{Text: text + "\n"}}}), true
	case name == "printf" && ok && p.resultUnused():
		return p.printf(pieces, args[1:], at)
	case name == "scanf" && ok:
		return p.scanf(pieces, args[1:], at)
	}
	return operand{}, false
}

// resultUnused reports whether the call that has just been read is a whole statement.
func (p *parser) resultUnused() bool {
	return p.is(";") && p.statementStart > 0 && p.after(p.statementStart+1) == p.at
}

func (p *parser) printf(pieces []piece, args []operand, at core.Pos) (operand, bool) {
	var directives []piece
	for _, d := range pieces {
		if d.verb != "" {
			directives = append(directives, d)
		}
	}
	if len(directives) != len(args) {
		return operand{}, false
	}
	for i, d := range directives {
		t := p.decayed(args[i].t)
		if d.verb == "s" && (args[i].text == nil || d.flags != "") || !t.isScalar() || d.verb != "s" && (t.kind == kindFloat) != (p.typeFor(d).kind == kindFloat) {
			return operand{}, false
		}
	}
	var computed []core.Expr
	out, next := &core.Print{Pos: at}, 0
	for _, d := range pieces {
		item := core.Item{Text: d.text}
		switch d.verb {
		case "":
			next--
		case "s":
			item.Text, _, _ = strings.Cut(*args[next].text, "\x00")
		default:
			if item.Value = p.cast(args[next], p.typeFor(d)); d.flags != "" || !strings.Contains("diu", d.verb) {
				item.Format = "%" + d.flags + d.verb
			}
			if len(args) > 1 { // a Print goes left to right, which a call's arguments need not
				held := p.temporary(p.typeFor(d), at)
				computed = append(computed, assign(held, item.Value, at))
				item.Value = load(held, at)
			}
		}
		out.Items, next = append(out.Items, item), next+1
	}
	return p.preceded(inAnyOrder(computed, p.cxx), p.statementOf(out)), true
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
