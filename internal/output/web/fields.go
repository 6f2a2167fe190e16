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
	Rare    bool     `json:"rare,omitempty"` // it is folded away until it is wanted or has a value

	// The page shows a field only where it has an effect. No languages or engines means all.
	Commands  []string `json:"commands"`
	Languages []string `json:"languages,omitempty"`
	Engines   []string `json:"engines,omitempty"`

	everywhere bool // every command accepts the flag, even where it has no effect
}

var (
	words    = strings.Fields
	commands = words("check run search paths prove wp trace derive compile orders")
	running  = words("check run search paths trace")
	cFamily  = words("c cpp cink")

	searching = []string{"", "explicit"} // the page leaves the default, auto, unsaid
	refining  = words("slam blast")
)

// fields are all the flags that a job may have. None that names a file is passed on as it came.
var fields = []field{
	{Name: "ltl", Label: "formula", Hint: "[] (p -> <> q)", Wide: true, Commands: words("check"), Engines: searching},
	{Name: "post", Label: "postcondition", Hint: "the program's own", Wide: true, Commands: words("wp")},
	{Name: "engine", Label: "engine", Choices: words("auto explicit bmc slam blast horn"), Commands: words("check")},
	{Name: "fair", Label: "fairness", Choices: words("weak none"), Commands: words("check"), Engines: searching},
	{Name: "explain", Label: "explain", Choices: words("false true"), Commands: words("check"), Engines: refining},
	{Name: "property", Label: "properties", Hint: "all but leak",
		Commands: words("check search paths prove orders")},
	{Name: "to", Label: "to", Choices: words("core python dot smt2 boolean"), Commands: words("compile")},
	{Name: "latex", Label: "as LaTeX", Choices: words("false true"), Commands: words("derive")},
	{Name: "seed", Label: "seed", Hint: "0", Commands: words("run trace")},
	{Name: "set", Label: "first values", Hint: "x=6", Commands: commands},
	{Name: "predicates", Label: "first predicates", Hint: "held == 0, new == old", Wide: true,
		Commands: words("check compile"), Engines: refining},

	{Name: "define", Label: "macros", Hint: "N=3", Rare: true, Commands: commands, Languages: cFamily},
	{Name: "entry", Label: "entry", Hint: "main", Rare: true,
		Commands: running, Languages: words("c cpp imp"), everywhere: true},
	{Name: "memory-model", Label: "memory model", Choices: words("rc11 sc"), Rare: true,
		Commands: words("check"), Languages: cFamily},
	{Name: "ints", Label: "integers", Choices: words("default machine unbounded"), Rare: true,
		Commands: commands, Languages: cFamily},
	{Name: "data-model", Label: "data model", Choices: words("LP64 ILP32"), Rare: true,
		Commands: commands, Languages: words("c cpp")},
	{Name: "input", Label: "input", Lines: true, Wide: true, Rare: true,
		Commands: running, Languages: cFamily, everywhere: true},
	{Name: "policy", Label: "policy", Lines: true, Wide: true, Rare: true,
		Commands: words("check compile"), Languages: cFamily},
}

// allows reports whether a job of a command may have a flag.
func allows(command, flag string) bool {
	return slices.ContainsFunc(fields, func(f field) bool {
		return f.Name == flag && (f.everywhere || slices.Contains(f.Commands, command))
	})
}
