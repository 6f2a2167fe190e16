// Package cli is the command line: flags in, one call of package tenet, a report out.
package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/output/report"
)

// The exit statuses, besides a program's own.
const (
	exitOK = iota
	exitViolated
	exitBadInput
	exitUnknown
)

// version is set when a release is built.
var version string

func currentVersion() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok {
		return info.Main.Version
	}
	return version
}

// invocation is one use of the command line.
type invocation struct {
	stdin          io.Reader
	stdout, stderr *stream
	out, err       *report.Terminal
	status         int

	json    bool
	link    bool // the arguments are the files of one program
	options tenet.Options
	check   tenet.CheckOptions
	input   string // the file that holds the program's input
	files   outputs
	meter   meter
	cluster cluster
}

// Main runs the command line, and returns the exit status.
func Main(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	in := &invocation{
		stdin:  stdin,
		stdout: &stream{w: stdout, failed: cancel},
		stderr: &stream{w: stderr, failed: func() {}},
	}
	in.out, in.err = report.NewTerminal(in.stdout, stdout), report.NewTerminal(in.stderr, stderr)
	in.meter.device = stderr
	root := in.rootCommand()
	root.SetArgs(args)
	root.SetOut(in.stdout)
	root.SetErr(in.stderr)
	err := root.ExecuteContext(ctx)
	in.meter.clear()
	if late, ok := errors.AsType[*overdue](err); ok {
		return late.report(stdout, stderr, in.json)
	}
	if err != nil {
		in.status = exitBadInput
		// A bad flag stops the parsing, perhaps before --json.
		if in.json || slices.Contains(args, "--json") {
			writeJSON(in.stdout, map[string]any{"format": result.Format, "error": asError(err)})
		} else {
			in.err.Error(asError(err))
		}
	}
	if err := in.stdout.failure(); err != nil {
		in.err.Error(&tenet.Error{Message: "cannot write the result: " + err.Error()})
		return exitBadInput
	}
	return in.status
}

func (in *invocation) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "tenet",
		Short: "Show a run of a program that goes wrong, or prove that none can",
		Long: "tenet shows a run of a program that goes wrong, or proves that none can, over every thread\n" +
			"schedule, evaluation order and input. It reads C, C++, CinK, IMP and BPLC.",
		Example:       "  tenet check queue.cpp\n  tenet check lock.cpp --ltl '[] (wants -> <> inside)'\n  tenet prove sum.imp",
		Version:       currentVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(suggestFlag)
	root.AddCommand(
		in.checkCommand(),
		in.runCommand(),
		in.searchCommand(),
		in.pathsCommand(),
		in.proveCommand(),
		in.wpCommand(),
		in.ordersCommand(),
		in.traceCommand(),
		in.deriveCommand(),
		in.compileCommand(),
		in.replayCommand(),
		in.serveCommand(),
		in.lspCommand(),
		in.doctorCommand(),
		in.jobCommand(),
	)
	for _, c := range root.Commands() {
		completeChoices(c)
	}
	return root
}

func asError(err error) *tenet.Error {
	if bad, ok := errors.AsType[*tenet.Error](err); ok {
		worded := *bad
		worded.Message = flagNames.Replace(bad.Message)
		return &worded
	}
	return &tenet.Error{Message: err.Error()}
}

// action is what a command does with a loaded program.
type action func(context.Context, *tenet.Program) error

// command returns a subcommand that loads its one argument and hands the program to act.
func (in *invocation) command(name, summary, example string, act action) *cobra.Command {
	c := &cobra.Command{Use: name + " FILE", Short: summary, Example: example, Args: in.oneProgram}
	c.RunE = func(c *cobra.Command, args []string) error { return in.withProgram(c, args[0], act) }
	in.commonFlags(c.Flags())
	return c
}

// oneProgram accepts one file, or several that are linked.
func (in *invocation) oneProgram(c *cobra.Command, args []string) error {
	if in.link && len(args) > 0 {
		in.options.Link = args[1:]
		return nil
	}
	return oneFile(c, args)
}

func oneFile(c *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one file, or - for standard input; see 'tenet %[1]s --help'", c.Name())
	}
	return nil
}

func (in *invocation) withProgram(c *cobra.Command, path string, act action) error {
	started := time.Now()
	in.check.Progress = in.meter.show
	if in.check.MaxMemory == 0 {
		in.check.MaxMemory = limit.DefaultMemory()
	}
	return in.punctually(c, in.check.Timeout, func(ctx context.Context) error {
		if err := in.readInput(); err != nil {
			return err
		}
		program, err := in.load(ctx, path)
		if err != nil && ctx.Err() != nil {
			return &overdue{c.Name(), limit.ErrInterrupted, time.Since(started)}
		} else if err != nil {
			return err
		}
		if err := in.files.spare(append(program.Files(), in.input, in.check.LTL)); err != nil {
			return err
		}
		if in.check.Timeout > 0 {
			in.check.Timeout = max(in.check.Timeout-time.Since(started), time.Nanosecond)
		}
		return act(ctx, program)
	})
}

func (in *invocation) load(ctx context.Context, path string) (*tenet.Program, error) {
	if path == "-" {
		return tenet.LoadFromContext(ctx, "<stdin>", in.stdin, in.options)
	}
	return tenet.LoadContext(ctx, path, in.options)
}

// writeJSON leaves a failure to the stream, which remembers it.
func writeJSON(w io.Writer, value any) {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	_ = encoder.Encode(value)
}

// answer writes a result as JSON, or else by text.
func (in *invocation) answer(value any, status int, text func()) {
	in.meter.clear()
	if in.status = status; in.json {
		writeJSON(in.stdout, value)
	} else {
		text()
	}
}
