package c

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/headers"
	"github.com/tenet/tenet/internal/lang/c/types"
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
func (l builtinLowerer) typeFor(d piece) *types.Type {
	rank, known := map[string]int{"hh": 0, "h": 1, "": 2, "l": 3, "z": 3, "t": 3}[d.length]
	if !known {
		rank = 4
	}
	switch d.verb {
	case "d", "i":
		return []*types.Type{l.SChar, l.Short, l.Int, l.Long, l.LongLong}[rank]
	case "u", "o", "x", "X":
		return []*types.Type{l.UChar, l.UShort, l.UInt, l.ULong, l.ULongLong}[rank]
	case "c":
		return l.UChar
	case "p", "s":
		return l.Address
	}
	return l.Double
}

// The standard streams are these pointers.
const (
	standardOutput = 2
	standardError  = 3
)

func (l builtinLowerer) formattedCall(name string, args []operand, at core.Pos) (operand, bool) {
	shown := true
	if name == "fprintf" && len(args) > 0 {
		stream, known := l.constantOf(args[0])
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
	case name == "puts" && l.resultUnused():
		text, _, _ := strings.Cut(*args[0].text, "\x00")
		return l.statementOf(&core.Print{Pos: at, Items: []core.Item{{Text: text + "\n"}}}), true
	case name == "printf" && ok && l.resultUnused() && l.argumentsSuit(pieces, args[1:]):
		return l.printf(pieces, args[1:], shown, at), true
	case name == "scanf" && ok:
		return l.scanf(pieces, args[1:], at)
	}
	return operand{}, false
}

// resultUnused reports whether the call that has just been read is a whole statement.
func (l builtinLowerer) resultUnused() bool {
	i := l.statementStart
	if l.Tokens[i].Is("(") && l.Tokens[i+1].Is("void") {
		i = l.After(i)
	}
	for l.Tokens[i].Is("::") || l.Tokens[i+1].Is("::") {
		i++
	}
	return l.Is(";") && l.statementStart > 0 && l.After(i+1) == l.At
}

// argumentsSuit reports whether there is one argument of the right kind for each directive.
func (l builtinLowerer) argumentsSuit(pieces []piece, args []operand) bool {
	directives := slices.DeleteFunc(slices.Clone(pieces), func(d piece) bool { return d.verb == "" })
	return slices.EqualFunc(directives, args, func(d piece, arg operand) bool {
		t := l.Decayed(arg.t)
		if d.verb == "s" {
			return t.Kind == types.Pointer && d.length == "" && l.global.Find(stringPrinter) != nil
		}
		return t.IsScalar() && (t.Kind == types.Float) == (l.typeFor(d).Kind == types.Float)
	})
}

const stringPrinter = headers.PartPrefix + "print_string"

