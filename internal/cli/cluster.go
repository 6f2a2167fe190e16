package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/portfolio/share"
	"github.com/tenet/tenet/internal/portfolio/slurm"
)

// cluster holds the flags of a check that is spread over Slurm.
type cluster struct {
	on     bool
	flags  []string // for sbatch
	folder string   // in which the jobs' own folder is made
}

func (c *cluster) addFlags(f *pflag.FlagSet) {
	choice(f, "on", "where to check", func(v string) { c.on = v == "slurm" }, "local", "slurm")
	f.StringArrayVar(&c.flags, "sbatch", nil, "pass this `flag` to sbatch, as in --sbatch=--partition=long")
	f.StringVar(&c.folder, "work-dir", ".", "a `folder` that every node sees, for the jobs' files")
}

// checkOnCluster gives the result that a check on this machine would.
func (in *invocation) checkOnCluster(ctx context.Context, args []string, jobs int) error {
	switch {
	case jobs < 1:
		return errors.New("--jobs must be at least 1")
	case slices.Contains(args, "-"):
		return errors.New("--on slurm needs files that the nodes can read, and not standard input")
	case in.check.Jobs > 0 || in.check.Shares > 0:
		return errors.New(
			"--on slurm numbers the jobs itself; leave out --swarm and --share, and give --bitstate for a swarm",
		)
	case !in.link && namesMany(args):
		return in.spreadFiles(ctx, args, jobs)
	}
	if err := in.readInput(); err != nil {
		return err
	}
	program, err := in.load(ctx, args[0])
	if err != nil {
		return err
	}
	if err := in.files.spare(append(program.Files(), in.input, in.check.LTL)); err != nil {
		return err
	}
	sources, err := readSources(program.Files())
	if err != nil {
		return err
	}
	started := time.Now()
	r, err := in.spreadSearch(ctx, args[0], in.divide(program, jobs), sources)
	if err != nil {
		return err
	}
	r.Sources, r.Stats.Seconds = sources, time.Since(started).Seconds()
	return in.verdict(r, program.DataModel())
}

// divide returns the options of each job of a search.
func (in *invocation) divide(program *tenet.Program, jobs int) []tenet.CheckOptions {
	divides := in.check.LTL == "" && program.Core().Main != nil &&
		share.CutOf(program.Core(), in.check.Input != nil) != share.None
	if jobs == 1 || !divides && !in.check.Bitstate {
		return []tenet.CheckOptions{in.check}
	}
	parts := slices.Repeat([]tenet.CheckOptions{in.check}, jobs)
	for i := range parts {
		if in.check.Bitstate {
			parts[i].Job, parts[i].Jobs = i+1, jobs
		} else {
			parts[i].Share, parts[i].Shares = i+1, jobs
		}
	}
	return parts
}

// spreadSearch has a job do each part of a search. The first violation cancels the rest.
func (in *invocation) spreadSearch(
	ctx context.Context,
	file string,
	parts []tenet.CheckOptions,
	sources []result.Source,
) (*tenet.CheckResult, error) {
	var units []unit
	for _, options := range parts {
		units = append(units, unit{File: file, Check: options})
	}
	ends := func(f result.File) bool { return f.Error != nil || f.Verdict == tenet.Violated }
	files, stopped, err := in.runUnits(ctx, units, len(units), ends)
	if err != nil {
		return nil, err
	}
	checks := make([]*tenet.CheckResult, len(files))
	for i, f := range files {
		if checks[i] = f.Check; f.Error != nil {
			return nil, f.Error
		}
	}
	r, retry := share.Merge(checks, sources, stopped)
	if retry && ctx.Err() == nil {
		return in.spreadSearch(ctx, file, []tenet.CheckOptions{in.check}, sources)
	}
	return r, nil
}

// spreadFiles checks each file in full, whatever the others show.
func (in *invocation) spreadFiles(ctx context.Context, args []string, jobs int) error {
	names, err := in.manyFiles(args)
	if err != nil {
		return err
	}
	var units []unit
	for _, name := range names {
		units = append(units, unit{File: name, Check: in.check})
	}
	files, stopped, err := in.runUnits(ctx, units, min(jobs, len(units)), func(result.File) bool { return false })
	if err != nil {
		return err
	}
	for i := range files {
		f := &files[i]
		if f.File = names[i]; f.Error == nil && f.Check == nil {
			f.Check = share.Undecided(stopped)
		} else if f.Check != nil {
			restoreTexts(f.Sources)
		}
	}
	return in.batch(files)
}

// runUnits returns the units' results, which are zero for those that were not done, and why not.
func (in *invocation) runUnits(
	ctx context.Context,
	units []unit,
	jobs int,
	ends func(result.File) bool,
) (files []result.File, stopped string, err error) {
	array, err := in.prepare(units, jobs)
	if err != nil {
		return nil, "", err
	}
	files = make([]result.File, len(units))
	take := func(unit int, text []byte) bool {
		if err := json.Unmarshal(
			text,
			&files[unit],
		); err != nil ||
			files[unit].Check == nil && files[unit].Error == nil {
			files[unit] = result.File{Check: share.Undecided("a job's result is damaged")}
		}
		return !ends(files[unit])
	}
	err = array.Run(ctx, take, func(p slurm.Progress) {
		in.meter.say(fmt.Sprintf("slurm: %d of %d done, %d running, %d waiting, %d submitted again",
			p.Done, len(units), p.Running, p.Waiting, p.Resubmitted))
	})
	if errors.Is(err, slurm.ErrLost) {
		return files, err.Error(), nil // the folder stays, for its logs
	}
	_ = os.RemoveAll(array.Folder) // a job that is being cancelled may still write there
	switch {
	case ctx.Err() != nil:
		return files, "interrupted", nil
	case err != nil && slices.ContainsFunc(files, func(f result.File) bool { return f.Check != nil }):
		in.err.Error(asError(err)) // what was found still stands
		return files, err.Error(), nil
	}
	return files, "", err
}

// prepare writes the plan in a new folder. The names of the user's files are there alone, and never in a script.
func (in *invocation) prepare(units []unit, jobs int) (slurm.Array, error) {
	binary, fingerprint, noBinary := ownBinary()
	here, nowhere := os.Getwd()
	parent, noParent := filepath.Abs(in.cluster.folder)
	text, unwritable := json.Marshal(
		plan{Binary: fingerprint, Folder: here, Jobs: jobs, Options: in.options, Units: units},
	)
	if err := cmp.Or(noBinary, nowhere, noParent, unwritable); err != nil {
		return slurm.Array{}, err
	}
	folder, err := os.MkdirTemp(parent, ".tenet-jobs-")
	if err != nil {
		return slurm.Array{}, fmt.Errorf(
			"cannot make a folder for the jobs: %w; name another place with --work-dir",
			err,
		)
	}
	array := slurm.Array{
		Folder:  folder,
		Command: []string{binary, "job", folder},
		Flags:   in.cluster.flags,
		Jobs:    jobs,
		Units:   len(units),
	}
	return array, os.WriteFile(filepath.Join(folder, planFile), text, 0o600)
}
