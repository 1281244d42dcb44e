package web

import (
	"fmt"
	"slices"

	"github.com/axlab/axlab/frames"
	"github.com/axlab/axlab/internal/mac"
)

func (d *dissector) trigger(t *frames.Trigger) {
	name, userOctets := "BSRP", 5
	switch t.Type {
	case frames.TriggerBasic:
		name, userOctets = "Basic", 6
	case frames.TriggerMUBAR:
		name, userOctets = "MU-BAR", 9
	}
	d.add(8, "Common Info", "%s, answers last %v", name, frames.ULDuration(t.ULLength))
	// Idle is all zeros, as is the absence of feedback.
	feedback := t.Type == frames.TriggerBasic && (d.network.Scenario.Access.Scheme == "uora-feedback" ||
		slices.ContainsFunc(t.Users, func(u frames.UserInfo) bool { return u.Feedback != frames.FeedbackIdle }))
	for _, u := range t.Users {
		ru, use := "RU "+u.RU.String(), "scheduled"
		if u.Count > 1 {
			ru = fmt.Sprintf("%d RUs from %v", u.Count, u.RU)
		}
		switch u.AID {
		case frames.AIDAssociated:
			use = "members"
		case frames.AIDUnassociated:
			use = "joining"
		}
		d.add(userOctets, ru, "AID %d (%s), MCS %d", u.AID, use, u.MCS)
		if feedback && (u.AID == frames.AIDAssociated || u.AID == frames.AIDUnassociated) {
			d.mark(d.at-2, ru+" feedback", "%02b: %v", uint8(u.Feedback), u.Feedback)
		}
	}
	if t.HasLimit {
		d.add(userOctets, "AID 2044", "M = %d antennas, V = %d time slots", t.Limit.Antennas, t.Limit.VTS)
		// B20-30 lie in the third and fourth octets.
		d.mark(d.at-userOctets+2, "LMT", "%d", t.Limit.LMT)
	}
}

func (d *dissector) multiSTABlockAck(m *frames.MultiSTABlockAck) {
	d.add(2, "BA Control", "Multi-STA")
	for _, ack := range m.Acks {
		name := fmt.Sprint("AID ", ack.AID)
		switch {
		case ack.AID == frames.AIDUnassociated:
			d.add(6, name, "a newcomer's frame arrived")
			d.address("Newcomer", ack.Addr)
		case ack.All:
			d.add(2, name, "everything arrived")
		default:
			d.add(12, name, "bitmap %#x, from packet %d", ack.Bitmap, ack.Start)
		}
	}
}

func (d *dissector) data(f *frames.Data) {
	d.address("Address 3", f.Addr3)
	d.add(2, "Sequence number", "%d", f.Seq)
	switch {
	case f.QoS && f.FromDS:
		d.add(2, "QoS Control", "TID %d", f.TID)
	case f.QoS:
		d.add(2, "QoS Control", "TID %d, queue size %d × 256 octets", f.TID, f.QueueSize)
	}
	if !f.Null {
		d.add(8, "LLC/SNAP", "EtherType %04x", f.EtherType)
		d.add(len(f.Payload), "Payload", "%d octets", len(f.Payload))
	}
	// The layers follow the payload's first octet.
	if layer, ok := mac.VideoLayer(f); ok {
		d.mark(d.at-len(f.Payload)+1, "Video layers", "quality %d, temporal %d", layer.Quality, layer.Temporal)
	}
}

func (d *dissector) management(frame frames.Frame) {
	header := func(m *frames.Management) {
		d.address("BSSID", m.BSSID)
		d.add(2, "Sequence number", "%d", m.Seq)
	}
	if response, ok := frame.(*frames.ProbeResponse); ok {
		frame = (*frames.Beacon)(response)
	}
	switch f := frame.(type) {
	case *frames.Beacon:
		header(&f.Management)
		d.add(8, "Timestamp", "%v", f.Timestamp)
		d.add(2, "Beacon interval", "%v", f.Interval)
		d.add(2, "Capabilities", "ESS")
		d.elements(&f.BSSInfo)
	case *frames.ProbeRequest:
		header(&f.Management)
		d.elements(&frames.BSSInfo{SSID: f.SSID})
	case *frames.Auth:
		header(&f.Management)
		d.add(6, "Authentication", "Open System, step %d, status %d", f.Step, f.Status)
	case *frames.AssocRequest:
		header(&f.Management)
		d.add(4, "Capabilities, listen interval", "ESS")
		d.elements(&frames.BSSInfo{SSID: f.SSID})
	case *frames.AssocResponse:
		header(&f.Management)
		d.add(4, "Capabilities, status", "ESS, status %d", f.Status)
		d.add(2, "AID", "%d", f.AID)
		d.elements(&f.BSSInfo)
	case *frames.Deauth:
		header(&f.Management)
		d.add(2, "Reason", "%d", f.Reason)
	}
}

func (d *dissector) elements(info *frames.BSSInfo) {
	text := fmt.Sprintf("SSID %q", info.SSID)
	if info.Color != 0 {
		text += fmt.Sprint(", BSS colour ", info.Color)
	}
	if info.HasOCW {
		text += fmt.Sprintf(", OCW %d to %d", info.OCWMin, info.OCWMax)
	}
	if info.HasOBSSPD {
		text += fmt.Sprintf(", OBSS PD %v dBm", info.OBSSPD)
	}
	d.add(d.end-d.at, "Elements", "%s", text)
}
