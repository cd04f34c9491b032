package report

import (
	"fmt"
	"time"

	"github.com/montevar/montevar/internal/report/text"
	"github.com/montevar/montevar/jobs"
)

// silence after which a running run has most likely lost its coordinator.
const silence = 10 * time.Second

type runList struct {
	Runs     []jobs.Status `json:"runs"`
	Warnings []string      `json:"warnings"`
	now      time.Time
}

// Runs is the report of runs list.
func Runs(runs []jobs.Status, now time.Time) Report { return runList{list(runs), []string{}, now} }

func (l runList) sections() []string {
	if len(l.Runs) == 0 {
		return []string{"There are no runs.\n"}
	}
	t := text.Table{Header: []string{"Run", "Kind", "State", "Started", "Tasks done"}, Labels: 4}
	for _, s := range l.Runs {
		t.Add(s.ID, s.Kind, state(s, l.now), moment(s.Started), tasksDone(s))
	}
	return []string{t.String()}
}

type runStatus struct {
	jobs.Status
	Warnings []string `json:"warnings"`
	now      time.Time
}

// RunStatus is the report of a run's progress.
func RunStatus(s jobs.Status, now time.Time) Report { return runStatus{s, []string{}, now} }

func (s runStatus) sections() []string {
	t := text.Table{Labels: 2}
	t.Add("Run", s.ID)
	t.Add("Kind", s.Kind+", version "+s.Version)
	t.Add("State", state(s.Status, s.now))
	if s.Cause != "" {
		t.Add("Cause", s.Cause)
	}
	t.Add("Tasks done", tasksDone(s.Status))
	t.Add("Started", moment(s.Started))
	t.Add("Updated", moment(s.Updated))
	return []string{t.String()}
}

func state(s jobs.Status, now time.Time) string {
	if quiet := now.Sub(s.Updated); s.State == jobs.Running && quiet > silence {
		return fmt.Sprintf("%s, but silent for %s", s.State, quiet.Round(time.Second))
	}
	return string(s.State)
}

func tasksDone(s jobs.Status) string { return text.Count(s.Merged) + " of " + text.Count(s.Tasks) }

func moment(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05 UTC") }
