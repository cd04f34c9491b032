package jobs

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"
)

// format is the version of everything that this package sends or stores. A header
// may gain a field without changing it.
const format = 1

// An order asks a worker for one task.
type order struct {
	Token   string        `json:"token"`
	Plan    string        `json:"plan"` // the blob's name
	Index   int64         `json:"index"`
	Timeout time.Duration `json:"timeout,omitempty"`
}

// A report tells the coordinator about one task. Its body is the result, unless
// Blob, Failure or Trial is set.
type report struct {
	Index   int64  `json:"index"`
	Worker  string `json:"worker"`
	Redone  int64  `json:"redone,omitempty"`  // earlier deliveries of the order
	Blob    string `json:"blob,omitempty"`    // holds a large result
	Failure string `json:"failure,omitempty"` // why there is no result
	Trial   bool   `json:"trial,omitempty"`   // the task is about to run alone
}

// A presence says that a worker is alive, or with no slots that it is leaving.
type presence struct {
	Worker string `json:"worker"`
	Slots  int    `json:"slots"`
	Skips  int    `json:"skips,omitempty"` // beats until the next presence, less one
	// Kind and Version spell out the queue, for a coordinator that finds no worker on its own.
	Kind    string `json:"kind,omitempty"`
	Version string `json:"version,omitempty"`
}

// encode joins the format's byte, the header as one line of JSON, and the raw body.
func encode(header any, body []byte) []byte {
	line, err := json.Marshal(header)
	if err != nil {
		panic(err) // headers hold only strings, integers and times that JSON can express
	}
	return slices.Concat([]byte{format}, line, []byte{'\n'}, body)
}

// decode is the inverse of encode. The body is part of data.
func decode(data []byte, header any) (body []byte, err error) {
	if len(data) > 0 && data[0] != format {
		return nil, fmt.Errorf("stored in format %d, but this program reads format %d", data[0], format)
	}
	line, body, found := bytes.Cut(data, []byte{'\n'})
	if !found {
		return nil, errors.New("the message is cut short")
	}
	return body, json.Unmarshal(line[1:], header)
}
