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
	"strings"

	"github.com/tenet/tenet/internal/contract/result"
)

//go:embed assets
var assets embed.FS

func asset(names ...string) string {
	var all strings.Builder
	for _, name := range names {
		data, _ := assets.ReadFile("assets/" + name) // the names are fixed, and tests load every page
		all.Write(data)
	}
	return all.String()
}

// document returns a page that runs its own script and no other, and connects only to where it came from.
func document(title, body, style, entry string) []byte {
	script := asset("dom.js", "listing.js", "stepper.js", "viewer.js", entry)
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
<script>%s</script>
</body>
</html>
`, base64.StdEncoding.EncodeToString(sum[:]), title, style, body, script)
	return page.Bytes()
}

// Page returns a page that shows the result of check, prove, search or derive, and needs no other file.
func Page(value any, sources []result.Source) ([]byte, error) {
	texts := map[string]string{}
	for _, s := range sources {
		texts[s.File] = s.Text
	}
	data, err := json.Marshal(map[string]any{"result": value, "sources": texts}) // escapes "<", so no text can close the element
	if err != nil {
		return nil, err
	}
	body := `<main id="view"></main>` + "\n" + `<script id="data" type="application/json">` + string(data) + `</script>`
	return document("tenet", body, asset("viewer.css"), "page.js"), nil
}
