package tenet_test

import (
	"bytes"
	"encoding/json"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet"
)

func savedResult(t testing.TB, file, formula string) []byte {
	p, err := tenet.Load(file, tenet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := p.Check(t.Context(), tenet.CheckOptions{LTL: formula})
	if err != nil {
		t.Fatal(err)
	}
	saved, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return saved
}

// testdata/format1 holds results as the first release saved them. They must not be made again.
func TestResultsOfFormat1Replay(t *testing.T) {
	for name, kind := range map[string]string{"race": "race", "lasso": "ltl", "input": "overflow"} {
		path := "testdata/format1/" + name + ".json"
		saved, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		r, err := tenet.Replay(t.Context(), path, bytes.NewReader(saved), tenet.Limits{})
		if err != nil || r.Verdict != tenet.Violated || r.Violation.Kind != kind {
			t.Errorf("%s: got %+v, %v", name, r, err)
		}
	}
}

func FuzzReplay(f *testing.F) {
	f.Add(savedResult(f, "examples/threads/deadlock.c", ""))
	f.Add(savedResult(f, "examples/locks/mutex.bplc", "[] (p(1) -> <> p(2))"))
	f.Fuzz(func(t *testing.T, saved []byte) {
		_, err := tenet.Replay(t.Context(), "saved.json", bytes.NewReader(saved), tenet.Limits{Timeout: time.Second})
		if err != nil && strings.Contains(err.Error(), "internal error") {
			t.Fatal(err)
		}
	})
}
