package table

import "strings"

// sampleSize is how many bytes are examined to find the separator.
const sampleSize = 64 << 10

// A separator is what stands between cells.
type separator struct {
	name string
	mark byte
	wide bool // a single space is part of a cell
}

var (
	comma  = separator{name: "comma", mark: ','}
	rare   = []separator{{name: "tab", mark: '\t'}, {name: "semicolon", mark: ';'}, {name: "pipe", mark: '|'}}
	spaces = []separator{{name: "spaces", mark: ' ', wide: true}, {name: "spaces", mark: ' '}}
)

// cellLength gives the distance to the next separator or line break.
func (s separator) cellLength(text string) int {
	for i := range len(text) {
		if text[i] == '\n' || text[i] == s.mark && (!s.wide || strings.HasPrefix(text[i:], "  ")) {
			return i
		}
	}
	return len(text)
}

// count gives an upper bound on the number of cells.
func (s separator) count(text string) int {
	n := strings.Count(text, string(s.mark)) + strings.Count(text, "\n") + 1
	if s.mark == ' ' {
		n -= strings.Count(text, "  ")
	}
	return n
}

// declaredSeparator reads a first line such as sep=; which Excel obeys.
func declaredSeparator(text string) (s separator, rest string, ok bool) {
	line, rest, _ := strings.Cut(text, "\n")
	line = strings.TrimLeft(line[:min(len(line), 6)], `"`)
	if len(line) < 5 || !strings.EqualFold(line[:4], "sep=") {
		return s, "", false
	}
	for _, s := range append([]separator{comma}, rare...) {
		if s.mark == line[4] {
			return s, rest, true
		}
	}
	return separator{name: line[4:5], mark: line[4]}, rest, strings.Contains(":~^!", line[4:5])
}

// findSeparator tries each on the start of the text. Commas and spaces also occur within
// numbers, dates and names, so they give way to any other that makes a table of most rows.
func findSeparator(text string) separator {
	sample := text
	if len(text) > sampleSize {
		size := sampleSize
		for range 3 { // however long the lines are
			size += lineLength(text[size:])
		}
		sample = text[:size]
	}
	best, commas := comma, try(comma, sample)
	most := commas.rows / 2
	for _, s := range rare {
		if result := try(s, sample); result.rows > most {
			best, most = s, result.rows
		}
	}
	if best != comma || commas.headed {
		return best
	}
	bySpaces, result := spaces[0], try(spaces[0], sample)
	if narrow := try(spaces[1], sample); !result.headed && narrow.share > result.share {
		bySpaces, result = spaces[1], narrow
	}
	if result.share > commas.share || result.headed && result.rows >= commas.rows {
		return bySpaces
	}
	for _, s := range rare { // there are no values to go by
		if commas.rows == 0 && s.count(sample) > best.count(sample) {
			best = s
		}
	}
	return best
}

// A trial says how much like a table some text looks under a separator.
type trial struct {
	rows   int     // that have several cells, and a number or date among them
	share  float64 // of those rows' cells that are numbers or dates, summed
	headed bool    // one of them lies below as many names
}

func try(s separator, sample string) (result trial) {
	if strings.IndexByte(sample, s.mark) < 0 {
		return result
	}
	rows, _ := (&splitter{separator: s, text: sample}).rows() // the sample may end inside a quoted cell
	names := 0
	for _, row := range rows {
		cells := row.Cells[:min(len(row.Cells), 20)]
		values := countValues(cells)
		switch {
		case values == 0:
			names = len(row.Cells)
		case len(cells) > 1:
			result.rows++
			result.share += float64(values) / float64(len(cells))
			result.headed = result.headed || names == len(row.Cells)
		}
		if result.rows == 200 {
			break
		}
	}
	return result
}

func countValues(cells []string) (n int) {
	for _, cell := range cells {
		if IsNumber(cell) || IsDate(cell) {
			n++
		}
	}
	return n
}
