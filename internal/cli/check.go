package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/portfolio"
)

var statusOf = map[tenet.Verdict]int{tenet.Verified: exitOK, tenet.Violated: exitViolated, tenet.Unknown: exitUnknown}

// verdict writes the result of a check or a proof, and the files that go with it.
func (in *invocation) verdict(r *tenet.CheckResult, dataModel string) error {
	err := cmp.Or(
		in.files.saveWitness(r, dataModel),
		in.files.saveHTML(r, r.Sources),
		in.files.saveSARIF([]result.File{{File: r.Sources[0].File, Check: r}}),
	)
	return in.answerThen(err, r, statusOf[r.Verdict], func() { in.out.Check(r) })
}

// answerThen gives a result although a file could not be saved, since it may have taken long to find.
func (in *invocation) answerThen(unsaved error, value any, status int, text func()) error {
	if in.answer(value, status, text); unsaved != nil {
		in.err.Error(asError(unsaved))
		in.status = exitBadInput
	}
	return nil
}

func (in *invocation) checkCommand() *cobra.Command {
	c := in.command("check", "Can any run go wrong?", `  tenet check queue.cpp -DN=3
  tenet check lock.cink --ltl '[] (wants == 1 -> <> inside == 1)'
  tenet check driver.c --policy lock.policy --engine slam --explain
  tenet check src/ --jobs 2 --sarif tenet.sarif`, nil)
	f, jobs := c.Flags(), 0
	c.Use, c.Args = "check FILE...", nil
	c.RunE = func(c *cobra.Command, args []string) error {
		many := !in.link && namesMany(args)
		if err := in.oneProgram(c, args); err != nil && !many {
			return err
		}
		switch {
		case in.cluster.on:
			return in.checkOnCluster(c.Context(), args, jobs)
		case len(in.cluster.flags) > 0:
			return errors.New("--sbatch needs --on slurm")
		case many:
			return in.checkAll(c.Context(), args, jobs)
		}
		return in.withProgram(c, args[0], func(ctx context.Context, p *tenet.Program) error {
			r, err := p.Check(ctx, in.check)
			if err != nil {
				return err
			}
			return in.verdict(r, p.DataModel())
		})
	}
	in.searchFlags(f)
	in.solverFlag(f)
	in.reportFlags(f)
	choice(f, "engine", "the method", func(v string) { in.check.Engine = v }, portfolio.Engines...)
	choice(
		f,
		"fair",
		"whether a run may starve a thread that stays able to move",
		func(v string) { in.check.Unfair = v == "none" },
		"weak",
		"none",
	)
	f.StringVar(&in.check.LTL, "ltl", "", "a temporal `formula` that every run must satisfy, or a file that holds one")
	f.StringVar(&in.files.witness, "witness", "", "write an SV-COMP witness to this `file`")
	f.BoolVar(&in.check.Explain, "explain", false, "show each round of refinement")
	in.predicatesFlag(f)
	f.BoolVar(&in.check.Bitstate, "bitstate", false, "hunt for violations in little memory; never says verified")
	f.Func("swarm", "be job `I/N` of a hunt in which each job searches in its own order; never says verified",
		partOf(&in.check.Job, &in.check.Jobs))
	f.Func("share", "check share `I/N` of the runs, as a job on a cluster does; never says verified",
		partOf(&in.check.Share, &in.check.Shares))
	in.cluster.addFlags(f)
	f.IntVarP(&jobs, "jobs", "j", 1, "how many files to check at once, or how many jobs to give to Slurm")
	return c
}

// namesMany reports whether the arguments are several files, or a folder.
func namesMany(args []string) bool {
	if len(args) != 1 {
		return len(args) > 1
	}
	info, err := os.Stat(args[0])
	return err == nil && info.IsDir()
}

// partOf returns the parser of a flag such as 3/8.
func partOf(index, count *int) func(string) error {
	return func(text string) error {
		before, after, _ := strings.Cut(text, "/")
		*index, _ = strconv.Atoi(before)
		if *count, _ = strconv.Atoi(after); *index < 1 || *index > *count {
			return errors.New("expected I/N with I from 1 to N, as in 3/8")
		}
		return nil
	}
}

