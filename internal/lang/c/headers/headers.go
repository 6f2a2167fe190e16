// Package headers holds the C and C++ libraries, so that no system compiler is needed.
//
// The directories c and cxx hold what #include reads. The C headers only
// declare. What their functions do is in models, written in the common part of C
// and C++ over the front end's __tenet_ built-ins. Each paragraph of a model file
// defines one name: __lib_f is the library's function f, and __m_x is a part that
// others use. A program gets only the paragraphs that it needs, whether it
// declared f by a header, in its own text or not at all.
//
// A model has every behaviour that a program can see of glibc or libstdc++, or it
// calls __tenet_unmodelled; docs/library.md lists the few exceptions. Where the full
// model would cost states that most programs need not pay, it stands under
// __tenet_needed(feature), and each function that depends on it says
// __tenet_need(feature). The program is then read again with the feature on.
package headers

import (
	"embed"
	"io/fs"
	"path"
	"strings"
)

//go:embed c cxx models
var tree embed.FS

// Header is a built-in header.
type Header struct {
	Name string
	Text string
}

// synonyms are headers that have no text of their own.
var synonyms = map[string]string{
	"alloca.h": "stdlib.h", "malloc.h": "stdlib.h", "memory.h": "string.h", "strings.h": "string.h",
	"emmintrin.h": "immintrin.h", "xmmintrin.h": "immintrin.h", "x86intrin.h": "immintrin.h",
	"sys/syscall.h": "unistd.h", "sys/stat.h": "sys/types.h", "sys/wait.h": "sys/types.h", "wchar.h": "stddef.h",
}

var cplusplusSynonyms = map[string]string{
	"cassert": "assert.h", "csignal": "signal.h", "cerrno": "errno.h", "cfloat": "float.h", "cinttypes": "inttypes.h",
	"climits": "limits.h", "cstdbool": "stdbool.h", "cstddef": "tenet/base.h", "initializer_list": "tenet/base.h",
	"new": "tenet/storage.h", "typeinfo": "tenet/base.h", "iterator": "tenet/iterator.h", "ratio": "chrono",
	"exception": "stdexcept", "system_error": "stdexcept",
	"iosfwd": "iostream", "iomanip": "iostream", "ios": "iostream", "istream": "iostream", "ostream": "iostream",
}

// Lookup returns the header that #include <name> reads.
func Lookup(name string, cplusplus bool) (Header, bool) {
	if same, ok := synonyms[name]; ok {
		name = same
	}
	if same, ok := cplusplusSynonyms[name]; ok && cplusplus {
		name = same
	}
	text, err := tree.ReadFile("c/" + name)
	if err != nil && cplusplus {
		text, err = tree.ReadFile("cxx/" + name)
	}
	return Header{name, string(text)}, err == nil
}

// Names lists the headers that a user may include, synonyms aside.
func Names(cplusplus bool) []string {
	var names []string
	_ = fs.WalkDir(tree, ".", func(file string, entry fs.DirEntry, _ error) error {
		dir, name, _ := strings.Cut(file, "/")
		if !entry.IsDir() && path.Dir(name) != "tenet" && (dir == "c" || dir == "cxx" && cplusplus) {
			names = append(names, name)
		}
		return nil
	})
	return names
}
