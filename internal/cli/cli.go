// Package cli is the command line: flags in, one call of package tenet, a report out.
package cli

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/report"
	"github.com/tenet/tenet/internal/result"
)

// The exit statuses, besides a program's own.
const (
	exitOK = iota
	exitViolated
	exitBadInput
	exitUnknown
)

// invocation is one use of the command line.
type invocation struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	status         int

	json    bool
	options tenet.Options
	check   tenet.CheckOptions
	input   string // the file that holds the program's input
}

// Main runs the command line, and returns the exit status.
func Main(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	in := &invocation{stdin: stdin, stdout: stdout, stderr: stderr}
	root := &cobra.Command{
		Use:           "tenet",
		Short:         "Show a run of a program that goes wrong, or prove that none can",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(in.commands()...)
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	if err == nil {
		return in.status
	}
	bad, ok := errors.AsType[*tenet.Error](err)
	if !ok {
		bad = &tenet.Error{Message: err.Error()}
	}
	// A bad flag stops the parsing, perhaps before --json.
	if in.json || slices.Contains(args, "--json") {
		_ = in.writeJSON(map[string]any{"format": result.Format, "error": bad})
	} else {
		report.Error(stderr, bad)
	}
	return exitBadInput
}

// command returns a subcommand that loads its one argument and hands the program to act.
func (in *invocation) command(name, summary string, act func(context.Context, *tenet.Program) error) *cobra.Command {
	c := &cobra.Command{Use: name + " FILE", Short: summary, Args: cobra.ExactArgs(1)}
	c.RunE = func(c *cobra.Command, args []string) error {
		program, err := in.load(args[0])
		if err != nil {
			return err
		}
		if err := in.readInput(); err != nil {
			return err
		}
		return act(c.Context(), program)
	}
	in.commonFlags(c.Flags())
	return c
}

func (in *invocation) load(path string) (*tenet.Program, error) {
	if path == "-" {
		return tenet.LoadFrom("<stdin>", in.stdin, in.options)
	}
	return tenet.Load(path, in.options)
}

func (in *invocation) writeJSON(value any) error {
	encoder := json.NewEncoder(in.stdout)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// answer writes a result as JSON, or else by text.
func (in *invocation) answer(value any, status int, text func()) error {
	if in.status = status; in.json {
		return in.writeJSON(value)
	}
	text()
	return nil
}
