// Package report writes results for people at a terminal, and in the formats that other tools read.
package report

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/charmbracelet/lipgloss"

	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/result"
)

// Terminal writes text, in colour if its writer is a terminal and NO_COLOR is not set.
type Terminal struct {
	w        io.Writer
	renderer *lipgloss.Renderer
}

// NewTerminal returns a Terminal that writes to w, and styles for the device behind it.
func NewTerminal(w, device io.Writer) *Terminal {
	return &Terminal{w: w, renderer: lipgloss.NewRenderer(device)}
}

type colour string

const (
	plain   colour = ""
	red     colour = "1"
	green   colour = "2"
	yellow  colour = "3"
	blue    colour = "4"
	magenta colour = "5"
	cyan    colour = "6"
	grey    colour = "8"
)

var (
	threadColours  = []colour{blue, magenta, cyan, green, yellow}
	verdictColours = map[result.Verdict]colour{result.Verified: green, result.Violated: red, result.Unknown: yellow}
)

func (t *Terminal) paint(c colour, text string) string {
	if c == plain || text == "" {
		return text
	}
	return t.renderer.NewStyle().Foreground(lipgloss.Color(c)).Render(text)
}

func (t *Terminal) bold(c colour, text string) string {
	return t.renderer.NewStyle().Bold(true).Foreground(lipgloss.Color(c)).Render(text)
}

func (t *Terminal) line(format string, args ...any) {
	fmt.Fprintln(t.w, strings.TrimRight(fmt.Sprintf(format, args...), " "))
}

// printable keeps a program's text from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r == '\t' {
			return ' '
		} else if unicode.IsControl(r) && r != '\n' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

type cell struct {
	text   string
	colour colour
	right  bool
}

// table writes rows in columns. A row of one cell is a heading, and stands outside them.
func (t *Terminal) table(rows [][]cell) {
	widths := map[int]int{}
	for _, row := range rows {
		for i := range row {
			if row[i].text = printable(row[i].text); len(row) > 1 {
				widths[i] = max(widths[i], lipgloss.Width(row[i].text))
			}
		}
	}
	for _, row := range rows {
		var text strings.Builder
		for i, c := range row {
			if len(row) > 1 && widths[i] == 0 {
				continue
			}
			pad := strings.Repeat(" ", max(widths[i]-lipgloss.Width(c.text), 0))
			if c.right {
				text.WriteString("  " + pad + t.paint(c.colour, c.text))
			} else {
				text.WriteString("  " + t.paint(c.colour, c.text) + pad)
			}
		}
		t.line("%s", text.String())
	}
}

func clip(text string, width int) string {
	if runes := []rune(text); len(runes) > width {
		return string(runes[:width-1]) + "…"
	}
	return text
}

// Count returns n with a noun, as in "1 state" or "12,000 states".
func Count(n int64, noun string) string {
	digits := fmt.Sprint(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if n != 1 {
		noun += "s"
	}
	return digits + " " + noun
}

func where(l result.Location) string { return fmt.Sprintf("%s:%d:%d", l.File, l.Line, l.Column) }

func assignments(list []result.Change) string {
	texts := make([]string, len(list))
	for i, c := range list {
		texts[i] = c.Name + " = " + c.Value
	}
	return strings.Join(texts, ", ")
}

// Error writes bad input, with its line and a caret.
func (t *Terminal) Error(e *source.Error) {
	t.line("%s %s", t.bold(red, "error:"), printable(e.Error()))
	t.excerpt(e)
}

func (t *Terminal) excerpt(e *source.Error) {
	if line, caret := e.Excerpt(); line != "" {
		t.line("  %s\n  %s", printable(line), t.bold(red, printable(caret)))
	}
}

func (t *Terminal) notes(notes []string) {
	for _, note := range notes {
		t.line("%s %s", t.paint(cyan, "note:"), printable(note))
	}
}
