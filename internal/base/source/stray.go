package source

import "fmt"

// lookalikes are what slides and word processors put in place of ASCII.
var lookalikes = map[rune]struct{ name, plain string }{
	'‘': {"left single quotation mark", "'"},
	'’': {"right single quotation mark", "'"},
	'“': {"left double quotation mark", `"`},
	'”': {"right double quotation mark", `"`},
	'„': {"low double quotation mark", `"`},
	'‐': {"hyphen", "-"},
	'‑': {"non-breaking hyphen", "-"},
	'–': {"en dash", "-"},
	'—': {"em dash", "-"},
	'−': {"minus sign", "-"},
	'×': {"multiplication sign", "*"},
	'∗': {"asterisk operator", "*"},
	'…': {"ellipsis", "..."},
	'≤': {"less-than-or-equal sign", "<="},
	'≥': {"greater-than-or-equal sign", ">="},
	'≠': {"not-equal sign", "!="},
	'；': {"full-width semicolon", ";"},
}

// IsBlank reports whether r is a space outside ASCII, visible or not, which every lexer skips.
func IsBlank(r rune) bool {
	switch r {
	case 0xa0, 0x202f, 0x205f, 0x2060, 0x3000, 0xfeff:
		return true
	}
	return 0x2000 <= r && r <= 0x200d
}

// Stray returns the message for a character that starts no token.
func Stray(r rune) string {
	if like, ok := lookalikes[r]; ok {
		return fmt.Sprintf("stray %c (%U, %s); type %s in its place", r, r, like.name, like.plain)
	}
	return fmt.Sprintf("stray character %q (%U)", r, r)
}
