package imp

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/bplc"
	"github.com/tenet/tenet/internal/lang/infix"
)

// module parses the dialect of the BPLC library's examples.
type module struct {
	*infix.Parser
	pos      core.Pos // of the word "module", once it is read
	top      []*bplc.Dec
	execs    []*bplc.Cmd
	checks   []*bplc.Cmd
	formulas []Formula // one for each of checks
}

func newModule(p *infix.Parser) *module {
	newParser(p, "var", "const", "init", "proc", "end", "while", "do", "if", "then", "else", "print", "nop", "exit")
	return &module{Parser: p}
}

// file = {line} ["quit" anything]
func loadModule(p *infix.Parser, options Options) *Unit {
	m := newModule(p)
	for m.Peek().Kind != infix.End && !m.Peek().Is("quit", "q", "eof") {
		m.line()
	}
	if options.Entry != "" {
		entry := newModule(infix.NewParser(options.Entry, core.Pos{File: "--entry", Line: 1, Column: 1}))
		m.execs, m.checks, m.formulas = []*bplc.Cmd{entry.call()}, nil, nil
		entry.ExpectEnd()
	}
	isMain := func(d *bplc.Dec) bool { return d.Kind == bplc.Prc && d.Name == "main" && d.Params == nil }
	if m.execs == nil && slices.ContainsFunc(m.top, isMain) {
		m.execs = []*bplc.Cmd{{Pos: m.pos, Kind: bplc.Cal, Name: "main"}}
	}
	return m.lower(bplc.Options{Set: options.Set})
}

func (m *module) lower(options bplc.Options) *Unit {
	var entries [][]*bplc.Cmd
	for _, c := range m.checks {
		entries = append(entries, []*bplc.Cmd{c})
	}
	if m.execs != nil || m.checks == nil {
		entries = append(entries, m.execs)
	}
	programs, scope := bplc.Lower(m.top, entries, options)
	last := programs[len(programs)-1]
	u := &Unit{Program: last, Checked: last, Formulas: m.formulas, scope: scope}
	for i := range u.Formulas {
		u.Formulas[i].Program = programs[i]
	}
	if m.execs == nil {
		u.NoEntry = source.Errorf(
			m.pos,
			"the module has no (exec p()) line; add one, or name a call with --entry 'p()'",
		)
		library := *last
		library.Main = nil
		library.Funcs = slices.DeleteFunc(slices.Clone(last.Funcs), func(f *core.Func) bool { return f == last.Main })
		u.Program, u.Checked = &library, programs[0]
	}
	return u
}

// line = "(" (module | "exec" call | "mc" call "|=" formula | "view") ")" | module | "set" {word} "." | "load" path
func (m *module) line() {
	t := m.Peek()
	switch {
	case m.Accept("set"):
		for m.Peek().Kind == infix.Word {
			m.Take()
		}
		m.Expect(".")
		return
	case m.Accept("load", "in"):
		for m.Peek().Kind != infix.End && m.Peek().Line == t.Line {
			m.Next++
		}
		return
	case t.Is("module"):
		m.module()
		return
	}
	m.Expect("(")
	switch {
	case m.Peek().Is("module"):
		m.module()
	case m.Accept("exec"):
		m.execs = append(m.execs, m.call())
	case m.Accept("mc"):
		m.checks = append(m.checks, m.call())
		m.Expect("|=")
		first, pos := m.Next, m.Peek().Pos
		if m.SkipToClose(t); m.Next == first {
			m.Expected("a formula")
		}
		m.formulas = append(m.formulas, Formula{Text: m.Since(first), Pos: pos})
	case m.Accept("view"):
		m.SkipToClose(t)
	default:
		m.Expected("'module', 'exec', 'mc' or 'view'")
	}
	m.Accept(".")
	m.Expect(")")
}

// module = "module" name declarations "end"
func (m *module) module() {
	if m.pos.Line > 0 {
		infix.Fail(m.Peek().Pos, "a file holds one module; the first is on line %d", m.pos.Line)
	}
	m.pos = m.Take().Pos
	for last := m.Take(); m.Peek().From == last.To && m.Peek().Kind != infix.End; {
		last = m.Take() // the name may hold hyphens
	}
	m.top = m.declarations()
	if !m.Accept("end") {
		m.Expected("'var', 'const', 'init', 'proc' or 'end'")
	}
}

// declarations = {("var" | "const") names | "init" name "=" expr {"," name "=" expr} | procedure}
//
// Variables that no init names come first and are zero. The others follow in the order of init.
func (m *module) declarations() []*bplc.Dec {
	var declared, initialised, procedures []*bplc.Dec
	byName := map[string]*bplc.Dec{}
	declare := func(d *bplc.Dec) *bplc.Dec {
		if old := byName[d.Name]; old != nil {
			infix.Fail(d.Pos, "'%s' is already declared, on line %d", d.Name, old.Line)
		}
		byName[d.Name] = d
		return d
	}
	for ; m.Peek().Is("var", "const", "init", "proc"); m.Accept(";") {
		switch t := m.Take(); t.Text {
		case "proc":
			procedures = append(procedures, declare(m.procedure()))
		case "init":
			for more := true; more; more = m.Accept(",") {
				initialised = append(initialised, m.initialiser(byName))
			}
		default:
			for _, name := range m.Names() {
				d := declare(&bplc.Dec{Pos: name.Pos, Name: name.Text})
				if declared = append(declared, d); t.Text == "const" {
					d.Kind = bplc.Cns
				}
			}
		}
	}
	declared = slices.DeleteFunc(declared, func(d *bplc.Dec) bool { return d.Value != nil })
	for _, d := range declared {
		if d.Kind == bplc.Cns {
			infix.Fail(d.Pos, "the constant '%s' gets no value in 'init'", d.Name)
		}
		d.Value = &infix.Expr{Pos: d.Pos, Kind: infix.Number}
	}
	return slices.Concat(declared, initialised, procedures)
}

