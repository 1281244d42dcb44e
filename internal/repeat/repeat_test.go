package repeat_test

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/repeat"
	"github.com/axlab/axlab/medium/radio"
)

// randomData returns a frame of any shape, often just before the sequence numbers wrap.
func randomData(random *rand.Rand, longestPayload int) *frames.Data {
	coin := func() bool { return random.IntN(2) == 0 }
	d := &frames.Data{
		Seq: frames.Seq(random.IntN(4096)), ToDS: coin(), QoS: coin(), HasHTControl: coin(), Null: random.IntN(9) == 0,
		Payload: make([]byte, []int{0, longestPayload, random.IntN(longestPayload)}[random.IntN(3)]),
	}
	if coin() {
		d.Seq |= 0xff0
	}
	for i := random.IntN(1 + 2*len(d.Payload)); i < len(d.Payload); i++ {
		d.Payload[i] = byte(random.Uint32())
	}
	return d
}

// appendOneByOne is the plain way to do what repeat.AppendSubframes does.
func appendOneByOne(ampdu []byte, d frames.Data, repeats int) []byte {
	for range 1 + repeats {
		ampdu = frames.AppendSubframe(ampdu, &d)
		d.Seq = d.Seq.Next()
	}
	return ampdu
}

func TestRepeatsAreEncodedLikeAnyFrame(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		d, repeats, before := randomData(random, repeat.LongestPayload), random.IntN(40), []byte{1, 2, 3, 4}
		got, want := repeat.AppendSubframes(before, d, repeats), appendOneByOne(before, *d, repeats)
		if !bytes.Equal(got, want) {
			t.Fatalf("%d repeats from number %d, with %d octets, differ", repeats, d.Seq, len(d.Payload))
		}
	}
}

func TestEveryRepeatIsTaken(t *testing.T) {
	var series repeat.Series
	taken := 0
	for mpdu := range frames.Subframes(appendOneByOne(nil, frames.Data{Seq: 7, Payload: []byte("same")}, 4096)) {
		if series.Take(mpdu) {
			taken++
		} else {
			series.Begin(mpdu)
		}
	}
	if taken != 4096 {
		t.Errorf("%d of 4096 repeats were taken", taken)
	}
}

func TestAggregatesAreDecodedLikeTheirFramesAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	ppdu := radio.PPDU{Preamble: frames.Preamble{Aggregate: true}}
	for round := range 2000 {
		var ampdu []byte
		for range 1 + random.IntN(3) {
			// In a short frame, a flipped bit is likely to fall in the header or the FCS.
			d := randomData(random, []int{8, 3000}[round%2])
			ampdu = appendOneByOne(ampdu, *d, random.IntN(8))
			if random.IntN(3) == 0 {
				ampdu = frames.AppendSubframe(ampdu, &frames.Ack{})
			}
			d.Seq, d.Retry = frames.Seq(int(d.Seq)+random.IntN(10))%4096, random.IntN(2) == 0
			ampdu = appendOneByOne(ampdu, *d, random.IntN(3))
		}
		for range random.IntN(4) {
			ampdu[random.IntN(len(ampdu))] ^= 1 << random.IntN(8)
		}
		var want []frames.Frame
		for mpdu := range frames.Subframes(ampdu) {
			if frame, err := frames.Decode(mpdu); err == nil {
				want = append(want, frame)
			}
		}
		ppdu.Reuse(ampdu)
		if got := ppdu.Frames(); len(got)+len(want) > 0 && !reflect.DeepEqual(got, want) {
			t.Fatalf("round %d: got %d frames, which differ from the %d wanted", round, len(got), len(want))
		}
	}
}
