// Package examples holds the example programs, so that the playground can offer them from inside the binary.
package examples

import (
	"embed"
	"io/fs"
	"path"
	"slices"
	"strings"
)

//go:embed *
var files embed.FS

// Languages are those of the examples, which are also their files' extensions.
var Languages = []string{"cink", "cpp", "c", "imp", "bplc"}

// Example is one program, and the use of tenet that shows its point.
type Example struct {
	Name     string `json:"name"`
	Language string `json:"language"`
	Text     string `json:"text"`
	Command  string `json:"command"`
	// Options are flags by name. A policy is its text, not its file.
	Options map[string]string `json:"options,omitempty"`
}

// uses gives the command, and then flags and their values, of each example that needs more than its folder's usual one.
var uses = map[string][]string{
	"bplc/scope.bplc":        {"run"},
	"cink/order.cink":        {"search"},
	"imp/countdown.imp":      {"derive", "set", "x=5"},
	"imp/gcd.imp":            {"run"},
	"imp/harmonic.imp":       {"run"},
	"imp/squares.imp":        {"run"},
	"invariants/add.c":       {"check", "engine", "horn"},
	"invariants/requests.c":  {"check", "entry", "serve", "engine", "slam", "explain", "true", "property", "assert"},
	"invariants/spinlock.c":  {"check", "engine", "slam", "explain", "true"},
	"locks/dekker.cpp":       {"check", "ltl", "[] (wants[0] -> <> (inside == 1))"},
	"locks/mutex.bplc":       {"check", "ltl", "[] (p(1) -> <> p(2))"},
	"locks/peterson.cink":    {"check", "ltl", "[] (wants[0] -> <> critical[0])"},
	"locks/starving.cpp":     {"check", "ltl", "[] (waiting[0] -> <> !waiting[0])"},
	"policies/report.c":      {"check", "policy", read("policies/file.policy")},
	"policies/retry.c":       {"check", "policy", read("policies/lock.policy")},
	"proofs/distance.imp":    {"wp", "post", "d > 3"},
	"symbolic/average.c":     {"check", "engine", "bmc"},
	"symbolic/rotate.c":      {"check", "engine", "bmc"},
	"symbolic/triangle.cink": {"paths"},
	"symbolic/uptime.c":      {"check", "engine", "bmc"},
	"weak/ticket.c":          {"orders"},
}

func read(name string) string {
	text, _ := files.ReadFile(name) // embedded files cannot fail to read
	return string(text)
}

func example(name, language string) Example {
	e := Example{Name: name, Language: language, Text: read(name), Command: "check"}
	if path.Dir(name) == "proofs" {
		e.Command = "prove"
	}
	if use := uses[name]; use != nil {
		e.Command, e.Options = use[0], map[string]string{}
		for flag := range slices.Chunk(use[1:], 2) {
			e.Options[flag[0]] = flag[1]
		}
	}
	return e
}

// All returns the examples in the order of their names.
func All() []Example {
	var all []Example
	_ = fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, _ error) error {
		if language := strings.TrimPrefix(path.Ext(name), "."); slices.Contains(Languages, language) {
			all = append(all, example(name, language))
		}
		return nil
	})
	return all
}
