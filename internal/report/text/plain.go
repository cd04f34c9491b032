// Package text formats numbers, names and tables for people to read on a terminal.
package text

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// Plain makes s safe on a terminal: control codes, line breaks among them, and
// the marks that reorder text are spelt out, as \x1b or \u202e.
func Plain(s string) string {
	var b strings.Builder
	for _, r := range s {
		if isControl(r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func isControl(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
}

// PlainJSON escapes the control codes that JSON allows in a string. The value is unchanged.
func PlainJSON(data []byte) []byte {
	var plain []byte
	for {
		i := bytes.IndexFunc(data, func(r rune) bool { return r > '~' && isControl(r) })
		if i < 0 {
			return append(plain, data...)
		}
		r, size := utf8.DecodeRune(data[i:])
		plain, data = fmt.Appendf(append(plain, data[:i]...), `\u%04x`, r), data[i+size:]
	}
}

// Wrap breaks s between words into plain lines of at most width columns.
// A longer word gets a line of its own.
func Wrap(s string, width int) []string {
	var lines []string
	for _, word := range strings.Fields(Plain(s)) {
		if last := len(lines) - 1; last >= 0 && uniseg.StringWidth(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
