// Package source reads source files, whatever their encoding, and reports errors at positions in them.
package source

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tenet/tenet/internal/base/limit"
)

// File is a source text in UTF-8, with "\n" ending its lines.
type File struct {
	Name    string
	Text    string
	Builtin bool // part of tenet, not the user's

	split sync.Once
	lines []string
}

// Line returns the text of line n, or "" if there is none.
func (f *File) Line(n int) string {
	f.split.Do(func() { f.lines = strings.Split(f.Text, "\n") })
	if n < 1 || n > len(f.lines) {
		return ""
	}
	return f.lines[n-1]
}

// Files holds the sources of one program. The zero value is empty and may read the disk.
type Files struct {
	NoDisk bool // refuse to read anything that was not added
	// Context, if not nil, ends when the reader of these files should give up.
	Context context.Context

	mu     sync.Mutex
	all    []*File
	byName map[string]*File
}

// Cancelled returns an *Error once Context has ended. A reader asks now and then.
func (s *Files) Cancelled() error {
	if s.Context == nil || s.Context.Err() == nil {
		return nil
	}
	return &Error{Message: "interrupted while reading the program"}
}

// Read returns the named file, from the disk unless it is already held. The error is an *Error.
func (s *Files) Read(name string) (*File, error) {
	if f := s.Lookup(name); f != nil {
		return f, nil
	}
	if s.NoDisk {
		return nil, &Error{File: name, Message: "files on the disk cannot be read here"}
	}
	disk, err := os.Open(name)
	if err != nil {
		return nil, unreadable(name, err)
	}
	defer func() { _ = disk.Close() }()
	return s.AddFrom(name, disk)
}

// AddFrom holds what r yields as the named file.
func (s *Files) AddFrom(name string, r io.Reader) (*File, error) {
	data, err := io.ReadAll(io.LimitReader(r, limit.FileSize+1))
	if err != nil {
		return nil, unreadable(name, err)
	}
	return s.Add(name, data)
}

func unreadable(name string, err error) *Error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &Error{File: name, Message: "cannot read the file: " + err.Error()}
}

// Add decodes data and holds it as the named file.
func (s *Files) Add(name string, data []byte) (*File, error) {
	if len(data) > limit.FileSize {
		return nil, &Error{
			File:    name,
			Message: fmt.Sprintf("the file is larger than the limit of %d MiB", limit.FileSize>>20),
		}
	}
	text, err := Decode(data)
	if err != nil {
		return nil, &Error{File: name, Line: 1, Column: 1, Message: err.Error()}
	}
	return s.hold(&File{Name: name, Text: text}), nil
}

// AddBuiltin holds a text that is part of tenet.
func (s *Files) AddBuiltin(name, text string) *File {
	return s.hold(&File{Name: name, Text: text, Builtin: true})
}

func (s *Files) hold(f *File) *File {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byName == nil {
		s.byName = map[string]*File{}
	}
	s.all = slices.DeleteFunc(s.all, func(old *File) bool { return old.Name == f.Name })
	s.all = append(s.all, f)
	s.byName[f.Name] = f
	return f
}

// Lookup returns the named file if it is held, or nil.
func (s *Files) Lookup(name string) *File {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byName[name]
}

// All returns the files in the order in which they were read.
func (s *Files) All() []*File {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.all)
}

// Line returns the text of a line of a held file, or "".
func (s *Files) Line(name string, n int) string {
	if f := s.Lookup(name); f != nil {
		return f.Line(n)
	}
	return ""
}

// Explain gives an *Error the text of its line, and returns err.
func (s *Files) Explain(err error) error {
	if e, ok := errors.AsType[*Error](err); ok && e.Source == "" {
		e.Source = s.Line(e.File, e.Line)
	}
	return err
}

// Decode turns a text as an editor saved it into UTF-8 with "\n" ending its lines.
func Decode(data []byte) (string, error) {
	if enc := encodingOf(data); enc != nil {
		var err error
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("cannot decode the text: %w", err)
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("this is not a text file: it holds a NUL byte")
	}
	// Some DOS tools end a file with Ctrl-Z.
	text := strings.TrimSuffix(strings.TrimLeft(string(data), "\ufeff"), "\x1a")
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text, nil
}

// encodingOf returns nil for UTF-8. Without a byte-order mark, UTF-16 shows in the zero half of an ASCII character.
func encodingOf(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	paired := len(data) >= 2 && len(data)%2 == 0
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), paired && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), paired && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case !utf8.Valid(data):
		return charmap.Windows1252
	}
	return nil
}
