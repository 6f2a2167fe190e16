// Package web shows results in a browser: as one self-contained page, and in a
// playground. Both use the same viewer, which builds all it shows from a
// result's JSON and never treats a program's text as markup.
package web

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"path"
	"strings"

	"github.com/tenet/tenet/internal/contract/result"
)

//go:embed assets codemirror
var assets embed.FS

func asset(names ...string) string {
	var all strings.Builder
	for _, name := range names {
		data, _ := assets.ReadFile(path.Join("assets", name)) // the names are fixed, and tests load every page
		all.Write(data)
	}
	return all.String()
}

// document returns a page that runs its own script and no other, and connects only to where it came from.
// The script is the viewer and then the named files. It finds data in the element of that name.
func document(title, body, style string, data any, scripts ...string) ([]byte, error) {
	encoded, err := json.Marshal(data) // escapes "<", so no text can close the element
	if err != nil {
		return nil, err
	}
	script := asset("dom.js", "listing.js", "lanes.js", "variables.js", "graph.js", "stepper.js", "viewer.js")
	script += asset(scripts...)
	sum := sha256.Sum256([]byte(script))
	var page bytes.Buffer
	fmt.Fprintf(&page, `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; connect-src 'self'; script-src 'sha256-%s'">
<title>%s</title>
<style>%s</style>
</head>
<body>
%s
<script id="data" type="application/json">%s</script>
<script>%s</script>
</body>
</html>
`, base64.StdEncoding.EncodeToString(sum[:]), title, style, body, encoded, script)
	return page.Bytes(), nil
}

// Page returns a page that shows the result of check, prove, search or derive, and needs no other file.
func Page(value any, sources []result.Source) ([]byte, error) {
	texts := map[string]string{}
	for _, s := range sources {
		texts[s.File] = s.Text
	}
	data := map[string]any{"result": value, "sources": texts}
	return document("tenet", `<main id="view"></main>`, asset("viewer.css"), data, "page.js")
}
