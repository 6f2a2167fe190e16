package cli

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/portfolio/slurm"
)

const planFile = "plan.json"

// plan is all that the jobs on a cluster are told.
type plan struct {
	Binary  string // its digest
	Folder  string // from which the names of files count
	Jobs    int
	Options tenet.Options
	Units   []unit
}

// unit is one check.
type unit struct {
	File  string
	Check tenet.CheckOptions
}

func (in *invocation) jobCommand() *cobra.Command {
	return &cobra.Command{
		Use: "job FOLDER", Short: "Do one job of check --on slurm", Hidden: true, Args: cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error { return in.doJob(c.Context(), args[0]) },
	}
}

func (in *invocation) doJob(ctx context.Context, folder string) error {
	p, err := readPlan(folder)
	if err != nil {
		return err
	}
	job, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	if err != nil || job < 0 {
		return errors.New("this command is for a job of a Slurm array")
	}
	if err := os.Chdir(p.Folder); err != nil {
		return err
	}
	in.options = p.Options
	for _, i := range slurm.UnitsOf(job, p.Jobs, len(p.Units)) {
		if slurm.IsDone(folder, i) {
			continue
		}
		if in.check = p.Units[i].Check; in.check.MaxMemory == 0 {
			in.check.MaxMemory = jobMemory()
		}
		text, err := json.Marshal(in.checkOne(ctx, p.Units[i].File))
		if err != nil || ctx.Err() != nil { // a job that is stopped leaves no result, so that it is tried again
			return errors.Join(err, ctx.Err())
		}
		if err := slurm.Deliver(folder, i, text); err != nil {
			return err
		}
	}
	return nil
}

func readPlan(folder string) (p plan, err error) {
	text, err := os.ReadFile(filepath.Join(folder, planFile))
	if err != nil {
		return p, err
	}
	if err := json.Unmarshal(text, &p); err != nil {
		return p, err
	}
	if _, fingerprint, err := ownBinary(); err != nil || fingerprint != p.Binary || p.Jobs < 1 {
		return p, errors.New("this node has another build of tenet than the one that submitted the job")
	}
	return p, nil
}

// jobMemory keeps below what Slurm has granted, so that a search ends with a reason and is not killed.
func jobMemory() int64 {
	number := func(name string) int64 {
		n, _ := strconv.ParseInt(os.Getenv(name), 10, 64)
		return n
	}
	granted := max(number("SLURM_MEM_PER_NODE"), number("SLURM_MEM_PER_CPU")*number("SLURM_CPUS_ON_NODE")) << 20
	if granted <= 0 {
		return limit.DefaultMemory()
	}
	return min(granted/4*3, limit.DefaultMemory())
}

func ownBinary() (path, fingerprint string, err error) {
	if path, err = os.Executable(); err != nil {
		return "", "", err
	}
	binary, err := os.ReadFile(path)
	return path, fmt.Sprintf("%x", sha256.Sum256(binary)), err
}

func readSources(names []string) ([]result.Source, error) {
	var files source.Files
	var sources []result.Source
	for _, name := range names {
		f, err := files.Read(name)
		if err != nil {
			return nil, err
		}
		sources = append(sources, result.NewSource(name, f.Text))
	}
	return sources, nil
}

// restoreTexts gives sources their texts, which a saved result lacks, where they have not changed.
func restoreTexts(sources []result.Source) {
	for i, was := range sources {
		if now, err := readSources([]string{was.File}); err == nil && now[0].SHA256 == was.SHA256 {
			sources[i] = now[0]
		}
	}
}
