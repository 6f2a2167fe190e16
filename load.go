package tenet

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/bplc"
	"github.com/tenet/tenet/internal/lang/imp"
	"github.com/tenet/tenet/internal/result"
	"github.com/tenet/tenet/internal/source"
)

// Options decide what a source text means.
type Options struct {
	Language  string   // cink, cpp, c, imp, bplc or yml; by default the file's extension tells
	Ints      string   // machine or unbounded; by default the language's own
	DataModel string   // LP64, the default, or ILP32
	Defines   []string // macros, each NAME or NAME=VALUE
	Includes  []string // folders of headers
	Set       []string // first values of globals, each as in x=6
	Entry     string   // the call that starts an IMP module, as in p(1)
}

// Program is a loaded program.
type Program struct {
	files   *source.Files
	options Options
	plain   *core.Program // for one run, and for proofs
	checked *core.Program // for the commands that cover every run
	noEntry error         // why a program has no Main

	scope     scope                                     // nil if no text can name its globals
	assertion func(string, core.Pos) (core.Expr, error) // reads an annotation
	formulas  []imp.Formula
}

// scope gives meaning to the atoms of a formula.
type scope interface {
	Declares(name string) bool
	Atom(text string, at core.Pos) (core.Expr, error)
}

var languages = map[string]string{
	".cink": "cink", ".cpp": "cpp", ".cc": "cpp", ".cxx": "cpp", ".c": "c", ".i": "c",
	".imp": "imp", ".bplc": "bplc", ".yml": "yml", ".yaml": "yml",
}

// Load reads a source file.
func Load(path string, options Options) (*Program, error) {
	files := &source.Files{}
	main, err := files.Read(path)
	if err != nil {
		return nil, err
	}
	return load(files, main, options)
}

// LoadFrom reads a source text from r, and calls it name.
func LoadFrom(name string, r io.Reader, options Options) (*Program, error) {
	files := &source.Files{}
	main, err := files.AddFrom(name, r)
	if err != nil {
		return nil, err
	}
	return load(files, main, options)
}

// FromCore takes a program that is already lowered, if it is well formed.
func FromCore(program *core.Program) (*Program, error) {
	if err := program.Validate(); err != nil {
		return nil, err
	}
	return &Program{files: &source.Files{}, plain: program, checked: program}, nil
}

func load(files *source.Files, main *source.File, options Options) (*Program, error) {
	options.Language = cmp.Or(options.Language, languages[strings.ToLower(filepath.Ext(main.Name))])
	if err := oneOf("--ints", options.Ints, "machine", "unbounded"); err != nil {
		return nil, err
	}
	if err := oneOf("--data-model", options.DataModel, "LP64", "ILP32"); err != nil {
		return nil, err
	}
	p := &Program{files: files, options: options}
	var err error
	switch options.Language {
	case "imp":
		err = p.loadIMP(main)
	case "bplc":
		err = p.loadBPLC(main)
	case "":
		err = &Error{File: main.Name, Message: "cannot tell the language from the file's name; give it with --lang"}
	default:
		err = &Error{File: main.Name, Message: fmt.Sprintf("there is no front end for the language %q", options.Language)}
	}
	if err != nil {
		return nil, files.Explain(err)
	}
	return p, nil
}

// oneOf accepts the empty value too.
func oneOf(option, value string, allowed ...string) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return &Error{Message: fmt.Sprintf("%s takes one of %s, not '%s'%s", option, strings.Join(allowed, ", "), value, source.Suggest(value, allowed))}
}

func (p *Program) requireExact(main *source.File) error {
	if p.options.Ints == "machine" {
		return &Error{File: main.Name, Message: "--ints machine does not apply: the numbers of IMP and BPLC are exact"}
	}
	return nil
}

func (p *Program) loadIMP(main *source.File) error {
	unit, err := imp.Load(p.files, main, imp.Options{Entry: p.options.Entry, Set: p.options.Set})
	if err != nil {
		return err
	}
	p.plain, p.checked, p.noEntry, p.formulas = unit.Program, unit.Checked, unit.NoEntry, unit.Formulas
	p.scope, p.assertion = unit, unit.Assertion
	return p.requireExact(main)
}

func (p *Program) loadBPLC(main *source.File) error {
	unit, err := bplc.Load(p.files, main, bplc.Options{Set: p.options.Set})
	if err != nil {
		return err
	}
	p.plain, p.checked, p.scope, p.assertion = unit.Program, unit.Program, unit, unit.Atom
	return p.requireExact(main)
}

// Language returns the language of the source, or "" after FromCore.
func (p *Program) Language() string { return p.options.Language }

// Core returns the lowered program, which the caller must not change.
func (p *Program) Core() *core.Program { return p.plain }

func (p *Program) runnable(program *core.Program) error {
	if program.Main != nil {
		return nil
	}
	return p.files.Explain(cmp.Or[error](p.noEntry, &Error{Message: "the program has no main function; prove checks functions on their own"}))
}

func (p *Program) header(command string, notes []string) result.Header {
	h := result.Header{Format: result.Format, Command: command, Notes: []string{}}
	for _, f := range p.files.All() {
		if !f.Builtin {
			h.Sources = append(h.Sources, result.Source{File: f.Name, SHA256: fmt.Sprintf("%x", sha256.Sum256([]byte(f.Text))), Text: f.Text})
		}
	}
	for _, note := range p.plain.Notes {
		h.Notes = append(h.Notes, note.Where()+": "+note.Text)
	}
	h.Notes = append(h.Notes, notes...)
	return h
}
