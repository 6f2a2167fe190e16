package ltl

import (
	"errors"
	"slices"
	"strings"

	"github.com/tenet/tenet/internal/base/source"
)

// comparisons are CinK's named atoms.
var comparisons = map[string]string{"eqTo": "==", "neqTo": "!=", "lt": "<", "leq": "<=", "gt": ">", "geq": ">="}

// isName reports whether t is a name of the program's, which wins over an operator of that spelling.
func (p *parser) isName(t token) bool {
	return t.word && t.end-t.start == len(t.text) && (slices.Contains(p.Labels, t.text) || p.Declares(t.text))
}

// atom takes the tokens up to the next connective, and leaves their meaning to the program's language.
func (p *parser) atom() (*Formula, error) {
	first := p.next
	for depth := 0; p.peek().text != "" && (depth > 0 || !p.endsAtom(first)); p.next++ {
		depth += bracket(p.peek())
	}
	if p.next == first {
		return nil, p.expected("a condition")
	}
	tokens, text := p.tokens[first:p.next], p.since(first)
	if word := strings.ToLower(
		tokens[0].text,
	); len(tokens) == 1 && !p.isName(tokens[0]) &&
		(word == "true" || word == "false") {
		return &Formula{Op: map[string]Op{"true": True, "false": False}[word], Text: text}, nil
	}
	known := slices.IndexFunc(p.atoms, func(a Atom) bool { return a.Text == text })
	if known < 0 {
		if len(p.atoms) == maxAtoms {
			return nil, source.Errorf(tokens[0].pos, "a formula may have at most %d different conditions", maxAtoms)
		}
		atom, err := p.resolve(tokens, text)
		if err != nil {
			return nil, err
		}
		known, p.atoms = len(p.atoms), append(p.atoms, atom)
	}
	return &Formula{Op: Prop, Atom: known, Text: text}, nil
}

func (p *parser) endsAtom(first int) bool {
	t := p.peek()
	switch {
	case bracket(t) < 0:
		return true
	case t.word: // U and its kind are connectives only after an operand
		return infixOps[t.text].level > 0 && p.next > first &&
			(p.tokens[p.next-1].word || bracket(p.tokens[p.next-1]) < 0)
	case t.text == "->" && p.next > first:
		return !p.selectsMember()
	}
	return infixOps[t.text].level > 0 || t.text == "[]" || t.text == "<>"
}

// selectsMember reports whether the arrow ahead is C's, as in head->next.
func (p *parser) selectsMember() bool {
	before, arrow, after := p.tokens[p.next-1], p.peek(), p.tokens[p.next+1]
	if before.end != arrow.start || arrow.end != after.start || !after.word {
		return false
	}
	first := p.next - 1
	for depth := bracket(before); first > 0; depth += bracket(p.tokens[first]) {
		previous := p.tokens[first-1].text
		if depth >= 0 && p.tokens[first].word && previous != "." && previous != "->" {
			break
		}
		first--
	}
	_, err := p.Atom(p.text[p.tokens[first].start:after.end], arrow.pos)
	return err == nil
}

func (p *parser) resolve(tokens []token, text string) (Atom, error) {
	atom, last := Atom{Text: text, Pos: tokens[0].pos}, tokens[len(tokens)-1]
	remote := len(tokens) > 2 && tokens[len(tokens)-2].text == "@" // SPIN's process@label
	if slices.Contains(p.Labels, last.text) && (remote || len(tokens) == 1 && !p.Declares(last.text)) {
		atom.Label = last.text
		return atom, nil
	}
	if remote {
		return atom, source.Errorf(
			last.pos,
			"the program has no label '%s'%s",
			last.text,
			source.Suggest(last.text, p.Labels),
		)
	}
	at := atom.Pos
	if name := tokens[0].text; len(tokens) > 3 && tokens[1].text == "(" && last.text == ")" {
		comma := slices.IndexFunc(tokens, func(t token) bool { return t.text == "," })
		if op := comparisons[name]; op != "" && comma > 0 && !p.Declares(name) {
			text, at = p.text[tokens[1].start:tokens[comma].start]+")"+op+"("+p.text[tokens[comma].end:last.end], tokens[1].pos
		}
	}
	var err error
	if atom.X, err = p.Atom(
		text,
		at,
	); err != nil && len(tokens) > 3 && tokens[1].text == "(" &&
		p.Declares(tokens[0].text) {
		if equal, again := p.Atom(
			tokens[0].text+"=="+p.text[tokens[1].start:last.end],
			at,
		); again == nil { // BPLC's x(v)
			atom.X, err = equal, nil
		}
	}
	if e, ok := errors.AsType[*source.Error](
		err,
	); ok && len(tokens) == 1 &&
		!strings.Contains(e.Message, "did you mean") {
		e.Message += source.Suggest(text, p.Labels)
	}
	return atom, err
}
