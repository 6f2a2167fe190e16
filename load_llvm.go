package tenet

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c"
	"github.com/tenet/tenet/internal/lang/clang"
	"github.com/tenet/tenet/internal/lang/llvm"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
	"github.com/tenet/tenet/internal/lang/preset"
)

// loadCFamily chooses the reader of C, C++, CinK and LLVM IR.
func (p *Program) loadCFamily() error {
	o := p.options
	needsClang := p.optionThatNeedsClang()
	obstacle := p.obstacleToClang()
	switch {
	case needsClang == "" && (o.FrontEnd == "builtin" || obstacle != ""):
		return p.loadC(false)
	case needsClang == "":
		return p.loadEither()
	case o.FrontEnd == "builtin":
		return &Error{File: p.main.Name, Message: "the built-in reader does not take " + needsClang}
	case obstacle != "":
		return &Error{File: p.main.Name, Message: needsClang + " does not go with " + obstacle}
	}
	return p.loadClang()
}

func (p *Program) optionThatNeedsClang() string {
	switch o := p.options; {
	case o.Language == "ll":
		return "LLVM IR"
	case o.FrontEnd == "clang":
		return "Options.FrontEnd clang"
	case len(o.Link) > 0:
		return "Options.Link"
	case o.CompileCommands != "":
		return "Options.CompileCommands"
	case o.Std != "":
		return "Options.Std"
	}
	return ""
}

func (p *Program) obstacleToClang() string {
	switch o := p.options; {
	case o.Language == "cink":
		return "CinK"
	case o.Ints == "unbounded":
		return "Options.Ints unbounded"
	case (o.NoDisk || p.files.NoDisk) && (o.Language != "ll" || len(o.Link) > 0):
		return "a text that may not read the disk"
	}
	return ""
}

// loadEither turns to Clang for what the built-in reader refuses.
func (p *Program) loadEither() error {
	err := p.loadC(false)
	refusal, ok := errors.AsType[*Error](err)
	if !ok || refusal.Line == 0 || refusal.File == p.options.Policy {
		return err
	}
	switch second := p.loadClang(); {
	case errors.Is(second, clang.ErrMissing):
		refusal.Message += "\nIf the program is valid, Clang can read it. " + second.Error()
		return err
	case second != nil:
		return p.chooseRefusal(refusal, second)
	}
	at := core.Pos{File: refusal.File, Line: refusal.Line, Column: refusal.Column}
	note := core.Note{Pos: at, Text: "Clang read the program, since the built-in reader stops here: " + refusal.Message}
	p.plain.Notes = slices.Insert(p.plain.Notes, 0, note)
	return nil
}

// chooseRefusal returns the error for a program that both readers refuse. Where they
// agree on the line, the built-in reader's is kept, which is the same on every machine.
func (p *Program) chooseRefusal(builtin *Error, other error) error {
	if e, ok := errors.AsType[*Error](other); ok && e.File == builtin.File && e.Line == builtin.Line {
		return builtin
	}
	return other
}

// loadClang reads the program as LLVM IR, which Clang makes of the files that are C or C++.
func (p *Program) loadClang() error {
	rules, err := p.readPolicy()
	if err != nil {
		return err
	}
	build, err := p.newBuild()
	if err != nil {
		return err
	}
	defer build.close()
	modules, err := build.modules()
	if err != nil {
		return build.explain(err)
	}
	unit, err := llvm.Load(p.files, modules, llvm.Options{
		IsSystem: build.isSystem, Locate: build.locate, Watched: rules.Watched(), Everything: p.options.Entry != "",
		Unsequenced: build.unsequenced,
	})
	if err != nil {
		return err
	}
	program := unit.Program
	p.plain, p.checked, p.scope, p.assertion = program, program, unit, unit.Atom
	if program.Pointer == core.Pointer32 {
		p.options.DataModel = "ILP32"
	}
	top := core.Pos{File: p.main.Name, Line: 1, Column: 1}
	order := core.Note{Pos: top, Text: "only Clang's order of evaluation is covered"}
	program.Notes, program.Caveats = append(program.Notes, order), append(program.Caveats, order)
	program.Caveats = append(program.Caveats, build.caveats...)
	if err := preset.Globals(program, p.options.Set); err != nil {
		return err
	}
	if p.options.Policy != "" {
		options := c.Options{Watched: rules.Watched()}
		options.ILP32, options.Defines = program.Pointer == core.Pointer32, p.options.Defines
		if err := rules.Weave(program, options); err != nil {
			return err
		}
	}
	return program.Validate()
}

// build is the files of one program on their way to IR.
type build struct {
	files       *source.Files
	sources     []*source.File
	languages   []string
	compiler    *clang.Compiler   // nil if all the files are IR
	users       map[string]string // the user's files, from their clean names to those that they are held under
	caveats     []core.Note
	unsequenced map[core.Pos]bool
}

