package cli

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// preferHugePages asks the kernel for huge pages under the next part of the heap, as a large network
// touches more small pages for each PPDU than the processor keeps track of. The runtime has no call
// for this. So the room is allocated, marked and freed untouched, which takes no memory.
func preferHugePages() {
	const room = 256 << 20
	// Without them the run is only slower.
	_ = unix.Madvise(make([]byte, room), unix.MADV_HUGEPAGE)
	runtime.GC()
}
