package engine

import (
	"fmt"
	"regexp"

	"github.com/tenet/tenet/core"
)

// CutShort returns the note for a run that ends at a fault of a kind that is not selected.
func CutShort(at core.Pos, kind core.Fault, message string) string {
	return fmt.Sprintf(
		"%s: a run ends here with a fault of kind %s, which is not selected: %s",
		at.Where(),
		kind,
		message,
	)
}

// Deadlocked is that note for a deadlock.
const Deadlocked = "a run ends in a deadlock, which is not selected"

var cutShortKind = regexp.MustCompile(`a run ends (?:here with a fault of kind|in a) ([a-z-]+), which is not selected`)

// CutShortBy returns the kinds of fault at which, by a's notes, runs ended.
func (a Answer) CutShortBy() core.Faults {
	kinds := core.Faults{}
	for _, note := range a.Notes {
		if match := cutShortKind.FindStringSubmatch(note); match != nil {
			kinds[core.Fault(match[1])] = true
		}
	}
	return kinds
}
