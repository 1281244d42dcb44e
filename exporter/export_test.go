package exporter

// Defined returns how many metrics there are.
func Defined() int { return len(catalogue) }
