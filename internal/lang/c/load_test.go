package c

import (
	stdcontext "context"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/lang/c/headers"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

func loadText(text string, options pp.Options) (*Unit, error) {
	files := &source.Files{NoDisk: true}
	main, err := files.Add("main", []byte(text))
	if err != nil {
		return nil, err
	}
	return Load(files, main, Options{Options: options})
}

func TestEveryHeaderLoadsAlone(t *testing.T) {
	for _, options := range []pp.Options{{}, {ILP32: true}, {Dialect: pp.CPlusPlus}} {
		for _, name := range headers.Names(options.Dialect != pp.C) {
			unit, err := loadText("#include <"+name+">\n", options)
			if err == nil {
				err = readAll(unit.p, unit.p.global)
			}
			if err != nil {
				t.Errorf("%+v: <%s>: %v", options, name, err)
			}
		}
	}
}

// readAll reads the declarations and the classes that have been put off in a namespace.
func readAll(p *parser, s *types.Scope) (err error) {
	defer syntax.Catch(&err)
	for _, name := range slices.Sorted(s.Unread()) {
		p.Own(s, name)
	}
	for _, name := range slices.Sorted(maps.Keys(s.Tags)) {
		p.IsComplete(s.Tags[name].Type)
	}
	for _, sym := range s.Names {
		for _, f := range sym.Funcs {
			p.opened(f.Body)
		}
		if sym.Kind == types.SymNamespace && sym.Scope.Parent == s && err == nil {
			err = readAll(p, sym.Scope)
		}
	}
	return err
}

func TestLoadingCanBeCancelled(t *testing.T) {
	ctx, cancel := stdcontext.WithCancel(t.Context())
	cancel()
	for _, text := range []string{
		numbered("int g%d = %d;", 5000),
		"template <int N> int f() { if constexpr (N) return f<N - 1>(); return 0; } int x = f<200>();",
	} {
		files := &source.Files{NoDisk: true, Context: ctx}
		main, err := files.Add("main", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		_, err = Load(files, main, Options{Options: pp.Options{Dialect: pp.CPlusPlus}})
		if err == nil || !strings.Contains(err.Error(), "interrupted") {
			t.Errorf("%.40s: got %v", text, err)
		}
	}
}

func BenchmarkStartUp(b *testing.B) {
	for _, program := range []struct {
		name, text string
		dialect    pp.Dialect
	}{
		{"c", "#include <stdio.h>\n#include <pthread.h>\nint main() { printf(\"%d\", 1); }", pp.C},
		{"iostream", "#include <iostream>\nint main() { std::cout << 1; }", pp.CPlusPlus},
		{"threads", "#include <mutex>\n#include <thread>\nint main() { std::thread([] {}).join(); }", pp.CPlusPlus},
		{"all", "#include <bits/stdc++.h>\nint main() { std::cout << std::vector<int>(1)[0]; }", pp.CPlusPlus},
		{"cink", "int main() { cout << 1; }", pp.CinK},
	} {
		b.Run(program.name, func(b *testing.B) {
			for b.Loop() {
				if _, err := loadText(program.text, pp.Options{Dialect: program.dialect}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// A model is compiled only when it is used, so this uses them all.
func TestEveryModelCompiles(t *testing.T) {
	paths, _ := filepath.Glob("headers/models/*.c")
	program := "int main() {\n"
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range regexp.MustCompile(headers.FunctionPrefix+`\w+`).FindAllString(string(text), -1) {
			program += "{ __typeof__(&" + name + ") p = " + name + "; }\n"
		}
	}
	for _, options := range []pp.Options{{}, {ILP32: true}, {Dialect: pp.CPlusPlus}} {
		unit, err := loadText(program+"}", options)
		if err == nil {
			err = unit.Program.Validate()
		}
		if err != nil || len(unit.Program.Funcs) < 200 {
			t.Errorf("%+v: %v", options, err)
		}
	}
}

func FuzzLoad(f *testing.F) {
	tables, _ := filepath.Glob("testdata/*.txt")
	for _, path := range tables {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		for row := range strings.Lines(string(text)) {
			_, code, _ := strings.Cut(row, " | ")
			f.Add(strings.ReplaceAll(code, " ⏎ ", "\n"), strings.Contains(path, ".cpp."))
		}
	}
	programs, _ := filepath.Glob("testdata/check/*")
	for _, path := range programs {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(text), strings.HasSuffix(path, ".cpp"))
	}
	f.Fuzz(func(t *testing.T, text string, cplusplus bool) {
		if problem := loadDamaged(text, cplusplus); problem != nil {
			t.Fatal(problem)
		}
	})
}
