package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenet/tenet/internal/base/source"
)

// flagNames rewords an error of the library, which names its options, for those who gave flags.
var flagNames = strings.NewReplacer(
	"CheckOptions.Bitstate", "--bitstate",
	"CheckOptions.Engine", "--engine",
	"CheckOptions.Jobs", "--swarm",
	"CheckOptions.LTL", "--ltl",
	"CheckOptions.Predicates", "--predicates",
	"CheckOptions.Properties", "--property",
	"CheckOptions.Shares", "--share",
	"CheckOptions.Solver", "--solver",
	"Compile's target", "--to",
	"Options.CompileCommands", "--compile-commands",
	"Options.DataModel", "--data-model",
	"Options.Entry", "--entry",
	"Options.FrontEnd", "--front-end",
	"Options.Ints", "--ints",
	"Options.Language", "--lang",
	"Options.Link", "--link",
	"Options.Policy", "--policy",
	"Options.Set", "--set",
	"Options.Std", "--std",
)

func (in *invocation) limitFlags(f *pflag.FlagSet) {
	f.BoolVar(&in.json, "json", false, "write one JSON object")
	f.Func("timeout", "stop after this `time`, as in 10s or 2m", in.parseTimeout)
	f.Var(
		(*byteSize)(&in.check.MaxMemory),
		"max-memory",
		"stop above this much memory, as in 512M or 4G (default: 3/4 of the machine's)",
	)
}

// parseTimeout takes a bare number as seconds.
func (in *invocation) parseTimeout(text string) (err error) {
	if in.check.Timeout, err = time.ParseDuration(text); err != nil {
		in.check.Timeout, err = time.ParseDuration(text + "s")
	}
	if err != nil || in.check.Timeout < 0 {
		return errors.New("expected a time such as 10s or 2m")
	}
	return nil
}

func (in *invocation) commonFlags(f *pflag.FlagSet) {
	in.limitFlags(f)
	f.StringVar(
		&in.options.Language,
		"lang",
		"",
		"cink, cpp, c, ll, imp, bplc or yml (default: by the file's extension)",
	)
	f.StringVar(&in.options.Ints, "ints", "", "machine or unbounded (default: the language's own)")
	f.StringVar(&in.options.DataModel, "data-model", "", "LP64 or ILP32 (default LP64)")
	f.StringArrayVarP(&in.options.Defines, "define", "D", nil, "define a `macro`, as in -DN=3")
	f.StringArrayVarP(&in.options.Includes, "include", "I", nil, "look for headers in this `folder`")
	f.StringArrayVar(&in.options.Set, "set", nil, "give a global its first `value`, as in x=6")
	f.StringVar(
		&in.options.Entry,
		"entry",
		"",
		"the C function to check for all arguments, or the `call` that starts an IMP module, as in 'p(1)'",
	)
	f.StringVar(&in.options.Policy, "policy", "", "watch the program's calls with the monitor in this `file`")
	choice(
		f,
		"front-end",
		"who reads C and C++",
		func(v string) { in.options.FrontEnd = v },
		"auto",
		"builtin",
		"clang",
	)
	f.BoolVar(&in.link, "link", false, "the files are one program")
	f.StringVar(
		&in.options.CompileCommands,
		"compile-commands",
		"",
		"take each file's flags from this compile_commands.json `file`",
	)
	f.StringVar(&in.options.Std, "std", "", "the language `standard` for Clang, as in c++20")
	f.StringVar(&in.input, "input", "", "the `file` that holds the program's input")
	f.BoolFunc(
		"playground",
		"read no file that the program names, and give progress as JSON Lines",
		func(string) error {
			in.options.NoDisk, in.meter.lines = true, true
			return nil
		},
	)
	f.Lookup("playground").Hidden = true
}

func (in *invocation) htmlFlag(f *pflag.FlagSet) {
	f.StringVar(&in.files.html, "html", "", "write a page that steps through the result to this `file`")
}

func (in *invocation) reportFlags(f *pflag.FlagSet) {
	in.htmlFlag(f)
	f.StringVar(&in.files.sarif, "sarif", "", "write SARIF 2.1.0 to this `file`")
}

// choicesKey is the annotation that lists a flag's values, for completion.
const choicesKey = "choices"

// choice defines a flag that takes one of some words, the first by default.
func choice(f *pflag.FlagSet, name, usage string, set func(string), words ...string) {
	f.Func(
		name,
		fmt.Sprintf("%s (a `name`: %s; default %s)", usage, strings.Join(words, ", "), words[0]),
		func(text string) error {
			if !slices.Contains(words, text) {
				return fmt.Errorf("expected one of %s%s", strings.Join(words, ", "), source.Suggest(text, words))
			}
			set(text)
			return nil
		},
	)
	f.Lookup(name).Annotations = map[string][]string{choicesKey: words}
}

func completeChoices(c *cobra.Command) {
	c.Flags().VisitAll(func(f *pflag.Flag) {
		if words := f.Annotations[choicesKey]; words != nil {
			_ = c.RegisterFlagCompletionFunc(f.Name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
		}
	})
}

func suggestFlag(c *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	var names []string
	c.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	return fmt.Errorf("%w%s", err, source.Suggest("--"+unknown.GetSpecifiedName(), names))
}

func (in *invocation) propertyFlag(f *pflag.FlagSet) {
	f.StringSliceVar(&in.check.Properties, "property", nil, "the `kinds` of fault to look for (default: all but leak)")
}

func (in *invocation) solverFlag(f *pflag.FlagSet) {
	choice(f, "solver", "the SMT solver", func(v string) { in.check.Solver = v }, "z3", "cvc5")
}

func (in *invocation) searchFlags(f *pflag.FlagSet) {
	in.propertyFlag(f)
	choice(f, "memory-model", "c++ is rc11, and sc takes every memory order as seq_cst",
		func(v string) { in.check.SequentiallyConsistent = v == "sc" }, "rc11", "sc", "c++")
	f.IntVar(&in.check.Workers, "workers", 0, "how many cores to use (default: all)")
	f.BoolFunc("reduce", "skip interleavings that cannot matter (default true)", func(text string) error {
		reduce, err := strconv.ParseBool(text)
		in.check.NoReduce = !reduce
		return err
	})
}

func (in *invocation) readInput() (err error) {
	var files source.Files
	var file *source.File
	switch in.input {
	case "":
		return nil
	case "-":
		file, err = files.AddFrom("<stdin>", in.stdin)
	default:
		file, err = files.Read(in.input)
	}
	if err == nil {
		in.check.Input = &file.Text
	}
	return err
}

// byteSize is a flag that takes a number and perhaps a unit.
type byteSize int64

func (b *byteSize) Type() string   { return "size" }
func (b *byteSize) String() string { return strconv.FormatInt(int64(*b), 10) }

func (b *byteSize) Set(text string) error {
	text = strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I")
	digits := strings.TrimRight(text, "KMGT")
	unit, known := map[string]float64{"": 1, "K": 1 << 10, "M": 1 << 20, "G": 1 << 30, "T": 1 << 40}[text[len(digits):]]
	n, err := strconv.ParseFloat(digits, 64)
	if err != nil || !known || !(n >= 0 && n*unit < 1<<62) {
		return errors.New("expected a size such as 512M or 4G")
	}
	*b = byteSize(n * unit)
	return nil
}

func (in *invocation) predicatesFlag(f *pflag.FlagSet) {
	const usage = "the `conditions` with which slam and blast start, as in 'held == 0, new == old'"
	f.StringSliceVar(&in.check.Predicates, "predicates", nil, usage)
}