// printf prints in one step. What is not shown is still evaluated.
func (l builtinLowerer) printf(pieces []piece, args []operand, shown bool, at core.Pos) operand {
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
		value := l.cast(l.asLabel(arg), l.typeFor(d))
		if !direct || d.verb == "s" {
			held := l.temporary(l.typeFor(d), at)
			computed, value = append(computed, assign(held, value, at)), load(held, at)
		}
		switch {
		case d.verb == "s":
			steps = append(steps, l.printString(value, d.flags, shown, at))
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
	return l.preceded(inAnyOrder(computed, l.cxx), l.statementOf(out))
}

// printString calls the library for a %s. A negative width pads on the right, and a negative precision is none.
func (l builtinLowerer) printString(text core.Expr, flags string, shown bool, at core.Pos) core.Cmd {
	before, after, limited := strings.Cut(flags, ".")
	width, _ := strconv.ParseInt(strings.TrimLeft(before, "-+ #0"), 10, 32)
	precision, _ := strconv.ParseInt(after, 10, 32)
	if strings.Contains(before, "-") {
		width = -width
	}
	if !limited {
		precision = -1
	}
	args := []operand{
		prvalue(l.VaList, text, at),
		l.number(l.Int, width, at),
		l.number(l.Int, precision, at),
		l.number(l.Int, map[bool]int64{true: 1}[shown], at),
	}
	return command(l.calls.invoke(l.global.Find(stringPrinter).Funcs[0], nil, args, core.LeftToRight, at).value, at)
}

// scanf lowers a format of plain numeric directives. Its result counts the values read, or is EOF.
func (l builtinLowerer) scanf(pieces []piece, args []operand, at core.Pos) (operand, bool) {
	var read []*types.Type
	for _, d := range pieces {
		switch {
		case d.verb == "" && strings.TrimSpace(d.text) == "":
		case d.verb == "" || d.flags != "" || !strings.Contains("dufeg", d.verb):
			return operand{}, false
		case l.typeFor(d) == l.Double && d.length == "":
			read = append(read, l.Float)
		default:
			read = append(read, l.typeFor(d))
		}
	}
	if len(read) != len(args) || len(args) == 0 || l.Needed["end_of_input"] {
		return operand{}, false
	}
	input := func(mode core.InputMode, t *core.Type) core.Expr { return &core.Input{Pos: at, Mode: mode, Type: t} }
	count := func(n int) core.Expr { return constant(l.Int.Core, int64(n), at) }
	var pointers []core.Expr
	result := count(len(args))
	// If the program looks at the result, arbitrary input may end or fail to be a number.
	checked := !l.resultUnused()
	for i := len(args) - 1; i >= 0; i-- {
		held, stopped := l.temporary(l.Address, at), count(i)
		pointers = append([]core.Expr{assign(held, l.cast(args[i], l.Address), at)}, pointers...)
		if i == 0 {
			stopped = &core.Cond{
				Pos: at,
				If: compare(core.Lt, input(core.InputPeek, core.Int32),
					constant(core.Int32, 0, at), core.LeftToRight, at),
				Then: count(-1),
				Else: stopped,
			}
		}
		stored := &core.Assign{
			Pos: at, Place: l.pointee(held, read[i], at)(), Value: input(core.InputNumber, read[i].Core),
		}
		result = &core.Cond{Pos: at, If: input(core.InputReady, core.Bool), Then: then(stored, result), Else: stopped}
		if checked {
			result = &core.Cond{Pos: at, If: input(core.InputFails, core.Bool), Then: count(i), Else: result}
		}
	}
	if checked {
		result = &core.Cond{Pos: at, If: input(core.InputFails, core.Bool), Then: count(-1), Else: result}
	}
	return prvalue(l.Int, then(then(pointers...), result), at), true
}

// printDirectly lowers stream << value to a Print, where the library's stream has no state to consult.
func (l builtinLowerer) printDirectly(f *types.Function, args []operand, at core.Pos) (operand, bool) {
	if !f.Library || f.Name != "operator<<" || f.Owner.Name != "ostream" || !f.Owner.IsEmpty() {
		return operand{}, false
	}
	var item core.Item
	switch t := f.Type.Params[0].Type; {
	case args[1].text != nil:
		item.Text, _, _ = strings.Cut(*args[1].text, "\x00")
	case t.Name == "__end_line" || t.IsClassNamed("__end_line"):
		item.Text = "\n"
	case t.Kind == types.Int && t.Rank == 1:
		item = core.Item{Format: "%c", Value: l.convert.implicitly(args[1], t)}
	case t.Kind == types.Int || t.Kind == types.Bool:
		item.Value = converted(l.convert.implicitly(l.asLabel(args[1]), t), l.Promoted(t).Core)
	default:
		return operand{}, false
	}
	// One such stream is as good as another.
	standard := l.ops.variableOperand(f.Owner.Scope.EnclosingNamespace().Find("cout"), at)
	return l.preceded(then(l.discard(args[0]), effect(&core.Print{Pos: at, Items: []core.Item{item}})), standard), true
}

// formatPosition gives the index of the format among the arguments of each function that prints.
var formatPosition = map[string]int{"printf": 0, "fprintf": 1, "sprintf": 1, "dprintf": 1, "snprintf": 2}

// formatFault says how the arguments of a call fail to suit its literal format, or returns "".
// It lets pass an integer that is wider than its directive, of which x86 prints the low bits.
func (l builtinLowerer) formatFault(name string, args []operand) string {
	i, prints := formatPosition[name]
	if !prints || i >= len(args) || args[i].text == nil {
		return ""
	}
	pieces, _ := splitFormat(*args[i].text)
	for _, d := range pieces {
		if d.verb == "" {
			continue
		}
		directive := "%" + d.flags + d.length + d.verb
		if i++; i == len(args) {
			return fmt.Sprintf("%s has no argument for its %s", name, directive)
		}
		if t := l.calls.promotedArgument(args[i]); args[i].overloads == nil && !l.suitsDirective(t, d) {
			return fmt.Sprintf("%s is given a value of type '%s' for its %s", name, t, directive)
		}
	}
	return ""
}

func (l builtinLowerer) suitsDirective(t *types.Type, d piece) bool {
	want := l.typeFor(d)
	switch {
	case !t.IsScalar() || (t.Kind == types.Float) != (want.Kind == types.Float):
		return false
	case t.Kind == types.Float:
		return types.Alike(t, l.LongDouble) == (d.length == "L")
	case d.verb == "s":
		return t.IsAddress()
	}
	return t.Kind != types.Int || int64(t.Bits) >= 8*want.Core.Size || want.Core == core.Integer || l.Unbounded
}

// scanPosition gives the index of the format among the arguments of each function that reads.
var scanPosition = map[string]int{"scanf": 0, "fscanf": 1, "sscanf": 1}

var conversions = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`%(\*?)\d*[hlzjtLm]*(\[\^?\]?[^\]]*\]|.)`)
})

