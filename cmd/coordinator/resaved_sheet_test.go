package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"

	"github.com/montevar/montevar/examples"
)

// A sheet is a table's cells, header first. Its methods return changed copies, or save it.
type sheet [][]string

func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func sample(name string) (s sheet) {
	for line := range strings.Lines(string(must(examples.Files.ReadFile(name)))) {
		s = append(s, strings.Split(strings.TrimSpace(line), ","))
	}
	return s
}

func (s sheet) cells(change func(string) string) sheet {
	changed := make(sheet, len(s))
	for i, row := range s {
		for _, cell := range row {
			changed[i] = append(changed[i], change(cell))
		}
	}
	return changed
}

func (s sheet) header(change func(string) string) sheet {
	return slices.Concat(s[:1].cells(change), s[1:])
}

// swap replaces whole cells, given as pairs of old and new.
func (s sheet) swap(pairs ...string) sheet {
	return s.cells(func(cell string) string {
		if i := slices.Index(pairs, cell); i >= 0 && i%2 == 0 {
			return pairs[i+1]
		}
		return cell
	})
}

// numbers writes the digits with other marks, and puts them in place of # in a pattern.
func (s sheet) numbers(thousands, decimal, positive, negative string) sheet {
	return s.cells(func(cell string) string {
		if _, err := strconv.ParseFloat(cell, 64); err != nil {
			return cell
		}
		pattern := positive
		if cell[0] == '-' {
			cell, pattern = cell[1:], negative
		}
		digits, fraction, pointed := strings.Cut(cell, ".")
		for i := len(digits) - 3; i > 0; i -= 3 {
			digits = digits[:i] + thousands + digits[i:]
		}
		if pointed {
			digits += decimal + fraction
		}
		return strings.Replace(pattern, "#", digits, 1)
	})
}

func (s sheet) marks(thousands, decimal string) sheet {
	return s.numbers(thousands, decimal, "#", "-#")
}

func (s sheet) days(spell func(time.Time) string) sheet {
	return s.cells(func(cell string) string {
		if day, err := time.Parse(time.DateOnly, cell); err == nil {
			return spell(day)
		}
		return cell
	})
}

func (s sheet) dates(layout string) sheet {
	return s.days(func(day time.Time) string { return day.Format(layout) })
}

// months writes dates with one of twelve names in place of # in the layout.
func (s sheet) months(layout, names string) sheet {
	months := strings.Fields(names)
	return s.days(func(day time.Time) string { return strings.Replace(day.Format(layout), "#", months[day.Month()-1], 1) })
}

func (s sheet) reversed() sheet {
	r := slices.Clone(s)
	slices.Reverse(r[1:])
	return r
}

func (s sheet) annotated() sheet {
	return slices.Concat(sheet{{"Risk desk, year-end extract"}, {"Made on", "2026-01-05"}, {}}, s, sheet{{}, {"Source: our own books."}, {"For internal use"}})
}

func (s sheet) spaced() (spaced sheet) {
	for rows := range slices.Chunk(s, 5) {
		spaced = append(append(spaced, rows...), nil, make([]string, len(s[0])))
	}
	return spaced
}

// text quotes the cells that hold the separator.
func (s sheet) text(separator string) string {
	var b strings.Builder
	for _, row := range s.cells(func(cell string) string {
		if strings.Contains(cell, separator) {
			return `"` + cell + `"`
		}
		return cell
	}) {
		b.WriteString(strings.Join(row, separator) + "\n")
	}
	return b.String()
}

func (s sheet) csv() string { return s.text(",") }

// typed gives a cell as a number, a date, a text or nil.
func typed(cell string) any {
	if x, err := strconv.ParseFloat(cell, 64); err == nil {
		return x
	}
	if day, err := time.Parse(time.DateOnly, cell); err == nil {
		return day
	}
	if cell == "" {
		return nil
	}
	return cell
}

func (s sheet) xlsx() string {
	book := excelize.NewFile()
	defer book.Close()
	w := must(book.NewStreamWriter("Sheet1"))
	for i, row := range s {
		values := make([]any, len(row))
		for j, cell := range row {
			values[j] = typed(cell)
		}
		check(w.SetRow(fmt.Sprint("A", i+1), values))
	}
	check(w.Flush())
	return must(book.WriteToBuffer()).String()
}

// parquet has typed columns, in the order of their names.
func (s sheet) parquet() string {
	columns, rows := parquet.Group{}, make([]map[string]any, len(s)-1)
	for i, row := range s[1:] {
		rows[i] = map[string]any{}
		for j, name := range s[0] {
			value := typed(row[j])
			if name == "maturity" { // It mixes dates and numbers, and a column has one type.
				value = row[j]
			}
			switch v := value.(type) {
			case float64:
				rows[i][name], columns[name] = v, parquet.Optional(parquet.Leaf(parquet.DoubleType))
			case time.Time:
				rows[i][name], columns[name] = v.UnixNano(), parquet.Timestamp(parquet.Nanosecond)
			case string:
				rows[i][name], columns[name] = v, parquet.Optional(parquet.String())
			}
		}
	}
	var b bytes.Buffer
	check(parquet.Write(&b, rows, parquet.NewSchema("sheet", columns), parquet.Compression(&parquet.Snappy)))
	return b.String()
}

func gzipped(content string) string {
	var b bytes.Buffer
	w := must(gzip.NewWriterLevel(&b, gzip.BestSpeed))
	must(w.Write([]byte(content)))
	check(w.Close())
	return b.String()
}

func encoded(code encoding.Encoding, text string) string { return must(code.NewEncoder().String(text)) }

// save writes a file whose name says nothing of its format.
func save(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "saved")
	check(os.WriteFile(path, []byte(content), 0o600))
	return path
}
