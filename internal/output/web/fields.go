package web

import (
	"slices"
	"strings"
)

// field is a flag that the playground offers. The page builds its form from these.
type field struct {
	Name    string   `json:"name"`
	Label   string   `json:"label"`
	Hint    string   `json:"hint,omitempty"`
	Choices []string `json:"choices,omitempty"` // the default first
	Lines   bool     `json:"lines,omitempty"`   // it takes a text of several lines
	Wide    bool     `json:"wide,omitempty"`

	// The page shows a field only where it has an effect. No languages or engines means all.
	Commands  []string `json:"commands"`
	Languages []string `json:"languages,omitempty"`
	Engines   []string `json:"engines,omitempty"`

	everywhere bool // every command accepts the flag, even where it has no effect
}

var (
	words    = strings.Fields
	commands = words("check run search paths prove wp trace derive compile")
	running  = words("check run search paths trace")
	cFamily  = words("c cpp cink")
)

// fields are all the flags that a job may have. None that names a file is passed on as it came.
var fields = []field{
	{Name: "ltl", Label: "formula", Hint: "[] (p -> <> q)", Wide: true, Commands: words("check"),
		Engines: []string{"", "explicit"}},
	{Name: "post", Label: "postcondition", Hint: "the program's own", Wide: true, Commands: words("wp")},
	{Name: "engine", Label: "engine", Choices: words("auto explicit bmc slam blast horn"), Commands: words("check")},
	{Name: "fair", Label: "fairness", Choices: words("weak none"), Commands: words("check"),
		Engines: []string{"", "explicit"}},
	{Name: "explain", Label: "explain", Choices: words("false true"), Commands: words("check"),
		Engines: words("slam blast")},
	{Name: "memory-model", Label: "memory model", Choices: words("rc11 sc"), Commands: words("check"),
		Languages: cFamily},
	{Name: "property", Label: "properties", Hint: "all but leak", Commands: words("check search paths prove")},
	{Name: "to", Label: "to", Choices: words("core python dot smt2 boolean"), Commands: words("compile")},
	{Name: "latex", Label: "as LaTeX", Choices: words("false true"), Commands: words("derive")},
	{Name: "seed", Label: "seed", Hint: "0", Commands: words("run trace")},
	{Name: "set", Label: "first values", Hint: "x=6", Commands: commands},
	{Name: "define", Label: "macros", Hint: "N=3", Commands: commands, Languages: cFamily},
	{Name: "entry", Label: "entry", Hint: "main", Commands: running, Languages: words("c cpp imp"), everywhere: true},
	{Name: "ints", Label: "integers", Choices: words("default machine unbounded"), Commands: commands,
		Languages: cFamily},
	{Name: "data-model", Label: "data model", Choices: words("LP64 ILP32"), Commands: commands,
		Languages: words("c cpp")},
	{Name: "input", Label: "input", Lines: true, Commands: running, Languages: cFamily, everywhere: true},
	{Name: "policy", Label: "policy", Lines: true, Wide: true, Commands: words("check compile"), Languages: cFamily},
}

// allows reports whether a job of a command may have a flag.
func allows(command, flag string) bool {
	return slices.ContainsFunc(fields, func(f field) bool {
		return f.Name == flag && (f.everywhere || slices.Contains(f.Commands, command))
	})
}
