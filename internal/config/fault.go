package config

import (
	"time"

	"github.com/axlab/axlab/frames"
)

// Fault is something that goes wrong for a while.
type Fault struct {
	At   time.Duration `json:"at" range:"0s..8760h" needs:"fault-begins" doc:"Emulated time at which it begins, counted from the start of the warm-up."`
	For  time.Duration `json:"for" range:"1us..8760h" words:"ever=0s" doc:"How long it lasts. When a kill or a restart ends, the node starts afresh; a restart without it is immediate."`
	Kind string        `json:"kind" enum:"loss,corrupt,attenuate,partition,jam,move,delay,kill,freeze,restart,set" needs:"move-matters,delay-matters" doc:"What happens."`

	Node  string   `json:"node,omitempty" doc:"The node concerned. For loss, corrupt and attenuate: what it sends and what it receives."`
	From  string   `json:"from,omitempty" doc:"Only what this node sends (loss, corrupt, attenuate)."`
	To    string   `json:"to,omitempty" doc:"Only what this node receives (loss, corrupt, attenuate)."`
	Nodes []string `json:"nodes,omitempty" doc:"The nodes that a partition cuts off from the rest, or whose keys are set."`

	Frame       string        `json:"frame,omitempty" enum:"trigger,block-ack,beacon,probe-request,probe-response,auth,assoc-request,assoc-response,deauth,data,null,ack,rts,cts,block-ack-request,action" needs:"frame-sent" doc:"Only frames of this type (loss, corrupt)."`
	Probability float64       `json:"probability" range:"0..1" doc:"Chance for each frame and receiver (loss, corrupt)."`
	DB          frames.DB     `json:"db,omitempty" range:"0..300" doc:"Extra path loss (attenuate)."`
	RUs         []int         `json:"rus,omitempty" range:"0..73" doc:"The 26-tone RUs that are jammed, from 0. Empty jams the whole channel."`
	Channel     int           `json:"channel,omitempty" range:"1..233" words:"all=0" doc:"The channel that is jammed."`
	Power       frames.DBm    `json:"power" range:"-130..30" doc:"Level in dBm at which every node receives the jammer, over all its RUs."`
	Position    *Point        `json:"position,omitempty" range:"-1000000..1000000" doc:"Where the node is put (move). It goes back when the fault ends."`
	Delay       time.Duration `json:"delay,omitempty" range:"0s..60s" doc:"Added to frames that cross the node's wlan0, in each direction (delay)."`
	Jitter      time.Duration `json:"jitter,omitempty" range:"0s..60s" doc:"The delay varies uniformly by up to this much either way. Order is kept."`

	Set []string `json:"set,omitempty" doc:"Live keys and their values, as in [power=10, reuse.threshold=-70] (set). They go back when the fault ends."`
}

// DefaultFault holds the values of the keys that a fault leaves out. Its jammer
// spoils MCS 7 on the ideal channel, and stays below the energy threshold.
func DefaultFault() Fault { return Fault{Probability: 1, Power: -67} }
