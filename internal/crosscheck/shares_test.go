package crosscheck

import (
	"testing"

	"github.com/tenet/tenet"
)

// A program is violated exactly if one of its shares is, for each kind of fault alone.
func TestSharesCoverTheWhole(t *testing.T) {
	const shares = 3
	for name, generate := range map[string]func(*writer){"threads.cpp": threaded, "posix.c": posix} {
		t.Run(name, func(t *testing.T) {
			eachProgram(t, 8, generate, func(t *testing.T, text string) {
				p := load(t, name, text)
				for _, kind := range []string{"assert", "race", "deadlock", "hang"} {
					options := tenet.CheckOptions{Engine: "explicit", Properties: []string{kind}}
					whole, err := p.Check(t.Context(), options)
					if err != nil {
						t.Fatal(err)
					}
					violated, clean := 0, 0
					for options.Share, options.Shares = 1, shares; options.Share <= shares; options.Share++ {
						part, err := p.Check(t.Context(), options)
						if err != nil {
							t.Fatal(err)
						} else if part.Verdict == tenet.Violated {
							violated++
						} else if part.Share.Clean {
							clean++
						}
					}
					if (violated > 0) != (whole.Verdict == tenet.Violated) || (clean == shares) != (whole.Verdict == tenet.Verified) {
						t.Errorf("%s: the whole is %s, with %d shares violated and %d clean", kind, whole.Verdict, violated, clean)
					}
				}
			})
		})
	}
}
