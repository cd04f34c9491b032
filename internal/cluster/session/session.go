// Package session is a coordinator's dealings with its runs. It is the [analysis.Runner] that
// computes on the cluster, and it finds, resumes, lists and cancels the runs that are kept there.
package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/montevar/montevar/internal/cluster"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/stage"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/store"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/jobs"
)

// A Session serves one command, and at most one run.
type Session struct {
	Place cluster.Options // with a Log
	// Options' Fingerprint identifies the inputs, so that a run with that ID is found again.
	Options cluster.RunOptions
	// Timeout counts from Began; 0 is none.
	Timeout time.Duration
	Began   time.Time
	// Origin, if not nil, is stored with a new run for its page.
	Origin func() result.Origin
	// Progress starts a display of work that is counted in a unit, such as "path".
	Progress func(unit string) Progress

	cluster *cluster.Cluster // opened when first needed, as bad input should not wait for a broker
	status  jobs.Status      // as last known; it has no kind until the run is stored
}

// Progress shows how far some work is.
type Progress interface {
	Update(done, total int64)
	Close()
}

// KeepsRuns tells whether runs outlive this process.
func (s *Session) KeepsRuns() bool { return s.Place.URL != "" || s.Place.Store != "" }

// run gives a stored result, that of a resumed run, or else a new one. Only the last calls start.
func (s *Session) run(ctx context.Context, kind string, start func(context.Context) (cluster.Run, error)) (result.Result, error) {
	return s.result(ctx, func(ctx context.Context) ([]byte, error) {
		if s.Options.ID != "" && s.Options.Fingerprint != "" {
			if stored, found, err := s.findRun(ctx, kind); found || err != nil {
				return stored, err
			}
		}
		run, err := s.whileOpening(ctx, start)
		if err != nil {
			return nil, err
		}
		if s.Options.ID != "" && s.Options.Fingerprint == "" && s.Place.Store != "" {
			if status, _, _ := s.recall(ctx); status.State == cluster.Damaged {
				if err := s.forget(ctx); err != nil {
					return nil, err
				}
			}
		}
		stored, err := s.drive(ctx, kind, run)
		if s.Options.Replaces != "" && errors.Is(err, jobs.ErrOtherInputs) {
			// The run to replace has changed during the fit: its own coordinator may have finished it.
			if stored, found, err := s.findRun(ctx, kind); found || err != nil {
				return stored, err
			}
		}
		return stored, err
	})
}

// findRun gives the result of the run that has the session's ID, and resumes it first if it must.
// An outdated run counts as not found, and is marked for the new one to replace.
func (s *Session) findRun(ctx context.Context, kind string) (stored []byte, found bool, err error) {
	status, stored, err := s.recall(ctx)
	switch {
	case isUnknown(status, err):
		return nil, false, nil
	case status.State == cluster.Damaged && cmp.Or(status.Fingerprint, s.Options.Fingerprint) == s.Options.Fingerprint:
		return nil, false, s.forget(ctx)
	case err != nil && status.State != cluster.Damaged:
		return nil, false, err
	case status.Kind != kind || status.Fingerprint != s.Options.Fingerprint:
		return nil, false, errOtherInputs(status, kind, s.Options.Fingerprint)
	case status.State == jobs.Done:
		s.Place.Log.Info("the run is done already; this is its stored result", "run", status.ID, "version", status.Version)
		return stored, true, nil
	case cluster.Outdated(status):
		s.Place.Log.Warn("an older engine began the run and has not finished it; starting it afresh", "run", status.ID, "version", status.Version)
		s.Options.Replaces = status.Version
		return nil, false, nil
	}
	stored, err = s.resume(ctx, status)
	if errors.Is(err, jobs.ErrNotFound) {
		s.Place.Log.Warn("the broker has lost the run's plan; making it again", "run", status.ID)
		return nil, false, nil
	}
	return stored, true, err
}

// forget makes way for a new run in the place of a damaged one.
func (s *Session) forget(ctx context.Context) error {
	s.Place.Log.Warn("the store is damaged, and has lost the run; computing it again", "run", s.Options.ID)
	return s.cluster.Forget(ctx, s.Options.ID)
}

