package cli

import (
	"errors"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
)

func (in *invocation) commonFlags(f *pflag.FlagSet) {
	f.BoolVar(&in.json, "json", false, "write one JSON object")
	f.DurationVar(&in.check.Timeout, "timeout", 0, "stop after this long, as in 10s")
	f.Var((*byteSize)(&in.check.MaxMemory), "max-memory", "stop above this much memory, as in 512M or 4G")
	f.StringVar(&in.options.Language, "lang", "", "the language: cink, cpp, c, imp, bplc or yml (default: by the file's extension)")
	f.StringVar(&in.options.Ints, "ints", "", "machine or unbounded (default: the language's own)")
	f.StringVar(&in.options.DataModel, "data-model", "", "LP64 or ILP32 (default LP64)")
	f.StringArrayVarP(&in.options.Defines, "define", "D", nil, "define a macro, as in -DN=3")
	f.StringArrayVarP(&in.options.Includes, "include", "I", nil, "look for headers in this folder")
	f.StringArrayVar(&in.options.Set, "set", nil, "give a global its first value, as in x=6")
	f.StringVar(&in.options.Entry, "entry", "", "the call that starts an IMP module, as in 'p(1)'")
	f.StringVar(&in.input, "input", "", "the file that holds the program's input")
}

func (in *invocation) propertyFlag(f *pflag.FlagSet) {
	f.StringSliceVar(&in.check.Properties, "property", nil, "the kinds of fault to look for (default: all but leak)")
}

func (in *invocation) solverFlag(f *pflag.FlagSet) {
	f.StringVar(&in.check.Solver, "solver", "", "z3 or cvc5 (default z3)")
}

func (in *invocation) searchFlags(f *pflag.FlagSet) {
	in.propertyFlag(f)
	f.IntVar(&in.check.Workers, "workers", 0, "how many cores to use (default: all)")
	f.BoolFunc("reduce", "skip interleavings that cannot matter (default true)", func(text string) error {
		reduce, err := strconv.ParseBool(text)
		in.check.NoReduce = !reduce
		return err
	})
}

func (in *invocation) readInput() (err error) {
	var data []byte
	switch in.input {
	case "":
		return nil
	case "-":
		data, err = io.ReadAll(in.stdin)
	default:
		data, err = os.ReadFile(in.input)
	}
	in.check.Input = new(string(data))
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
