package sim

import (
	"bytes"
	"slices"
	"strconv"
)

// A large model file is nearly all correlations, which encoding/json reads more slowly
// than cutMatrix, and from a copy of the file.

// standIn takes the matrix's place, and shows where the decoder put it.
const standIn = -7.25e-77

const jsonSpace = " \t\r\n"

// parseQuickly is nil for any file that decodeModel might read otherwise, or refuse.
func parseQuickly(data []byte) *Model {
	matrix, rest := cutMatrix(data)
	if matrix == nil {
		return nil
	}
	m, err := decodeModel(rest)
	if err != nil || m.Copula == nil || !slices.EqualFunc(m.Copula.Correlation, [][]float64{{standIn}}, slices.Equal) {
		return nil
	}
	m.Copula.Correlation = matrix
	return m
}

// cutMatrix reads the rows of numbers after the first "correlation", and puts standIn in their place.
func cutMatrix(data []byte) (matrix [][]float64, rest []byte) {
	const key = `"correlation"`
	before, text, _ := bytes.Cut(data, []byte(key))
	skip := func(mark string) (found bool) {
		text, found = bytes.CutPrefix(bytes.TrimLeft(text, jsonSpace), []byte(mark))
		return found
	}
	if !skip(":") || !skip("[") {
		return nil, nil
	}
	for more := true; more; more = skip(",") {
		if !skip("[") {
			return nil, nil
		}
		var cells []byte
		cells, text, _ = bytes.Cut(text, []byte("]"))
		row := make([]float64, 0, 1+bytes.Count(cells, []byte(",")))
		for cell := range bytes.SplitSeq(cells, []byte(",")) {
			x, ok := plainNumber(bytes.Trim(cell, jsonSpace))
			if !ok {
				return nil, nil
			}
			row = append(row, x)
		}
		matrix = append(matrix, row)
	}
	if !skip("]") {
		return nil, nil
	}
	return matrix, slices.Concat(before, []byte(key+":[["+strconv.FormatFloat(standIn, 'g', -1, 64)+"]]"), text)
}

// plainNumber reads a JSON number that has one digit before its point or exponent.
func plainNumber(text []byte) (x float64, ok bool) {
	isDigit := func(c byte) bool { return '0' <= c && c <= '9' }
	digits := bytes.TrimPrefix(text, []byte("-"))
	switch {
	case len(digits) == 0 || !isDigit(digits[0]) || bytes.IndexByte(digits, '_') >= 0:
		return 0, false
	case len(digits) > 1 && digits[1] != 'e' && (len(digits) < 3 || digits[1] != '.' || !isDigit(digits[2])):
		return 0, false
	}
	x, err := strconv.ParseFloat(string(text), 64)
	return x, err == nil
}
