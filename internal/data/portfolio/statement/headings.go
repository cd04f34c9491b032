package statement

// What a heading says of its column.

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/currency"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag/suggest"
)

// A meaning is a field, and how well a heading names it. The lowest rank is the best.
type meaning struct {
	field Field
	rank  int
}

// The ranks of a field's own name, and of the other spellings that a hand-written file may have. Those of downloads follow.
const ownRank, plainRank, downloadRank = 0, 1, 2

// vocabulary maps a heading's letters and digits to its meaning.
var vocabulary = sync.OnceValue(func() map[string]meaning {
	all := map[string]meaning{}
	for field, words := range downloaded {
		for i, word := range strings.Fields(words) {
			all[table.Bare(word)] = meaning{field, downloadRank + i}
		}
	}
	for field, words := range handWritten {
		for word := range strings.FieldsSeq(words) {
			all[table.Bare(word)] = meaning{field, plainRank}
		}
	}
	for _, field := range OwnFields {
		all[table.Bare(string(field))] = meaning{field, ownRank}
	}
	return all
})

var (
	bracketed = regexp.MustCompile(`^(.+?) *[(\[]([^()\[\]]*)[)\]]\**$`)
	dated     = regexp.MustCompile(`(?i)[ _](as of|as at|on|at|per|am|au) .*\d.*$`)
	camelCase = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

// meaningOf tries the whole heading, then its words without abbreviations and fillers, and then its parts.
func meaningOf(heading string) meaning {
	const longest, fillerRank = 100, 100
	if m, ok := vocabulary()[table.Bare(heading)]; ok || heading == "" || len(heading) > longest {
		return m
	}
	name := dated.ReplaceAllString(table.WithoutUnit(heading), "")
	if parts := bracketed.FindStringSubmatch(name); parts != nil {
		return meaningWithNote(parts[1], parts[2])
	}
	words := wordsOf(name)
	if m, ok := vocabulary()[strings.Join(words, "")]; ok {
		return meaning{m.field, max(m.rank, downloadRank)}
	}
	if inPercent(heading) && wholes[strings.Join(withoutFillers(words, "percent"), "")] {
		return meaning{Weight, fillerRank}
	}
	if m := meaningOfSide(words); m.field != Tag {
		return m
	}
	if m, ok := vocabulary()[strings.Join(withoutFillers(words), "")]; ok && takesFillers(m.field) {
		if slices.Contains(words, "local") { // A value in the base currency is the one wanted.
			m.rank += fillerRank
		}
		if slices.Contains(words, "base") {
			return meaning{m.field, downloadRank}
		}
		return meaning{m.field, m.rank + fillerRank}
	}
	if first, second, ok := strings.Cut(name, "/"); ok { // Symbol/CUSIP, Shares/Par value
		if m, other := meaningOf(first), meaningOf(second); m.field != Tag && other.field != Tag && (m.field.IsSize() == other.field.IsSize()) {
			return meaning{m.field, max(m.rank, downloadRank)}
		}
	}
	return meaning{}
}

// meaningOfSide reads "Long market value" and "Shares short".
func meaningOfSide(words []string) meaning {
	long, short := slices.Contains(words, "long"), slices.Contains(words, "short")
	m := vocabulary()[strings.Join(withoutFillers(words, "long", "short"), "")]
	switch {
	case long == short || m.field != Quantity && m.field != Value:
		return meaning{}
	case short:
		return meaning{m.field.Short(), downloadRank}
	}
	return meaning{m.field, downloadRank}
}

// meaningWithNote reads "Qty (Quantity)" and "Value (base)". Any other note in brackets could be a unit, so that a number is not understood.
func meaningWithNote(name, note string) meaning {
	m, said := meaningOf(name), meaningOf(note)
	switch words := wordsOf(note); {
	case len(withoutFillers(words)) == 0 || said.field == Currency:
		m = meaningOf(strings.Join(append(wordsOf(name), words...), " "))
	case m.field == Tag && said.field.IsSize():
		m = said
	case said.field != m.field && !m.field.NamesAsset() && m.field != Book:
		return meaning{}
	}
	return meaning{m.field, max(m.rank, downloadRank)}
}

func takesFillers(f Field) bool {
	return f.IsSize() || f.NamesAsset() || f == Price || f == Currency || f == Book
}

// wordsOf folds a heading, and writes out its abbreviations.
func wordsOf(heading string) []string {
	words := strings.FieldsFunc(table.Fold(camelCase.ReplaceAllString(heading, "$1 $2")), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	for i, word := range words {
		if whole, ok := abbreviations[word]; ok {
			words[i] = whole
		}
	}
	return words
}

func withoutFillers(words []string, more ...string) []string {
	return slices.DeleteFunc(slices.Clone(words), func(word string) bool {
		_, notCurrency := currency.ParseISO(word)
		return fillers[word] || slices.Contains(more, word) || notCurrency == nil && word != "all"
	})
}

// inPercent tells whether a heading has the sign or the word.
func inPercent(heading string) bool {
	return strings.ContainsAny(heading, "%％") || slices.Contains(wordsOf(heading), "percent")
}

// misspelt gives the field whose own name a heading just misses, or Tag.
func misspelt(heading string) Field {
	typed := table.Bare(heading)
	for _, field := range OwnFields {
		name := table.Bare(string(field))
		switch swapped := len(typed) == len(name) && sameLetters(typed, name); {
		case otherWords[typed] || len(name) < 4:
		case len(name) == 4 && len(typed) == 4 && !swapped: // Too many words are one letter from book, rate or type.
		case suggest.Mistyped(typed, name) || swapped && typed[2:] == name[2:] || typed == name+name[len(name)-1:] || typed == name[1:] && len(name) > 5:
			return field
		}
	}
	return Tag
}

func sameLetters(a, b string) bool {
	x, y := []byte(a), []byte(b)
	slices.Sort(x)
	slices.Sort(y)
	return slices.Equal(x, y)
}

// withUnknownUnit gives the field whose own name a heading has, beside a note in brackets that is not understood.
func withUnknownUnit(heading string) Field {
	if parts := bracketed.FindStringSubmatch(heading); parts != nil {
		if m := meaningOf(parts[1]); m.rank <= plainRank {
			return m.field
		}
	}
	return Tag
}
