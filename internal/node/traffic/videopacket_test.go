package traffic

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/radio"
)

type videoPacket struct {
	layer            Layer
	created, arrives radio.Time
	payload          []byte
}

func TestDecodableFollowsItsDefinition(t *testing.T) {
	const ms = radio.Time(time.Millisecond)
	for _, layers := range [][2]int{{1, 1}, {2, 3}, {16, 16}} {
		cfg := &config.Traffic{Kind: "video", Payload: 20, QualityLayers: layers[0], TemporalLayers: layers[1], Deadline: 10 * time.Millisecond}
		source, sender, rng := New(cfg, 1), &videoSender{}, rand.New(rand.NewPCG(1, 2))
		// Some packets are lost, some late, and many out of order. The last settles all.
		packets := make([]videoPacket, 3000)
		for i := range packets {
			p := &packets[i]
			p.layer = Layer{Quality: uint8(rng.IntN(layers[0])), Temporal: uint8(rng.IntN(layers[1]))}
			p.created = radio.Time(i) * ms
			p.arrives = p.created + radio.Time(rng.Float64()*10.1*float64(ms))
			p.payload = sender.payload(p.created, &source, p.layer, config.VideoHeaderOctets)
			if i > 0 && rng.IntN(100) == 0 {
				p.arrives = radio.Never
			}
		}
		packets[0].arrives, packets[len(packets)-1].arrives = 0, 4000*ms

		var want int64
		for i, p := range packets {
			group := packets[i-i%(layers[0]*layers[1]) : i+1]
			if !slices.ContainsFunc(group, func(q videoPacket) bool {
				return q.layer.Quality <= p.layer.Quality && q.layer.Temporal <= p.layer.Temporal && q.arrives.Sub(q.created) > cfg.Deadline
			}) {
				want++
			}
		}

		receiver := NewVideoReceiver(cfg)
		slices.SortFunc(packets, func(a, b videoPacket) int { return int(a.arrives.Sub(b.arrives) / time.Microsecond) })
		for _, p := range packets {
			if p.arrives == radio.Never {
				break
			}
			var got radio.Report
			receiver.Receive(p.arrives, &frames.Data{Addr3: Sink, Payload: p.payload}, &got)
			if got != (radio.Report{Video: true, Delay: p.arrives.Sub(p.created), Quality: p.layer.Quality, Temporal: p.layer.Temporal}) {
				t.Fatalf("%+v was reported as %+v", p, got)
			}
		}
		if receiver.judged != int64(len(packets)) || receiver.decodable != want || want == 0 || want == receiver.judged {
			t.Errorf("%v layers: %d of %d decodable, want %d of %d", layers, receiver.decodable, receiver.judged, want, len(packets))
		}
	}
}

func TestVideoReceiverFollowsARestartedSenderAndIgnoresOtherPackets(t *testing.T) {
	cfg := &config.Traffic{Kind: "video", Payload: 16, QualityLayers: 2, TemporalLayers: 2, Deadline: time.Second}
	source, receiver, now := New(cfg, 1), NewVideoReceiver(cfg), radio.Time(0)
	for range 2 {
		sender := &videoSender{}
		for range 10 {
			now++
			payload := sender.payload(now, &source, Layer{}, config.VideoHeaderOctets)
			for _, d := range []frames.Data{{Payload: payload}, {Addr3: Sink, Payload: payload[:15]}, {Addr3: Sink, Payload: make([]byte, 16)}} {
				var report radio.Report
				if receiver.Receive(now, &d, &report); report.Video {
					t.Fatalf("%+v was taken for video", d)
				}
			}
			receiver.Receive(now, &frames.Data{Addr3: Sink, Payload: payload}, &radio.Report{})
		}
	}
	if receiver.judged != 20 || receiver.decodable != 20 {
		t.Errorf("%d of %d decodable, want all 20", receiver.decodable, receiver.judged)
	}
}
