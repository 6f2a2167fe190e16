package headers

import (
	"fmt"
	"io/fs"
	"strings"
	"sync"
)

// The prefixes of the names that models define.
const (
	FunctionPrefix = "__lib_"
	PartPrefix     = "__m_"
)

// Model is one paragraph of a model file.
type Model struct {
	File Header
	Line int
	Text string
}

// FindModel returns the paragraph that defines a name, which starts with one of the prefixes.
func FindModel(name string) (Model, bool) {
	if m, ok := models()[name]; ok {
		return m, true
	}
	function, _ := strings.CutPrefix(name, FunctionPrefix)
	if !isUnmodelled(function) {
		return Model{}, false
	}
	text := fmt.Sprintf(`long %s(...) { __tenet_unmodelled("a call of %s"); return 0; }`, name, function)
	return Model{File: Header{Name: "models/" + function, Text: text}, Line: 1, Text: text}, true
}

var models = sync.OnceValue(func() map[string]Model {
	index := map[string]Model{}
	entries, _ := fs.ReadDir(tree, "models")
	for _, entry := range entries {
		name := "models/" + entry.Name()
		text, _ := tree.ReadFile(name)
		file, line := Header{name, string(text)}, 1
		for paragraph := range strings.SplitAfterSeq(file.Text, "\n\n") {
			if defined := definedName(paragraph); defined != "" {
				index[defined] = Model{File: file, Line: line, Text: paragraph}
			}
			line += strings.Count(paragraph, "\n")
		}
	}
	return index
})

// definedName returns the first prefixed name that follows the paragraph's comment, other than a struct that is only
// the type of what is defined.
func definedName(paragraph string) string {
	for strings.HasPrefix(paragraph, "//") {
		_, paragraph, _ = strings.Cut(paragraph, "\n")
	}
	line, _, _ := strings.Cut(paragraph, "\n")
	words := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" *()[;,", r) })
	for i, word := range words {
		isType := i > 0 && words[i-1] == "struct" && i+1 < len(words) && words[i+1] != "{"
		if IsModelName(word) && !isType {
			return word
		}
	}
	return ""
}

// IsModelName reports whether a name has one of the prefixes.
func IsModelName(name string) bool {
	return strings.HasPrefix(name, FunctionPrefix) || strings.HasPrefix(name, PartPrefix)
}
