package table

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/montevar/montevar/internal/data/bounded"
	"github.com/montevar/montevar/internal/data/table/charset"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/num/cores"
	"github.com/montevar/montevar/internal/num/slab"
)

const formatText, formatJSON, gzipMagic = "text", "JSON", "\x1f\x8b"

// A Format is a binary kind of file. Each has a package that registers it, so that
// a program which reads no files need not link its library.
type Format struct {
	Name  string
	Magic string // the first bytes
	// Sheets reads the file's tables, or only the one wanted if that is not empty.
	Sheets func(data []byte, wanted string, limits Limits) ([]Sheet, error)
}

// A Sheet is a grid of cells. Numbers are written by [NumberCell], and dates as in ISO 8601.
type Sheet struct {
	Name  string
	Cells [][]string
}

var formats []Format

// Register adds a format. It is called from init.
func Register(f Format) { formats = append(formats, f) }

// Read reads text in any usual encoding and with any usual separator, JSON, or a registered format, any
// of them gzipped or not. The content decides, not the name. Of several sheets, it takes the one with dated numbers.
func Read(path string, options Options) (*Table, error) {
	data, err := Load(path, LargeFile)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, options)
}

// Parse is [Read] on a file's content, which must not change afterwards. The path is for messages.
func Parse(path string, data []byte, options Options) (*Table, error) {
	tables, err := parse(path, data, options, LargeFile)
	if err != nil {
		return nil, err
	}
	return choose(tables, (*Table).hasDatedNumbers)
}

// ParseFitting is [Parse] for a file other than prices. Of several sheets it takes the one that fits, and Options.Sheet chooses only if several do.
func ParseFitting(path string, data []byte, options Options, limits Limits, fits func(*Table) bool) (*Table, error) {
	all := options
	all.Sheet = ""
	tables, err := parse(path, data, all, limits)
	if err != nil {
		return nil, err
	}
	t, err := choose(tables, fits)
	if err != nil && options.Sheet != "" {
		return Parse(path, data, options)
	}
	return t, err
}

// parse returns at least one table, and only a workbook has more.
func parse(path string, data []byte, options Options, limits Limits) (tables []*Table, err error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	blank := Table{Path: path, options: options, limits: limits}
	blank.Gzip = bytes.HasPrefix(data, []byte(gzipMagic))
	if blank.Gzip {
		if data, err = gunzip(data, limits); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	if format, ok := formatOf(data); ok {
		tables, err = blank.sheets(format, data)
	} else {
		err = blank.decode(data)
		if len(blank.Rows) > 0 {
			tables = []*Table{&blank}
		}
	}
	if err == nil && len(tables) == 0 {
		err = fmt.Errorf("%s is empty; it needs a row of column names, and rows below it", path)
	}
	return tables, err
}

// Check refuses an option that means nothing.
func (o Options) Check() error {
	if o.Decimal != "" && decimalMarks[strings.ToLower(o.Decimal)] == 0 {
		return diag.Errorf("{decimal} is %.40q; it must be point or comma", o.Decimal)
	}
	_, err := parseDateFormat(o.DateFormat)
	return cmp.Or(err, charset.Check(o.Encoding))
}

func formatOf(data []byte) (Format, bool) {
	for _, f := range formats {
		if bytes.HasPrefix(data, []byte(f.Magic)) {
			return f, true
		}
	}
	return Format{}, false
}

func isBinary(data []byte) bool {
	_, registered := formatOf(data)
	return registered || bytes.HasPrefix(data, []byte(gzipMagic))
}

// Load reads a file or a pipe within limits.
func Load(path string, limits Limits) ([]byte, error) {
	data, err := readWithinLimits(path, limits)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return data, nil
}

func readWithinLimits(path string, limits Limits) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	most, checker := int64(limits.Bytes), &sizeChecker{Limits: limits}
	if info.Size() > most {
		return nil, Beyond(limits.Bytes>>20, "MB")
	}
	if !info.Mode().IsRegular() { // a pipe can be read only once
		return bounded.ReadAll(io.TeeReader(file, checker))
	}
	if _, err := io.Copy(checker, io.NewSectionReader(file, 0, most+1)); err != nil {
		return nil, err
	}
	return readPieces(file, checker.size)
}

// readPieces reads a file's first bytes on all processors. Most of the time goes on the first use of the memory.
func readPieces(file io.ReaderAt, size int) ([]byte, error) {
	const piece = 2 << 20
	data := slab.Make[byte](size)
	return data, cores.Each(context.Background(), (size+piece-1)/piece, func(i int) error {
		_, err := file.ReadAt(data[i*piece:min((i+1)*piece, size)], int64(i*piece))
		if errors.Is(err, io.EOF) {
			return errors.New("it changed while it was read; try again")
		}
		return err
	})
}

// gunzip unzips twice: the first time only to measure, so that a zip bomb takes no memory.
func gunzip(data []byte, limits Limits) ([]byte, error) {
	unzipTo := func(w io.Writer) error {
		r, err := gzip.NewReader(bytes.NewReader(data))
		if err == nil {
			_, err = io.Copy(w, r)
		}
		return err
	}
	g := sizeChecker{Limits: limits}
	if err := unzipTo(&g); g.err != nil {
		return nil, fmt.Errorf("once unzipped, %w", g.err)
	} else if err != nil {
		return nil, fmt.Errorf("the gzip file is damaged or cut short (%w); fetch it again", err)
	}
	out := bytes.NewBuffer(make([]byte, 0, g.size))
	err := unzipTo(out)
	return out.Bytes(), err
}
