package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/montevar/montevar/internal/cluster"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/store"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/jobs"
)

// The runs that are kept on a broker or in a store. All but List are about the run of the session's ID.

// queryTimeout is the default Timeout of a request that computes nothing.
const queryTimeout = 30 * time.Second

// List describes the runs that have not expired, oldest first.
func (s *Session) List(ctx context.Context) (*result.RunList, error) {
	list := &result.RunList{Runs: []result.Run{}, Warnings: diag.Warnings{}}
	return list, s.query(ctx, func(ctx context.Context) error {
		runs, err := s.cluster.Runs(ctx)
		for _, status := range runs {
			r := describe(status)
			if list.Warnings = append(list.Warnings, r.Warnings...); r.ID != "" {
				list.Runs = append(list.Runs, r.Run)
			}
		}
		return err
	})
}

// Show gives a finished run's [*store.Recalled], and any other's [*result.RunStatus].
func (s *Session) Show(ctx context.Context) (r result.Result, err error) {
	err = s.query(ctx, func(ctx context.Context) error {
		status, stored, err := s.recall(ctx)
		if err != nil || status.State != jobs.Done {
			r = describe(status)
			return s.explainUnknown(status, err)
		}
		if r, err = store.Decode(stored); err != nil {
			return fmt.Errorf("run %q: %w", status.ID, err)
		}
		return nil
	})
	return r, err
}

// Cancel stops a run if it is running, and describes it.
func (s *Session) Cancel(ctx context.Context) (r *result.RunStatus, err error) {
	err = s.query(ctx, func(ctx context.Context) error {
		status, err := s.cluster.Cancel(ctx, s.Options.ID)
		if err == nil && status.State != jobs.Cancelled {
			s.Place.Log.Warn("the run was not running, so there was nothing to cancel")
		}
		r = describe(status)
		return s.explainUnknown(status, err)
	})
	return r, err
}

// Resume finishes a run from its stored plan, and gives its [*store.Recalled].
func (s *Session) Resume(ctx context.Context) (result.Result, error) {
	if err := s.checkKept(); err != nil {
		return nil, err
	}
	return s.result(ctx, func(ctx context.Context) ([]byte, error) {
		status, stored, err := s.recall(ctx)
		if err != nil || status.State == jobs.Done {
			return stored, s.explainUnknown(status, err)
		}
		if stored, err = s.resume(ctx, status); errors.Is(err, jobs.ErrNotFound) {
			err = fmt.Errorf("%w, as it has expired or the store is damaged; to go on, repeat the run's command with --run-id %s", err, format.ShellWord(status.ID))
		}
		return stored, err
	})
}

// query opens the cluster for one short request.
func (s *Session) query(ctx context.Context, request func(context.Context) error) error {
	if err := s.checkKept(); err != nil {
		return err
	}
	s.Timeout = cmp.Or(s.Timeout, queryTimeout)
	ctx, stop := s.withTimeout(ctx)
	defer stop()
	if err := s.open(ctx); err != nil {
		return err
	}
	defer s.cluster.Close()
	return request(ctx)
}

// checkKept refuses a place that can hold no runs.
func (s *Session) checkKept() error {
	if !s.KeepsRuns() {
		return diag.BadInput(errors.New("say where the runs are kept: give --nats URL, or --store DIR"))
	}
	if _, err := os.Stat(s.Place.Store); s.Place.URL == "" && err != nil {
		return diag.BadInput(fmt.Errorf("--store: there is no folder %s; give the --store that the run had", s.Place.Store))
	}
	return nil
}

// isUnknown tells whether a request failed because no run has the ID.
func isUnknown(status jobs.Status, err error) bool {
	return status.ID == "" && errors.Is(err, jobs.ErrNotFound)
}

func (s *Session) explainUnknown(status jobs.Status, err error) error {
	if isUnknown(status, err) {
		return diag.BadInput(fmt.Errorf("there is no run %q, or it has expired; see coordinator runs list", s.Options.ID))
	}
	return err
}

func describe(s jobs.Status) *result.RunStatus {
	r := result.Run{
		ID: s.ID, Kind: s.Kind, Version: s.Version, State: string(s.State), Cause: s.Cause,
		Tasks: s.Tasks, Merged: s.Merged, Retries: s.Retries, Workers: s.Workers,
		Started: s.Started, Updated: s.Updated, Fingerprint: s.Fingerprint,
	}
	if s.State == jobs.Running {
		r.Silence = time.Since(s.Updated)
	}
	warnings := diag.Warnings{}
	if s.State == cluster.Damaged {
		warnings.Addf(diag.DamagedStore, "%v", cluster.DamageOf(s))
	} else if err := cluster.CheckVersion(s); err != nil {
		warnings.Addf(diag.OtherEngine, "%v", err)
	}
	return &result.RunStatus{Run: r, Warnings: warnings}
}
