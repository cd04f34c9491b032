package sim

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/montevar/montevar/internal/diag/suggest"
)

// maxContainers bounds the memory of decoding, in which the two bytes of an empty factor become hundreds.
const maxContainers = 50 * MaxFactors

// ParseModel reads a model file. It refuses an unknown version or key, and a
// parameter that is missing or out of range, by name.
func ParseModel(data []byte) (m *Model, err error) {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if bytes.Count(data, []byte("{"))+bytes.Count(data, []byte("[")) > maxContainers {
		return nil, fmt.Errorf("it holds more than the limit of %d objects and lists; a model has at most %d factors", maxContainers, MaxFactors)
	}
	m = parseQuickly(data)
	if m == nil {
		if m, err = decodeModel(data); err != nil {
			return nil, err
		}
	}
	m = m.heedEdits()
	if _, err := new(Compiler).resolve(m); err != nil {
		return nil, err
	}
	return m, nil
}

func decodeModel(data []byte) (*Model, error) {
	var m Model
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&m)
	if err != nil { // A distribution that cannot be read stops the decoder, perhaps before the version.
		_ = json.Unmarshal(data, &struct{ Version *int }{&m.Version})
	}
	// Another version explains any unknown key, so it is reported first.
	switch {
	case m.Version < 0 || m.Version > ModelVersion:
		return nil, fmt.Errorf(`"version" is %d, but this program reads versions 1 to %d; upgrade it`, m.Version, ModelVersion)
	case err != nil:
		return nil, explainJSON(data, err)
	case m.Version == 0:
		return nil, fmt.Errorf(`"version" is missing or 0; write "version": %d`, ModelVersion)
	}
	if rest := bytes.TrimSpace(data[decoder.InputOffset():]); len(rest) > 0 {
		return nil, fmt.Errorf("line %d: text follows the model; remove it", lineOf(data, int64(bytes.LastIndex(data, rest))))
	}
	return &m, nil
}

// explainJSON puts a decoder's error in the file's terms.
func explainJSON(data []byte, err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d: not valid JSON: %w", lineOf(data, syntax.Offset), err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		what := "the file"
		if wrong.Field != "" {
			what = strconv.Quote(wrong.Field)
		}
		return fmt.Errorf("line %d: %s must be %s, not %s", lineOf(data, wrong.Offset), what, jsonType(wrong.Type), wrong.Value)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the JSON ends too early; is the file empty or cut short?")
	}
	if quoted, ok := strings.CutPrefix(err.Error(), "json: unknown field "); ok {
		key, _ := strconv.Unquote(quoted)
		known := slices.DeleteFunc(keysOf(reflect.TypeFor[Model]()), func(k string) bool { return k == key })
		return fmt.Errorf("unknown or misplaced key %s; %s", quoted, suggest.Hint(key, known))
	}
	return err
}

func lineOf(data []byte, offset int64) int {
	return 1 + bytes.Count(data[:min(offset, int64(len(data)))], []byte("\n"))
}

func jsonType(t reflect.Type) string {
	switch t.Kind() {
	case reflect.String:
		return "text"
	case reflect.Bool:
		return "true or false"
	case reflect.Int:
		return "a whole number"
	case reflect.Float64:
		return "a number"
	case reflect.Slice:
		return "a list"
	}
	return "an object"
}

// keysOf lists the JSON keys of a type, at every depth.
func keysOf(t reflect.Type) (keys []string) {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice:
		return keysOf(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); key != "" {
				keys = append(append(keys, key), keysOf(field.Type)...)
			}
		}
	}
	return keys
}

// MarshalJSON writes the kind, the parameters in order of name, and the sample.
func (l Law) MarshalJSON() ([]byte, error) {
	var object []byte
	var failed error
	add := func(key string, value any) {
		k, _ := json.Marshal(key)
		v, err := json.Marshal(value)
		object, failed = fmt.Appendf(object, ",%s:%s", k, v), errors.Join(failed, err)
	}
	add("kind", l.Kind)
	for _, key := range slices.Sorted(maps.Keys(l.Params)) {
		add(key, l.Params[key])
	}
	if len(l.Sample) > 0 {
		add("sample", l.Sample)
	}
	object[0] = '{'
	return append(object, '}'), failed
}

// UnmarshalJSON takes every key but "kind" and "sample" as a parameter.
func (l *Law) UnmarshalJSON(data []byte) error {
	var object map[string]json.RawMessage
	if json.Unmarshal(data, &object) != nil {
		return fmt.Errorf(`a law or a filter is an object such as {"kind": "normal"}, not %.40q`, data)
	}
	*l = Law{Params: map[string]float64{}}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		var number float64
		var into any = &number
		switch key {
		case "kind":
			into = &l.Kind
		case "sample":
			into = &l.Sample
		}
		if raw := object[key]; string(raw) == "null" || json.Unmarshal(raw, into) != nil {
			return fmt.Errorf("%q of a law or a filter must be %s, not %.40s", key, jsonType(reflect.TypeOf(into).Elem()), bytes.Join(bytes.Fields(raw), nil))
		}
		if into == &number {
			l.Params[key] = number
		}
	}
	return nil
}

// MarshalJSON writes the kind, and the parameters in order of name.
func (f Filter) MarshalJSON() ([]byte, error) {
	return Law{Kind: f.Kind, Params: f.Params}.MarshalJSON()
}

// UnmarshalJSON takes every key but "kind" as a parameter.
func (f *Filter) UnmarshalJSON(data []byte) error {
	var l Law
	if err := l.UnmarshalJSON(data); err != nil {
		return err
	}
	if l.Sample != nil {
		return errors.New(`a filter has no key "sample"`)
	}
	*f = Filter{l.Kind, l.Params}
	return nil
}
