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
	if _, refused := Refusal(function); !refused && !isUnmodelled(function) {
		return Model{}, false
	}
	text := fmt.Sprintf(`long %s(...) { __tenet_unmodelled("a call of %s"); return 0; }`, name, function)
	return Model{File: Header{Name: "models/" + function, Text: text}, Line: 1, Text: text}, true
}

// isUnmodelled tells the functions without a model that do more than return a
// value, so that taking them for any other undefined function would be unsound.
func isUnmodelled(function string) bool {
	switch function {
	case "fork", "vfork", "clone", "execl", "execlp", "execv", "execvp", "execve", "signal", "sigaction", "raise", "kill", "alarm",
		"pause", "setjmp", "_setjmp", "__sigsetjmp", "sigsetjmp", "longjmp", "siglongjmp", "swapcontext", "setcontext",
		"syscall", "mmap", "munmap", "pipe", "recv", "recvfrom", "getopt", "at_quick_exit", "freopen", "ungetc",
		"sem_open", "sem_clockwait", "futex", "qsort_r", "getdelim", "strftime", "localtime_r", "gmtime_r", "ctime_r", "strerror_r",
		"memccpy", "mempcpy", "explicit_bzero", "strlcpy", "strlcat", "getrandom", "frexp", "modf":
		return true
	}
	// An attribute that has no model tunes only the scheduler.
	return strings.HasPrefix(function, "pthread_") && !strings.Contains(function, "attr_") && !strings.HasSuffix(function, "_t")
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

// definedName returns the first prefixed name that follows the paragraph's comment.
func definedName(paragraph string) string {
	for strings.HasPrefix(paragraph, "//") {
		_, paragraph, _ = strings.Cut(paragraph, "\n")
	}
	for word := range strings.FieldsFuncSeq(paragraph, func(r rune) bool { return strings.ContainsRune(" *()[;,", r) }) {
		if IsModelName(word) {
			return word
		}
	}
	return ""
}

// IsModelName reports whether a name has one of the prefixes.
func IsModelName(name string) bool {
	return strings.HasPrefix(name, FunctionPrefix) || strings.HasPrefix(name, PartPrefix)
}
