// Package capture writes what was sent on the air as pcapng with radiotap
// headers.
package capture

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/axlab/axlab/frames"
)

// Record is one PPDU.
type Record struct {
	At       time.Duration // written as time since the Unix epoch
	Preamble *frames.Preamble
	PSDU     []byte
	Channel  frames.Channel // 0 leaves it out
	Signal   frames.DBm
	Lost     bool // flags every MPDU as having failed its FCS, and leaves its octets alone
	// Arrived, if set, is the PSDU as its receiver got it. The MPDUs that differ there are flagged too.
	Arrived []byte
	// Comments go on its first packet.
	Comments []string
}

// Writer writes a capture. It buffers, so the file is whole only after Flush.
type Writer struct {
	// From leaves out the records before it.
	From time.Duration

	file   *pcapgo.NgWriter
	ampdus uint32 // the reference number of the latest A-MPDU
	packet []byte
}

// NewWriter starts a capture on w. It writes the file's header at once, since a
// reader on a pipe waits for that.
func NewWriter(w io.Writer) (*Writer, error) {
	const nanoseconds = 9
	air := pcapgo.NgInterface{Name: "air", LinkType: layers.LinkTypeIEEE80211Radio, TimestampResolution: nanoseconds}
	options := pcapgo.NgWriterOptions{SectionInfo: pcapgo.NgSectionInfo{Application: "axlab"}}
	file, err := pcapgo.NewNgWriterInterface(bufio.NewWriterSize(w, 64<<10), air, options)
	if err != nil {
		return nil, err
	}
	return &Writer{file: file}, file.Flush()
}

// Write adds one packet for each MPDU of rec, and copies what it needs. Records
// must come in time order.
func (w *Writer) Write(rec Record) error {
	if rec.At < w.From {
		return nil
	}
	p := rec.Preamble
	if p.Format != frames.HEMU {
		return w.writePSDU(&rec, frames.PreambleUser{RU: p.RU, MCS: p.MCS}, rec.PSDU)
	}
	total := 0
	for _, user := range p.Users {
		total += user.Length
	}
	if total != len(rec.PSDU) {
		return fmt.Errorf("the preamble's users hold %d octets, but the PSDU has %d", total, len(rec.PSDU))
	}
	rest := rec.PSDU
	for _, user := range p.Users {
		if err := w.writePSDU(&rec, user, rest[:user.Length]); err != nil {
			return err
		}
		rest = rest[user.Length:]
	}
	return nil
}

// Flush writes out everything that is buffered.
func (w *Writer) Flush() error { return w.file.Flush() }

func (w *Writer) writePSDU(rec *Record, user frames.PreambleUser, psdu []byte) error {
	header := radiotap{Record: rec, user: user}
	var mpdus [][]byte
	if rec.Preamble.Aggregate {
		w.ampdus++
		header.ampdu = w.ampdus
		mpdus = slices.Collect(frames.Subframes(psdu))
	}
	// An A-MPDU without one good delimiter is kept whole too.
	if len(mpdus) == 0 && len(psdu) > 0 {
		mpdus = append(mpdus, psdu)
	}
	arrived := slices.Collect(frames.Subframes(rec.Arrived))
	for i, mpdu := range mpdus {
		header.last = i == len(mpdus)-1
		header.lost = rec.Lost || i < len(arrived) && !bytes.Equal(mpdu, arrived[i])
		w.packet = append(header.encode(w.packet), mpdu...)
		info := gopacket.CaptureInfo{
			Timestamp: time.Unix(0, int64(rec.At)), CaptureLength: len(w.packet), Length: len(w.packet),
		}
		options := pcapgo.NgPacketOptions{Comments: rec.Comments}
		if err := w.file.WritePacketWithOptions(info, w.packet, options); err != nil {
			return err
		}
		rec.Comments = nil
	}
	return nil
}
