package lsp

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/result"
)

// grace is how long an interrupted child has to stop its solvers, before it is killed.
const grace = 2 * time.Second

// answer is what a child writes: an error, or else a result.
type answer struct {
	Error *source.Error `json:"error"`
	result.Check
}

// run checks or proves a file, in the file's folder. It calls started once the child runs.
func (s *server) run(ctx context.Context, path string, started func(command string)) *answer {
	var files source.Files
	file, err := files.Read(path)
	if err != nil {
		return failure(err.Error())
	}
	command, flags, bad := commandFor(file)
	if bad != nil {
		return &answer{Error: bad}
	}
	limits := []string{"--json", "--timeout=" + s.Timeout.String(), fmt.Sprint("--max-memory=", s.MaxMemory)}
	child := exec.CommandContext(ctx, s.Binary, slices.Concat([]string{command, path}, limits, s.Flags, flags)...)
	var output, remarks bytes.Buffer
	child.Dir, child.Stdout, child.Stderr, child.WaitDelay = filepath.Dir(path), &output, &remarks, grace
	child.Cancel = func() error {
		if child.Process.Signal(os.Interrupt) != nil { // as on Windows
			return child.Process.Kill()
		}
		return nil
	}
	if err := child.Start(); err != nil {
		return failure(err.Error())
	}
	started(command)
	exit := child.Wait() // a status only repeats the result
	a := &answer{}
	if json.Unmarshal(output.Bytes(), a) != nil {
		firstLine, _, _ := strings.Cut(remarks.String(), "\n")
		return failure("the job ended without a result: " + cmp.Or(firstLine, fmt.Sprint(exit)))
	}
	return a
}

func failure(message string) *answer { return &answer{Error: &source.Error{Message: message}} }

// filesRead returns the files on which the answer about a program depends. An error does not list them all.
func (a *answer) filesRead(program string, before []string) (paths []string) {
	if a.Error != nil {
		if blamed := resolve(program, a.Error.File); !slices.Contains(before, blamed) {
			return append(before, blamed)
		}
		return before
	}
	for _, s := range a.Sources {
		paths = append(paths, resolve(program, s.File))
	}
	return paths
}

var (
	// directive is a comment that gives a file's command, as in "// tenet: check --property race".
	directive = regexp.MustCompile(`^\s*(?://|/\*|---|\*\*\*|#)\s*tenet:(.*?)(?:\*/)?\s*$`)
	word      = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|\S)+`)
	quotation = regexp.MustCompile(`'([^']*)'|"([^"]*)"`)

	acslContract = regexp.MustCompile(`(//@.*|/\*@([^*]|\*[^/])*)\b(requires|ensures|loop\s+(in)?variant)\b`)
	impModule    = regexp.MustCompile(`(?m)^\s*\(?\s*module\s`)
	impContract  = regexp.MustCompile(`\b(pre|post|invariant|variant)\s*:[^=]|\{[^{};:]*([=<>≤≥≠]|true)[^{};:]*\}`)
)

// harmless are the flags that a directive may give. To open a stranger's file must not write anything,
// start anything but a check, or lift the limits.
var harmless = strings.Fields(`--ltl --fair --property --engine --memory-model --entry --set --policy --input
	--ints --data-model --lang --front-end --std --solver --predicates -D --define -I --include`)

// commandFor returns the command of a file's directive. Without one, it is prove for a file with contracts.
func commandFor(file *source.File) (command string, flags []string, bad *source.Error) {
	for i, line := range strings.Split(file.Text, "\n") {
		if parts := directive.FindStringSubmatch(line); parts != nil {
			command, flags, err := parseDirective(parts[1])
			if err != nil {
				return "", nil, &source.Error{File: file.Name, Line: i + 1, Column: 1, Message: err.Error()}
			}
			return command, flags, nil
		}
	}
	annotated := acslContract.MatchString(file.Text)
	if strings.EqualFold(filepath.Ext(file.Name), ".imp") {
		annotated = impContract.MatchString(file.Text) && !impModule.MatchString(file.Text)
	}
	if annotated {
		return "prove", nil, nil
	}
	return "check", nil, nil
}

// parseDirective joins each flag with its value, so that no value can pass for a flag.
func parseDirective(text string) (command string, flags []string, err error) {
	words := word.FindAllString(text, -1)
	for i := range words {
		words[i] = quotation.ReplaceAllString(words[i], "$1$2")
	}
	if len(words) == 0 || words[0] != "check" && words[0] != "prove" {
		return "", nil, errors.New("expected check or prove after 'tenet:'")
	}
	for rest := words[1:]; len(rest) > 0; rest = rest[1:] {
		name, value, joined := strings.Cut(rest[0], "=")
		if short := rest[0][:min(2, len(rest[0]))]; (short == "-D" || short == "-I") && len(rest[0]) > 2 {
			name, value, joined = short, rest[0][2:], true
		}
		switch {
		case !slices.Contains(harmless, name):
			return "", nil, fmt.Errorf("a file may not give '%s'%s", name, source.Suggest(name, harmless))
		case !joined && len(rest) == 1:
			return "", nil, fmt.Errorf("%s needs a value", name)
		case !joined:
			rest = rest[1:]
			value = rest[0]
		}
		flags = append(flags, name+"="+value)
	}
	return words[0], flags, nil
}