// programsIn replaces each folder by the programs under it. Task definitions
// count only when named, since most YAML is not one.
func programsIn(args []string) ([]string, error) {
	var files []string
	for _, arg := range args {
		before := len(files)
		if info, err := os.Stat(arg); err != nil || !info.IsDir() {
			files = append(files, arg)
			continue
		}
		err := filepath.WalkDir(arg+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
			if err == nil && entry.IsDir() && strings.HasPrefix(entry.Name(), ".") &&
				filepath.Clean(path) != filepath.Clean(arg) {
				return filepath.SkipDir
			}
			if err == nil && !entry.IsDir() && tenet.Reads(path) && !isYAML(path) {
				files = append(files, path)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		if len(files) == before {
			return nil, &tenet.Error{File: arg, Message: "the folder holds no program"}
		}
	}
	return files, nil
}

func isYAML(path string) bool {
	return slices.Contains([]string{".yml", ".yaml"}, strings.ToLower(filepath.Ext(path)))
}

// checkAll checks several files. The limits apply to each, and the jobs share the cores and the memory.
func (in *invocation) checkAll(ctx context.Context, args []string, jobs int) error {
	files, err := in.manyFiles(args)
	if err != nil {
		return err
	}
	jobs = min(max(jobs, 1), len(files))
	in.check.Workers = cmp.Or(in.check.Workers, max(runtime.GOMAXPROCS(0)/jobs, 1))
	in.check.MaxMemory = cmp.Or(in.check.MaxMemory, limit.DefaultMemory()/int64(jobs))
	results := make([]result.File, len(files))
	var next, done atomic.Int64
	var workers sync.WaitGroup
	for range jobs {
		workers.Go(func() {
			for i := next.Add(1) - 1; i < int64(len(files)); i = next.Add(1) - 1 {
				in.meter.bar(int(done.Load()), len(files))
				results[i] = in.checkOne(ctx, files[i])
				done.Add(1)
			}
		})
	}
	workers.Wait()
	return in.batch(results)
}

// manyFiles returns the programs that the arguments name, once the other flags are found to suit them.
func (in *invocation) manyFiles(args []string) ([]string, error) {
	if in.files.html != "" || in.files.witness != "" {
		return nil, errors.New("--html and --witness take one file at a time")
	}
	files, err := programsIn(args)
	return files, cmp.Or(err, in.readInput(), in.files.spare(append(files, in.input, in.options.Policy)))
}

// batch writes the results of several files.
func (in *invocation) batch(results []result.File) error {
	batch := &result.Batch{Format: result.Format, Command: "check", Results: results}
	return in.answerThen(in.files.saveSARIF(batch.Results), batch, worstStatus(batch), func() { in.out.Batch(batch) })
}

func (in *invocation) checkOne(ctx context.Context, path string) result.File {
	file := result.File{File: path}
	p, err := in.load(ctx, path)
	if err == nil {
		file.Check, err = p.Check(ctx, in.check)
	}
	if err != nil {
		file.Error = asError(err)
	}
	return file
}

// worstStatus ranks a violation above bad input, and that above unknown.
func worstStatus(batch *result.Batch) int {
	seen := map[int]bool{}
	for _, f := range batch.Results {
		if f.Error != nil {
			seen[exitBadInput] = true
		} else {
			seen[statusOf[f.Verdict]] = true
		}
	}
	for _, status := range []int{exitViolated, exitBadInput, exitUnknown} {
		if seen[status] {
			return status
		}
	}
	return exitOK
}

func (in *invocation) replayCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "replay RESULT.json", Short: "Run a saved counterexample again, step by step", Args: oneFile,
		Example: "  tenet check queue.cpp --json > result.json\n  tenet replay result.json",
	}
	c.RunE = func(c *cobra.Command, args []string) error {
		saved := in.stdin
		if args[0] != "-" {
			file, err := os.Open(args[0])
			if err != nil {
				return &tenet.Error{File: args[0], Message: fmt.Sprint("cannot read the file: ", errors.Unwrap(err))}
			}
			defer file.Close()
			saved = file
		}
		r, err := tenet.Replay(c.Context(), args[0], saved, in.check.Limits)
		if err != nil {
			return err
		}
		inputs := []string{args[0]}
		for _, s := range r.Sources {
			inputs = append(inputs, s.File)
		}
		if err := in.files.spare(inputs); err != nil {
			return err
		}
		return in.verdict(r, "")
	}
	in.limitFlags(c.Flags())
	in.reportFlags(c.Flags())
	return c
}
