package tenet

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/lang/bplc"
	"github.com/tenet/tenet/internal/lang/entry"
	"github.com/tenet/tenet/internal/lang/imp"
	"github.com/tenet/tenet/internal/lang/task"
)

// Options decide what a source text means.
type Options struct {
	Language  string   // cink, cpp, c, ll, imp, bplc or yml; by default the file's extension tells
	Ints      string   // machine or unbounded; by default the language's own
	DataModel string   // LP64, the default, or ILP32
	Defines   []string // macros, each NAME or NAME=VALUE
	Includes  []string // folders of headers
	Set       []string // first values of globals, each as in x=6
	Entry     string   // the call that starts an IMP module, as in p(1)
	Policy    string   // the file of a monitor over calls
	NoDisk    bool     // let the text include no file; for a text that is not trusted

	FrontEnd        string   // who reads C and C++: auto, the default, builtin or clang
	Link            []string // further files of the same program
	CompileCommands string   // a compile_commands.json that gives each file's flags
	Std             string   // the language standard for Clang, as in c++20
}

// Program is a loaded program.
type Program struct {
	files   *source.Files
	options Options
	plain   *core.Program // for one run, and for proofs
	checked *core.Program // for the commands that cover every run
	noEntry error         // why a program has no Main
	task    *task.Task    // if the source is an SV-COMP task definition
	main    *source.File  // the source proper, which for a task is the file that it names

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
	".cink": "cink", ".cpp": "cpp", ".cc": "cpp", ".cxx": "cpp", ".c": "c", ".i": "c", ".ll": "ll",
	".imp": "imp", ".bplc": "bplc", ".yml": "yml", ".yaml": "yml",
}

// Load reads a source file.
func Load(path string, options Options) (*Program, error) {
	return LoadContext(context.Background(), path, options)
}

// LoadContext is Load, but gives up when ctx ends.
func LoadContext(ctx context.Context, path string, options Options) (*Program, error) {
	files := &source.Files{Context: ctx}
	main, err := files.Read(path)
	if err != nil {
		return nil, err
	}
	return load(files, main, options)
}

// LoadFrom reads a source text from r, and calls it name.
func LoadFrom(name string, r io.Reader, options Options) (*Program, error) {
	return LoadFromContext(context.Background(), name, r, options)
}

// LoadFromContext is LoadFrom, but gives up when ctx ends.
func LoadFromContext(ctx context.Context, name string, r io.Reader, options Options) (*Program, error) {
	files := &source.Files{Context: ctx, NoDisk: options.NoDisk}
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

func load(files *source.Files, main *source.File, options Options) (_ *Program, err error) {
	defer survive(&err)
	options.Language = cmp.Or(options.Language, languages[strings.ToLower(filepath.Ext(main.Name))])
	err = cmp.Or(
		oneOf("Options.FrontEnd", options.FrontEnd, "auto", "builtin", "clang"),
		oneOf("Options.Language", options.Language, "cink", "cpp", "c", "ll", "imp", "bplc", "yml"),
		oneOf("Options.Ints", options.Ints, "machine", "unbounded"),
		oneOf("Options.DataModel", options.DataModel, "LP64", "ILP32"))
	if err != nil {
		return nil, err
	}
	p := &Program{files: files, options: options, main: main}
	switch options.Language {
	case "imp":
		err = p.loadIMP(main)
	case "bplc":
		err = p.loadBPLC(main)
	case "":
		err = &Error{
			File:    main.Name,
			Message: "cannot tell the language from the file's name; give it with Options.Language",
		}
	case "yml":
		err = p.loadTask(main)
	default:
		if err = p.loadCFamily(); err == nil {
			err = entry.Supply(p.checked, options.Entry)
		}
	}
	if err != nil {
		return nil, files.Explain(err)
	}
	files.Context = nil // it bounds the loading alone
	return p, nil
}

// oneOf accepts the empty value too.
func oneOf(option, value string, allowed ...string) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return &Error{
		Message: fmt.Sprintf(
			"%s takes one of %s, not '%s'%s",
			option,
			strings.Join(allowed, ", "),
			value,
			source.Suggest(value, allowed),
		),
	}
}

func (p *Program) refuseOptionsOfC(main *source.File) error {
	if p.options.Ints == "machine" {
		return &Error{
			File:    main.Name,
			Message: "Options.Ints machine does not apply: the numbers of IMP and BPLC are exact",
		}
	}
	if p.options.Policy != "" {
		return &Error{File: main.Name, Message: "Options.Policy applies to C, C++ and CinK only"}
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
	return p.refuseOptionsOfC(main)
}

func (p *Program) loadBPLC(main *source.File) error {
	unit, err := bplc.Load(p.files, main, bplc.Options{Set: p.options.Set})
	if err != nil {
		return err
	}
	p.plain, p.checked, p.scope, p.assertion = unit.Program, unit.Program, unit, unit.Atom
	p.formulas = unit.Formulas
	return p.refuseOptionsOfC(main)
}

func (p *Program) loadTask(definition *source.File) (err error) {
	if p.task, err = task.Load(p.files, definition); err != nil {
		return err
	}
	p.main, p.options.DataModel = p.task.Program, cmp.Or(p.options.DataModel, p.task.DataModel)
	if err := p.loadC(false); err != nil {
		return err
	}
	task.AbortAtFailedAsserts(p.checked)
	return entry.Supply(p.checked, p.options.Entry)
}

// Reads reports whether the name of a file says that it is a program in one of tenet's languages.
func Reads(path string) bool { return languages[strings.ToLower(filepath.Ext(path))] != "" }

// Language returns the language of the source, or "" after FromCore.
func (p *Program) Language() string { return p.options.Language }

// DataModel returns LP64 or ILP32.
func (p *Program) DataModel() string { return cmp.Or(p.options.DataModel, "LP64") }

// Files returns the names of the user's files that the program was read from, the main one first.
func (p *Program) Files() (names []string) {
	for _, f := range p.files.All() {
		if !f.Builtin {
			names = append(names, f.Name)
		}
	}
	return names
}

// Core returns the lowered program, which the caller must not change.
func (p *Program) Core() *core.Program { return p.plain }

func (p *Program) runnable(program *core.Program) error {
	if program.Main != nil {
		return nil
	}
	return p.files.Explain(
		cmp.Or[error](
			p.noEntry,
			&Error{
				Message: "the program has no main function; name another with Options.Entry, or let prove check functions on their own",
			},
		),
	)
}

func (p *Program) header(command string, notes []string) result.Header {
	h := result.Header{Format: result.Format, Command: command, Notes: []string{}}
	for _, f := range p.files.All() {
		if !f.Builtin {
			h.Sources = append(h.Sources, result.NewSource(f.Name, f.Text))
		}
	}
	for _, note := range p.plain.Notes {
		h.Notes = append(h.Notes, note.Where()+": "+note.Text)
	}
	if p.task != nil {
		for _, note := range p.task.Unchecked {
			h.Notes = append(h.Notes, note.Where()+": "+note.Text)
		}
	}
	h.Notes = append(h.Notes, notes...)
	return h
}