func (p *Program) newBuild() (*build, error) {
	o := p.options
	b := &build{files: p.files, sources: []*source.File{p.main}, languages: []string{o.Language}}
	b.users, b.unsequenced = map[string]string{}, map[core.Pos]bool{}
	if o.Language == "yml" {
		b.languages[0] = "c"
	}
	for _, name := range o.Link {
		file, err := p.files.Read(name)
		if err != nil {
			return nil, err
		}
		language := languages[strings.ToLower(filepath.Ext(name))]
		if !slices.Contains([]string{"c", "cpp", "ll"}, language) {
			return nil, &Error{File: name, Message: "only files of C, C++ and LLVM IR can be linked"}
		}
		b.sources, b.languages = append(b.sources, file), append(b.languages, language)
	}
	for _, file := range b.sources {
		b.users[filepath.Clean(file.Name)] = file.Name
	}
	hasC, hasCPlusPlus := slices.Contains(b.languages, "c"), slices.Contains(b.languages, "cpp")
	if !hasC && !hasCPlusPlus {
		return b, nil
	}
	options := clang.Options{
		Std:      o.Std,
		Mixed:    hasC && hasCPlusPlus,
		ILP32:    o.DataModel == "ILP32",
		Defines:  o.Defines,
		Includes: o.Includes,
	}
	var err error
	if o.CompileCommands != "" {
		if options.Database, err = readDatabase(o.CompileCommands); err != nil {
			return nil, err
		}
	}
	b.compiler, err = clang.New(p.files.Context, options)
	return b, err
}

// readDatabase takes the file, or the folder of the build that holds it.
func readDatabase(path string) (*clang.Database, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, "compile_commands.json")
	}
	file, err := new(source.Files).Read(path)
	if err != nil {
		return nil, err
	}
	return clang.ReadDatabase(file)
}

func (b *build) close() {
	if b.compiler != nil {
		b.compiler.Close()
	}
}

// modules compiles and parses the files, several at a time, and holds the user's headers among the sources.
func (b *build) modules() ([]*ir.Module, error) {
	modules, failures := make([]*ir.Module, len(b.sources)), make([]error, len(b.sources))
	outputs, turns := make([]*clang.Output, len(b.sources)), make(chan struct{}, runtime.GOMAXPROCS(0))
	var all sync.WaitGroup
	for i := range b.sources {
		all.Go(func() {
			defer survive(&failures[i])
			turns <- struct{}{}
			defer func() { <-turns }()
			modules[i], outputs[i], failures[i] = b.module(b.sources[i], b.languages[i])
		})
	}
	all.Wait()
	for i, out := range outputs {
		if out == nil {
			continue
		}
		for _, name := range out.Headers {
			b.hold(name)
		}
		for _, at := range out.Unsequenced {
			at.File = b.locate(at.File)
			b.unsequenced[at] = true
		}
		if out.NoAsserts && len(b.caveats) == 0 {
			at := core.Pos{File: b.sources[i].Name, Line: 1, Column: 1}
			b.caveats = []core.Note{{Pos: at, Text: "the compile commands define NDEBUG, so no assert is checked"}}
		}
	}
	return modules, cmp.Or(failures...)
}

func (b *build) module(file *source.File, language string) (*ir.Module, *clang.Output, error) {
	if language == "ll" {
		module, err := ir.Parse(file)
		return module, nil, err
	}
	out, err := b.compiler.Compile(file, language == "cpp")
	if err != nil {
		return nil, nil, err
	}
	module, err := ir.Parse(&source.File{Name: "<the IR of " + file.Name + ">", Text: out.IR})
	if err == nil {
		module.Origin = file.Name
	}
	return module, out, err
}

// hold reads one of the user's files, so that reports can quote it and a replay can tell if it has changed.
func (b *build) hold(name string) {
	if info, err := os.Stat(name); b.users[name] != "" || b.files.NoDisk || err != nil || !info.Mode().IsRegular() {
		return
	}
	if _, err := b.files.Read(name); err == nil {
		b.users[name] = name
	}
}

// explain lets an error of Clang's show its line, which may be in any header.
func (b *build) explain(err error) error {
	if e, ok := errors.AsType[*Error](err); ok && e.Line > 0 {
		b.hold(e.File)
	}
	return err
}

func (b *build) locate(name string) string {
	if b.compiler != nil {
		if own, ok := b.compiler.Own(name); ok {
			return own
		}
	}
	name = filepath.Clean(name)
	if slices.Contains(b.languages, "ll") && !b.isSystem(name) {
		b.hold(name)
	}
	return cmp.Or(b.users[name], name)
}

func (b *build) isSystem(name string) bool {
	inside := func(folder string) bool { return strings.Contains(filepath.ToSlash(name), folder) }
	folders := []string{
		"<tenet/", "/usr/include/", "/usr/local/include/", "/usr/lib/", "/include/c++/", "/lib/clang/", "/nix/store/",
	}
	return b.users[filepath.Clean(name)] == "" && slices.ContainsFunc(folders, inside)
}
