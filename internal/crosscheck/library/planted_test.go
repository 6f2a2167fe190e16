package library_test

import (
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/tenet/tenet"
)

var allMended = flag.Bool("mended", false, "check every planted program with its fault mended too, and not one in five")

func TestPlantedFaults(t *testing.T) {
	stride := 5
	if *allMended {
		stride = 1
	}
	checkBothWays(t, "planted", stride)
}

func TestHarnessesOfOtherVerifiers(t *testing.T) { checkBothWays(t, "harnesses", 1) }

// An archive's comment is the start of each of its programs. A program has one PLANT(faulty, mended), and a first
// line "// want: kinds; result" with the kinds that its fault may have and, unless that is "verified", the results
// that the mended program may have. The labels are model-labelled.
func checkBothWays(t *testing.T, folder string, mendedStride int) {
	archives(t, folder, func(_ string, archive *txtar.Archive) {
		for i, file := range archive.Files {
			t.Run(file.Name, func(t *testing.T) {
				label, _, _ := strings.Cut(strings.TrimPrefix(string(file.Data), "// want: "), "\n")
				faulty, mended, found := strings.Cut(label, "; ")
				if !found {
					mended = "verified"
				}
				text := string(archive.Comment) + string(file.Data)
				expect(t, file.Name, "#define PLANT(faulty, mended) faulty\n"+text, faulty)
				if i%mendedStride == 0 {
					expect(t, file.Name, "#define PLANT(faulty, mended) mended\n"+text, mended)
				}
			})
		}
	})
}

// expect checks that a program's kind of violation, or else its verdict, is among the wanted words.
func expect(t *testing.T, name, text, wanted string) {
	t.Helper()
	loaded, err := tenet.LoadFrom(name, strings.NewReader(text), tenet.Options{FrontEnd: "builtin"})
	if err != nil {
		if wanted != "refused" || !strings.Contains(err.Error(), "of the harness of") {
			t.Errorf("want %s, got %v", wanted, err)
		}
		return
	}
	options := tenet.CheckOptions{Engine: "explicit"}
	if strings.Contains(text, "// needs a solver") {
		options.Engine = "bmc"
	}
	r, err := loaded.Check(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	got, why := string(r.Verdict), r.Reason
	if r.Violation != nil {
		got, why = r.Violation.Kind, r.Violation.Message
	}
	if !slices.Contains(strings.Fields(wanted), got) {
		t.Errorf("want %s, got %s: %s", wanted, got, why)
	}
}
