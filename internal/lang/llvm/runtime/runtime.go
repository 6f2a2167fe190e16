// Package runtime holds what libstdc++, the C++ ABI and glibc keep out of line.
//
// Most of it is C in the folder models, which the built-in reader lowers, so it stands on that reader's own
// models of pthreads and the C library. Each paragraph defines one name that starts with __r_. A comment line
// "// Models: a b*" says which symbols it stands for, by their whole names or their starts. A model takes the
// place of an inline function too. It gets the call's arguments in order, and may leave out the last ones.
// A line "// Assumes: …" is shown with a verdict that rests on the model.
//
// The rest must be IR, because it is data that programs refer to or code that exceptions pass through: see [Glue].
// A model calls the function f of that as __ir_f(pointer), and finds the symbol s as __address_s().
package runtime

import (
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c"
)

// The names by which the models and the front end know each other.
const (
	File      = "(runtime)" // the text in C that Compile reads
	ModelFile = "<runtime>" // the paragraphs, which that includes

	Sequential = "__SEQUENTIAL" // a macro that says that every atomic operation of the program is seq_cst

	CallPrefix    = "__ir_"
	AddressPrefix = "__address_"

	FinishThread  = "__finish_thread"  // runs ThreadHandlers, if the program has it
	FinishProgram = "__finish_program" // runs all that comes after main

	ThreadHandlers   = "__r_run_thread_handlers"
	ExitHandlers     = "__r_run_exit_handlers"
	Handlers         = "__r_run_handlers"      // calls the functions that were left for the end
	ReleaseException = "__r_release_exception" // calls the destructor of an exception
)

//go:embed models
var tree embed.FS

// part is one paragraph.
type part struct {
	text    string
	assumes string
	needs   []string // other parts
	symbols []string // of the IR, each with its prefix
}

type index struct {
	parts    map[string]*part
	models   map[string]string
	prefixes []string // the keys of models that end in a star, in the order of the text
}

var library = sync.OnceValue(func() *index {
	x := &index{parts: map[string]*part{}, models: map[string]string{}}
	entries, _ := fs.ReadDir(tree, "models")
	names := regexp.MustCompile(`\b(__r_|` + CallPrefix + `|` + AddressPrefix + `)\w+`)
	for _, entry := range entries {
		text, _ := tree.ReadFile("models/" + entry.Name())
		for paragraph := range strings.SplitSeq(string(text), "\n\n") {
			x.add(paragraph, names)
		}
	}
	return x
})

func (x *index) add(paragraph string, names *regexp.Regexp) {
	var modelled []string
	code, assumes := paragraph, ""
	for strings.HasPrefix(code, "//") {
		var comment string
		comment, code, _ = strings.Cut(code, "\n")
		if list, ok := strings.CutPrefix(comment, "// Models:"); ok {
			modelled = append(modelled, strings.Fields(list)...)
		}
		if clause, ok := strings.CutPrefix(comment, "// Assumes: "); ok {
			assumes = clause
		}
	}
	found := names.FindAllString(code, -1)
	if len(found) == 0 {
		return
	}
	defined := found[0]
	heading, _, _ := strings.Cut(strings.ReplaceAll(code, "*", ""), "\n")
	if isOnlyItsType := strings.Contains(heading, "struct "+defined+" __r_"); isOnlyItsType {
		defined = found[1]
	}
	p := &part{text: code + "\n", assumes: assumes}
	x.parts[defined] = p
	for _, name := range found {
		if strings.HasPrefix(name, "__r_") {
			p.needs = append(p.needs, name)
		} else {
			p.symbols = append(p.symbols, name)
		}
	}
	for _, symbol := range modelled {
		if x.models[symbol] = defined; strings.HasSuffix(symbol, "*") {
			x.prefixes = append(x.prefixes, symbol)
		}
	}
}

// ModelOf returns the name of the function in C that stands for a symbol, or "".
func ModelOf(symbol string) string {
	x := library()
	if model := x.models[symbol]; model != "" || !strings.HasPrefix(symbol, "_Z") {
		return model
	}
	for _, prefix := range x.prefixes {
		if strings.HasPrefix(symbol, prefix[:len(prefix)-1]) {
			return x.models[prefix]
		}
	}
	return ""
}

