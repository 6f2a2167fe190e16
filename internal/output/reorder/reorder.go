// Package reorder writes new memory orders into the text of C or C++ calls, and shows that as a diff.
// It needs no parser, since it is told where each call is and knows what arguments the atomic functions take.
package reorder

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tenet/tenet/internal/contract/result"
)

// edit replaces some bytes, which are on one line.
type edit struct {
	from, to int
	text     string
}

// Diff returns the changes that it can write as a unified diff, and marks those as Edited.
// text gives the content of a file. The changes must be in order of position.
func Diff(changes []result.OrderChange, text func(file string) string, cxx bool) string {
	var diff strings.Builder
	for start := 0; start < len(changes); {
		file, end := changes[start].File, start
		before := text(file)
		var edits []edit
		for ; end < len(changes) && changes[end].File == file; end++ {
			c := &changes[end]
			sharing := func(other int) bool {
				return 0 <= other && other < len(changes) && changes[other].Location == c.Location
			}
			if found := editsFor(before, *c, cxx); found != nil && !sharing(end-1) && !sharing(end+1) {
				edits, c.Edited = append(edits, found...), true
			}
		}
		slices.SortFunc(edits, func(a, b edit) int { return b.from - a.from })
		after := before
		for _, e := range edits {
			after = after[:e.from] + e.text + after[e.to:]
		}
		diff.WriteString(unified(file, before, after))
		start = end
	}
	return diff.String()
}

var (
	callStart = regexp.MustCompile(`^(?:[\w:\[\]]+\s*(?:\.|->)\s*|std::|\.|->)*(\w+)\s*\(`)
	wordEnd   = regexp.MustCompile(`\w*$`)
	member    = regexp.MustCompile(
		`^(?:(load|test_and_set|test|clear)|(store|exchange|fetch_[a-z]+)|(compare_exchange_(?:weak|strong)))$`)
	implicit = regexp.MustCompile(
		`^atomic_(load|store|exchange|fetch_[a-z]+|compare_exchange_[a-z]+|flag_test_and_set|flag_clear)$`)
	explicit = regexp.MustCompile(`^(atomic_\w+_explicit|atomic_thread_fence|__atomic_\w+)$`)
	variable = regexp.MustCompile(`^[a-z_][a-z0-9_]*$`)
)

// editsFor returns nil unless a call of an atomic function stands at the position of a change.
func editsFor(text string, c result.OrderChange, cxx bool) []edit {
	at := offsetOf(text, c.Line, c.Column)
	if strings.HasPrefix(text[at:], "(") {
		at -= len(wordEnd.FindString(text[strings.LastIndex(text[:at], "\n")+1 : at]))
	}
	call := callStart.FindStringSubmatchIndex(text[at:])
	if call == nil {
		return nil
	}
	name, nameEnd := text[at+call[2]:at+call[3]], at+call[3]
	args, closing := arguments(text, at+call[1])
	if closing < 0 {
		return nil
	}
	var edits []edit
	values := len(args) - len(c.To) // the arguments that are no orders
	switch kind := member.FindStringSubmatch(name); {
	case kind != nil:
		values = slices.Index(kind[1:], name)
	case implicit.MatchString(name):
		values, edits = len(args), []edit{{nameEnd, nameEnd, "_explicit"}}
	case !explicit.MatchString(name):
		return nil
	}
	if values < 0 || values > len(args) || len(args) > values+len(c.To) {
		return nil
	}
	added := ""
	for i, order := range c.To {
		if values+i >= len(args) {
			added += ", " + spell(order, name, "", cxx)
			continue
		}
		arg := args[values+i]
		old := text[arg.from:arg.to]
		if strings.Contains(old, "\n") || variable.MatchString(old) && !strings.HasPrefix(old, "memory_order") {
			return nil
		}
		if order != c.From[i] {
			edits = append(edits, edit{arg.from, arg.to, spell(order, name, old, cxx)})
		}
	}
	if len(args) == 0 {
		return append(edits, edit{closing, closing, strings.TrimPrefix(added, ", ")})
	}
	end := args[len(args)-1].to
	return append(edits, edit{end, end, added})
}

// spell writes an order as a function wants it, and in the manner of the old one.
func spell(order, function, old string, cxx bool) string {
	switch {
	case strings.HasPrefix(function, "__atomic_"):
		return "__ATOMIC_" + strings.ToUpper(order)
	case cxx && !strings.HasPrefix(old, "memory_order"):
		return "std::memory_order_" + order
	}
	return "memory_order_" + order
}

func offsetOf(text string, line, column int) (at int) {
	for ; line > 1; line-- {
		at += strings.IndexByte(text[at:], '\n') + 1
	}
	for ; column > 1 && at < len(text) && text[at] != '\n'; column-- {
		_, size := utf8.DecodeRuneInString(text[at:])
		at += size
	}
	return at
}

// arguments returns the extents, less white space, of the arguments that
// start at an offset, and the offset of the closing bracket, or -1 if it cannot tell.
func arguments(text string, start int) (args []edit, closing int) {
	depth := 0
	for at := start; at < len(text); at++ {
		switch c := text[at]; {
		case c == '"' || c == '#' || strings.HasPrefix(text[at:], "//") || strings.HasPrefix(text[at:], "/*"):
			return nil, -1
		case c == '\'' && at+2 < len(text) && text[at+2] == '\'':
			at += 2
		case strings.IndexByte("([{", c) >= 0:
			depth++
		case depth > 0 && strings.IndexByte(")]}", c) >= 0:
			depth--
		case depth == 0 && (c == ',' || c == ')'):
			if arg := strings.TrimSpace(text[start:at]); arg != "" {
				from := start + strings.Index(text[start:at], arg)
				args = append(args, edit{from: from, to: from + len(arg)})
			}
			if start = at + 1; c == ')' {
				return args, at
			}
		}
	}
	return nil, -1
}

// unified returns the diff of two texts that have as many lines.
func unified(file, before, after string) string {
	const context = 2
	if before == after {
		return ""
	}
	old, fresh := slices.Collect(strings.Lines(before)), slices.Collect(strings.Lines(after))
	var diff strings.Builder
	write := func(sign string, lines []string) {
		for _, line := range lines {
			if diff.WriteString(sign + line); !strings.HasSuffix(line, "\n") {
				diff.WriteString("\n\\ No newline at end of file\n")
			}
		}
	}
	fmt.Fprintf(&diff, "--- %s\n+++ %s\n", file, file)
	for first := 0; first < len(old); first++ {
		if old[first] == fresh[first] {
			continue
		}
		last := first
		for i := first; i < len(old) && i <= last+2*context; i++ {
			if old[i] != fresh[i] {
				last = i
			}
		}
		from, to := max(first-context, 0), min(last+context+1, len(old))
		fmt.Fprintf(&diff, "@@ -%d,%d +%[1]d,%[2]d @@\n", from+1, to-from)
		for i := from; i < to; {
			same := i
			for same < to && old[same] != fresh[same] {
				same++
			}
			write("-", old[i:same])
			write("+", fresh[i:same])
			i = min(same+1, to)
			write(" ", old[same:i])
		}
		first = last
	}
	return diff.String()
}