// result decodes what work gives before the timeout, or explains why there is nothing.
func (s *Session) result(ctx context.Context, work func(context.Context) ([]byte, error)) (result.Result, error) {
	ctx, stop := s.withTimeout(ctx)
	defer stop()
	stored, err := work(ctx)
	if s.cluster != nil {
		_ = s.cluster.Close() // the result is stored, or lost already
	}
	switch cause := context.Cause(ctx); {
	case err == nil:
		return store.Decode(stored)
	case errors.Is(cause, context.Canceled):
		err = diag.ErrInterrupted
	case cause != nil && (s.cluster != nil || !errors.Is(err, cause)):
		err = cause // and not bad input, whichever step it stopped
	case errors.Is(err, jobs.ErrTakenOver):
		return nil, err
	}
	if s.KeepsRuns() && s.status.Kind != "" && !cluster.IsBadInput(err) {
		err = fmt.Errorf("%w; to go on, run: %s", err, s.resumeLine())
	}
	return nil, err
}

func (s *Session) withTimeout(ctx context.Context) (context.Context, context.CancelFunc) {
	if s.Timeout == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithDeadlineCause(ctx, s.Began.Add(s.Timeout), fmt.Errorf("gave up at the --timeout of %v", s.Timeout))
}

func (s *Session) open(ctx context.Context) (err error) {
	if s.cluster == nil {
		s.cluster, err = open(ctx, s.Place)
	}
	return err
}

func open(ctx context.Context, o cluster.Options) (*cluster.Cluster, error) {
	c, err := cluster.Open(ctx, o)
	if err != nil && ctx.Err() != nil && o.URL != "" {
		err = fmt.Errorf("%w, as no broker answered; check --nats, or start one with: coordinator broker", context.Cause(ctx))
	}
	return c, err
}

func (s *Session) recall(ctx context.Context) (jobs.Status, []byte, error) {
	if err := s.open(ctx); err != nil {
		return jobs.Status{}, nil, err
	}
	return s.cluster.Recall(ctx, s.Options.ID)
}

func (s *Session) resume(ctx context.Context, status jobs.Status) ([]byte, error) {
	if err := cluster.CheckVersion(status); err != nil {
		return nil, err
	}
	k, known := kinds[status.Kind]
	if !known {
		return nil, diag.BadInput(fmt.Errorf("run %q is of the kind %q, which this program does not know; resume it with the one that began it", status.ID, status.Kind))
	}
	return s.drive(ctx, status.Kind, k.resume)
}

// drive takes a run to its end.
func (s *Session) drive(ctx context.Context, kind string, run cluster.Run) (stored []byte, err error) {
	if err := s.open(ctx); err != nil {
		return nil, err
	}
	progress, o := s.Progress(kinds[kind].unit), s.Options
	defer progress.Close()
	waiting, end := stage.SetUp(ctx)
	stage.Begin(waiting, "waiting for the first results")
	end = sync.OnceFunc(end)
	defer end()
	o.Progress = func(done, total int64) {
		end()
		progress.Update(done, total)
	}
	stored, s.status, err = run(ctx, s.cluster, o)
	return stored, err
}

// resumeLine is the command that goes on with the run. It leaves out a URL that holds a secret.
func (s *Session) resumeLine() string {
	place := "--store " + format.ShellWord(s.Place.Store)
	if strings.Contains(s.Place.URL, "@") {
		place = "--nats URL"
	} else if s.Place.URL != "" {
		place = "--nats " + format.ShellWord(s.Place.URL)
	}
	if strings.HasPrefix(s.status.ID, "-") {
		return fmt.Sprint("coordinator runs resume ", place, " -- ", format.ShellWord(s.status.ID))
	}
	return fmt.Sprint("coordinator runs resume ", format.ShellWord(s.status.ID), " ", place)
}

// errOtherInputs says how a stored run differs from the one asked for. A fingerprint is that of the files, a space, and that of the options.
func errOtherInputs(stored jobs.Status, kind, fingerprint string) error {
	storedFiles, storedOptions, _ := strings.Cut(stored.Fingerprint, " ")
	files, options, _ := strings.Cut(fingerprint, " ")
	difference := "its files and options differ"
	switch {
	case stored.Kind != kind:
		difference = fmt.Sprintf("it was begun by %q", stored.Kind)
	case storedFiles == files:
		difference = "its options differ"
	case storedOptions == options:
		difference = "its files differ"
	}
	advice := "choose another --run-id"
	if cluster.CheckVersion(stored) == nil && stored.State != cluster.Damaged {
		advice += ", or get that run's result with runs resume"
	}
	return diag.BadInput(fmt.Errorf("the ID %q belongs to a run with other inputs: %s; %s", stored.ID, difference, advice))
}
