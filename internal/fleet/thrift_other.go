//go:build !linux

package fleet

func shedStartUp() {}

func loosenTimers() {}
