// Package slurm has a Slurm cluster do some units of work, through sbatch, squeue and scancel.
//
// The units are spread over the jobs of one array. A unit is done when its result is in a file of a
// folder that every node sees. That file is all that is trusted: Slurm is asked only which jobs are
// still queued or running, and a job that is neither and has left a unit undone is submitted again.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	// maxAttempts is how often a job is submitted. One that kills itself, as by its memory, would otherwise never end.
	maxAttempts = 3
	lookEvery   = 100 * time.Millisecond
	// The controller is shared, so it is asked less often as time goes by.
	firstAsk, slowestAsk = time.Second, 15 * time.Second
	// maxRefusals is how many questions in a row the controller may leave unanswered.
	maxRefusals = 20
)

// Array is some work to be spread.
type Array struct {
	Folder  string   // absolute, new and seen by every node; its last element names the jobs
	Command []string // does a job; it finds the job's number, from 0, in SLURM_ARRAY_TASK_ID
	Flags   []string // for sbatch
	Jobs    int
	Units   int
}

// Progress is how far an Array has come.
type Progress struct{ Done, Running, Waiting, Resubmitted int }

// ErrLost says that a job died each time that it was submitted.
var ErrLost = errors.New("a job kept dying")

// UnitsOf returns the units that a job does.
func UnitsOf(job, jobs, units int) []int {
	var own []int
	for unit := job; unit < units; unit += jobs {
		own = append(own, unit)
	}
	return own
}

func resultFile(folder string, unit int) string {
	return filepath.Join(folder, fmt.Sprintf("result-%d.json", unit))
}

// IsDone reports whether an earlier attempt has done a unit.
func IsDone(folder string, unit int) bool {
	_, err := os.Stat(resultFile(folder, unit))
	return err == nil
}

// Deliver marks a unit as done. A reader sees all of the result or none.
func Deliver(folder string, unit int, result []byte) error {
	partial, err := os.CreateTemp(folder, "partial-")
	if err != nil {
		return err
	}
	_, err = partial.Write(result)
	if err := errors.Join(err, partial.Sync(), partial.Close()); err != nil {
		return err
	}
	return os.Rename(partial.Name(), resultFile(folder, unit))
}

// supervisor follows an Array.
type supervisor struct {
	Array
	done     []bool // by unit
	attempts []int  // by job
	absent   []bool // by job: it was not in the queue when Slurm was last asked
	refusals int
	lost     []int
	progress Progress
}

// Run submits the jobs, and hands each result to take until that returns false or all units are done.
// However it ends, it cancels the jobs that are left.
func (a Array) Run(ctx context.Context, take func(unit int, result []byte) bool, show func(Progress)) (err error) {
	s := &supervisor{Array: a, done: make([]bool, a.Units), attempts: make([]int, a.Jobs), absent: make([]bool, a.Jobs)}
	if err := s.submit(UnitsOf(0, 1, a.Jobs)); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.cancel()) }()
	pause, asked := firstAsk, time.Now()
	for s.collect(take) && s.progress.Done < a.Units {
		if time.Since(asked) >= pause {
			if err := s.revive(ctx); err != nil {
				return err
			}
			pause, asked = min(pause+pause/20, slowestAsk), time.Now()
		}
		if len(s.lost) > 0 && len(s.lost) == len(s.unfinished()) {
			return fmt.Errorf(
				"%w; job %d was submitted %d times, and its output is in %s",
				ErrLost,
				s.lost[0],
				maxAttempts,
				a.Folder,
			)
		}
		show(s.progress)
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(lookEvery):
		}
	}
	return nil
}

// collect takes the new results, and reports whether more are wanted.
func (s *supervisor) collect(take func(int, []byte) bool) bool {
	entries, _ := os.ReadDir(s.Folder) // a listing also refreshes what a network file system has cached
	for _, entry := range entries {
		var unit int
		if _, err := fmt.Sscanf(
			entry.Name(),
			"result-%d.json",
			&unit,
		); err != nil || unit < 0 || unit >= s.Units ||
			s.done[unit] {
			continue
		}
		result, err := os.ReadFile(resultFile(s.Folder, unit))
		if err != nil {
			continue
		}
		s.done[unit] = true
		if s.progress.Done++; !take(unit, result) {
			return false
		}
	}
	return true
}

