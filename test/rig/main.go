//go:build linux

// Rig measures the axlab binary from outside: `rig bench` for speed and scale,
// and `rig soak` for endurance. scripts/bench and scripts/soak build and call it.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"time"
)

func main() {
	axlab := flag.String("axlab", "", "the binary to measure")
	ns3 := flag.String("ns3", "", "the ns-3 program to compare with (bench)")
	rounds := flag.Int("rounds", 3, "runs of each measurement, of which the median is shown (bench)")
	only := flag.String("only", "", "a pattern for the measurements to make (bench)")
	length := flag.Duration("for", 20*time.Minute, "wall time (soak)")
	seed := flag.Uint64("seed", 1, "seed of the choice of faults (soak)")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	pattern, err := regexp.Compile(*only)
	switch {
	case err != nil:
	case flag.Arg(0) == "bench" && *rounds > 0:
		err = (&bench{ctx: ctx, axlab: *axlab, ns3: *ns3, rounds: *rounds}).all(pattern)
	case flag.Arg(0) == "soak":
		err = soak(ctx, *axlab, *length, *seed)
	default:
		flag.Usage()
		os.Exit(2)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "rig:", err)
		os.Exit(1)
	}
}
