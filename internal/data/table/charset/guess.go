package charset

// The likeliest encoding of text that is not Unicode. A cost is the negative logarithm of a rough probability.

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/montevar/montevar/internal/diag"
)

const (
	impossible = 25 // the cost of bytes that are no character
	closeCall  = 3  // a rival within this cost, about 1 to 20, makes a guess doubtful
)

// guess takes the encoding under which the words beyond ASCII cost least.
func guess(data []byte) (charset, diag.Warnings) {
	type trial struct {
		language
		total float64
	}
	words := foreignWords(data)
	var trials []trial
	for _, l := range languages {
		t := trial{l, l.prior}
		for _, word := range words {
			t.total += l.cost(l.charset, word)
		}
		trials = append(trials, t)
	}
	slices.SortStableFunc(trials, func(a, b trial) int { return cmp.Compare(a.total, b.total) })
	best := trials[0]
	for _, rival := range trials[1:] {
		for _, word := range words {
			if rival.total-best.total < closeCall && rival.decode(word) != best.decode(word) {
				return best.charset, diag.Warnings{diag.Warnf(diag.DoubtfulEncoding, "the text is taken to be in %s, as in %.40q; if that should read %.40q, give {encoding=%s}",
					best.name, best.decode(word), rival.decode(word), rival.flag)}
			}
		}
	}
	if best.garbles(words, best.total-best.prior) {
		return best.charset, diag.Warnings{diag.Warnf(diag.DoubtfulEncoding, "the text is taken to be in %s, as in %.40q; if that is misspelt, give {encoding}",
			best.name, best.decode(words[0]))}
	}
	return best.charset, nil
}

// garbles tells whether even the best reading of some words, at a cost, is no text, as when their language is none of ours.
func (c charset) garbles(words []string, cost float64) bool {
	runes, foreign, odd := []rune(" "+c.decode(strings.Join(words, " "))+" "), 0, 0
	for i, r := range runes {
		if r >= utf8.RuneSelf {
			if foreign++; r < eastAsian && !plausible(runes[i-1], r, runes[i+1]) {
				odd++
			}
		}
	}
	return odd > 1 && 20*odd > foreign || cost > 11*float64(foreign)
}

// eastAsian is the first character of those scripts.
const eastAsian = 0x2E80

// foreignWords gives the first words that have a byte beyond ASCII, each once. It cuts only at bytes that
// are never the second of a pair.
func foreignWords(data []byte) (words []string) {
	const searched, longest, most = 4 << 20, 200, 500
	beyondASCII := func(b byte) bool { return b >= utf8.RuneSelf }
	ends := func(b byte) bool { return b < '0' || b == ';' }
	start := slices.IndexFunc(data, beyondASCII)
	for start > 0 && !ends(data[start-1]) {
		start--
	}
	seen := map[string]bool{}
	for rest := data[start:min(len(data), start+searched)]; len(rest) > 0 && len(words) < most; {
		size := slices.IndexFunc(rest, ends)
		if size < 0 {
			size = len(rest)
		}
		word := bytes.Trim(rest[:min(size, longest)], "0123456789")
		if slices.ContainsFunc(word, beyondASCII) && !seen[string(word)] {
			words, seen[string(word)] = append(words, string(word)), true
		}
		rest = rest[min(size+1, len(rest)):]
	}
	return words
}

// alphabet gives the cost of words in a code page of one byte a character. Its usual and its rare letters are in lower case.
func alphabet(usualCost float64, usual, rare string) func(charset, string) float64 {
	return func(c charset, word string) (cost float64) {
		runes := []rune(" " + c.decode(word) + " ")
		for i, r := range runes {
			if r < utf8.RuneSelf {
				continue
			}
			switch lower := unicode.ToLower(r); {
			case r == utf8.RuneError || unicode.IsControl(r):
				cost += impossible
			case !plausible(runes[i-1], r, runes[i+1]):
				cost += 10
			case strings.ContainsRune(usual, lower) || r == 'İ':
				cost += usualCost
			case strings.ContainsRune(rare, lower) || !unicode.IsLetter(r):
				cost += usualCost + 1
			default:
				cost += 8
			}
			if unicode.IsUpper(r) {
				cost++
			}
		}
		return cost
	}
}

// plausible tells whether a character beyond ASCII is likely between its neighbours.
func plausible(before, r, after rune) bool {
	either := func(script *unicode.RangeTable) bool { return unicode.Is(script, before) || unicode.Is(script, after) }
	switch {
	case unicode.IsUpper(r) && unicode.IsLower(before):
		return false
	case unicode.Is(unicode.Cyrillic, r):
		return either(unicode.Cyrillic) && !either(unicode.Latin)
	case unicode.Is(unicode.Latin, r):
		if r == 'à' || strings.ContainsRune("çğıöşüÇĞİÖŞÜ", r) && (either(turkish) || unicode.Is(turkish, r) && strings.ContainsAny(string([]rune{before, after}), "çöüÇÖÜ")) {
			return true
		}
		return either(unicode.Latin) && min(before, after) < utf8.RuneSelf && (r != 'ì' && r != 'ù' || !unicode.IsLetter(after)) // Those two end words.
	case strings.ContainsRune("’–—\u00a0®™°²³", r):
		return true
	}
	return strings.ContainsRune("€£¥¢©§«»“”‘·±", r) && !unicode.Is(unicode.Ll, before) && (!unicode.IsLetter(before) || !unicode.IsLetter(after))
}

// turkish has ğ, ı and ş, which often stand among other letters beyond ASCII.
var turkish = &unicode.RangeTable{R16: []unicode.Range16{{Lo: 'Ğ', Hi: 'ğ', Stride: 1}, {Lo: 'İ', Hi: 'ı', Stride: 1}, {Lo: 'Ş', Hi: 'ş', Stride: 1}}}

// A span is a range of two-byte codes, as their encoding orders them.
type span struct{ first, last uint16 }

// script gives the cost of words in an East Asian encoding. Each such standard lists its common characters apart from the others.
// A character costs least if it is among the frequent ones.
func script(frequent string, common ...span) func(charset, string) float64 {
	return func(c charset, word string) (cost float64) {
		runes := []rune(" " + c.decode(word) + " ")
		for i, r := range runes {
			if r < utf8.RuneSelf {
				continue
			}
			// Alone, it is more likely an accented letter, or two of them.
			if before, after := runes[i-1], runes[i+1]; max(before, after) < utf8.RuneSelf && (unicode.IsLetter(before) || unicode.IsLetter(after) || r > 0xFF60) {
				cost += 8
			}
			code, err := c.NewEncoder().String(string(r))
			switch {
			case err != nil || r == utf8.RuneError:
				cost += impossible
			case strings.ContainsRune(frequent, r) || len(code) == 1: // or half-width katakana
				cost += 5.5
			case slices.ContainsFunc(common, func(s span) bool { return s.holds(code) }):
				cost += 10.5
			default:
				cost += 16
			}
		}
		return cost
	}
}

func (s span) holds(code string) bool {
	n := uint16(code[0])<<8 | uint16(code[1])
	return s.first <= n && n <= s.last && (byte(s.first) < 0xA1 || code[1] >= 0xA1) // EUC's second bytes start at A1
}
