// Package headers holds the C and C++ libraries, so that no system compiler is needed.
package headers

import (
	"embed"
	"io/fs"
	"strings"
)

//go:embed c cxx
var tree embed.FS

// Header is a built-in header.
type Header struct {
	Name string
	Text string
}

// Lookup returns the header that #include <name> reads.
func Lookup(name string, cplusplus bool) (Header, bool) {
	if text, err := tree.ReadFile("c/" + name); err == nil {
		return Header{name, string(text)}, true
	}
	if !cplusplus {
		return Header{}, false
	}
	text, err := tree.ReadFile("cxx/" + name)
	return Header{name, string(text)}, err == nil
}

// Names lists the headers that a user may include.
func Names(cplusplus bool) []string {
	var names []string
	_ = fs.WalkDir(tree, ".", func(path string, entry fs.DirEntry, _ error) error {
		dir, name, _ := strings.Cut(path, "/")
		if !entry.IsDir() && !strings.HasPrefix(name, "tenet/") && (dir == "c" || cplusplus) {
			names = append(names, name)
		}
		return nil
	})
	return names
}
