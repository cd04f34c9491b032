package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/table"
)

// book writes a workbook by hand. Style 1 is a date, 2 a percentage, 3 a date of the user's own and 4 a rounded number.
func book(properties string, sheets ...string) []byte {
	const space = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	add := func(name, content string) {
		part, _ := w.Create(name)
		_, _ = part.Write([]byte(content))
	}
	var list, links string
	for i, rows := range sheets {
		list += fmt.Sprintf(`<sheet name="S%d" sheetId="%[1]d" r:id="r%[1]d"/>`, i+1)
		links += fmt.Sprintf(`<Relationship Id="r%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, i+1, relations)
		add(fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1), `<worksheet `+space+`><sheetData>`+rows+`</sheetData></worksheet>`)
	}
	const open = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
	add("_rels/.rels", open+`<Relationship Id="r" Type="`+relations+`/officeDocument" Target="xl/workbook.xml"/></Relationships>`)
	add("xl/_rels/workbook.xml.rels", open+links+`</Relationships>`)
	add("xl/workbook.xml", `<workbook `+space+` xmlns:r="`+relations+`"><workbookPr `+properties+`/><sheets>`+list+`</sheets></workbook>`)
	add("xl/styles.xml", `<styleSheet `+space+`><numFmts><numFmt numFmtId="164" formatCode="[$-409]d\-mmm"/></numFmts>`+
		`<cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="9"/><xf numFmtId="164"/><xf numFmtId="2"/></cellXfs></styleSheet>`)
	w.Close()
	return b.Bytes()
}

const (
	prices = `<row r="2"><c r="A2" s="1"><v>45356</v></c><c r="B2" s="4"><v>4742.8312500000002</v></c><c r="C2" s="2"><v>0.07</v></c></row>` +
		`<row r="3"><c r="A3" s="3"><v>45357.5</v></c><c r="B3"><v>1.234</v></c><c r="C3" t="inlineStr"><is><t>007</t></is></c></row>`
	notes = `<row r="1"><c r="A1" t="inlineStr"><is><t>Read me</t></is></c></row>`
)

func TestWorkbooks(t *testing.T) {
	var sparse strings.Builder
	for row := range 400 {
		fmt.Fprintf(&sparse, `<row r="%d"><c r="XFD%[1]d" s="1"/></row>`, row+1)
	}
	for _, c := range []struct {
		data        []byte
		sheet, want string
	}{
		{book("", prices), "", `S1 2["2024-03-05" "4742.83125" "7%"] 3["2024-03-06 12:00:00" "1.2340" "007"]`},
		{book(`date1904="1"`, prices), "", "2028-03-06"},
		{book("", notes, prices, ""), "", "S2 2["},
		{book("", prices, prices), "", `["S1" "S2"]; choose one with --sheet`},
		{book("", prices, prices), "s2", "S2 2["},
		{book("", prices, prices), "1", "S1 2["},
		{book("", prices), "other", "there is no sheet"},
		{book("", prices)[:500], "", "cut short"},
		{book("", sparse.String()), "", "limit of 5,000,000 cells"},
	} {
		got := ""
		read, err := table.Parse("f", c.data, table.Options{Sheet: c.sheet})
		if err == nil {
			got = read.Sheet
			for _, row := range read.Rows {
				got += fmt.Sprintf(" %d%q", row.Line, row.Cells)
			}
		}
		got = cmp.Or(got, fmt.Sprint(err))
		if !strings.Contains(got, c.want) {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(prices)
	f.Fuzz(func(t *testing.T, rows string) {
		if read, err := table.Parse("f", book("", rows), table.Options{}); err == nil && len(read.Rows) == 0 {
			t.Error("a table has no rows")
		}
	})
}