// Has reports whether there is a model of a symbol.
func Has(symbol string) bool { return ModelOf(symbol) != "" }

// Assumption returns what a proof rests on if it uses the model of a symbol, or "".
func Assumption(symbol string) string { return library().parts[ModelOf(symbol)].assumes }

// Symbols returns those of the IR that the model of a symbol uses.
func Symbols(symbol string) []string { return new(Parts).Add(ModelOf(symbol)) }

// Parts is a choice of paragraphs. The zero value has none.
type Parts struct {
	seen      map[string]bool
	hooks     strings.Builder
	text      strings.Builder
	functions strings.Builder
}

// Add puts in a paragraph, after all that it needs. It returns the symbols of the IR that are newly used.
func (ps *Parts) Add(name string) (symbols []string) {
	p := library().parts[name]
	if p == nil || !ps.first(name) {
		return nil
	}
	for _, needed := range p.needs {
		symbols = append(symbols, ps.Add(needed)...)
	}
	for _, hook := range slices.DeleteFunc(slices.Clone(p.symbols), func(hook string) bool { return !ps.first(hook) }) {
		symbol, calls := strings.CutPrefix(hook, CallPrefix)
		if calls {
			fmt.Fprintf(&ps.hooks, "void %s(void *argument) {}\n", hook)
		} else {
			fmt.Fprintf(&ps.hooks, "void *%s(void) { return 0; }\n", hook)
		}
		symbols = append(symbols, strings.TrimPrefix(symbol, AddressPrefix))
	}
	if ps.text.WriteString(p.text); strings.Contains(p.text, name+"(") {
		ps.functions.WriteString("(void *)" + name + ", ")
	}
	return symbols
}

func (ps *Parts) first(name string) bool {
	if ps.seen == nil {
		ps.seen = map[string]bool{}
	}
	was := ps.seen[name]
	ps.seen[name] = true
	return !was
}

// frame stands around the paragraphs. The built-in reader takes a file in angle brackets for its own
// library, where a thread converts to its number. It keeps only what is used from outside that.
const frame = `typedef __SIZE_TYPE__ __size;
void ` + FinishThread + `(void) {}
void ` + FinishProgram + `(void) {}
#define __FORMATS %d
void __mentions(void) { int %s; }
%s#include "` + ModelFile + `"
void __uses(void) { void *all[] = {%s0}; }
`

// Compile lowers some text in C and then the paragraphs, for a program that uses some symbols.
// The front end must give their bodies to the functions that reach into the IR.
func (ps *Parts) Compile(first string, used []string, options c.Options) (*core.Program, error) {
	files := &source.Files{NoDisk: true}
	_, modelsErr := files.Add(ModelFile, []byte(ps.text.String()))
	file, err := files.Add(File, []byte(first+ps.frame(used)))
	if err = cmp.Or(err, modelsErr); err != nil {
		return nil, err
	}
	unit, err := c.Load(files, file, options)
	if err != nil {
		return nil, files.Explain(err)
	}
	return unit.Program, nil
}

func (ps *Parts) frame(used []string) string {
	// The C library's models leave out what a program does not mention, and the IR may have a mutex of any kind.
	mentions := []string{"malloc", "PTHREAD_MUTEX_RECURSIVE_NP"}
	formats := 0
	for _, symbol := range used {
		if Has(symbol) && !strings.HasPrefix(symbol, "_") {
			mentions = append(mentions, symbol)
		}
		if changesFormats().MatchString(symbol) {
			formats = 1
		}
	}
	return fmt.Sprintf(frame, formats, strings.Join(mentions, ", "), &ps.hooks, &ps.functions)
}

// changesFormats matches the functions without which a stream only writes plain text to the terminal.
var changesFormats = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^_ZNK?St(8ios_base[^4]|8ios_base4setf|9basic_ios|7__cxx11..basic_.?stringstream)` +
		`|^_ZStls.*St.*_Set`)
})
