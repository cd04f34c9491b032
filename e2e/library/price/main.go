// Price values a call option by Monte Carlo, with a kind of task of its own.
//
//	price -nats URL -work    serves tasks until its input is closed
//	price -nats URL          prints the price
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"math/rand/v2"
	"os"

	"github.com/nats-io/nats.go"

	"github.com/montevar/montevar/jobs"
)

const kind, version = "call", "1"

// A call is the plan. It expires in a year, when the price is normal, as in Bachelier's model.
type call struct {
	Spot, Strike, Vol float64
	TaskDraws         int64
}

// payoffs are a task's result, and the merged state. Whole numbers add up alike in any order.
type payoffs struct{ Draws, Millionths int64 }

func (p *payoffs) Merge(_ int64, result []byte) error {
	var part payoffs
	err := part.UnmarshalBinary(result)
	p.Draws, p.Millionths = p.Draws+part.Draws, p.Millionths+part.Millionths
	return err
}

func (p *payoffs) MarshalBinary() ([]byte, error)    { return json.Marshal(p) }
func (p *payoffs) UnmarshalBinary(data []byte) error { return json.Unmarshal(data, p) }

func prepare(_ context.Context, plan []byte) (jobs.TaskFunc, error) {
	var c call
	if err := json.Unmarshal(plan, &c); err != nil {
		return nil, err
	}
	return func(_ context.Context, index int64) ([]byte, error) {
		random := rand.New(rand.NewPCG(1, uint64(index))) // a task that is redone draws the same
		sum := payoffs{Draws: c.TaskDraws}
		for range c.TaskDraws {
			price := c.Spot * (1 + c.Vol*random.NormFloat64())
			sum.Millionths += int64(math.Round(1e6 * max(price-c.Strike, 0)))
		}
		return sum.MarshalBinary()
	}, nil
}

func main() {
	url := flag.String("nats", nats.DefaultURL, "the URL of a NATS server with JetStream")
	work := flag.Bool("work", false, "be a worker")
	flag.Parse()
	if err := run(context.Background(), *url, *work); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, url string, work bool) error {
	conn, err := nats.Connect(url, nats.MaxReconnects(-1))
	if err != nil {
		return err
	}
	defer conn.Close()
	client, err := jobs.New(ctx, conn, jobs.Options{})
	if err != nil {
		return err
	}
	if work {
		ctx, stop := context.WithCancel(ctx)
		go func() {
			defer stop()
			_, _ = io.Copy(io.Discard, os.Stdin)
		}()
		return client.Serve(ctx, jobs.Worker{Handlers: []jobs.Handler{{Kind: kind, Version: version, Prepare: prepare}}})
	}

	plan, err := json.Marshal(call{Spot: 100, Strike: 100, Vol: 0.2, TaskDraws: 25_000})
	if err != nil {
		return err
	}
	var sum payoffs
	if _, err := client.Run(ctx, jobs.Job{Kind: kind, Version: version, Plan: plan, Tasks: 40}, &sum); err != nil {
		return err
	}
	fmt.Printf("%.6f from %d draws\n", float64(sum.Millionths)/1e6/float64(sum.Draws), sum.Draws)
	return nil
}
