package crosscheck

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/tenet/tenet"
)

// Each program divides by zero on its second line.
var samples = map[string]string{
	".c":    "int n = 0; // café\nint main(void) { return 1 / n; }\n",
	".cpp":  "int n = 0; /* café */\nint main() { return 1 / n; }\n",
	".cink": "int n; // café\nint main() { return 1 / n; }\n",
	".imp":  "n := 0; // café\nm := 1 / n\n",
	".bplc": "--- café\nprint(div(rat(1), rat(0)))\n",
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	encoded := func(encode func(string) (string, error)) func(string) string {
		return func(text string) string {
			bytes, err := encode(text)
			if err != nil {
				t.Fatal(err)
			}
			return bytes
		}
	}
	for how, save := range map[string]func(string) string{
		"a byte-order mark":   func(text string) string { return "\ufeff" + text },
		"UTF-16":              encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String),
		"Latin-1":             encoded(charmap.ISO8859_1.NewEncoder().String),
		"CRLF":                strings.NewReplacer("\n", "\r\n").Replace,
		"no final newline":    strings.TrimSpace,
		"non-breaking spaces": strings.NewReplacer(" ", "\u00a0").Replace,
	} {
		for extension, text := range samples {
			path := filepath.Join(t.TempDir(), "my program"+strings.ToUpper(extension))
			if err := os.WriteFile(path, []byte(save(text)), 0o600); err != nil {
				t.Fatal(err)
			}
			p, err := tenet.Load(path, tenet.Options{})
			if err != nil {
				t.Fatalf("%s with %s: %v", extension, how, err)
			}
			if r, err := p.Check(t.Context(), tenet.CheckOptions{}); err != nil || r.Violation == nil || r.Violation.Kind != "div-zero" || r.Violation.Line != 2 {
				t.Errorf("%s with %s: got %+v, %v", extension, how, r, err)
			}
		}
	}
}

func TestCharactersFromSlidesAreNamed(t *testing.T) {
	for pasted, name := range map[string]string{"–1": "en dash", "“1”": "left double quotation mark"} {
		for extension, text := range samples {
			_, err := tenet.LoadFrom("t"+extension, strings.NewReader(strings.Replace(text, "1", pasted, 1)), tenet.Options{})
			if err == nil || !strings.Contains(err.Error(), name) {
				t.Errorf("%s with %s: got %v", extension, pasted, err)
			}
		}
	}
}
