package jsonrows

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// A node is a JSON value. Unlike a map it keeps the order of an object's keys.
type node struct {
	key      string // in its object
	text     string // of a scalar; null is empty
	children []node
	line     int32
	kind     byte // '{', '[', or 0 for a scalar
}

const deepest = 32

// bareNaN is how Python writes a missing number, though JSON has none.
var bareNaN = regexp.MustCompile(`([:,\[]\s*)NaN\b`)

type parser struct {
	*json.Decoder
	text         string
	offset, line int
	left         int // values, before the limit
}

// parse gives one value, or a list of them if the text has several, as JSON Lines has.
func parse(text string, mostValues int) (*node, error) {
	if strings.Contains(text, "NaN") {
		text = bareNaN.ReplaceAllString(text, "${1}null")
	}
	p := parser{Decoder: json.NewDecoder(strings.NewReader(text)), text: text, line: 1, left: mostValues}
	p.UseNumber()
	all := &node{kind: '[', line: 1}
	for p.More() {
		n, err := p.value(0)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, errors.New("the JSON is cut short; fetch the file again")
		} else if err != nil {
			return nil, fmt.Errorf("the JSON is damaged after line %d (%w); fetch the file again", p.line, err)
		}
		all.children = append(all.children, n)
	}
	if len(all.children) == 1 {
		return &all.children[0], nil
	}
	return all, nil
}

func (p *parser) value(depth int) (n node, err error) {
	token, err := p.Token()
	if p.left--; p.left < 0 {
		err = ErrTooLarge
	} else if depth > deepest {
		err = fmt.Errorf("it is nested over %d deep", deepest)
	}
	if err != nil {
		return n, err
	}
	end := int(p.InputOffset())
	p.line, p.offset = p.line+strings.Count(p.text[p.offset:end], "\n"), end
	n.line = int32(p.line)
	switch v := token.(type) {
	case string:
		n.text = v
	case json.Number:
		n.text = string(v)
	case bool:
		n.text = strconv.FormatBool(v)
	case json.Delim:
		n.kind = byte(v)
		err = p.children(&n, depth+1)
	}
	return n, err
}

func (p *parser) children(n *node, depth int) (err error) {
	for p.More() {
		var key json.Token
		if n.kind == '{' {
			if key, err = p.Token(); err != nil {
				return err
			}
		}
		child, err := p.value(depth)
		if err != nil {
			return err
		}
		child.key, _ = key.(string)
		n.children = append(n.children, child)
	}
	_, err = p.Token()
	return err
}

// all tells whether the node has children, and each passes a test.
func (n *node) all(test func(*node) bool) bool {
	for i := range n.children {
		if !test(&n.children[i]) {
			return false
		}
	}
	return len(n.children) > 0
}

func isScalar(n *node) bool { return n.kind == 0 }

// isList tells a list of scalars.
func isList(n *node) bool { return n.kind == '[' && n.all(isScalar) }

// each visits the node and all below it that are no scalars, in the order of the text.
func (n *node) each(visit func(*node)) {
	visit(n)
	for i := range n.children {
		if child := &n.children[i]; child.kind != 0 {
			child.each(visit)
		}
	}
}
