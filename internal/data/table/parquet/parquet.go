// Package parquet lets package table read Parquet files. Import it for that effect.
package parquet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"

	"github.com/montevar/montevar/internal/data/table"
)

func init() { table.Register(table.Format{Name: "Parquet", Magic: "PAR1", Sheets: read}) }

// read gives one sheet, with the columns' names on top. Lists and nested columns are left out.
func read(data []byte, _ string, limits table.Limits) ([]table.Sheet, error) {
	if len(data) < 12 || int64(binary.LittleEndian.Uint32(data[len(data)-8:])) > int64(len(data)) {
		return nil, damaged(errors.New("it has no footer"))
	}
	file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, damaged(err)
	}
	if err := checkSize(file, limits); err != nil {
		return nil, err
	}
	frame := frameOf(file)
	columns := frame.arrange(file.Root().Columns())
	rows := make([][]string, file.NumRows())
	for i := range rows {
		rows[i] = make([]string, len(columns))
	}
	for j, column := range columns {
		write, i := writerOf(column.Type(), frame.zone(column.Name())), 0
		err := eachValue(column, func(v parquet.Value) error {
			if i == len(rows) {
				return errors.New("a column is too long")
			}
			if !v.IsNull() {
				rows[i][j] = write(v)
			}
			i++
			return nil
		})
		switch {
		case err != nil:
			return nil, damaged(err)
		case i < len(rows):
			return nil, damaged(errors.New("a column is too short"))
		}
	}
	return []table.Sheet{{Cells: append(header(columns), rows...)}}, nil
}

func damaged(err error) error {
	return fmt.Errorf("the Parquet file is damaged or cut short (%w); save it again", err)
}

func checkSize(file *parquet.File, limits table.Limits) error {
	errTooLarge := table.Beyond(limits.Bytes>>20, "MB unzipped")
	if file.NumRows() > int64(limits.Records) {
		return table.Beyond(limits.Records, limits.Noun)
	}
	if file.NumRows()*int64(len(file.Root().Columns())) > int64(limits.Cells) {
		return table.Beyond(limits.Cells, "cells")
	}
	size := int64(0)
	for _, group := range file.Metadata().RowGroups {
		for _, chunk := range group.Columns {
			size += min(max(chunk.MetaData.TotalUncompressedSize, 0), table.MaxBytes+1)
			if size > int64(limits.Bytes) {
				return errTooLarge
			}
		}
	}
	return checkText(file, limits.Bytes, errTooLarge)
}

// checkText measures text as it will be once read, since a dictionary may repeat a long one.
func checkText(file *parquet.File, most int, errTooLarge error) error {
	size := 0
	for _, column := range file.Root().Columns() {
		if !column.Leaf() || column.Type().Kind() < parquet.ByteArray {
			continue
		}
		err := eachValue(column, func(v parquet.Value) error {
			size += 1 + len(v.ByteArray())
			if size > most {
				return errTooLarge
			}
			return nil
		})
		if errors.Is(err, errTooLarge) {
			return err
		}
	}
	return nil
}

func eachValue(column *parquet.Column, do func(parquet.Value) error) error {
	pages := column.Pages()
	defer pages.Close()
	values := make([]parquet.Value, 1024)
	for {
		page, err := pages.ReadPage()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		for reader := page.Values(); err == nil; {
			var n int
			n, err = reader.ReadValues(values)
			if n == 0 && err == nil {
				err = io.ErrNoProgress
			}
			for _, v := range values[:n] {
				if err := do(v); err != nil {
					return err
				}
			}
		}
		parquet.Release(page)
		if !errors.Is(err, io.EOF) {
			return err
		}
	}
}
