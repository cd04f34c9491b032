// Package runsreport makes the reports of runs: the list, its CSV, and the status of one run.
package runsreport

import (
	"fmt"
	"time"

	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/sheet"
	"github.com/montevar/montevar/internal/output/text"
	"github.com/montevar/montevar/internal/result"
)

// ListDocument is the report of runs list.
func ListDocument(l *result.RunList) document.Document {
	if len(l.Runs) == 0 {
		return document.Document{Parts: document.Group{document.Text("There are no runs.\n")}, Warnings: l.Warnings}
	}
	t := text.Table{Header: []string{"Run", "Kind", "State", "Started", "Tasks done"}, Labels: 4}
	for _, r := range l.Runs {
		t.Add(r.ID, r.Kind, state(r), moment(r.Started), tasksDone(r))
	}
	return document.Document{Parts: document.Group{document.Table{Table: t}}, Warnings: l.Warnings}
}

// ListSheet has a row for each run.
func ListSheet(l *result.RunList) sheet.Sheet {
	t := sheet.Sheet{Header: []string{"id", "kind", "state", "started", "updated", "merged", "tasks"}}
	for _, r := range l.Runs {
		t.Add(r.ID, r.Kind, r.State, r.Started.UTC().Format(time.RFC3339), r.Updated.UTC().Format(time.RFC3339), r.Merged, r.Tasks)
	}
	return t
}

// StatusDocument is the report of a run's progress.
func StatusDocument(s *result.RunStatus) document.Document {
	var f document.Facts
	f.Add("Run", s.ID)
	f.Add("Kind", s.Kind+", version "+s.Version)
	f.Add("State", state(s.Run))
	if s.Cause != "" {
		f.Add("Cause", s.Cause)
	}
	f.Add("Tasks done", tasksDone(s.Run))
	f.Add("Started", moment(s.Started))
	f.Add("Updated", moment(s.Updated))
	return document.Document{Parts: document.Group{f}, Warnings: s.Warnings}
}

// longSilence is the time after which a running run has most likely lost its coordinator.
const longSilence = 10 * time.Second

func state(r result.Run) string {
	if r.Silence > longSilence {
		return fmt.Sprintf("%s, but silent for %s", r.State, r.Silence.Round(time.Second))
	}
	return r.State
}

func tasksDone(r result.Run) string { return format.Count(r.Merged) + " of " + format.Count(r.Tasks) }

func moment(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05 UTC") }
