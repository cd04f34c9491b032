package jobs

import (
	"context"
	"maps"
	"slices"
	"strings"
)

// warnWorkerless says that no worker takes the run's tasks, and why.
func (r *coordinator) warnWorkerless(ctx context.Context) {
	log := r.log.With("run", r.record.ID, "kind", r.record.Kind, "version", r.record.Version)
	versions := r.servedVersions(ctx, r.record.Kind)
	switch {
	case r.roster.slots() > 0:
	case len(versions) > 0:
		log.Warn("no worker serves this version of the job, only another version; waiting for one, so start a worker of the coordinator's release",
			"workers_have", printable(strings.Join(versions, ", ")))
	default:
		log.Warn("no worker serves this kind and version of job; waiting for one, so start a worker on this broker")
	}
}

// servedVersions listens for a little over a beat, in which every live worker announces itself, or some of a crowd.
func (c *Client) servedVersions(ctx context.Context, kind string) []string {
	subscription, err := c.conn.SubscribeSync(herePrefix + "*")
	if err != nil {
		return nil
	}
	defer func() { _ = subscription.Unsubscribe() }()
	ctx, cancel := context.WithTimeout(ctx, c.beat*5/4)
	defer cancel()
	versions := map[string]bool{}
	for {
		msg, err := subscription.NextMsgWithContext(ctx)
		if err != nil {
			return slices.Sorted(maps.Keys(versions))
		}
		var p presence
		if _, err := decode(msg.Data, &p); err == nil && p.Kind == kind && p.Slots > 0 {
			versions[p.Version] = true
		}
	}
}
