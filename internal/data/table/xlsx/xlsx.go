// Package xlsx lets package table read Excel workbooks. Import it for that effect.
package xlsx

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
)

func init() { table.Register(table.Format{Name: "xlsx", Magic: "PK\x03\x04", Sheets: read}) }

// A workbook is an open file.
type workbook struct {
	*excelize.File
	from1904 bool
	kinds    map[int]kind // by style
}

// A kind is what a cell's format makes of its number.
type kind int

const (
	number kind = iota
	date
	percent
)

// read leaves hidden sheets out, unless one is wanted.
func read(data []byte, wanted string, _ table.Limits) (sheets []table.Sheet, err error) {
	if err := checkSize(data); err != nil {
		return nil, err
	}
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: maxBytes, UnzipXMLSizeLimit: maxBytes})
	if err != nil {
		return nil, damaged(err)
	}
	defer file.Close()
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}
	w := workbook{file, properties.Date1904 != nil && *properties.Date1904, map[int]kind{}}
	names, err := w.names(wanted)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		cells, err := w.cells(name)
		if err != nil {
			return nil, damaged(err)
		}
		sheets = append(sheets, table.Sheet{Name: name, Cells: cells})
	}
	return sheets, nil
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged or cut short (%w); save it again", err)
}

func (w workbook) names(wanted string) ([]string, error) {
	names := w.GetSheetList()
	if wanted == "" {
		return slices.DeleteFunc(names, func(name string) bool {
			visible, err := w.GetSheetVisible(name)
			return err == nil && !visible
		}), nil
	}
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) }); i >= 0 {
		return names[i : i+1], nil
	}
	if n, err := strconv.Atoi(wanted); err == nil && n >= 1 && n <= len(names) {
		return names[n-1 : n], nil
	}
	return nil, diag.Errorf("{sheet}: there is no sheet %.40q; %s", wanted, suggest.Hint(wanted, names))
}

func (w workbook) cells(sheet string) ([][]string, error) {
	rows, err := w.GetRows(sheet)
	if err != nil {
		return nil, err
	}
	for i, row := range rows {
		for j, stored := range row {
			if x, err := strconv.ParseFloat(stored, 64); err == nil {
				if row[j], err = w.cell(sheet, i, j, stored, x); err != nil {
					return nil, err
				}
			}
		}
	}
	return rows, nil
}

// cell writes out a cell that looks like the number x: in full, whatever Excel shows of it.
func (w workbook) cell(sheet string, row, column int, stored string, x float64) (string, error) {
	name, err := excelize.CoordinatesToCellName(column+1, row+1)
	if err != nil {
		return "", err
	}
	switch cellType, err := w.GetCellType(sheet, name); {
	case cellType == excelize.CellTypeBool:
		return strconv.FormatBool(x != 0), err
	case cellType != excelize.CellTypeNumber && cellType != excelize.CellTypeUnset || err != nil:
		return stored, err
	}
	style, err := w.GetCellStyle(sheet, name)
	switch k := w.kind(style); {
	case k == date && x >= 0 && x < 3e6:
		return w.date(x), err
	case k == percent:
		digits, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
		power, _ := strconv.Atoi(exponent)
		x, _ = strconv.ParseFloat(digits+"e"+strconv.Itoa(power+2), 64) // exactly 7 for 0.07, which 100 × 0.07 is not
		return table.NumberCell(x, 64) + "%", err
	}
	return table.NumberCell(x, 64), err
}

// date reads a serial. One below 1 is a time of day.
func (w workbook) date(serial float64) string {
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if w.from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	t := time.Unix(epoch.Unix()+int64(math.Round(serial*24*60*60)), 0).UTC()
	if serial < 1 {
		return t.Format(time.TimeOnly)
	}
	return table.DateCell(t)
}

func (w workbook) kind(id int) kind {
	k, known := w.kinds[id]
	if !known {
		if style, err := w.GetStyle(id); err == nil { // a workbook need have no styles
			k = kindOf(style)
		}
		w.kinds[id] = k
	}
	return k
}

func kindOf(style *excelize.Style) kind {
	if style.CustomNumFmt != nil {
		literals := regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)
		switch code := strings.ToLower(literals.ReplaceAllString(*style.CustomNumFmt, "")); {
		case strings.Contains(code, "%"):
			return percent
		case strings.ContainsAny(code, "dmyh") && !strings.ContainsAny(code, "#0"), strings.Contains(code, "yy"):
			return date
		}
		return number
	}
	switch id := style.NumFmt; { // built in
	case id == 9 || id == 10:
		return percent
	case 14 <= id && id <= 22, 27 <= id && id <= 36, 45 <= id && id <= 47, 50 <= id && id <= 58:
		return date
	}
	return number
}
