package main

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"time"
)

// divided are models that divide differently: by input, by a schedule that
// the state remembers, and by one that it forgets.
var divided = [][]string{
	{"bench/models/collatz.c"},
	{"bench/models/journal.cpp", "-DN=4"},
	{"bench/models/filter.cpp", "-DN=4"},
}

// divide prints how the total work and the largest share change with the number of shares.
func divide() error {
	fmt.Println("| Model | Shares | Total s | Largest s | Total states | Largest states |\n|---|--:|--:|--:|--:|--:|")
	for _, model := range divided {
		for shares := 1; shares <= 64; shares *= 4 {
			var total, largest cost
			for i := range shares {
				c, err := checkShare(model, i+1, shares)
				if err != nil {
					return err
				}
				total = cost{total.cpu + c.cpu, total.states + c.states}
				largest = cost{max(largest.cpu, c.cpu), max(largest.states, c.states)}
			}
			fmt.Printf("| %s | %d | %.2f | %.2f | %d | %d |\n",
				model[0], shares, total.cpu.Seconds(), largest.cpu.Seconds(), total.states, largest.states)
		}
	}
	return nil
}

type cost struct {
	cpu    time.Duration
	states int64
}

func checkShare(model []string, index, shares int) (cost, error) {
	c := exec.Command(
		*tenet,
		append([]string{"check", "--json", "--engine", "explicit", "--workers", "1"}, model...)...)
	if shares > 1 {
		c.Args = append(c.Args, fmt.Sprint("--share=", index, "/", shares))
	}
	output, _ := c.Output() // a clean share exits as unknown does
	var r struct {
		Verdict string
		Share   struct{ Clean bool }
		Stats   struct{ States int64 }
	}
	if err := json.Unmarshal(output, &r); err != nil || r.Verdict != "verified" && !r.Share.Clean {
		return cost{}, fmt.Errorf("share %d of %d of %s is not clean: %s", index, shares, model[0], output)
	}
	return cost{c.ProcessState.UserTime() + c.ProcessState.SystemTime(), r.Stats.States}, nil
}
