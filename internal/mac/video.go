package mac

import (
	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/medium/radio"
)

// VideoReceiver measures the layered video that a station receives.
type VideoReceiver struct{}

// NewVideoReceiver returns the receiver for a station's traffic.
func NewVideoReceiver(*config.Traffic) VideoReceiver { return VideoReceiver{} }

// Receive adds what a video packet says of itself to the report of its delivery.
func (*VideoReceiver) Receive(radio.Time, *frames.Data, *radio.Report) {}

// Count adds the receiver's counters to a status.
func (*VideoReceiver) Count(*radio.Status) {}
