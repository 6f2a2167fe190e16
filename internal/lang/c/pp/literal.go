package pp

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/tenet/tenet/internal/base/source"
)

// Literal decodes a Char or a String. The prefix is "", "u8", "u", "U" or "L".
// The units are bytes for the first two, UTF-16 for "u" and code points
// otherwise, with no terminator.
func (t *Token) Literal() (prefix string, units []uint32, err error) {
	open := strings.IndexAny(t.Text, `"'`)
	prefix, raw := strings.CutSuffix(t.Text[:open], "R")
	body := t.Text[open+1 : len(t.Text)-1]
	if raw {
		fence := strings.IndexByte(body, '(') + 1
		body = body[fence : len(body)-fence]
	}
	for body != "" {
		r, size := utf8.DecodeRuneInString(body)
		if r != '\\' || raw {
			units, body = encode(units, prefix, r), body[size:]
			continue
		}
		value, size, ok := escape(body)
		switch {
		case ok && (body[1] == 'u' || body[1] == 'U') && utf8.ValidRune(rune(value)):
			units = encode(units, prefix, rune(value))
		case ok && body[1] != 'u' && body[1] != 'U' && value <= largestUnit(prefix):
			units = append(units, uint32(value))
		default:
			return "", nil, source.Errorf(t.Pos, "invalid escape sequence '%s'", body[:size])
		}
		body = body[size:]
	}
	if t.Kind == Char && len(units) == 0 {
		return "", nil, source.Errorf(t.Pos, "empty character constant")
	}
	return prefix, units, nil
}

func largestUnit(prefix string) uint64 {
	switch prefix {
	case "", "u8":
		return 0xff
	case "u":
		return 0xffff
	}
	return 0xffffffff
}

func encode(units []uint32, prefix string, r rune) []uint32 {
	switch prefix {
	case "", "u8":
		for _, b := range utf8.AppendRune(nil, r) {
			units = append(units, uint32(b))
		}
	case "u":
		for _, half := range utf16.AppendRune(nil, r) {
			units = append(units, uint32(half))
		}
	default:
		units = append(units, uint32(r))
	}
	return units
}

// escape decodes the escape sequence that starts s.
func escape(s string) (value uint64, size int, ok bool) {
	const hex = "0123456789abcdefABCDEF"
	digits := func(from, most, base int, set string) (uint64, int, bool) {
		end := from
		for end < len(s) && end-from < most && strings.IndexByte(set, s[end]) >= 0 {
			end++
		}
		v, err := strconv.ParseUint(s[from:end], base, 32)
		return v, end, err == nil
	}
	switch c := s[1]; {
	case '0' <= c && c <= '7':
		return digits(1, 3, 8, hex[:8])
	case c == 'x':
		return digits(2, len(s), 16, hex)
	case c == 'u':
		value, size, ok = digits(2, 4, 16, hex)
		return value, size, ok && size == 6
	case c == 'U':
		value, size, ok = digits(2, 8, 16, hex)
		return value, size, ok && size == 10
	}
	if i := strings.IndexByte("abefnrtv", s[1]); i >= 0 {
		return uint64("\a\b\x1b\f\n\r\t\v"[i]), 2, true
	}
	// As in gcc, an unknown escape is the character itself.
	r, size := utf8.DecodeRuneInString(s[1:])
	return uint64(r), 1 + size, r < utf8.RuneSelf
}
