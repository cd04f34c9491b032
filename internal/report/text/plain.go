// Package text formats numbers, names and tables for people to read on a terminal.
package text

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
)

// Plain makes s safe on a terminal: control codes, line breaks among them, and
// the marks that reorder text are spelt out, as \x1b or \u202e.
func Plain(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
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
