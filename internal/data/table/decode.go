package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/table/charset"
	"github.com/montevar/montevar/internal/data/table/jsonrows"
	"github.com/montevar/montevar/internal/diag"
)

const saveAgain = "open it in Excel or LibreOffice, and save it as .xlsx or CSV"

// decode reads a file that is in no registered format, and so must be text.
func (t *Table) decode(data []byte) error {
	if bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return fmt.Errorf("%s: this is a legacy .xls workbook, or one with a password; %s", t.Path, saveAgain)
	}
	text, err := charset.Decode(data, t.options.Encoding)
	if err == nil {
		err = checkText(text.Content)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", t.Path, err)
	}
	t.Encoding, t.Guesses = text.Encoding, text.Warnings.About(t.Path)
	if jsonrows.Begins(text.Content) {
		return t.readJSON(text.Content)
	}
	return t.readText(text.Content)
}

func checkText(text string) error {
	start := strings.ToLower(strings.TrimSpace(text[:min(len(text), 200)]))
	for _, tag := range []string{"<!doctype", "<html", "<table", "<?xml", "<head", "<meta", "<div", "<style", "mime-version:"} {
		if strings.HasPrefix(start, tag) {
			return errors.New("this is a web page or XML, as some .xls downloads are; if it shows the table, " + saveAgain)
		}
	}
	if strings.IndexByte(text, 0) >= 0 {
		return errors.New("this is not text, .xlsx, Parquet or gzip; save the table as CSV")
	}
	return nil
}

func (t *Table) readJSON(text string) error {
	rows, rival, err := jsonrows.Read(text, min(t.limits.Cells, maxJSONValues))
	if errors.Is(err, jsonrows.ErrTooLarge) {
		err = Beyond(min(t.limits.Cells, maxJSONValues), "values")
	}
	if err != nil {
		return fmt.Errorf("%s: %w", t.Path, printable(err))
	}
	if t.Format = formatJSON; rival != "" {
		t.Guesses = append(t.Guesses, diag.Warnf(diag.UnreadPart, "only the longest table is read, and not that of %.40q, which has other fields", rival).About(t.Path))
	}
	for _, row := range rows {
		for i, cell := range row.Cells {
			row.Cells[i] = trim(cell)
		}
		if slices.ContainsFunc(row.Cells, filled) {
			t.Rows = append(t.Rows, Row{Place{t.Path, row.Line}, row.Cells})
		}
	}
	return nil
}