func (m *module) initialiser(declared map[string]*bplc.Dec) *bplc.Dec {
	name := m.Name()
	d := declared[name.Text]
	switch {
	case d == nil || d.Kind == bplc.Prc:
		hint := source.Suggest(name.Text, slices.Collect(maps.Keys(declared)))
		infix.Fail(name.Pos, "'%s' is not declared%s", name.Text, hint)
	case d.Value != nil:
		infix.Fail(name.Pos, "'%s' already has a first value", name.Text)
	}
	if !m.Accept(":=") {
		m.Expect("=")
	}
	d.Pos, d.Value = name.Pos, m.Expr()
	return d
}

// procedure = "proc" name ["(" [names] ")"] block
func (m *module) procedure() *bplc.Dec {
	name := m.Name()
	d := &bplc.Dec{Pos: name.Pos, Kind: bplc.Prc, Name: name.Text}
	if m.Accept("(") && !m.Accept(")") {
		for _, param := range m.Names() {
			d.Params = append(d.Params, &bplc.Dec{Pos: param.Pos, Name: param.Text})
		}
		m.Expect(")")
	}
	d.Body = m.block()
	return d
}

// block = "{" declarations [choice] "}"
func (m *module) block() *bplc.Cmd {
	defer m.Nest()()
	c := &bplc.Cmd{Pos: m.Expect("{").Pos, Kind: bplc.Blk, Decs: m.declarations()}
	if m.Peek().Is("}") {
		c.Cmds = []*bplc.Cmd{{Pos: c.Pos}}
	} else {
		c.Cmds = []*bplc.Cmd{m.choice()}
	}
	if !m.Accept("}") {
		m.Expected("';' or '}'")
	}
	return c
}

func joined(kind bplc.CmdKind, cmds []*bplc.Cmd) *bplc.Cmd {
	if len(cmds) == 1 {
		return cmds[0]
	}
	return &bplc.Cmd{Pos: cmds[0].Pos, Kind: kind, Cmds: cmds}
}

// choice = sequence {"|" sequence}
func (m *module) choice() *bplc.Cmd {
	options := []*bplc.Cmd{m.sequence()}
	for m.Accept("|") {
		options = append(options, m.sequence())
	}
	return joined(bplc.Choice, options)
}

// sequence = command {";" command} [";"], where the ";" may be left out after a "}"
func (m *module) sequence() *bplc.Cmd {
	cmds := []*bplc.Cmd{m.command()}
	for (m.Accept(";") || m.Tokens[m.Next-1].Is("}")) && !m.Peek().Is("}", ")", "|") {
		cmds = append(cmds, m.command())
	}
	return joined(bplc.Seq, cmds)
}

// command = block | "(" choice ")" | "nop" | "print" expr | "exit" [expr] | name ":=" expr | call
//
//	| "while" expr "do" command | "if" expr ["then"] command ["else" command]
func (m *module) command() *bplc.Cmd {
	defer m.Nest()()
	t := m.Peek()
	c := &bplc.Cmd{Pos: t.Pos}
	switch {
	case t.Is("{"):
		return m.block()
	case m.Accept("("):
		c = m.choice()
		m.Expect(")")
	case m.Accept("nop"):
	case m.Accept("print"):
		c.Kind, c.Args = bplc.Print, []*infix.Expr{m.Expr()}
	case m.Accept("exit"):
		c.Kind, c.Args = bplc.Exit, []*infix.Expr{{Pos: t.Pos, Kind: infix.Number}}
		if !m.Peek().Is(";", "}", ")", "|", "else") {
			c.Args[0] = m.Expr()
		}
	case m.Accept("while"):
		c.Kind, c.Args = bplc.Loop, []*infix.Expr{m.Expr()}
		m.Expect("do")
		c.Cmds = []*bplc.Cmd{m.command()}
	case m.Accept("if"):
		c.Kind, c.Args = bplc.If, []*infix.Expr{m.Expr()}
		m.Accept("then")
		c.Cmds = []*bplc.Cmd{m.command(), {Pos: t.Pos}}
		if m.Peek().Is(";") && m.Ahead(1).Is("else") {
			m.Take()
		}
		if m.Accept("else") {
			c.Cmds[1] = m.command()
		}
	case !m.IsName(t):
		m.Expected("a command")
	case m.Ahead(1).Is(":=", "="):
		c.Kind, c.Name = bplc.Assign, m.Take().Text
		m.Expect(":=")
		c.Args = []*infix.Expr{m.Expr()}
	default:
		return m.call()
	}
	return c
}

// call = name ["(" [expr {"," expr}] ")"]
func (m *module) call() *bplc.Cmd {
	name := m.Name()
	c := &bplc.Cmd{Pos: name.Pos, Kind: bplc.Cal, Name: name.Text}
	if m.Accept("(") && !m.Accept(")") {
		for more := true; more; more = m.Accept(",") {
			c.Args = append(c.Args, m.Expr())
		}
		m.Expect(")")
	}
	return c
}
