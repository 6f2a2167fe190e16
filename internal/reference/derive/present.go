package derive

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	longPhrase = 44 // characters, above which a phrase gets a name
	longState  = 60 // characters, above which a state is shown as a change to the one before
)

const subscripts = "₀₁₂₃₄₅₆₇₈₉"

// numbered returns a name that no variable can have.
func numbered(letter string, n int) string {
	return letter + strings.Map(func(r rune) rune { return []rune(subscripts)[r-'0'] }, strconv.Itoa(n))
}

// presenter turns a derivation into text, naming states and long phrases as it meets them.
type presenter struct {
	variables       []string
	texts           map[*phrase]text
	names           map[string]string // of phrases, by their text
	counts          map[string]int    // of the names with each letter
	phrases, states []Definition
}

type text struct {
	string
	binds int
}

func present(root *instance, variables []string) *Tree {
	p := &presenter{
		variables: variables,
		texts:     map[*phrase]text{},
		names:     map[string]string{},
		counts:    map[string]int{},
	}
	tree := &Tree{Root: p.node(root, p.newState(p.describe(root.before))), Final: map[string]string{}}
	tree.Where = append(p.phrases, p.states...)
	last := root.after
	if root.phrase.form < skip {
		last = root.before
	}
	for _, l := range p.locations(last) {
		tree.Final[l.String()] = last[l].String()
	}
	return tree
}

func (p *presenter) newState(meaning string) string {
	p.states = append(p.states, Definition{numbered("σ", len(p.states)), meaning})
	return p.states[len(p.states)-1].Name
}

// locations lists the variables, and then the array elements that have been set.
func (p *presenter) locations(σ state) (all []location) {
	for _, name := range p.variables {
		all = append(all, location{name, -1})
	}
	elements := slices.DeleteFunc(slices.Collect(maps.Keys(σ)), func(l location) bool { return l.index < 0 })
	slices.SortFunc(
		elements,
		func(a, b location) int { return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.index, b.index)) },
	)
	return append(all, elements...)
}

func (p *presenter) describe(σ state) string {
	var entries []string
	for _, l := range p.locations(σ) {
		entries = append(entries, fmt.Sprintf("%s ↦ %s", l, σ[l]))
	}
	return "{" + strings.Join(entries, ", ") + "}"
}

// node presents in, whose first state has the given name.
func (p *presenter) node(in *instance, σ string) *Node {
	n := &Node{Rule: in.rule, Phrase: p.text(in.phrase).string, State: σ}
	for _, premise := range in.premises {
		n.Premises = append(n.Premises, p.node(premise, σ))
		if premise.phrase.form >= skip {
			σ = n.Premises[len(n.Premises)-1].Result
		}
	}
	switch n.Result = σ; {
	case in.phrase.form < skip:
		n.Result = in.result.Text(in.phrase.typ)
	case in.phrase.form == assign:
		meaning := p.describe(in.after)
		if l, _ := locate(in.phrase.parts[0], in.premises); utf8.RuneCountInString(meaning) > longState {
			meaning = fmt.Sprintf("%s[%s := %s]", σ, l, in.after[l])
		}
		n.Result = p.newState(meaning)
	}
	return n
}

// text returns ph as IMP, or its name if that is long.
func (p *presenter) text(ph *phrase) text {
	if t, ok := p.texts[ph]; ok {
		return t
	}
	t := p.spell(ph)
	if len(ph.parts) > 0 && utf8.RuneCountInString(t.string) > longPhrase {
		if p.names[t.string] == "" {
			letter := "c"
			if ph.form < skip {
				letter = "e"
			} else if ph.form == loop {
				letter = "w"
			}
			p.counts[letter]++
			p.names[t.string] = numbered(letter, p.counts[letter])
			p.phrases = append(p.phrases, Definition{p.names[t.string], t.string})
		}
		t = text{p.names[t.string], ofAtom}
	}
	p.texts[ph] = t
	return t
}

func (p *presenter) spell(ph *phrase) text {
	part := func(i, binds int) string {
		t := p.text(ph.parts[i])
		if t.binds < binds {
			return "(" + t.string + ")"
		}
		return t.string
	}
	switch ph.form {
	case literal:
		if spelt := ph.value.Text(ph.typ); strings.Contains(spelt, "/") {
			return text{spelt, ofProduct}
		}
		return text{ph.value.Text(ph.typ), ofPrefix}
	case variable:
		return text{ph.name, ofAtom}
	case element:
		return text{ph.name + "[" + part(0, 0) + "]", ofAtom}
	case skip:
		return text{"skip", ofAtom}
	case assign:
		return text{p.spell(ph.parts[0]).string + " := " + part(1, 0), ofCommand}
	case output:
		return text{"print " + part(0, 0), ofCommand}
	case sequence:
		return text{part(0, ofCommand) + "; " + part(1, ofSequence), ofSequence}
	case conditional:
		return text{"if " + part(0, 0) + " then " + part(1, ofCommand) + " else " + part(2, ofCommand), ofCommand}
	case loop:
		return text{"while " + part(0, 0) + " do " + part(1, ofCommand), ofCommand}
	}
	op := operators[ph.op]
	if len(ph.parts) == 1 {
		return text{op.sign + part(0, ofAtom), op.binds}
	}
	left := op.binds
	if left == ofComparison {
		left++
	}
	return text{part(0, left) + " " + op.sign + " " + part(1, op.binds+1), op.binds}
}

// Text returns the tree indented, each conclusion above its premises.
func (t *Tree) Text() string {
	var b strings.Builder
	var write func(n *Node, first, rest string)
	write = func(n *Node, first, rest string) {
		fmt.Fprintf(&b, "%s%s  [%s]\n", first, n.Judgement(), n.Rule)
		for i, premise := range n.Premises {
			if i < len(n.Premises)-1 {
				write(premise, rest+"├ ", rest+"│ ")
			} else {
				write(premise, rest+"└ ", rest+"  ")
			}
		}
	}
	write(t.Root, "", "")
	b.WriteString("\nwhere\n")
	for _, d := range t.Where {
		fmt.Fprintf(&b, "  %s = %s\n", d.Name, d.Meaning)
	}
	return b.String()
}
