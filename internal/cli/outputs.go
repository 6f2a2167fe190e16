package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/output/report"
	"github.com/tenet/tenet/internal/output/web"
)

// outputs are the files to write besides the result. An empty name means none.
type outputs struct{ html, sarif, witness string }

// spare refuses an output that would replace an input or some other program, or that has no folder to go in.
func (o outputs) spare(inputs []string) error {
	for _, name := range []string{o.html, o.sarif, o.witness} {
		if name == "" {
			continue
		}
		if _, err := os.Stat(filepath.Dir(name)); err != nil {
			return unwritable(name, err)
		}
		existing, err := os.Stat(name)
		if err != nil {
			continue
		}
		precious := tenet.Reads(name) && !isYAML(name)
		for _, input := range inputs {
			info, err := os.Stat(input)
			precious = precious || err == nil && os.SameFile(existing, info)
		}
		if precious {
			return &tenet.Error{
				File:    name,
				Message: "this is a source file, and a report would overwrite it; choose another name",
			}
		}
	}
	return nil
}

func unwritable(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &tenet.Error{File: name, Message: "cannot write the file: " + err.Error()}
}

// save writes what render returns to the named file, if there is a name, whole or not at all.
func save(name string, render func() ([]byte, error)) error {
	if name == "" {
		return nil
	}
	data, err := render()
	if err == nil {
		err = replace(name, data)
	}
	if err != nil {
		return unwritable(name, err)
	}
	return nil
}

func replace(name string, data []byte) error {
	mode := fs.FileMode(0o644)
	if existing, err := os.Stat(name); err == nil {
		if mode = existing.Mode(); !mode.IsRegular() { // a device or a pipe cannot be renamed over
			return os.WriteFile(name, data, 0)
		}
		if name, err = filepath.EvalSymlinks(name); err != nil {
			return err
		}
	}
	draft, err := os.CreateTemp(filepath.Dir(name), ".tenet-*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = draft.Write(data)
	if err := cmp.Or(err, draft.Chmod(mode), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), name)
}

func (o outputs) saveHTML(value any, sources []result.Source) error {
	return save(o.html, func() ([]byte, error) { return web.Page(value, sources) })
}

func (o outputs) saveSARIF(files []result.File) error {
	return save(o.sarif, func() ([]byte, error) { return report.SARIF(files, currentVersion()) })
}

// saveWitness adds a note to r where the format cannot express it, since the verdict stands all the same.
func (o outputs) saveWitness(r *tenet.CheckResult, dataModel string) error {
	if o.witness == "" {
		return nil
	}
	data, err := report.Witness(r, dataModel, currentVersion())
	if err != nil {
		r.Notes = append(r.Notes, "no witness was written: "+err.Error())
		return nil
	}
	return save(o.witness, func() ([]byte, error) { return data, nil })
}

// saveTests writes each path's input, and the output and exit status that it must give.
func saveTests(folder string, paths []result.Path) error {
	if folder == "" {
		return nil
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return unwritable(folder, err)
	}
	for i, p := range paths {
		for extension, text := range map[string]string{"in": p.Input, "out": p.Stdout, "exit": fmt.Sprintln(p.Exit)} {
			name := filepath.Join(folder, fmt.Sprintf("path-%03d.%s", i+1, extension))
			if err := save(name, func() ([]byte, error) { return []byte(text), nil }); err != nil {
				return err
			}
		}
	}
	return nil
}
