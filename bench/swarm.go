package main

import (
	"errors"
	"fmt"
	"os/exec"
)

const (
	needles = 20
	jobs    = 8
)

// cover plants one deep fault after another, and prints how many of them the first so many jobs of a swarm find.
func cover() error {
	var firstFoundBy [jobs + 1]int
	for needle := range needles {
		for job := 1; job <= jobs; job++ {
			found, err := finds(needle, job)
			if err != nil {
				return err
			}
			if found {
				firstFoundBy[job]++
				break
			}
		}
	}
	fmt.Printf("| Jobs | Faults found, of %d |\n|--:|--:|\n", needles)
	for job, found := 1, 0; job <= jobs; job++ {
		if found += firstFoundBy[job]; job&(job-1) == 0 {
			fmt.Printf("| %d | %d |\n", job, found)
		}
	}
	return nil
}

// finds runs one job, with so little time and memory that it sees only a small part of the states.
func finds(needle, job int) (bool, error) {
	const violated, unknown = 1, 3
	err := exec.Command(*tenet, "check", row{name: "needle"}.file(".cpp"), fmt.Sprint("-DNEEDLE=", needle),
		"--swarm", fmt.Sprint(job, "/", jobs), "--workers", "1", "--timeout", "300ms", "--max-memory", "64M").Run()
	exit, ok := errors.AsType[*exec.ExitError](err)
	if !ok || exit.ExitCode() != violated && exit.ExitCode() != unknown {
		return false, fmt.Errorf("job %d ends with %v", job, err)
	}
	return exit.ExitCode() == violated, nil
}
