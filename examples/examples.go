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

// Example is one program.
type Example struct {
	Name     string `json:"name"`
	Language string `json:"language"`
	Text     string `json:"text"`
}

// All returns the examples in the order of their names.
func All() []Example {
	var all []Example
	// Embedded files cannot fail to read.
	_ = fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, _ error) error {
		if language := strings.TrimPrefix(path.Ext(name), "."); slices.Contains(Languages, language) {
			text, _ := files.ReadFile(name)
			all = append(all, Example{Name: name, Language: language, Text: string(text)})
		}
		return nil
	})
	return all
}
