package web

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tenet/tenet/examples"
)

// The most that a job may send and get back, in bytes.
const (
	maxRequest = 256 << 10
	maxResult  = 16 << 20
)

// job is a request to run one command on one text.
type job struct {
	Command  string            `json:"command"`
	Language string            `json:"language"`
	Source   string            `json:"source"`
	Options  map[string]string `json:"options"` // flags by name; input and policy are texts, not files
}

// arguments returns the command line of a job that runs in folder, where it puts the texts that flags need as files.
func (j *job) arguments(folder string) ([]string, error) {
	if !slices.Contains(commands, j.Command) || !slices.Contains(examples.Languages, j.Language) {
		return nil, fmt.Errorf("the playground cannot %q a program in %q", j.Command, j.Language)
	}
	args := []string{j.Command, "-", "--json", "--playground", "--lang=" + j.Language}
	if j.Command == "trace" {
		args = append(args, "--steps=2000")
	}
	for _, name := range slices.Sorted(maps.Keys(j.Options)) {
		switch value := j.Options[name]; {
		case !allows(j.Command, name):
			return nil, fmt.Errorf("%s has no option %q in the playground", j.Command, name)
		case name == "input" || name == "policy":
			if err := os.WriteFile(filepath.Join(folder, name), []byte(value), 0o600); err != nil {
				return nil, err
			}
			args = append(args, "--"+name+"="+name)
		case name == "define" || name == "set":
			for word := range strings.FieldsSeq(value) {
				args = append(args, "--"+name+"="+word)
			}
		default:
			args = append(args, "--"+name+"="+value)
		}
	}
	return args, nil
}

// runner answers a job with JSON Lines: any number of {"progress": text}, and then {"result": object}.
type runner struct {
	Config
	slots chan struct{}
}

func (r *runner) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	var j job
	if !strings.HasPrefix(request.Header.Get("Content-Type"), "application/json") {
		http.Error(w, "a job is sent as application/json", http.StatusUnsupportedMediaType)
		return
	}
	if err := json.NewDecoder(http.MaxBytesReader(w, request.Body, maxRequest)).Decode(&j); err != nil {
		if _, large := errors.AsType[*http.MaxBytesError](err); large {
			http.Error(w, fmt.Sprintf("a job may be at most %d KiB", maxRequest>>10), http.StatusRequestEntityTooLarge)
		} else {
			http.Error(w, err.Error(), http.StatusBadRequest)
		}
		return
	}
	select {
	case r.slots <- struct{}{}:
		defer func() { <-r.slots }()
	case <-time.After(time.Second):
		http.Error(w, "the playground is busy; try again in a moment", http.StatusTooManyRequests)
		return
	}
	folder, err := os.MkdirTemp("", "tenet-job-")
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	defer os.RemoveAll(folder)
	args, err := j.arguments(folder)
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	w.Header().Set("Content-Type", "application/x-ndjson")
	_ = json.NewEncoder(w).Encode(map[string]any{"result": r.run(request.Context(), &j, folder, args, w)})
}

// capped is a buffer that ends the job when it is full.
type capped struct {
	data []byte
	full context.CancelCauseFunc
}

func (c *capped) Write(data []byte) (int, error) {
	if len(c.data)+len(data) > maxResult {
		c.full(fmt.Errorf("the result is larger than the playground's limit of %d MiB", maxResult>>20))
		return 0, bytes.ErrTooLarge
	}
	c.data = append(c.data, data...)
	return len(data), nil
}

func (r *runner) run(ctx context.Context, j *job, folder string, args []string, w http.ResponseWriter) any {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	ctx, cancel := context.WithTimeout(ctx, r.Timeout+5*time.Second)
	defer cancel()
	args = append(args, "--timeout="+r.Timeout.String(), fmt.Sprint("--max-memory=", r.MaxMemory))
	child := exec.CommandContext(ctx, r.Binary, args...)
	output := &capped{full: stop}
	child.Dir, child.Stdin, child.Stdout, child.WaitDelay = folder, strings.NewReader(j.Source), output, time.Second
	remarks, err := child.StderrPipe()
	if err == nil {
		err = child.Start()
	}
	if err != nil {
		return failure(err.Error())
	}
	notes := []string{}
	for lines := bufio.NewScanner(remarks); lines.Scan(); {
		if strings.HasPrefix(lines.Text(), `{"progress"`) {
			fmt.Fprintln(w, lines.Text())
			_ = http.NewResponseController(w).Flush()
		} else if len(notes) < 10 {
			notes = append(notes, lines.Text())
		}
	}
	_ = child.Wait() // the exit status only repeats the result
	switch {
	case ctx.Err() != nil:
		return failure(context.Cause(ctx).Error())
	case j.Command == "trace" && bytes.Contains(output.data, []byte(`"rule":`)):
		steps := bytes.ReplaceAll(bytes.TrimSpace(output.data), []byte("\n"), []byte(","))
		if list := slices.Concat([]byte("["), steps, []byte("]")); json.Valid(list) {
			return map[string]any{"command": "trace", "steps": json.RawMessage(list), "notes": notes}
		}
	case json.Valid(output.data):
		return json.RawMessage(output.data)
	}
	return failure("the job ended without a result: " + strings.Join(notes, "\n"))
}

func failure(message string) any {
	return map[string]any{"error": map[string]string{"message": message}}
}
