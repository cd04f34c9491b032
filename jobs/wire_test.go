package jobs

import (
	"bytes"
	"testing"
)

func FuzzDecode(f *testing.F) {
	f.Add(encode(report{Index: 7, Worker: "a\nb"}, []byte("body\n")))
	f.Add([]byte{})
	f.Add([]byte{'\n'})
	f.Add([]byte{format, '\n'})
	f.Fuzz(func(t *testing.T, data []byte) {
		var first, second report
		body, err := decode(data, &first)
		if err != nil {
			return
		}
		again, err := decode(encode(first, body), &second)
		if err != nil || first != second || !bytes.Equal(body, again) {
			t.Errorf("%+v %q came back as %+v %q, %v", first, body, second, again, err)
		}
	})
}
