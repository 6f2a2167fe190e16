package task

import (
	"errors"
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

const definition = `format_version: '2.0'
input_files: 'a.c'
properties:
  - property_file: ../reach.prp
    expected_verdict: true
  - property_file: ../memory.prp
  - property_file: ../end.prp
options:
  language: C
  data_model: ILP32
`

func load(text string) (*Task, error) {
	files := &source.Files{NoDisk: true}
	for name, text := range map[string]string{
		"dir/a.c":    "int main() {}",
		"reach.prp":  "CHECK( init(main()), LTL(G ! call(reach_error())) )\n\n",
		"memory.prp": "CHECK( init(main()), LTL(G valid-free) )\nCHECK( init(main()), LTL(G valid-memtrack) )",
		"end.prp":    "CHECK( init(main()), LTL(F end) )",
		"bad.prp":    "\nG ! overflow",
	} {
		_, _ = files.Add(filepath.FromSlash(name), []byte(text))
	}
	file, err := files.Add(filepath.FromSlash("dir/a.yml"), []byte(text))
	if err != nil {
		return nil, err
	}
	return Load(files, file)
}

func TestLoad(t *testing.T) {
	for _, text := range []string{definition, strings.NewReplacer("'2.0'", "2.1", "'a.c'", "[a.c]").Replace(definition)} {
		task, err := load(text)
		if err != nil {
			t.Fatal(err)
		}
		want := core.Faults{core.FaultAssert: true, core.FaultMemory: true, core.FaultLeak: true}
		if task.Program.Text != "int main() {}" || task.DataModel != "ILP32" || !maps.Equal(task.Faults, want) {
			t.Errorf("got %+v", task)
		}
		if len(task.Unchecked) != 1 || !strings.Contains(task.Unchecked[0].Text, "F end") {
			t.Errorf("unchecked: %v", task.Unchecked)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"'2.0'", "'1.0'", "a.yml:1:17: format_version '1.0' is not supported"},
		{"format_version", "version", "no format_version"},
		{"'a.c'", "[a.c, b.c]", "2 input files"},
		{"'a.c'", "b.c", "a.yml:2:14: "},
		{"language: C", "language: Java", "language 'Java'"},
		{"end.prp", "bad.prp", "bad.prp:2:1: expected a property"},
		{"    expected", "\texpected", "invalid YAML"},
		{definition, "", "no format_version"},
	} {
		if _, err := load(strings.Replace(definition, c.old, c.new, 1)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s", c.new, err, c.want)
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(definition)
	f.Fuzz(func(t *testing.T, text string) {
		_, err := load(text)
		if _, ok := errors.AsType[*source.Error](err); err != nil && !ok {
			t.Fatalf("an error with no position: %v", err)
		}
	})
}
