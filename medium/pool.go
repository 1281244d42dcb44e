package medium

import "github.com/axlab/axlab/medium/radio"

// A transmission from longOctets up is kept for a long PPDU.
const longOctets = 4096

// pool keeps transmissions, with their buffers and decoded frames, for reuse. The last
// to come back is the first to go out, as it is still in the cache.
type pool struct {
	freeShort, freeLong []*transmission
	// inUse have no keeper left, and are free after this step, whose events may point into them.
	inUse []*transmission
	// notices are reused at once, as they are large and no event points to them.
	notices []*notice
	// calls are lent to the nodes for one step.
	calls []*radio.Call
}

// takeLast removes the last of a list, or returns the zero value if it is empty.
func takeLast[T any](list *[]T) (last T) {
	if n := len(*list); n > 0 {
		last, *list = (*list)[n-1], (*list)[:n-1]
	}
	return last
}

// unnoticed is the notice of a PPDU that no radio has noticed.
var unnoticed notice

func (m *Medium) beginNotice(tx *transmission) {
	n := takeLast(&m.pool.notices)
	if n == nil {
		n = &notice{}
	}
	n.readers, n.aspects, n.pathChange = n.readers[:0], n.aspects[:0], m.reaches.pathChange
	tx.notice = n
}

func (p *pool) dropNotice(tx *transmission) {
	if tx.notice != &unnoticed {
		p.notices, tx.notice = append(p.notices, tx.notice), &unnoticed
	}
}

// newTransmission returns one that has the caller as its keeper.
func (p *pool) newTransmission(octets int) *transmission {
	tx := takeLast(p.freeFor(octets))
	if tx == nil {
		tx = &transmission{notice: &unnoticed}
	}
	tx.onAir = onAir{}
	tx.keepers = 1
	return tx
}

// letGo takes one keeper from a transmission.
func (p *pool) letGo(tx *transmission) {
	tx.keepers--
	if tx.keepers == 0 {
		p.inUse = append(p.inUse, tx)
	}
}

// stepDone frees what the nodes have just been given.
func (p *pool) stepDone() {
	for _, tx := range p.inUse {
		free := p.freeFor(len(tx.bytes))
		*free = append(*free, tx)
	}
	p.inUse = p.inUse[:0]
}

func (p *pool) freeFor(octets int) *[]*transmission {
	if octets >= longOctets {
		return &p.freeLong
	}
	return &p.freeShort
}
