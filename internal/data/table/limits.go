package table

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/montevar/montevar/internal/data/table/jsonrows"
	"github.com/montevar/montevar/internal/format"
)

// The limits on any file.
const (
	MaxBytes = 512 << 20 // as it is, and unzipped
	MaxRows  = 10_000_000
	MaxCells = 50_000_000
	MaxName  = 1000 // characters
	maxLine  = 4 << 20
	// maxJSONValues is lower than MaxCells, as a value takes far more memory than a cell.
	maxJSONValues = 5_000_000
	// MaxColumns is for a table of records.
	MaxColumns = 1000
)

// Limits are those on one kind of file. Text is measured against them before it is held in memory.
type Limits struct {
	Bytes, Lines, Cells int
	// Records is the most rows below the header, and Noun says what they are.
	Records int
	Noun    string
}

// LargeFile has the limits on prices and forecasts.
var LargeFile = Limits{MaxBytes, MaxRows, MaxCells, MaxRows, "rows"}

// SmallFile has the limits on a list of some records. They leave room for the million empty rows that Excel may save.
func SmallFile(records int, noun string) Limits {
	return Limits{64 << 20, 2_000_000, 20_000_000, records, noun}
}

var errLongLine = fmt.Errorf("a line is longer than the limit of %d MB; check that this is a table with a row on each line", maxLine>>20)

// ErrLimit is wrapped by the errors of [Beyond].
var ErrLimit = errors.New("it holds more than the limit")

// Beyond is the error for a file that passes a limit.
func Beyond(limit int, unit string) error {
	return fmt.Errorf("%w of %s %s; check that it is the right file, or split it", ErrLimit, format.Count(limit), unit)
}

// A sizeChecker measures the bytes that are written to it, and fails once they pass a limit.
type sizeChecker struct {
	Limits
	size, lines, line, cells int
	separator                separator
	binary                   bool // or JSON, which may be one line
	err                      error
}

// Write takes pieces that are shorter than the longest line, as those of io.Copy are.
func (g *sizeChecker) Write(piece []byte) (int, error) {
	if g.size == 0 {
		g.binary, g.separator = isBinary(piece) || jsonrows.Begins(strings.TrimPrefix(string(piece), "\uFEFF")), findSeparator(string(piece))
	}
	g.size += len(piece)
	if !g.binary {
		g.lines += max(bytes.Count(piece, []byte("\n")), bytes.Count(piece, []byte("\r")))
		g.cells += g.separator.count(string(piece)) - 1
		g.line += len(piece)
		if bytes.IndexByte(piece, '\n') >= 0 || bytes.IndexByte(piece, '\r') >= 0 {
			g.line = len(piece) - bytes.LastIndexAny(piece, "\r\n") - 1
		}
	}
	switch {
	case g.size > g.Bytes:
		g.err = Beyond(g.Bytes>>20, "MB")
	case g.lines > g.Lines:
		g.err = Beyond(g.Lines, "lines")
	case g.cells > g.Cells:
		g.err = Beyond(g.Cells, "cells")
	case g.line > maxLine:
		g.err = errLongLine
	}
	return len(piece), g.err
}
