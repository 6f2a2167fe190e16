package smt

import (
	"errors"
	"strings"
)

// Sexpr is a piece of a solver's reply: an atom, or else a list.
type Sexpr struct {
	Atom string // a quoted symbol loses its bars, and a string keeps its quotes
	List []Sexpr
}

// Head returns the atom that a list starts with, or "".
func (s Sexpr) Head() string {
	if len(s.List) == 0 {
		return ""
	}
	return s.List[0].Atom
}

func (s Sexpr) String() string {
	if s.Atom != "" {
		return s.Atom
	}
	parts := make([]string, len(s.List))
	for i, part := range s.List {
		parts[i] = part.String()
	}
	return "(" + strings.Join(parts, " ") + ")"
}

// deepestReply keeps the recursion over a reply within the stack.
const deepestReply = 100_000

var errMalformed = errors.New("the solver's reply is malformed")

// ReadAll splits text into its s-expressions.
func ReadAll(text string) ([]Sexpr, error) {
	open := [][]Sexpr{nil}
	for text != "" {
		top, length := len(open)-1, 1
		switch text[0] {
		case ' ', '\t', '\r', '\n':
		case ';':
			length = indexOrEnd(text, "\n")
		case '(':
			if open = append(open, nil); top > deepestReply {
				return nil, errMalformed
			}
		case ')':
			if top == 0 {
				return nil, errMalformed
			}
			open[top-1] = append(open[top-1], Sexpr{List: open[top]})
			open = open[:top]
		case '|', '"':
			if length = strings.IndexByte(text[1:], text[0]) + 2; length == 1 {
				return nil, errMalformed
			}
			open[top] = append(open[top], Sexpr{Atom: strings.Trim(text[:length], "|")})
		default:
			length = indexOrEnd(text, " \t\r\n();|\"")
			open[top] = append(open[top], Sexpr{Atom: text[:length]})
		}
		text = text[length:]
	}
	if len(open) != 1 {
		return nil, errMalformed
	}
	return open[0], nil
}

func indexOrEnd(text, chars string) int {
	if i := strings.IndexAny(text, chars); i >= 0 {
		return i
	}
	return len(text)
}
