package cli

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/lang/clang"
	"github.com/tenet/tenet/internal/output/web"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

func (in *invocation) serveCommand() *cobra.Command {
	config := web.Config{MaxMemory: 1 << 30}
	c := &cobra.Command{
		Use:     "serve",
		Short:   "A playground in the browser, on this machine",
		Example: "  tenet serve --port 8080",
		Args:    cobra.NoArgs,
	}
	c.RunE = func(c *cobra.Command, _ []string) (err error) {
		if config.Binary, err = os.Executable(); err != nil {
			return err
		}
		return web.Serve(c.Context(), config, func(url string) { fmt.Fprintln(in.stdout, "The playground is at", url) })
	}
	c.Flags().IntVar(&config.Port, "port", 7878, "the port on the loopback address; 0 picks a free one")
	c.Flags().DurationVar(&config.Timeout, "timeout", 30*time.Second, "the time that one job may take")
	c.Flags().Var((*byteSize)(&config.MaxMemory), "max-memory", "the memory that one job may take")
	c.Flags().IntVar(&config.Jobs, "jobs", runtime.NumCPU(), "how many jobs may run at once")
	return c
}

func (in *invocation) doctorCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "doctor",
		Short:   "Check that a solver and Clang are installed and work",
		Example: "  tenet doctor",
		Args:    cobra.NoArgs,
		Run: func(c *cobra.Command, _ []string) {
			fmt.Fprintf(in.stdout, "tenet %s on %s/%s: %d cores, up to %d MiB by default\n",
				currentVersion(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), limit.DefaultMemory()>>20)
			for _, solver := range []string{"z3", "cvc5"} {
				state, err := examine(c.Context(), solver)
				if err != nil {
					state = err.Error()
				}
				fmt.Fprintf(in.stdout, "%s: %s\n", solver, state)
				if err != nil && solver == "z3" {
					in.status = exitViolated
				}
			}
			fmt.Fprintln(in.stdout, "clang:", examineClang(c.Context()))
			if in.status != exitOK {
				fmt.Fprintln(
					in.stdout,
					"Without z3, run, search, trace, derive and check on finite-state programs still work.",
				)
			}
		},
	}
}

// examineClang has Clang read a small program that needs the C++ library's headers. Clang is optional.
func examineClang(ctx context.Context) string {
	path, version, err := clang.Find()
	if err != nil {
		return err.Error()
	}
	const text = "#include <atomic>\nstd::atomic<int> n;\nint main() { return n++; }\n"
	_, err = tenet.LoadFromContext(ctx, "doctor.cpp", strings.NewReader(text), tenet.Options{FrontEnd: "clang"})
	if err != nil {
		return fmt.Sprintf("%s does not read a simple program, which needs libstdc++'s headers: %v", path, err)
	}
	return fmt.Sprintf("works (%s, version %d)", path, version)
}

// examine has a solver prove a small triple.
func examine(ctx context.Context, solver string) (string, error) {
	path, err := smt.Find(solver)
	if err != nil {
		return "", err
	}
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	banner, _ := exec.CommandContext(ctx, path, "--version").Output()
	firstLine, _, _ := strings.Cut(string(banner), "\n")
	p, err := tenet.LoadFrom("doctor.imp", strings.NewReader("{0 <= x} y := x + x {x <= y}"), tenet.Options{})
	if err != nil {
		return "", err
	}
	r, err := p.Prove(ctx, tenet.CheckOptions{Solver: solver})
	if err != nil {
		return "", err
	}
	if r.Verdict != tenet.Verified {
		return "", fmt.Errorf("%s does not prove a simple triple: %s", path, r.Reason)
	}
	return fmt.Sprintf("works (%s, %s)", path, strings.TrimSpace(firstLine)), nil
}
