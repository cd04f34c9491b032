package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
)

// A service is one of our programs that runs until it is stopped.
type service struct{ *exec.Cmd }

// startService waits for the program to print a match of ready, and returns that.
func (l *lab) startService(ctx context.Context, ready, program string, args ...string) (service, string, error) {
	s := service{l.command(ctx, program, args...)}
	output, err := s.StdoutPipe()
	if err != nil {
		return s, "", err
	}
	s.Stderr = s.Stdout
	if err := s.Start(); err != nil {
		return s, "", err
	}
	wanted, last := regexp.MustCompile(ready), ""
	for lines := bufio.NewScanner(output); lines.Scan(); last = lines.Text() {
		if match := wanted.FindString(lines.Text()); match != "" {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return s, match, nil
		}
	}
	return s, "", fmt.Errorf("%s: %w: %s", s, s.Wait(), last)
}

func (l *lab) startBroker(ctx context.Context) (_ service, url string, _ error) {
	return l.startService(ctx, `nats://\S+`, filepath.Join(l.dir, "coordinator"), "broker", "--listen", "127.0.0.1:0")
}

func (s service) stop() error {
	if s.Process.Signal(os.Interrupt) != nil {
		_ = s.Process.Kill() // Windows has no gentler way
	}
	return s.Wait()
}
