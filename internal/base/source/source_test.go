package source

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tenet/tenet/core"
)

func TestDecodeGivesOneTextForEveryEncoding(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":              "é;\nx",
		"UTF-8 with a mark":  "\xef\xbb\xbfé;\nx",
		"CRLF":               "é;\r\nx",
		"CR":                 "é;\rx",
		"Ctrl-Z":             "é;\r\nx\x1a",
		"Latin-1":            "\xe9;\nx",
		"UTF-16LE":           "\xff\xfe\xe9\x00;\x00\r\x00\n\x00x\x00",
		"UTF-16BE":           "\xfe\xff\x00\xe9\x00;\x00\n\x00x",
		"UTF-16LE, unmarked": "\xe9\x00;\x00\n\x00x\x00",
		"UTF-32LE":           "\xff\xfe\x00\x00\xe9\x00\x00\x00;\x00\x00\x00\n\x00\x00\x00x\x00\x00\x00",
	} {
		if text, err := Decode([]byte(data)); err != nil || text != "é;\nx" {
			t.Errorf("%s: got %q, %v", name, text, err)
		}
	}
}

func TestBinaryFileIsRefused(t *testing.T) {
	var files Files
	if _, err := files.Add("a.out", []byte("\x7fELF\x00\x00")); err == nil || !strings.Contains(err.Error(), "a.out:1:1: this is not a text file") {
		t.Errorf("got %v", err)
	}
}

func TestReadHonoursNoDisk(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a b.h")
	if err := os.WriteFile(path, []byte("int x;"), 0o600); err != nil {
		t.Fatal(err)
	}
	if f, err := new(Files).Read(path); err != nil || f.Text != "int x;" {
		t.Errorf("got %v, %v", f, err)
	}
	if _, err := (&Files{NoDisk: true}).Read(path); err == nil {
		t.Error("the disk was read")
	}
}

func TestCaretStandsUnderTheColumn(t *testing.T) {
	var files Files
	files.AddBuiltin("a.c", "first\n\té = totl;\n")
	e, _ := errors.AsType[*Error](files.Explain(Errorf(core.Pos{File: "a.c", Line: 2, Column: 6}, "no")))
	if line, caret := e.Excerpt(); line != "\té = totl;" || caret != "\t    ^" {
		t.Errorf("got %q over %q", line, caret)
	}
}

func TestSuggest(t *testing.T) {
	known := []string{"total", "count", "x"}
	for name, want := range map[string]string{
		"totl": "; did you mean 'total'?", "cuont": "; did you mean 'count'?", "Total": "; did you mean 'total'?", "y": "", "banana": "",
	} {
		if got := Suggest(name, known); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestStrayNamesALookalike(t *testing.T) {
	if got := Stray('–'); got != "stray – (U+2013, en dash); type - in its place" {
		t.Error(got)
	}
}
