//go:build linux

package main

import (
	"io"
	"strings"
	"testing"

	"github.com/axlab/axlab/internal/testkit/labtest"
)

// BenchmarkTypicalRuns is the work that scripts/profile shows to the compiler. Each takes about as long as the others.
func BenchmarkTypicalRuns(b *testing.B) {
	for _, run := range []string{
		"uora stations.count=100 duration=200s",
		"dcacp duration=10s",
		"dcf-11a stations.count=50 duration=60s",
		"dual-cst stations.count=300 duration=3s",
		"svc-80mhz duration=20s",
		"wifi6 duration=300s",
		"wifi6 access.aggregation=1 duration=150s",
		"wifi6 traffic.direction=downlink downlink.mode=ofdma duration=100s",
		"wifi6 stations.count=1000 duration=4s",
		"scenarios/strip.yaml duration=600ms",
		"scenarios/strip-wifi6.yaml",
		"scenarios/campus.yaml duration=1s",
	} {
		b.Run(run, func(b *testing.B) {
			words := strings.Fields(run)
			for b.Loop() {
				if err := labtest.Run(b, words[0], words[1:]...).WriteJSON(io.Discard); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
