package report

import (
	"fmt"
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
	return cell{text: fmt.Sprint(a.Thread, " ", a.ThreadName), colour: threadColours[max(a.Thread, 0)%len(threadColours)]}
}

func lineCell(l result.Location) cell {
	return cell{text: strconv.Itoa(l.Line), colour: grey, right: true}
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
	rows := [][]cell{{{"step", grey, true}, {"thread", grey, false}, {"line", grey, true}, {"source", grey, false}, {"effect", grey, false}}}
	for i, s := range steps {
		if s.Loop && (i == 0 || !steps[i-1].Loop) {
			rows = append(rows, []cell{{text: "── the steps below repeat for ever ──", colour: yellow}})
		}
		switch left := len(steps) - 2*stepsAtEachEnd; {
		case i == stepsAtEachEnd && left > 0:
			rows = append(rows, []cell{{text: fmt.Sprintf("… %s; --html and --json have them …", Count(int64(left), "more step")), colour: grey}})
		case i < stepsAtEachEnd || i >= len(steps)-stepsAtEachEnd:
			rows = append(rows, []cell{
				{strconv.Itoa(i + 1), grey, true}, threadCell(s.Actor), lineCell(s.Location),
				{text: clip(s.Source, sourceWidth)}, {text: effect(s), colour: yellow}, {text: atoms(s), colour: grey},
			})
		}
	}
	t.table(rows)
	t.line("")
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
	t.line("%s: %s %s", printable(where(v.Location)), t.bold(red, v.Kind+":"), printable(strings.TrimPrefix(v.Message, v.Kind+": ")))
	var rows [][]cell
	actor := func(a result.Actor, does string) {
		rows = append(rows, []cell{threadCell(a), lineCell(a.Location), {text: clip(a.Source, sourceWidth)}, {text: does, colour: red}})
	}
	for _, a := range v.Accesses {
		actor(a.Actor, accessText(a))
	}
	for _, w := range v.Waits {
		actor(w.Actor, waitText(w))
	}
	if t.table(rows); len(rows) == 0 && v.Kind != "ltl" {
		t.excerpt(&source.Error{Column: v.Column, Source: sourceLine(sources, v.Location)})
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
