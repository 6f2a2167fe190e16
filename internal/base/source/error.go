package source

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/tenet/tenet/core"
)

// Error is bad input, at a position.
type Error struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Message string `json:"message"`
	Source  string `json:"source,omitempty"` // the text of the line
}

// Errorf returns an Error at pos. Files.Explain adds the line's text.
func Errorf(pos core.Pos, format string, args ...any) *Error {
	return &Error{File: pos.File, Line: pos.Line, Column: pos.Column, Message: fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string {
	switch {
	case e.File == "":
		return e.Message
	case e.Line == 0:
		return fmt.Sprintf("%s: %s", e.File, e.Message)
	}
	return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Message)
}

// Excerpt returns the line, cut to fit a screen, and under it a caret at the column. Both are empty without a line.
func (e *Error) Excerpt() (line, caret string) {
	const reach = 100
	text := []rune(e.Source)
	if len(text) == 0 {
		return "", ""
	}
	column := min(max(e.Column-1, 0), len(text))
	from, to := max(column-reach, 0), min(column+reach, len(text))
	var pad strings.Builder
	for _, r := range text[from:column] {
		if r != '\t' {
			r = ' '
		}
		pad.WriteRune(r)
	}
	return string(text[from:to]), pad.String() + "^"
}

// Suggest returns "; did you mean …?" with the known name nearest to a misspelt one, or "" if none is near.
func Suggest(name string, known []string) string {
	best, least := "", (len(name)+2)/3+1
	for _, candidate := range known {
		if candidate == name || len(candidate) > len(name)+least || len(name) > len(candidate)+least {
			continue
		}
		d := editDistance(strings.ToLower(name), strings.ToLower(candidate))
		if d < len(name) && (d < least || d == least && best != "" && candidate < best) {
			best, least = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean '%s'?", best)
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, old, row = old, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			change := old[j-1]
			if a[i-1] != b[j-1] {
				change++
			}
			row[j] = min(change, old[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}

// JSONError places an error from decoding f as JSON.
func (f *File) JSONError(err error) *Error {
	offset, why := 0, err.Error()
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = int(syntax.Offset) - 1
	} else if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset, why = int(mismatch.Offset)-1, "this "+mismatch.Value+" is the wrong kind of value here"
	}
	before := f.Text[:min(max(offset, 0), len(f.Text))]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
	return &Error{
		File:    f.Name,
		Line:    strings.Count(before, "\n") + 1,
		Column:  column,
		Message: "this is not a saved result: " + why,
	}
}