func (s *supervisor) unfinished() []int {
	return slices.DeleteFunc(UnitsOf(0, 1, s.Jobs), func(job int) bool {
		return !slices.ContainsFunc(UnitsOf(job, s.Jobs, s.Units), func(unit int) bool { return !s.done[unit] })
	})
}

// revive submits again the jobs that have died. A job must be absent twice, since its last result may be on the way.
func (s *supervisor) revive(ctx context.Context) error {
	queued, err := s.queue(ctx)
	if err != nil {
		if s.refusals++; s.refusals < maxRefusals {
			return nil
		}
		return err
	}
	s.refusals = 0
	var dead []int
	for _, job := range s.unfinished() {
		switch {
		case queued[job] || !s.absent[job]:
			s.absent[job] = !queued[job]
		case s.attempts[job] < maxAttempts:
			dead = append(dead, job)
		case !slices.Contains(s.lost, job):
			s.lost = append(s.lost, job)
		}
	}
	if len(dead) == 0 {
		return nil
	}
	s.progress.Resubmitted += len(dead)
	return s.submit(dead)
}

func (a Array) nameFlag() string { return "--name=" + filepath.Base(a.Folder) }

// queue returns the jobs that Slurm still has.
func (s *supervisor) queue(ctx context.Context) (map[int]bool, error) {
	listing, err := call(ctx, "", "squeue", s.nameFlag(), "--all", "--array", "--noheader", "--format=%K %T")
	if err != nil {
		return nil, err
	}
	queued := map[int]bool{}
	s.progress.Running, s.progress.Waiting = 0, 0
	for line := range strings.Lines(listing) {
		var job int
		var state string
		if _, err := fmt.Sscan(line, &job, &state); err != nil {
			continue
		}
		if queued[job] = true; state == "PENDING" {
			s.progress.Waiting++
		} else {
			s.progress.Running++
		}
	}
	return queued, nil
}

// submit is not interrupted, since jobs could then be queued after they were cancelled.
func (s *supervisor) submit(jobs []int) error {
	numbers := make([]string, len(jobs))
	for i, job := range jobs {
		numbers[i] = strconv.Itoa(job)
		s.attempts[job]++
		s.absent[job] = false
	}
	// These come last, so that they win over the user's.
	own := []string{
		"--job-name=" + filepath.Base(s.Folder),
		"--chdir=" + s.Folder,
		"--array=" + strings.Join(numbers, ","),
	}
	_, err := call(
		context.Background(),
		Script(s.Command),
		"sbatch",
		slices.Concat([]string{"--output=job-%A-%a.log"}, s.Flags, own)...)
	return err
}

func (s *supervisor) cancel() error {
	_, err := call(context.Background(), "", "scancel", s.nameFlag())
	return err
}

// Script returns a job script that runs a command, whose words stay text whatever they hold.
func Script(command []string) string {
	script := "#!/bin/sh\nexec"
	for _, word := range command {
		script += " '" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return script + "\n"
}

// call runs one of Slurm's commands, and returns its output.
func call(ctx context.Context, input, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	var output, complaint bytes.Buffer
	c := exec.CommandContext(ctx, name, args...)
	c.Stdin, c.Stdout, c.Stderr = strings.NewReader(input), &output, &complaint
	// Such variables hold a user's default filters, which could hide a job.
	c.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "SQUEUE_") || strings.HasPrefix(setting, "SCANCEL_")
	})
	switch err := c.Run(); {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%s is not on the PATH; run this on a machine that can submit jobs to Slurm", name)
	case err != nil:
		return "", fmt.Errorf("%s failed (%w): %s", name, err, strings.TrimSpace(complaint.String()))
	}
	return output.String(), nil
}
