// Package arrow reads the coordinator's Parquet files with a second implementation.
// It is a module of its own, so that Apache Arrow stays out of the product's requirements.
package arrow

import (
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet/pqarrow"
)

// model has names that a schema could take for a path, a column of ours or a formula.
const model = `{"version": 1, "factors": [
  {"name": "BRK.B", "filter": {"kind": "constant", "sigma": 0.01}, "law": {"kind": "t", "nu": 5}},
  {"name": "loss", "filter": {"kind": "constant", "sigma": 0.02}, "law": {"kind": "normal"}},
  {"name": "=日経, \"225\"", "filter": {"kind": "constant", "sigma": 0.02}, "law": {"kind": "normal"}}],
 "copula": {"kind": "gaussian", "correlation": [[1, 0.3, 0], [0.3, 1, 0], [0, 0, 1]]}}`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func run(t *testing.T, folder, program string, args ...string) {
	t.Helper()
	command := exec.Command(program, args...)
	command.Dir = folder
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
}

func TestArrowReadsWhatTheCSVHolds(t *testing.T) {
	folder := t.TempDir()
	run(t, "../..", "go", "build", "-o", folder, "./cmd/coordinator")
	for _, name := range []string{"model.json", "twin.json"} {
		must(t, os.WriteFile(filepath.Join(folder, name), []byte(model), 0o666))
	}
	for _, c := range []struct {
		flags         string
		rows, columns int64
	}{
		{"--paths 300001", 300_001, 2}, // several pages
		{"--paths 1000 --horizon 10 --export-returns", 10_000, 6},
		{"--paths 1e5 --horizon 2 --export-returns --export-worst 37", 74, 6},
		{"--paths 1e4 --fitted twin.json", 10_000, 3},
	} {
		t.Run(c.flags, func(t *testing.T) {
			for _, file := range []string{"paths.csv", "paths.parquet"} {
				run(t, folder, filepath.Join(folder, "coordinator"), strings.Fields("simulate --fitted model.json --export "+file+" "+c.flags)...)
			}
			table, records := readParquet(t, filepath.Join(folder, "paths.parquet")), readCSV(t, filepath.Join(folder, "paths.csv"))
			if table.NumRows() != c.rows || table.NumCols() != c.columns || int64(len(records)) != 1+c.rows {
				t.Fatalf("%d rows of %v, and %d lines of CSV", table.NumRows(), table.Schema(), len(records))
			}
			for i, name := range records[0] {
				compare(t, table.Column(i), name, func(row int) string { return records[1+row][i] })
			}
		})
	}
}

func readParquet(t *testing.T, path string) arrow.Table {
	file, err := os.Open(path)
	must(t, err)
	defer file.Close()
	table, err := pqarrow.ReadTable(t.Context(), file, nil, pqarrow.ArrowReadProperties{}, memory.DefaultAllocator)
	must(t, err)
	t.Cleanup(table.Release)
	return table
}

func readCSV(t *testing.T, path string) [][]string {
	file, err := os.Open(path)
	must(t, err)
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	must(t, err)
	return records
}

// compare demands the very bits that the CSV's text stands for.
func compare(t *testing.T, column *arrow.Column, name string, cell func(row int) string) {
	if column.Name() != name || column.NullN() > 0 {
		t.Fatalf("the column %q, with %d nulls, stands where the CSV has %q", column.Name(), column.NullN(), name)
	}
	row := 0
	for _, chunk := range column.Data().Chunks() {
		for i := range chunk.Len() {
			got, bits := 0.0, 64
			switch values := chunk.(type) {
			case *array.Int64:
				got = float64(values.Value(i))
			case *array.Float64:
				got = values.Value(i)
			case *array.Float32:
				got, bits = float64(values.Value(i)), 32
			default:
				t.Fatalf("%s is of the type %v", name, chunk.DataType())
			}
			if want, err := strconv.ParseFloat(cell(row), bits); err != nil || got != want {
				t.Fatalf("%s is %v in row %d, and %s in the CSV", name, got, row, cell(row))
			}
			row++
		}
	}
}
