// Package report turns results into what the user sees: text, JSON, CSV or a page with charts.
package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/montevar/montevar/internal/cluster"
	"github.com/montevar/montevar/internal/report/page"
	"github.com/montevar/montevar/internal/report/text"
)

// A Report is a command's result. It marshals to that command's JSON.
type Report interface {
	// sections are the parts of the page, each a run of whole lines. Empty ones are left out.
	sections() []string
}

// WriteText writes r for people.
func WriteText(w io.Writer, r Report) error {
	var page []string
	for _, section := range r.sections() {
		if section != "" {
			page = append(page, section)
		}
	}
	_, err := io.WriteString(w, strings.Join(page, "\n"))
	return err
}

// WriteJSON writes r for programs, or nothing if it holds a NaN or an infinity.
func WriteJSON(w io.Writer, r Report) error {
	var data bytes.Buffer
	encoder := json.NewEncoder(&data)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(r); err != nil {
		return err
	}
	_, err := w.Write(text.PlainJSON(data.Bytes()))
	return err
}

// A pictured report has a page with charts.
type pictured interface{ page() page.Page }

// HTML gives r's page. A stored result has the origin of its run, and any other that of the running command.
func HTML(r Report, running func() page.Origin) ([]byte, error) {
	source, ok := original(r).(pictured)
	if !ok {
		return nil, errors.New("this result has no page; leave out --report")
	}
	p := source.page()
	if stored, ok := r.(recalled); ok {
		p.Origin = stored.origin
	} else {
		p.Origin = running()
	}
	return p.HTML()
}

// Warnings are those of r's JSON, made plain.
func Warnings(r Report) []string {
	var found struct{ Warnings []string }
	if data, err := json.Marshal(r); err == nil {
		_ = json.Unmarshal(data, &found)
	}
	for i, warning := range found.Warnings {
		found.Warnings[i] = text.Plain(warning)
	}
	return found.Warnings
}

// underTitle gives a page's table as text.
func underTitle(t page.Table) string {
	if t.Title == "" {
		return ""
	}
	return t.Title + "\n" + t.String()
}

// list keeps an empty list from becoming null in JSON.
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

const (
	proseWidth = 100
	// mostWarnings keeps the figures on the screen when hundreds of assets each have a warning.
	mostWarnings = 20
)

func warningSection(warnings []string) string {
	if len(warnings) == 0 {
		return ""
	}
	var b strings.Builder
	b.WriteString("Warnings\n")
	for _, warning := range warnings[:min(len(warnings), mostWarnings)] {
		fmt.Fprintf(&b, "- %s\n", strings.Join(text.Wrap(warning, proseWidth), "\n  "))
	}
	if more := len(warnings) - mostWarnings; more > 0 {
		fmt.Fprintf(&b, "- and %s more, which --json lists\n", text.Count(more))
	}
	return b.String()
}

func describeExecution(e cluster.Execution) string {
	tasks := text.Counted(e.Tasks, "task")
	if e.Retries > 0 {
		tasks += fmt.Sprintf(" (%s redone)", text.Count(e.Retries))
	}
	return fmt.Sprintf("%s: %.2f s, %s on %s, %s kernel, engine %s",
		e.Run, e.Seconds, tasks, text.Counted(e.Workers, "worker"), e.Kernel, e.Engine)
}
