package jobs_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math/big"
	"os"
	"strconv"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/montevar/montevar/jobs"
)

// countPrimes prepares a plan, which is the width of a task's range of numbers.
func countPrimes(_ context.Context, plan []byte) (jobs.TaskFunc, error) {
	width, err := strconv.ParseInt(string(plan), 10, 64)
	if err != nil {
		return nil, err
	}
	return func(_ context.Context, index int64) ([]byte, error) {
		primes := 0
		for n := index * width; n < (index+1)*width; n++ {
			if big.NewInt(n).ProbablyPrime(0) {
				primes++
			}
		}
		return fmt.Append(nil, primes), nil
	}, nil
}

// total is a Merger that adds the tasks' counts.
type total int

func (t *total) Merge(_ int64, result []byte) error {
	n, err := strconv.Atoi(string(result))
	*t += total(n)
	return err
}

func (t *total) MarshalBinary() ([]byte, error) { return fmt.Append(nil, int(*t)), nil }

func (t *total) UnmarshalBinary(data []byte) error {
	n, err := strconv.Atoi(string(data))
	*t = total(n)
	return err
}

// This runs a kind of task of its own, which counts the primes below 10,000 in ten tasks.
// The broker, the worker and the coordinator share one process here; usually each has its own.
func Example() {
	conn, stopBroker := startBroker()
	defer stopBroker()
	ctx, stop := context.WithCancel(context.Background())
	client, err := jobs.New(ctx, conn, jobs.Options{})
	if err != nil {
		log.Fatal(err)
	}

	served := make(chan error)
	go func() {
		served <- client.Serve(ctx, jobs.Worker{
			Handlers: []jobs.Handler{{Kind: "primes", Version: "1", Prepare: countPrimes}},
		})
	}()

	var primes total
	status, err := client.Run(ctx, jobs.Job{Kind: "primes", Version: "1", Plan: []byte("1000"), Tasks: 10}, &primes)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(status.State, "with", primes, "primes")

	stop()
	if err := <-served; err != nil {
		log.Fatal(err)
	}
	// Output: done with 1229 primes
}

// search is a Pacer that counts primes in rounds of five tasks, until it has 2,000.
type search struct{ Primes, Tasks int64 }

func (s *search) Limit() int64 {
	const round = 5
	if s.Tasks%round == 0 && s.Primes >= 2000 {
		return s.Tasks
	}
	return s.Tasks - s.Tasks%round + round
}

func (s *search) Merge(_ int64, result []byte) error {
	n, err := strconv.ParseInt(string(result), 10, 64)
	s.Primes, s.Tasks = s.Primes+n, s.Tasks+1
	return err
}

func (s *search) MarshalBinary() ([]byte, error)    { return json.Marshal(s) }
func (s *search) UnmarshalBinary(data []byte) error { return json.Unmarshal(data, s) }

// A Pacer that decides only between rounds stops at the same task on any number of workers.
func ExamplePacer() {
	conn, stopBroker := startBroker()
	defer stopBroker()
	ctx, stop := context.WithCancel(context.Background())
	client, err := jobs.New(ctx, conn, jobs.Options{})
	if err != nil {
		log.Fatal(err)
	}

	served := make(chan error)
	go func() {
		served <- client.Serve(ctx, jobs.Worker{
			Handlers: []jobs.Handler{{Kind: "primes", Version: "1", Prepare: countPrimes}},
		})
	}()

	var found search
	status, err := client.Run(ctx, jobs.Job{Kind: "primes", Version: "1", Plan: []byte("1000"), Tasks: 1e9}, &found)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(found.Primes, "primes below", 1000*status.Tasks)

	stop()
	if err := <-served; err != nil {
		log.Fatal(err)
	}
	// Output: 2262 primes below 20000
}

// A run that is not done can be resumed by its ID alone. This one is first stopped for want of a worker.
func ExampleClient_Job() {
	conn, stopBroker := startBroker()
	defer stopBroker()
	ctx, stop := context.WithCancel(context.Background())
	impatient, giveUp := context.WithCancel(ctx)
	client, err := jobs.New(ctx, conn, jobs.Options{Observe: func(jobs.Status) { giveUp() }})
	if err != nil {
		log.Fatal(err)
	}
	status, err := client.Run(impatient, jobs.Job{ID: "night", Kind: "primes", Version: "1", Plan: []byte("1000"), Tasks: 10}, new(total))
	fmt.Println(status.State, errors.Is(err, context.Canceled))

	served := make(chan error)
	go func() {
		served <- client.Serve(ctx, jobs.Worker{
			Handlers: []jobs.Handler{{Kind: "primes", Version: "1", Prepare: countPrimes}},
		})
	}()
	job, err := client.Job(ctx, "night")
	if err != nil {
		log.Fatal(err)
	}
	if _, err := client.Run(ctx, job, new(total)); err != nil {
		log.Fatal(err)
	}

	var primes total // Any client can read the result later.
	if status, err = client.Result(ctx, "night", &primes); err != nil {
		log.Fatal(err)
	}
	fmt.Println(status.State, "with", primes, "primes")

	stop()
	if err := <-served; err != nil {
		log.Fatal(err)
	}
	// Output:
	// interrupted true
	// done with 1229 primes
}

// startBroker stands in for nats.Connect(url, nats.MaxReconnects(-1)).
func startBroker() (conn *nats.Conn, stop func()) {
	store, err := os.MkdirTemp("", "jobs")
	if err != nil {
		log.Fatal(err)
	}
	broker, err := server.NewServer(&server.Options{JetStream: true, StoreDir: store, DontListen: true, NoSigs: true})
	if err != nil {
		log.Fatal(err)
	}
	broker.Start()
	if conn, err = nats.Connect("", nats.InProcessServer(broker)); err != nil {
		log.Fatal(err)
	}
	return conn, func() {
		conn.Close()
		broker.Shutdown()
		os.RemoveAll(store)
	}
}
