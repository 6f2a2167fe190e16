package clang

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tenet/tenet/internal/base/source"
)

// Database is a compile_commands.json.
type Database struct {
	name     string
	commands []command
}

type command struct {
	Directory string   `json:"directory"`
	File      string   `json:"file"`
	Command   string   `json:"command"`
	Arguments []string `json:"arguments"`
}

// ReadDatabase reads one. The error is a *source.Error.
func ReadDatabase(file *source.File) (*Database, error) {
	d := &Database{name: file.Name}
	if err := json.Unmarshal([]byte(file.Text), &d.commands); err != nil {
		refusal := file.JSONError(err)
		refusal.Message = strings.Replace(refusal.Message, "a saved result", "a list of compile commands", 1)
		refusal.Source = file.Line(refusal.Line)
		return nil, refusal
	}
	for i, c := range d.commands {
		d.commands[i].Directory = resolve(filepath.Dir(file.Name), c.Directory)
	}
	return d, nil
}

func resolve(folder, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(folder, path)
}

func canonical(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		path = real
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

// Flags returns those of a file that bear on its meaning. A file that is not listed,
// as a harness seldom is, gets those of the nearest one that is, and of its own language if there is one.
func (d *Database) Flags(file string) ([]string, error) {
	if len(d.commands) == 0 {
		return nil, &source.Error{File: d.name, Message: "this lists no compile commands"}
	}
	want := canonical(file)
	nearness := func(c command) int {
		have, n := canonical(resolve(c.Directory, c.File)), 0
		for n < len(have) && n < len(want) && have[n] == want[n] {
			n++
		}
		if have == want {
			n++
		}
		if isC(have) == isC(want) {
			n += len(want) + 1
		}
		return n
	}
	best, most := d.commands[0], -1
	for _, c := range d.commands {
		if n := nearness(c); n > most {
			best, most = c, n
		}
	}
	words := best.Arguments
	if words == nil {
		words = splitCommand(best.Command)
	}
	flags := meaningful(words, best.Directory)
	if isC(best.File) != isC(want) {
		flags = slices.DeleteFunc(flags, func(flag string) bool { return strings.HasPrefix(flag, "-std=") })
	}
	return flags, nil
}

func isC(path string) bool { return filepath.Ext(path) == ".c" || filepath.Ext(path) == ".i" }

// Only these flags are taken. The others choose warnings, optimisations and outputs, or load plugins.
var (
	pathFlags  = []string{"-isystem", "-iquote", "-idirafter", "-include", "-imacros", "-I"}
	macroFlags = []string{"-D", "-U"}
	plainFlags = []string{
		"-ansi",
		"-m32",
		"-mcx16",
		"-fwrapv",
		"-fno-strict-overflow",
		"-fcommon",
		"-fno-common",
		"-fexceptions",
		"-fno-exceptions",
		"-frtti",
		"-fno-rtti",
		"-fsigned-char",
		"-funsigned-char",
		"-fshort-enums",
		"-fshort-wchar",
		"-fgnu89-inline",
		"-fms-extensions",
		"-fno-threadsafe-statics",
		"-fchar8_t",
		"-fno-char8_t",
		"-faligned-new",
		"-fsized-deallocation",
		"-fno-builtin",
		"-ffreestanding",
		"-fno-operator-names",
		"-fno-access-control",
		"-fno-elide-constructors",
		"-fopenmp",
	}
	valuedFlags = []string{"-std=", "-fpack-struct", "-ftemplate-depth=", "-fconstexpr-depth=", "-march=x86-64"}
)

func meaningful(words []string, folder string) (flags []string) {
	for i := 0; i < len(words); i++ {
		word := words[i]
		starts := func(flag string) bool { return strings.HasPrefix(word, flag) }
		joined := slices.Concat(pathFlags, macroFlags)
		switch kind := slices.IndexFunc(joined, starts); {
		case word == "-Xclang" || word == "-include-pch" || word == "-o":
			i++
		case slices.Contains(plainFlags, word) || slices.ContainsFunc(valuedFlags, starts):
			flags = append(flags, word)
		case kind >= 0:
			value := word[len(joined[kind]):]
			if value == "" && i+1 < len(words) {
				i++
				value = words[i]
			}
			if kind < len(pathFlags) {
				value = resolve(folder, value)
			}
			if value != "" {
				flags = append(flags, joined[kind]+value)
			}
		}
	}
	return flags
}

// splitCommand divides a command into words as a shell does, but expands nothing.
func splitCommand(text string) (words []string) {
	var word strings.Builder
	quote, started := byte(0), false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\' && quote != '\'' && i+1 < len(text) && (quote == 0 || strings.IndexByte(`"\$`+"`", text[i+1]) >= 0):
			i++
			word.WriteByte(text[i])
			started = true
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote, started = c, true
		case quote != 0 || c != ' ' && c != '\t' && c != '\n':
			word.WriteByte(c)
			started = true
		case started:
			words, started = append(words, word.String()), false
			word.Reset()
		}
	}
	if started {
		words = append(words, word.String())
	}
	return words
}
