// Package task reads SV-COMP's task definitions, formats 2.0 and 2.1, and their
// property files. It says which program to load and which faults to look for.
// A task's expected verdicts are never read.
package task

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

// Task is a C program and what to check of it.
type Task struct {
	Program   *source.File
	DataModel string // "ILP32", "LP64", or "" if the task does not say
	// Faults stand for the task's properties. It is empty if none can be checked.
	Faults core.Faults
	// Unchecked has a remark on each property that Faults leaves out.
	Unchecked []core.Note
}

type loader struct {
	files *source.Files
	file  *source.File
	task  Task
}

// Load reads a task definition and the files that it names. The error is a *source.Error.
func Load(files *source.Files, definition *source.File) (*Task, error) {
	l := &loader{files: files, file: definition, task: Task{Faults: core.Faults{}}}
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(definition.Text), &document); err != nil {
		return nil, l.syntaxError(err)
	}
	root := &yaml.Node{Line: 1, Column: 1}
	if len(document.Content) > 0 {
		root = document.Content[0]
	}
	for _, read := range []func(*yaml.Node) error{l.version, l.options, l.program, l.properties} {
		if err := read(root); err != nil {
			return nil, err
		}
	}
	return &l.task, nil
}

func (l *loader) syntaxError(err error) error {
	at, message := core.Pos{File: l.file.Name, Line: 1, Column: 1}, strings.TrimPrefix(err.Error(), "yaml: ")
	if m := regexp.MustCompile(`^line (\d+): (.*)`).FindStringSubmatch(message); m != nil {
		at.Line, _ = strconv.Atoi(m[1])
		message = m[2]
	}
	return source.Errorf(at, "invalid YAML: %s", message)
}

func (l *loader) at(n *yaml.Node) core.Pos {
	return core.Pos{File: l.file.Name, Line: n.Line, Column: n.Column}
}

// field returns the value of a key, or nil.
func field(mapping *yaml.Node, key string) *yaml.Node {
	if mapping == nil || mapping.Kind != yaml.MappingNode {
		return nil
	}
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		if value := mapping.Content[i+1]; mapping.Content[i].Value == key {
			if value.Kind == yaml.AliasNode {
				return value.Alias
			}
			return value
		}
	}
	return nil
}

// oneOf checks a value, which may be missing.
func (l *loader) oneOf(mapping *yaml.Node, key string, allowed ...string) (string, error) {
	n := field(mapping, key)
	if n == nil {
		return "", nil
	}
	if !slices.Contains(allowed, n.Value) {
		choices := strings.Join(allowed, " or ")
		return "", source.Errorf(l.at(n), "%s '%s' is not supported; it must be %s", key, n.Value, choices)
	}
	return n.Value, nil
}

func (l *loader) version(root *yaml.Node) error {
	version, err := l.oneOf(root, "format_version", "2.0", "2.1")
	if err == nil && version == "" {
		return source.Errorf(l.at(root), "this is no task definition: it has no format_version")
	}
	return err
}

func (l *loader) options(root *yaml.Node) error {
	options := field(root, "options")
	_, err := l.oneOf(options, "language", "C")
	if err == nil {
		l.task.DataModel, err = l.oneOf(options, "data_model", "ILP32", "LP64")
	}
	return err
}

func (l *loader) program(root *yaml.Node) error {
	input := field(root, "input_files")
	if input == nil {
		return source.Errorf(l.at(root), "the task has no input_files")
	}
	patterns := []*yaml.Node{input}
	if input.Kind == yaml.SequenceNode {
		patterns = input.Content
	}
	var names []*yaml.Node
	for _, pattern := range patterns {
		matches, err := l.expand(pattern)
		if err != nil {
			return err
		}
		names = append(names, matches...)
	}
	if len(names) != 1 {
		return source.Errorf(l.at(input), "a task of %d input files is not supported; it must have one", len(names))
	}
	var err error
	l.task.Program, err = l.read(names[0])
	return err
}

