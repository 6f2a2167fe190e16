package report

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/result"
)

// A terminal shows this many steps from each end of a trace, and this much of a source line.
const (
	stepsAtEachEnd = 60
	sourceWidth    = 48
)

func threadCell(a result.Actor) cell {
	return cell{
		text:   fmt.Sprint(a.Thread, " ", a.ThreadName),
		colour: threadColours[max(a.Thread, 0)%len(threadColours)],
	}
}

func lineCell(l result.Location) cell {
	return cell{text: strconv.Itoa(l.Line), colour: grey, right: true}
}

// places writes the positions of one table: as lines, and with their files if there are several.
type places map[string]string // the short name of each file

func placesOf(all []result.Location) places {
	short, sharing := places{}, map[string]int{}
	for _, at := range all {
		if short[at.File] == "" && at.File != "" {
			short[at.File] = filepath.Base(at.File)
			sharing[short[at.File]]++
		}
	}
	for file, base := range short {
		if sharing[base] > 1 {
			short[file] = file
		}
	}
	return short
}

func (short places) cell(at result.Location) cell {
	c := lineCell(at)
	if len(short) > 1 {
		c.text = short[at.File] + ":" + c.text
	}
	return c
}

// effect says in a few words what a step did.
func effect(s result.Step) string {
	var parts []string
	for _, input := range s.Inputs {
		parts = append(parts, "input "+input.Value)
	}
	if len(s.Changes) > 0 {
		parts = append(parts, assignments(s.Changes))
	}
	if s.Output != "" {
		parts = append(parts, "prints "+strconv.Quote(clip(s.Output, 60)))
	}
	if s.Note != "" {
		parts = append(parts, s.Note)
	}
	return strings.Join(parts, "; ")
}

func atoms(s result.Step) string {
	var texts []string
	for _, atom := range s.Atoms {
		texts = append(texts, map[string]string{"true": "✓ ", "false": "✗ "}[atom.Value]+atom.Name)
	}
	return strings.Join(texts, "  ")
}

func (t *Terminal) trace(steps []result.Step) {
	if len(steps) == 0 {
		return
	}
	var visited []result.Location
	for _, s := range steps {
		visited = append(visited, s.Location)
	}
	short := placesOf(visited)
	rows := [][]cell{{
		{"step", grey, true}, {"thread", grey, false}, {"line", grey, true},
		{"source", grey, false}, {"effect", grey, false},
	}}
	left := len(steps) - 2*stepsAtEachEnd
	for i, s := range steps {
		if s.Loop && (i == 0 || !steps[i-1].Loop) {
			rows = append(rows, []cell{{text: "── the steps below repeat for ever ──", colour: yellow}})
		}
		switch {
		case i == stepsAtEachEnd && left > 0:
			gap := fmt.Sprintf("… %s; --html and --json have them …", Count(int64(left), "more step"))
			rows = append(rows, []cell{{text: gap, colour: grey}})
		case i < stepsAtEachEnd || i >= len(steps)-stepsAtEachEnd:
			rows = append(rows, []cell{
				{strconv.Itoa(i + 1), grey, true}, threadCell(s.Actor), short.cell(s.Location),
				{text: clip(s.Source, sourceWidth)}, {text: effect(s), colour: yellow}, {text: atoms(s), colour: grey},
			})
		}
	}
	t.table(rows)
	t.line("")
}

// Explanation returns a violation's message and then its causes, each on a line.
func Explanation(v *result.Violation) string {
	return strings.Join(append([]string{v.Message}, v.Causes...), "\nbecause ")
}

// Culprit is a thread that has a part in a violation.
type Culprit struct {
	result.Actor
	Does string
}

// Culprits returns the two sides of a race, or the threads that wait.
func Culprits(v *result.Violation) []Culprit {
	var all []Culprit
	for _, a := range v.Accesses {
		all = append(all, Culprit{a.Actor, accessText(a)})
	}
	for _, w := range v.Waits {
		all = append(all, Culprit{w.Actor, waitText(w)})
	}
	return all
}

func accessText(a result.Access) string {
	text := map[bool]string{false: "reads ", true: "writes "}[a.Write] + a.Variable
	if a.Atomic {
		text += " atomically"
	}
	return text
}

func waitText(w result.Wait) string {
	text := "waits to " + w.What
	if strings.HasPrefix(w.What, "join") {
		return text
	}
	for _, holder := range w.For {
		text += fmt.Sprint(", held by thread ", holder)
	}
	return text
}

func (t *Terminal) violation(v *result.Violation, sources []result.Source) {
	if v == nil {
		return
	}
	message := strings.TrimPrefix(v.Message, v.Kind+": ")
	t.line("%s: %s %s", printable(where(v.Location)), t.bold(red, v.Kind+":"), printable(message))
	culprits := Culprits(v)
	var involved []result.Location
	for _, c := range culprits {
		involved = append(involved, c.Location)
	}
	short := placesOf(involved)
	var rows [][]cell
	for _, c := range culprits {
		rows = append(rows, []cell{
			threadCell(
				c.Actor,
			),
			short.cell(c.Location),
			{text: clip(c.Source, sourceWidth)},
			{text: c.Does, colour: red},
		})
	}
	if t.table(rows); len(rows) == 0 && v.Kind != "ltl" {
		t.excerpt(&source.Error{Column: v.Column, Source: sourceLine(sources, v.Location)})
	}
	for _, cause := range v.Causes {
		t.line("  %s %s", t.paint(yellow, "because"), printable(cause))
	}
	if len(v.Values) > 0 {
		t.line("  where %s", printable(assignments(v.Values)))
	}
	if len(v.Starved) > 0 {
		t.line("  never moves in the loop: %s", printable(strings.Join(v.Starved, ", ")))
	}
}

func sourceLine(sources []result.Source, at result.Location) string {
	for _, s := range sources {
		if s.File == at.File {
			return (&source.File{Text: s.Text}).Line(at.Line)
		}
	}
	return ""
}
