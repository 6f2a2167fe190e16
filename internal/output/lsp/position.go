package lsp

import (
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"unicode/utf16"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/result"
)

func pathOf(uri protocol.DocumentUri) (path string, isFile bool) {
	u, err := url.Parse(uri)
	if err != nil || u.Scheme != "file" || u.Host != "" && u.Host != "localhost" {
		return "", false
	}
	if drive := strings.TrimPrefix(u.Path, "/"); filepath.VolumeName(drive) != "" {
		return filepath.Clean(drive), true
	}
	return filepath.Clean(u.Path), true
}

func uriOf(path string) protocol.DocumentUri {
	u := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	return u.String()
}

// resolve returns the path of a file that a job on a program has named.
func resolve(program, file string) string {
	if filepath.IsAbs(file) {
		return filepath.Clean(file)
	}
	return filepath.Join(filepath.Dir(program), file)
}

// isOnDisk reports whether a file holds a text, but for the ends of its lines.
func isOnDisk(path, text string) bool {
	var files source.Files
	saved, err := files.Read(path)
	plain := func(text string) string { return strings.TrimRight(strings.ReplaceAll(text, "\r", ""), "\n") }
	return err == nil && plain(saved.Text) == plain(strings.TrimPrefix(text, "\ufeff"))
}

// locator turns tenet's positions, which count characters from 1, into the protocol's, which count UTF-16 units from 0.
type locator struct {
	program string
	files   source.Files
}

var firstToken = regexp.MustCompile(`^([\pL\pN_]+|[-+*/%=<>!&|^]+|.?)`)

// locate returns the range of the token at a position. It fails if that is in no file, as a formula's is.
func (l *locator) locate(at result.Location) (protocol.Location, bool) {
	path := resolve(l.program, at.File)
	file, err := l.files.Read(path)
	if err != nil || at.Line < 1 {
		return protocol.Location{}, false
	}
	line := []rune(file.Line(at.Line))
	column := min(max(at.Column-1, 0), len(line))
	start := protocol.Position{Line: protocol.UInteger(at.Line - 1), Character: units(line[:column])}
	end := start
	end.Character += units([]rune(firstToken.FindString(string(line[column:]))))
	return protocol.Location{URI: uriOf(path), Range: protocol.Range{Start: start, End: end}}, true
}

func (l *locator) isInProgram(at result.Location) bool {
	return resolve(l.program, at.File) == l.program
}

func units(text []rune) protocol.UInteger { return protocol.UInteger(len(utf16.Encode(text))) }