// expand returns the names that match a pattern of the shell's kind, each at the pattern's position.
func (l *loader) expand(pattern *yaml.Node) ([]*yaml.Node, error) {
	if !strings.ContainsAny(pattern.Value, "*?[") || l.files.NoDisk {
		return []*yaml.Node{pattern}, nil
	}
	// The format negates a class of characters as the shell does.
	text := filepath.FromSlash(strings.ReplaceAll(pattern.Value, "[!", "[^"))
	folder := ""
	if !filepath.IsAbs(text) {
		folder = filepath.Dir(l.file.Name)
	}
	paths, err := filepath.Glob(filepath.Join(literally.Replace(folder), text))
	if err != nil || len(paths) == 0 {
		return nil, source.Errorf(l.at(pattern), "no file matches '%s'", pattern.Value)
	}
	names := make([]*yaml.Node, len(paths))
	for i, path := range paths {
		if relative, err := filepath.Rel(folder, path); err == nil {
			path = relative
		}
		names[i] = &yaml.Node{Value: path, Line: pattern.Line, Column: pattern.Column}
	}
	return names, nil
}

// literally turns a name into a pattern that matches only that name.
var literally = strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]")

// read returns the file that n names, relative to the definition.
func (l *loader) read(n *yaml.Node) (*source.File, error) {
	path := filepath.FromSlash(n.Value)
	if path == "" {
		return nil, source.Errorf(l.at(n), "expected the name of a file")
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(l.file.Name), path)
	}
	file, err := l.files.Read(path)
	if err != nil {
		return nil, source.Errorf(l.at(n), "%v", err)
	}
	return file, nil
}

func (l *loader) properties(root *yaml.Node) error {
	list := field(root, "properties")
	if list == nil {
		return nil
	}
	if list.Kind != yaml.SequenceNode {
		return source.Errorf(l.at(list), "properties must be a list")
	}
	for _, entry := range list.Content {
		name := field(entry, "property_file")
		if name == nil {
			return source.Errorf(l.at(entry), "the property has no property_file")
		}
		file, err := l.propertyFile(name)
		if err != nil {
			return err
		}
		faults, unchecked, err := Properties(file)
		if err != nil {
			return err
		}
		for fault := range faults {
			l.task.Faults[fault] = true
		}
		l.task.Unchecked = append(l.task.Unchecked, unchecked...)
	}
	return nil
}

func (l *loader) propertyFile(pattern *yaml.Node) (*source.File, error) {
	names, err := l.expand(pattern)
	if err != nil {
		return nil, err
	}
	if len(names) > 1 {
		return nil, source.Errorf(l.at(pattern), "'%s' matches %d files; it must match one", pattern.Value, len(names))
	}
	return l.read(names[0])
}

// Properties reads a property file. It returns the faults that stand for its
// lines, and a remark on each line for which none does.
func Properties(file *source.File) (core.Faults, []core.Note, error) {
	shape := regexp.MustCompile(`^(CHECK|COVER)\(init\((\w+)\(\)\),(?:LTL|FQL)\((.*)\)\)$`)
	faults := core.Faults{}
	var unchecked []core.Note
	for i, line := range strings.Split(file.Text, "\n") {
		dense := strings.Join(strings.Fields(line), "")
		if dense == "" || strings.HasPrefix(dense, "//") {
			continue
		}
		at := core.Pos{File: file.Name, Line: i + 1, Column: 1}
		parts := shape.FindStringSubmatch(dense)
		if parts == nil {
			return nil, nil, source.Errorf(at, "expected a property of the form CHECK( init(main()), LTL(...) )")
		}
		if fault, ok := faultOf[parts[3]]; ok && parts[1] == "CHECK" && parts[2] == "main" {
			faults[fault] = true
			continue
		}
		text := fmt.Sprintf("this property is not supported, and was not checked: %s", strings.TrimSpace(line))
		unchecked = append(unchecked, core.Note{Pos: at, Text: text})
	}
	return faults, unchecked, nil
}

// faultOf is keyed by a formula without its spaces.
var faultOf = map[string]core.Fault{
	"G!call(reach_error())":      core.FaultAssert,
	"G!call(__VERIFIER_error())": core.FaultAssert,
	"Gvalid-free":                core.FaultMemory,
	"Gvalid-deref":               core.FaultMemory,
	"Gvalid-memtrack":            core.FaultLeak,
	"G!overflow":                 core.FaultOverflow,
	"G!data-race":                core.FaultRace,
	"G!deadlock":                 core.FaultDeadlock,
}
