// Bench times tenet beside SPIN on the same algorithms, in one run.
//
//	go build -o tenet ./cmd/tenet && go run ./bench
//
// Each row of models/models.tsv names a pair NAME.cpp and NAME.pml, its size,
// the flags that fit SPIN's tables to it, and a formula or "-". Every model is
// correct, so both tools must search it whole. docs/performance.md has the figures.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"strings"
)

var (
	tenet  = flag.String("tenet", "./tenet", "the binary to measure")
	models = flag.String("models", "bench/models", "the folder of models.tsv")
	runs   = flag.Int("runs", 3, "take the median time of so many runs")
	match  = flag.String("match", "", "only the rows whose names contain this")
	swarm  = flag.Bool("swarm", false, "count the deep faults that swarms of 1 to 8 short jobs find")
	shares = flag.Bool("shares", false, "measure how searches divide into 1 to 64 shares")
	large  = flag.Bool("large", false, "measure tenet alone on the rows of large.tsv, on one core and on all")
	usual  = flag.Bool("real", false, "measure tenet alone on the rows of real.tsv, through each reader of C++")
)

// row is one line of a table of models.
type row struct {
	name    string
	defines []string
	flags   []string // for SPIN's verifier; in large.tsv, for tenet
	formula string
}

func (r row) String() string {
	text := r.name + " " + strings.Join(r.defines, " ")
	if r.formula != "" {
		text += " ltl"
	}
	return text
}

func (r row) file(extension string) string { return filepath.Join(*models, r.name+extension) }

func readRows(name string) ([]row, error) {
	text, err := os.ReadFile(filepath.Join(*models, name))
	if err != nil {
		return nil, err
	}
	var rows []row
	for line := range strings.Lines(string(text)) {
		cells := strings.Split(strings.TrimSpace(line), "\t")
		if len(cells) != 4 {
			return nil, fmt.Errorf("%s: %q does not have four cells", name, line)
		}
		for i, cell := range cells {
			if cell == "-" {
				cells[i] = ""
			}
		}
		if strings.Contains(cells[0], *match) {
			rows = append(rows, row{cells[0], strings.Fields(cells[1]), strings.Fields(cells[2]), cells[3]})
		}
	}
	return rows, nil
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	if *swarm || *shares {
		alone := divide
		if *swarm {
			alone = cover
		}
		if err := alone(); err != nil {
			log.Fatal(err)
		}
		return
	}
	table, measure := "models.tsv", compare
	if *large {
		table, measure = "large.tsv", scale
	} else if *usual {
		table, measure = "real.tsv", readers
	}
	rows, err := readRows(table)
	if err == nil {
		err = measure(rows)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// compare prints SPIN's search alone against the whole of a check, with and without reductions.
func compare(rows []row) error {
	fmt.Println(
		"| Model | SPIN s | MiB | states | tenet s | MiB | states | Speed-up | Unreduced states | Their rate over SPIN's |",
	)
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
	logSum := 0.0
	for _, r := range rows {
		theirs, err := spin(r)
		if err != nil {
			return err
		}
		ours, err := check(r)
		if err != nil {
			return err
		}
		plain, err := check(r, "--reduce=false")
		if err != nil {
			return err
		}
		ratio := theirs.seconds / ours.seconds
		logSum += math.Log(ratio)
		fmt.Printf(
			"| `%s` | %s | %s | %.0f× | %d | %.1f× |\n",
			r,
			theirs,
			ours,
			ratio,
			plain.states,
			plain.rate()/theirs.rate(),
		)
	}
	fmt.Printf("\nThe geometric mean of the speed-ups is %.0f×.\n", math.Exp(logSum/float64(len(rows))))
	return nil
}

// scale prints the cost of a state, and the gain from more cores.
func scale(rows []row) error {
	fmt.Println("| Model | s | MiB | states | Bytes a state | ns a state | All cores over one |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|")
	for _, r := range rows {
		all, err := check(r, r.flags...)
		if err != nil {
			return err
		}
		one, err := check(r, append(r.flags, "--workers", "1")...)
		if err != nil {
			return err
		}
		label := strings.TrimSpace(r.String() + " " + strings.Join(r.flags, " "))
		fmt.Printf(
			"| `%s` | %s | %.1f | %.0f | %.2f× |\n",
			label,
			all,
			float64(all.bytes)/float64(all.states),
			1e9/all.rate(),
			one.seconds/all.seconds,
		)
	}
	return nil
}

// readers prints the cost of programs that are written as people write them, through each front end.
func readers(rows []row) error {
	fmt.Println("| Program | Reader | s | MiB | states | States a second |")
	fmt.Println("|---|---|--:|--:|--:|--:|")
	for _, r := range rows {
		for _, reader := range []string{"builtin", "clang"} {
			m, err := check(r, "--front-end", reader, "--memory-model", "sc")
			if err != nil {
				return err
			}
			fmt.Printf("| `%s` | %s | %s | %.0f |\n", r, reader, m, m.rate())
		}
	}
	return nil
}
