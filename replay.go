package tenet

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/reference/smc"
)

func (p *Program) reference(task engine.Task) smc.Config {
	return smc.Config{
		Program: task.Program,
		Faults:  task.Faults,
		Input:   task.Input,
		Budget:  task.Budget,
		Files:   p.files,
	}
}

// replay takes an engine's run on the reference machine.
func (p *Program) replay(task engine.Task, s *script.Script) (_ Outcome, err error) {
	defer survive(&err)
	replayed, err := smc.Replay(p.reference(task), s)
	if err != nil {
		return Outcome{}, err
	}
	replayed.RestsOn = guessedBodies(replayed.Guessed)
	return replayed.Outcome, nil
}

// record returns what Replay needs to take a run again.
func (p *Program) record(task engine.Task, options CheckOptions, s *script.Script) *result.Recording {
	o := p.options
	r := &result.Recording{Settings: result.Settings{
		Language:        o.Language,
		Ints:            o.Ints,
		DataModel:       o.DataModel,
		Defines:         o.Defines,
		Includes:        o.Includes,
		Set:             o.Set,
		Entry:           o.Entry,
		Policy:          o.Policy,
		Properties:      options.Properties,
		LTL:             options.LTL,
		Input:           options.Input,
		FrontEnd:        o.FrontEnd,
		Link:            o.Link,
		CompileCommands: o.CompileCommands,
		Std:             o.Std,
	}}
	if options.Unfair {
		r.Settings.Fair = "none"
	}
	if len(s.Events) <= script.MaxSaved {
		r.Program, r.Script = result.Digest(task.Program.String()), s.Encode(task.Program)
	}
	return r
}

// Replay reads a saved result of Check from r, and runs its counterexample
// again. It refuses if a source has changed. If this release lowers the same
// source differently, it searches for the violation afresh and says so in a note.
// Sources are looked for as they were named, and then beside the file called name.
func Replay(ctx context.Context, name string, r io.Reader, limits Limits) (_ *CheckResult, err error) {
	defer survive(&err)
	saved, err := readResult(name, r)
	if err != nil {
		return nil, err
	}
	p, err := loadAgain(name, saved)
	if err != nil {
		return nil, err
	}
	settings := saved.Recording.Settings
	options := CheckOptions{
		Limits:     limits,
		Properties: settings.Properties,
		Input:      settings.Input,
		LTL:        settings.LTL,
		Unfair:     settings.Fair == "none",
	}
	again, err := p.retake(ctx, options, saved)
	if again == nil && err == nil {
		again, err = p.findAgain(ctx, options, saved)
	}
	if err != nil {
		return nil, err
	}
	again.Command = "replay"
	return again, nil
}

// findAgain searches for a violation whose script is for another core program. It asks what
// was asked then, since a later release may look for more kinds of fault and allow more runs.
func (p *Program) findAgain(ctx context.Context, options CheckOptions, saved *CheckResult) (*CheckResult, error) {
	if len(saved.Properties) > 0 {
		options.Properties = saved.Properties
	}
	options.SequentiallyConsistent = saved.Violation != nil && saved.Violation.Execution == nil
	again, err := p.Check(ctx, options)
	if err != nil {
		return nil, err
	}
	again.Notes = append(again.Notes,
		"the recorded run does not fit this release's form of the program, so the search was done again")
	return again, nil
}

func readResult(name string, r io.Reader) (*CheckResult, error) {
	files := &source.Files{NoDisk: true}
	file, err := files.AddFrom(name, r)
	if err != nil {
		return nil, err
	}
	saved := &CheckResult{}
	switch err := json.Unmarshal([]byte(file.Text), saved); {
	case err != nil:
		return nil, files.Explain(file.JSONError(err))
	case saved.Format != result.Format:
		return nil, &Error{
			File:    name,
			Message: fmt.Sprintf("this is not a result in format %d, which is what this release reads", result.Format),
		}
	case saved.Recording == nil || len(saved.Sources) == 0:
		return nil, &Error{
			File:    name,
			Message: "the result holds no run to replay; save one with 'tenet check --json' when the verdict is violated",
		}
	}
	return saved, nil
}

func loadAgain(name string, saved *CheckResult) (*Program, error) {
	files := &source.Files{}
	for _, was := range saved.Sources {
		places := []string{
			was.File,
			filepath.Join(filepath.Dir(name), was.File),
			filepath.Join(filepath.Dir(name), filepath.Base(was.File)),
		}
		found := slices.IndexFunc(places, func(path string) bool {
			info, err := os.Stat(path)
			return err == nil && info.Mode().IsRegular() && info.Size() <= limit.FileSize
		})
		data, err := os.ReadFile(places[max(found, 0)])
		if found < 0 || err != nil {
			return nil, &Error{
				File:    was.File,
				Message: "cannot read this source of the saved result; replay from the folder where it was checked",
			}
		}
		if now, err := files.Add(was.File, data); err != nil {
			return nil, err
		} else if result.Digest(now.Text) != was.SHA256 {
			return nil, &Error{
				File:    was.File,
				Message: "the source has changed since the result was saved; check it again",
			}
		}
	}
	s := saved.Recording.Settings
	return load(files, files.Lookup(saved.Sources[0].File), Options{
		Language:        s.Language,
		Ints:            s.Ints,
		DataModel:       s.DataModel,
		Defines:         s.Defines,
		Includes:        s.Includes,
		Set:             s.Set,
		Entry:           s.Entry,
		Policy:          s.Policy,
		FrontEnd:        s.FrontEnd,
		Link:            s.Link,
		CompileCommands: s.CompileCommands,
		Std:             s.Std,
	})
}

// retake replays the recorded script. It returns neither a result nor an
// error if that was made for another core program.
func (p *Program) retake(ctx context.Context, options CheckOptions, saved *CheckResult) (_ *CheckResult, err error) {
	if options.Properties, err = p.properties(options.Properties); err != nil {
		return nil, err
	}
	goals := []goal{{program: p.checked}}
	if options.LTL != "" || len(p.formulas) > 0 {
		if goals, err = p.goals(options.LTL); err != nil {
			return nil, err
		}
	}
	for i, g := range goals {
		if result.Digest(g.program.String()) != saved.Recording.Program ||
			i < len(saved.Formulas) && saved.Formulas[i].Verdict != Violated {
			continue
		}
		s, err := script.Decode(saved.Recording.Script, g.program)
		if err != nil {
			return nil, err
		}
		task, err := g.task(ctx, options)
		if err != nil {
			return nil, err
		}
		defer task.Budget.Stop()
		return p.judge(
			task,
			options,
			saved.Engine,
			engine.Answer{Verdict: Violated, Script: s},
			p.confirmer(task, g, options),
		), nil
	}
	return nil, nil
}
