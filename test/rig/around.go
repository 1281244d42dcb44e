//go:build linux

package main

// trial is one run of a program.
type trial func() (*outcome, error)

func (b *bench) runOf(program string, args []string) trial {
	return func() (*outcome, error) { return b.finish(program, args...) }
}

// around makes a long run, and repeats a short one before and after it, whose CPU time is then the mean.
// A shared host changes speed within seconds, so one short run says little about the time of a long one.
func around(long, short trial) (longOutcome, shortOutcome *outcome, err error) {
	const secondsEachSide = 1.5
	var cpu, runs float64
	repeat := func() (err error) {
		for until := cpu + secondsEachSide; cpu < until; runs++ {
			if shortOutcome, err = short(); err != nil {
				return err
			}
			cpu += shortOutcome.cpu
		}
		return nil
	}
	if err := repeat(); err != nil {
		return nil, nil, err
	}
	if longOutcome, err = long(); err != nil {
		return nil, nil, err
	}
	if err := repeat(); err != nil {
		return nil, nil, err
	}
	shortOutcome.cpu = cpu / runs
	return longOutcome, shortOutcome, nil
}
