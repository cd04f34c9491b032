//go:build !unix

package main

import "os"

// peakBytes returns 0, for unknown.
func peakBytes(*os.ProcessState) int64 { return 0 }

// ownCPUSeconds is not known here.
func ownCPUSeconds() float64 { return 0 }