// checkScanned returns what to do before and after a call of a function such as scanf, so that a string
// that it reads into a member array must fit. Variable arguments carry no bounds, so each such string is
// measured afterwards through a pointer that has them. It changes args, and returns nil if there is nothing to do.
func (l builtinLowerer) checkScanned(name string, args []operand) (before core.Expr, after func(*core.Var) core.Expr) {
	i, scans := scanPosition[name]
	measure := l.global.Find(headers.FunctionPrefix + "strlen")
	if !scans || i >= len(args) || args[i].text == nil || measure == nil {
		return nil, nil
	}
	counted := map[*core.Var]int64{} // how many conversions come before that into each
	var pointers []*core.Var
	var count int64
	for _, match := range conversions().FindAllStringSubmatch(*args[i].text, -1) {
		suppressed, verb := match[1] != "", match[2][0]
		if suppressed || verb == '%' {
			continue
		}
		if i++; i == len(args) {
			break
		}
		arg := args[i]
		if _, member := arg.place.(*core.Field); member && arg.t.Kind == types.Array && (verb == 's' || verb == '[') {
			held := l.temporary(l.Address, arg.pos)
			before = then(before, assign(held, l.rvalue(arg).value, arg.pos))
			args[i], pointers = prvalue(l.Decayed(arg.t), load(held, arg.pos), arg.pos), append(pointers, held)
			counted[held] = count
		}
		if verb != 'n' {
			count++
		}
	}
	if pointers == nil {
		return nil, nil
	}
	return before, func(result *core.Var) (checks core.Expr) {
		for _, held := range pointers {
			at := held.Pos
			read := compare(core.Gt, load(result, at), constant(result.Type, counted[held], at), core.LeftToRight, at)
			length := l.calls.invoke(measure.Funcs[0], nil,
				[]operand{prvalue(l.VaList, load(held, at), at)}, core.LeftToRight, at)
			checks = then(checks, effect(&core.If{Pos: at, Cond: read, Then: command(length.value, at)}))
		}
		return checks
	}
}
