package derive

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	pageWidth  = 150 // about how many characters fit across the page
	pageHeight = 10  // rules in one displayed tree
	longWord   = 40  // characters, above which the middle of a name or number is left out
)

const preamble = `\documentclass{article}
\usepackage{amsmath}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\newcommand{\eval}[3]{\langle #1,\ #2\rangle\Downarrow #3}
\newcommand{\by}[3]{\dfrac{#2}{#3}\,\mbox{\scriptsize #1}}
\setlength{\parindent}{0pt}
\begin{document}
\small
`

// LaTeX returns the tree as a document that needs only amsmath and geometry.
// A subtree that does not fit on the page is named, and displayed on its own.
func (t *Tree) LaTeX() string {
	l := &layout{shapes: map[*Node]shape{}, apart: map[*Node]bool{}}
	l.fit(t.Root)
	var b strings.Builder
	b.WriteString(preamble)
	l.displays = []*Node{t.Root}
	for i := 0; i < len(l.displays); i++ {
		fmt.Fprintf(&b, "\\[\\mathcal{D}_{%d} =\n", i)
		l.write(&b, l.displays[i], "")
		b.WriteString("\n\\]\n\n")
	}
	b.WriteString("where\n\n")
	for _, d := range t.Where {
		fmt.Fprintf(&b, "$%s = %s$\n\n", math(d.Name), math(d.Meaning))
	}
	b.WriteString("\\end{document}\n")
	return b.String()
}

type shape struct{ width, height int }

type layout struct {
	shapes   map[*Node]shape
	apart    map[*Node]bool
	displays []*Node
}

// fit sets the largest premises apart until n fits on a page.
func (l *layout) fit(n *Node) {
	for _, premise := range n.Premises {
		if l.fit(premise); l.shapes[premise].height >= pageHeight {
			l.setApart(premise)
		}
	}
	widest := slices.Clone(n.Premises)
	slices.SortStableFunc(widest, func(a, b *Node) int { return l.shapes[b].width - l.shapes[a].width })
	for ; len(widest) > 0 && l.measure(n).width > pageWidth; widest = widest[1:] {
		l.setApart(widest[0])
	}
	l.shapes[n] = l.measure(n)
}

func (l *layout) setApart(n *Node) { l.apart[n], l.shapes[n] = true, shape{width: 4} }

func (l *layout) measure(n *Node) (s shape) {
	for _, premise := range n.Premises {
		s = shape{s.width + l.shapes[premise].width + 2, max(s.height, l.shapes[premise].height)}
	}
	return shape{max(s.width, utf8.RuneCountInString(n.Judgement())) + len(n.Rule), s.height + 1}
}

func (l *layout) write(b *strings.Builder, n *Node, indent string) {
	fmt.Fprintf(b, "%s\\by{%s}{", indent, n.Rule)
	for i, premise := range n.Premises {
		if i > 0 {
			b.WriteString(`\quad`)
		}
		if b.WriteByte('\n'); l.apart[premise] {
			fmt.Fprintf(b, "%s  \\mathcal{D}_{%d}", indent, len(l.displays))
			l.displays = append(l.displays, premise)
		} else {
			l.write(b, premise, indent+"  ")
		}
	}
	fmt.Fprintf(b, "}{\\eval{%s}{%s}{%s}}", math(n.Phrase), math(n.State), math(n.Result))
}

var (
	mathSigns = map[rune]string{
		'≤': `\le `, '≥': `\ge `, '≠': `\ne `, '∧': `\land `, '∨': `\lor `, '¬': `\lnot `, '↦': `\mapsto `,
		'*': `\times `, '%': `\bmod `, '{': `\{`, '}': `\}`, ';': `;\ `, ',': `,\allowbreak\ `,
	}
	mathKeywords = map[string]string{
		"skip": `\mathbf{skip}`, "true": `\mathbf{true}`, "false": `\mathbf{false}`,
		"if": `\mathbf{if}\ `, "while": `\mathbf{while}\ `, "print": `\mathbf{print}\ `,
		"then": `\ \mathbf{then}\ `, "else": `\ \mathbf{else}\ `, "do": `\ \mathbf{do}\ `,
	}
)

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) || r == '_' }

// math sets a text of a Tree in math mode.
func math(text string) string {
	var b strings.Builder
	for text != "" {
		r, n := utf8.DecodeRuneInString(text)
		switch {
		case inWord(r):
			n = strings.IndexFunc(text+" ", func(r rune) bool { return !inWord(r) })
			b.WriteString(mathWord(text[:n]))
		case mathSigns[r] != "":
			b.WriteString(mathSigns[r])
		case strings.ContainsRune(" +-/<>=:()[]'", r):
			b.WriteRune(r)
		default:
			b.WriteString(codePoint(r))
		}
		text = text[n:]
	}
	return b.String()
}

func codePoint(r rune) string { return fmt.Sprintf(`\mbox{\tiny %U}`, r) }

func mathWord(word string) string {
	if keyword := mathKeywords[word]; keyword != "" {
		return keyword
	}
	stem := strings.TrimRight(word, subscripts)
	var b strings.Builder
	letters := []rune(stem)
	for i, r := range letters {
		switch {
		case len(letters) > longWord && i == longWord/2:
			b.WriteString(`\ldots `)
		case len(letters) > longWord && i > longWord/2 && i < len(letters)-longWord/2:
		case r == 'σ':
			b.WriteString(`\sigma `)
		case r == '_':
			b.WriteString(`\_`)
		case r > unicode.MaxASCII:
			b.WriteString(codePoint(r))
		default:
			b.WriteRune(r)
		}
	}
	set := b.String()
	if len(letters) > 1 && !unicode.IsDigit(letters[0]) {
		set = `\mathit{` + set + `}`
	}
	if stem != word {
		set = "{" + set + "}_{" + strings.Map(func(r rune) rune { return r - '₀' + '0' }, word[len(stem):]) + "}"
	}
	return set
}
