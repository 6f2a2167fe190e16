package arith

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tenet/tenet/core"
)

// maxWidth bounds the width and the precision of a conversion.
const maxWidth = 1 << 16

// conversion is a parsed printf conversion.
type conversion struct {
	flags     string
	width     int
	precision int // -1 if there is none
	verb      byte
}

func parseConversion(spec string) conversion {
	body := spec[1 : len(spec)-1]
	sizes := strings.TrimLeft(body, "-+ #0'")
	c := conversion{flags: body[:len(body)-len(sizes)], precision: -1, verb: spec[len(spec)-1]}
	width, precision, precise := strings.Cut(sizes, ".")
	c.width, _ = strconv.Atoi(width)
	if precise {
		c.precision, _ = strconv.Atoi(precision)
	}
	c.width, c.precision = min(c.width, maxWidth), min(c.precision, maxWidth)
	return c
}

func (c conversion) has(flag string) bool { return strings.Contains(c.flags, flag) }

// Format returns x of type t as a core.Item with the given Format prints it.
func Format(spec string, t *core.Type, x core.Number) string {
	if len(spec) < 2 {
		return x.Text(t)
	}
	c := parseConversion(spec)
	switch {
	case strings.IndexByte("aAeEfFgG", c.verb) >= 0:
		f, _ := Convert(t, core.Float64, x)
		return c.float(f.Float64())
	case c.verb == 'c':
		return c.pad("", string([]byte{byte(LowBits(x))}), false)
	case c.verb == 'p' && x.IsZero():
		return c.pad("", "(nil)", false)
	case c.verb == 'p':
		return c.pad("0x", x.BigInt().Text(16), false)
	}
	if t.Kind == core.KindInt && c.verb != 'd' && c.verb != 'i' {
		x = core.Uint(LowBits(x) << (64 - t.Bits()) >> (64 - t.Bits()))
	}
	n, _ := Convert(t, core.Integer, x)
	return c.integer(n)
}

func (c conversion) integer(n core.Number) string {
	base := map[byte]int{'o': 8, 'x': 16, 'X': 16}[c.verb]
	if base == 0 {
		base = 10
	}
	digits, negative := strings.CutPrefix(n.BigInt().Text(base), "-")
	if c.precision == 0 && n.IsZero() {
		digits = ""
	}
	digits = strings.Repeat("0", max(c.precision-len(digits), 0)) + digits
	prefix := ""
	switch {
	case negative || c.verb == 'd' || c.verb == 'i':
		prefix = c.sign(negative)
	case c.has("#") && base == 16 && !n.IsZero():
		prefix = "0x"
	case c.has("#") && base == 8 && !strings.HasPrefix(digits, "0"):
		prefix = "0"
	}
	return c.cased(c.pad(prefix, digits, c.precision < 0))
}

func (c conversion) float(f float64) string {
	sign, verb := c.sign(math.Signbit(f)), c.verb|0x20
	switch {
	case math.IsNaN(f):
		return c.cased(c.pad(sign, "nan", false))
	case math.IsInf(f, 0):
		return c.cased(c.pad(sign, "inf", false))
	case verb == 'a':
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(f), 'x', c.precision, 64), "p")
		power, _ := strconv.Atoi(exponent)
		return c.cased(c.pad(sign, fmt.Sprintf("%sp%+d", mantissa, power), false))
	case c.precision < 0:
		c.precision = 6
	}
	spec := "%.*" + string(verb)
	if c.has("#") {
		spec = "%#.*" + string(verb)
	}
	return c.cased(c.pad(sign, fmt.Sprintf(spec, c.precision, math.Abs(f)), true))
}

func (c conversion) sign(negative bool) string {
	switch {
	case negative:
		return "-"
	case c.has("+"):
		return "+"
	case c.has(" "):
		return " "
	}
	return ""
}

func (c conversion) cased(text string) string {
	if c.verb < 'a' {
		return strings.ToUpper(text)
	}
	return text
}

func (c conversion) pad(prefix, body string, zerosAllowed bool) string {
	room := max(c.width-len(prefix)-len(body), 0)
	switch {
	case c.has("-"):
		return prefix + body + strings.Repeat(" ", room)
	case c.has("0") && zerosAllowed:
		return prefix + strings.Repeat("0", room) + body
	}
	return strings.Repeat(" ", room) + prefix + body
}

// maxShown is how many elements of an array are shown.
const maxShown = 1000

// Show returns the part of an object that has type t and starts at an offset,
// as in "[1, 2]" or "{x: 1}". scalar gives the text of one scalar.
func Show(t *core.Type, offset int64, scalar func(t *core.Type, offset int64) string) string {
	var parts []string
	switch t.Kind {
	case core.KindArray:
		for i := range min(t.Len, maxShown) {
			parts = append(parts, Show(t.Elem, offset+i*t.Elem.Size, scalar))
		}
		if t.Len > maxShown {
			parts = append(parts, "…")
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case core.KindStruct:
		for _, member := range t.Members {
			text := Show(member.Type, offset+member.Offset, scalar)
			if !t.Library && member.Name != "" {
				text = member.Name + ": " + text
			}
			parts = append(parts, text)
		}
		if t.Library && len(parts) == 1 {
			return parts[0]
		}
		return "{" + strings.Join(parts, ", ") + "}"
	}
	return scalar(t, offset)
}
