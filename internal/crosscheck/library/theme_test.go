package library_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

// A theme is a family of programs: some variables, any sequence of its statements, and an ending that prints them.
//
// Its file has the sections includes, variants, declarations, variables, statements, ending and unseen. Each line
// of variants is a letter and a declaration, and makes a theme of its own. A statement takes one line, and belongs
// to the variants whose letters stand in brackets before it, or to all. In a statement, @3 is any number from 0 to 3.
type theme struct {
	name                                      string
	cplusplus                                 bool
	includes, declarations, variables, ending string
	statements                                []string
	unseen                                    []string // parts of the messages of true faults that sanitizers miss
}

var (
	number  = regexp.MustCompile(`@(\d+)`)
	letters = regexp.MustCompile(`^\[(\w+)\] `)
)

func lines(text string) (kept []string) {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "//") {
			kept = append(kept, line)
		}
	}
	return kept
}

// archives reads the txtar files of a folder, by their names.
func archives(t *testing.T, folder string, each func(name string, archive *txtar.Archive)) {
	paths, err := filepath.Glob(filepath.Join("testdata", folder, "*.txtar"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no archives in %s (%v)", folder, err)
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		each(strings.TrimSuffix(filepath.Base(path), ".txtar"), archive)
	}
}

func readThemes(t *testing.T) (themes []*theme) {
	archives(t, "themes", func(name string, archive *txtar.Archive) {
		section := map[string]string{"variants": "a "}
		for _, file := range archive.Files {
			section[file.Name] = string(file.Data)
		}
		for _, variant := range lines(section["variants"]) {
			letter, declaration, _ := strings.Cut(variant, " ")
			themes = append(themes, &theme{
				name:         strings.ReplaceAll(name, ".", "_") + "_" + letter,
				cplusplus:    strings.HasSuffix(name, ".cpp"),
				includes:     section["includes"],
				declarations: section["declarations"] + declaration + "\n",
				variables:    section["variables"],
				ending:       section["ending"],
				statements:   statementsOf(letter, section["statements"]),
				unseen:       lines(section["unseen"]),
			})
		}
	})
	return themes
}

func statementsOf(variant, text string) (kept []string) {
	for _, line := range lines(text) {
		if only := letters.FindStringSubmatch(line); only == nil {
			kept = append(kept, line)
		} else if strings.Contains(only[1], variant) {
			kept = append(kept, line[len(only[0]):])
		}
	}
	return kept
}

// A program has its text, and its script: the place of each statement in its theme, and then that statement's numbers.
type program struct {
	theme  *theme
	text   string
	script []string
}

func (th *theme) generate(random *rand.Rand) program {
	p := program{theme: th}
	var body strings.Builder
	for range 3 + random.IntN(8) {
		choice := random.IntN(len(th.statements))
		p.script = append(p.script, fmt.Sprint(choice))
		statement := th.statements[choice]
		var numbers []string
		for _, match := range number.FindAllStringSubmatch(statement, -1) {
			var most int
			_, _ = fmt.Sscan(match[1], &most)
			numbers = append(numbers, fmt.Sprint(random.IntN(most+1)))
		}
		p.script = append(p.script, numbers...)
		fmt.Fprintf(&body, "{ %s }\n", withNumbers(statement, numbers))
	}
	p.text = th.includes + th.declarations + "int main() {\n" + th.variables + body.String() + th.ending + "}\n"
	return p
}

// withNumbers declares a variable for each number of a statement, so that it is the same text whatever their values.
func withNumbers(statement string, values []string) string {
	var declared strings.Builder
	n := 0
	statement = number.ReplaceAllStringFunc(statement, func(string) string {
		fmt.Fprintf(&declared, "int n%d = %s; ", n, values[n])
		n++
		return fmt.Sprint("n", n-1)
	})
	return declared.String() + statement
}

// To compile each program would cost seconds, for a compiler and for tenet. So an interpreter holds every statement
// of the theme once, in a switch, and runs those that a script names. next is the code that takes a number from it.
func (th *theme) interpreter(parameter, next string) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%svoid run_%s(%s) {\n%swhile (*script) switch (%s) {\n",
		th.declarations, th.name, parameter, th.variables, next)
	for i, statement := range th.statements {
		numbers := slices.Repeat([]string{next}, strings.Count(statement, "@"))
		fmt.Fprintf(&text, "case %d: { %s } break;\n", i, withNumbers(statement, numbers))
	}
	return text.String() + "}\n" + th.ending + "}\n"
}

// anyOf is a program that chooses one of the programs, prints its place on a line, and runs it.
func (th *theme) anyOf(programs []program) string {
	var text strings.Builder
	text.WriteString("#include <stdlib.h>\n" + th.includes + th.interpreter("char *script", "strtol(script, &script, 10)"))
	fmt.Fprintf(&text, "int main() {\nconst char *script;\nint place = rand() %% %d;\nswitch (place) {\n", len(programs))
	for i, p := range programs {
		fmt.Fprintf(&text, "case %d: script = %q; break;\n", i, strings.Join(p.script, " "))
	}
	fmt.Fprintf(&text, "}\nprintf(\"%%d\\n\", place);\nrun_%s((char *)script);\n}\n", th.name)
	return text.String()
}
