// Package charset finds the encoding of a text file, and converts it to UTF-8.
package charset

import (
	"bytes"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/montevar/montevar/internal/diag"
)

// sampleSize is how many bytes are examined to find an encoding.
const sampleSize = 64 << 10

// A Text is a file's content in UTF-8, without a byte order mark.
type Text struct {
	Content  string
	Encoding string        // that it had
	Warnings diag.Warnings // if that was a close guess
}

// A charset is an encoding and its name. That of valid UTF-8 is nil.
type charset struct {
	name string
	encoding.Encoding
}

// Decode converts data, which must not change afterwards. The encoding given, if any, is that of a
// file that is not plainly Unicode, since one run may read files of both kinds.
func Decode(data []byte, given string) (t Text, err error) {
	c, found := unicodeOf(data)
	named, err := lookUp(given)
	switch {
	case err != nil:
		return t, err
	case given != "" && (!found || c.name == "UTF-8" && utf8ByChance(data)):
		c = named
	case !found:
		c, t.Warnings = guess(data)
	}
	if c.Encoding != nil {
		if data, err = c.NewDecoder().Bytes(data); err != nil {
			return t, err
		}
	}
	if given != "" && !found {
		if at := bytes.IndexRune(data, utf8.RuneError); at >= 0 {
			t.Warnings.Addf(diag.DoubtfulEncoding, "line %d is not valid %s; check {encoding}, or leave it out", 1+bytes.Count(data[:at], []byte("\n")), c.name)
		}
	}
	t.Content = unsafe.String(unsafe.SliceData(data), len(data)) // A copy would double the memory.
	t.Content, t.Encoding = strings.TrimRight(strings.TrimLeft(t.Content, "\uFEFF"), "\x00\x1a"), c.name
	return t, nil
}

// UTF8 converts a file such as YAML or JSON. What is not text stays as it is, for the file's own parser to refuse.
func UTF8(data []byte) []byte {
	t, err := Decode(data, "")
	if err != nil || strings.Contains(t.Content, "\x00") {
		return data
	}
	return []byte(t.Content)
}

// Check refuses the name of an unknown encoding.
func Check(name string) error {
	_, err := lookUp(name)
	return err
}

// Names lists the encodings that are recognised unasked, Unicode aside.
func Names() (names []string) {
	for _, l := range languages {
		if len(names) == 0 || names[len(names)-1] != l.flag {
			names = append(names, l.flag)
		}
	}
	return names
}

// otherNames are the usual ones that browsers do not know.
var otherNames = map[string]string{
	"cp932": "shift-jis", "shiftjis": "shift-jis", "cp936": "gbk", "gb2312": "gbk", "cp950": "big5", "ms949": "cp949", "uhc": "cp949", "euckr": "cp949", "eucjp": "euc-jp",
	"macroman": "mac-roman", "ibm850": "cp850", "latin-1": "latin1", "utf-8-sig": "utf-8", "utf16": "utf-16",
}

func lookUp(name string) (charset, error) {
	key := strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(name))
	if other, ok := otherNames[key]; ok {
		key = other
	}
	code, err := htmlindex.Get(key)
	for _, l := range languages {
		if key == l.flag || err == nil && code == l.Encoding {
			return l.charset, nil
		}
	}
	if name != "" && (err != nil || code == encoding.Replacement) {
		return charset{}, diag.Errorf("{encoding} is %.40q; give a name such as utf-8, %s", name, strings.Join(Names(), ", "))
	}
	return charset{strings.ToUpper(key), code}, nil
}

// unicodeOf recognises UTF-8, UTF-16 and UTF-32.
func unicodeOf(data []byte) (c charset, ok bool) {
	sample := data[:min(len(data), sampleSize)]
	var zeros [2]int // at even and odd places: UTF-16 has one in every ASCII character
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		return charset{"UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)}, true
	case starts("\xff\xfe") || starts("\xfe\xff") || zeros[1] > len(sample)/4+2*zeros[0]:
		return charset{"UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)}, true
	case zeros[0] > len(sample)/4+2*zeros[1]:
		return charset{"UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)}, true
	case utf8.Valid(data):
		return charset{name: "UTF-8"}, true
	}
	return charset{"UTF-8", unicode.UTF8}, mostlyUTF8(data) // which replaces the stray bytes
}

func mostlyUTF8(data []byte) bool {
	balance := 0
	for _, r := range string(data) {
		if r == utf8.RuneError {
			balance -= 2
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance >= 0 && (balance > 4 || !utf8ByChance(data))
}

// utf8ByChance tells whether the characters beyond ASCII are just what a few Chinese or Korean ones can
// pass for: pairs of bytes, and no Western letters.
func utf8ByChance(data []byte) bool {
	const few = 8
	seen := map[rune]bool{}
	for _, r := range string(data) {
		if r < utf8.RuneSelf || r == utf8.RuneError {
			continue
		}
		if seen[r] = true; r < 0x180 || r >= 0x800 || len(seen) > few {
			return false
		}
	}
	return len(seen) > 0
}

func (c charset) decode(word string) string {
	text, err := c.NewDecoder().String(word)
	if err != nil {
		return string(utf8.RuneError)
	}
	return text
}
