package dcf

// MaxHalve is Lim's backoff, the scheme `dcf-max-halve`: a station that
// collides backs off as far as it can, and comes back slowly.
type MaxHalve struct{}

// Next sets W to its maximum after a failure, and halves it after a success.
// That a drop leaves it alone is inferred.
func (MaxHalve) Next(w Window, outcome Outcome) int {
	switch outcome {
	case Failure:
		return w.Max
	case Success:
		return (w.CW+1)/2 - 1
	}
	return w.CW
}
