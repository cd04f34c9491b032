package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/analysis"
	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/cluster/session"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/engine/study"
	"github.com/montevar/montevar/internal/output/disk"
	"github.com/montevar/montevar/internal/output/export"
	"github.com/montevar/montevar/internal/output/export/parquet"
	"github.com/montevar/montevar/internal/result"
)

type exportFlags struct {
	Export        string    `file:"output" placeholder:"FILE" help:"Also write each path's loss to this .parquet or .csv file."`
	ExportReturns bool      `help:"Add each factor's daily returns, in a row for each path and day."`
	ExportWorst   cli.Count `placeholder:"N" help:"Export only the N worst paths. Default: all"`
}

var exportFormats = map[string]export.Format{".parquet": parquet.Format{}, ".csv": export.CSV{}}

func (f exportFlags) exportRequest() export.Request {
	return export.Request{Path: f.Export, Format: exportFormats[strings.ToLower(filepath.Ext(f.Export))], Returns: f.ExportReturns, Worst: int64(f.ExportWorst)}
}

// checkExport refuses, before any work, flags that describe no file.
func (f exportFlags) checkExport(env *cli.Env) error {
	switch {
	case f.Export == "":
		for _, flag := range []string{"export-returns", "export-worst"} {
			if env.Typed(flag) {
				return diag.BadInput(fmt.Errorf("--%s needs a file; add --export paths.parquet, or paths.csv", flag))
			}
		}
	case f.exportRequest().Format == nil:
		return diag.BadInput(fmt.Errorf("--export: the name %s must end in .parquet or .csv", f.Export))
	}
	return nil
}

// checkExportSize refuses an export that is too large, if the number of paths is known already.
func (f exportFlags) checkExportSize(q *analysis.SimulateRequest, plan *study.Plan) error {
	if f.Export == "" || q.Precision > 0 {
		return nil
	}
	_, err := f.exportRequest().Planned(plan.Plans, q.Paths, slices.Max(q.Horizons), q.Importance)
	return err
}

// writeExport writes the paths behind a result. If the plan is nil, it is made again.
func (f exportFlags) writeExport(ctx context.Context, env *cli.Env, s *session.Session, q *analysis.SimulateRequest, plan *study.Plan, r result.Result) error {
	if f.Export == "" {
		return nil
	}
	request := f.exportRequest()
	err := disk.Write(f.Export, func(w io.Writer) error {
		return s.Export(ctx, func(ctx context.Context, workers export.Runner) error {
			if plan == nil {
				job, err := q.Prepare(ctx)
				if err != nil {
					return err
				}
				plan = job.Plan
			}
			e, err := request.Behind(r, plan.Plans, q.ModelFiles)
			if err != nil {
				return err
			}
			env.Log.Info("exporting", "file", f.Export, "estimate", export.Bytes(e.Size(request.Format)))
			return e.Write(ctx, w, request.Format, workers)
		})
	})
	if err != nil {
		return fmt.Errorf("%s is not written: %w", f.Export, err)
	}
	return nil
}
