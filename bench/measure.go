package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// measurement is one whole search.
type measurement struct {
	seconds float64
	bytes   int64 // peak resident memory
	states  int64
}

func (m measurement) rate() float64 { return float64(m.states) / m.seconds }

func (m measurement) String() string {
	return fmt.Sprintf("%.2f | %d | %d", m.seconds, m.bytes>>20, m.states)
}

// timed runs a command some times, and returns its median wall time with the last run's memory and output.
func timed(times int, dir string, command ...string) (m measurement, output string, err error) {
	var seconds []float64
	for range max(times, 1) {
		cmd, start := exec.Command(command[0], command[1:]...), time.Now()
		cmd.Dir = dir
		text, err := cmd.Output()
		if err != nil {
			return m, "", fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, text)
		}
		seconds, output, m.bytes = append(
			seconds,
			time.Since(start).Seconds(),
		), string(
			text,
		), peakMemory(
			cmd.ProcessState,
		)
	}
	slices.Sort(seconds)
	m.seconds = seconds[len(seconds)/2]
	return m, output, nil
}

// check measures the whole of a run of tenet.
func check(r row, flags ...string) (measurement, error) {
	command := slices.Concat([]string{*tenet, "check", r.file(".cpp"), "--json"}, r.defines, flags)
	if r.formula != "" {
		command = append(command, "--ltl", r.formula)
	}
	m, output, err := timed(*runs, "", command...) // which fails on any verdict but verified
	if err != nil {
		return m, err
	}
	var result struct{ Stats struct{ States int64 } }
	err = json.Unmarshal([]byte(output), &result)
	m.states = result.Stats.States
	return m, err
}

var storedStates = regexp.MustCompile(`(\S+) states, stored`)

// spin measures SPIN's verifier alone, leaving out the time to generate and compile it.
func spin(r row) (m measurement, err error) {
	dir, err := os.MkdirTemp("", "tenet-bench")
	if err != nil {
		return m, err
	}
	defer os.RemoveAll(dir)
	model, err := filepath.Abs(r.file(".pml"))
	if err != nil {
		return m, err
	}
	generate, build := slices.Concat([]string{"spin"}, r.defines), []string{"gcc", "-O2", "-w", "-o", "pan", "pan.c"}
	if r.formula != "" {
		generate, build = append(generate, "-DLIVE"), append(build, "-DNFAIR=3")
	} else {
		build = append(build, "-DSAFETY", "-DNOFAIR")
	}
	for _, command := range [][]string{append(generate, "-a", model), build} {
		if _, _, err := timed(1, dir, command...); err != nil {
			return m, err
		}
	}
	m, output, err := timed(*runs, dir, slices.Concat([]string{"./pan", "-n"}, r.flags)...)
	if err != nil {
		return m, err
	}
	stored := storedStates.FindStringSubmatch(output)
	if stored == nil || !strings.Contains(output, "errors: 0") || strings.Contains(output, "too small") ||
		strings.Contains(output, "not completed") {
		return m, fmt.Errorf("SPIN did not finish %s:\n%s", r, output)
	}
	states, err := strconv.ParseFloat(stored[1], 64)
	m.states = int64(states)
	return m, err
}
