package mac

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/zeros"
	"github.com/axlab/axlab/medium/radio"
)

// Each packet is like the one before, but now and then for one field.
func TestAnAggregateHasEachPacketsOwnFrame(t *testing.T) {
	random, tx := rand.New(rand.NewPCG(1, 1)), Transmitter{QoS: true}
	payloads := [][]byte{nil, []byte("one"), []byte("two"), zeros.Octets(1500), zeros.Octets(zeros.Longest)}
	for round := range 300 {
		q, template := Queue{Limit: 64, nextSeq: frames.Seq(4096 - 1 - random.IntN(80))}, frames.Data{ToDS: true}
		var p Packet
		var want []byte
		for range q.Limit {
			switch random.IntN(20) {
			case 0:
				p.Payload = payloads[random.IntN(len(payloads))]
			case 1:
				p.Far[5]++
			case 2:
				p.EtherType++
			case 3:
				p.sent = !p.sent
			case 4:
				q.nextSeq = q.nextSeq.Next()
			}
			want = frames.AppendSubframe(want, &frames.Data{
				Header: frames.Header{Retry: p.sent}, ToDS: true, QoS: true,
				Addr3: p.Far, Seq: q.nextSeq, EtherType: p.EtherType, Payload: p.Payload,
			})
			q.Push(0, p, &radio.Answer{})
		}
		tx.AddData(0, &q, q.Len(), &template, true)
		if !bytes.Equal(tx.Encode(nil, true), want) {
			t.Fatalf("round %d: the A-MPDU is not that of its frames one by one", round)
		}
	}
}
