package cli

import (
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/output/lsp"
)

func (in *invocation) lspCommand() *cobra.Command {
	config := lsp.Config{Version: currentVersion(), MaxMemory: 2 << 30}
	config.Reads = func(path string) bool { return tenet.Reads(path) && !isYAML(path) }
	c := &cobra.Command{
		Use:     "lsp [-- FLAG...]",
		Short:   "A language server, on standard input and output",
		Example: "  tenet lsp\n  tenet lsp --timeout 5m -- -I ~/include -DTHREADS=2",
	}
	c.RunE = func(c *cobra.Command, flags []string) (err error) {
		if config.Binary, err = os.Executable(); err != nil {
			return err
		}
		config.Flags = flags
		if err := lsp.Serve(c.Context(), config, in.stdin, in.stdout); err != nil {
			in.err.Error(asError(err))
			in.status = exitViolated // as the protocol asks
		}
		return nil
	}
	f := c.Flags()
	f.DurationVar(&config.Timeout, "timeout", time.Minute, "the time that one file may take")
	f.Var((*byteSize)(&config.MaxMemory), "max-memory", "the memory that one file may take")
	f.IntVar(&config.Jobs, "jobs", 2, "how many files to check at once")
	f.Bool("stdio", true, "talk on standard input and output, as some editors ask")
	f.Lookup("stdio").Hidden = true
	return c
}
