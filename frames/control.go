package frames

// Ack acknowledges one frame.
type Ack struct{ Header }

// RTS asks its receiver to reserve the channel.
type RTS struct{ Header }

// CTS answers an RTS.
type CTS struct{ Header }

func (*Ack) Kind() Kind { return KindAck }
func (*RTS) Kind() Kind { return KindRTS }
func (*CTS) Kind() Kind { return KindCTS }

func (a *Ack) Append(dst []byte) []byte { return appendFCS(a.appendShort(dst, typeAck, 0), len(dst)) }
func (r *RTS) Append(dst []byte) []byte { return appendFCS(r.append(dst, typeRTS, 0), len(dst)) }
func (c *CTS) Append(dst []byte) []byte { return appendFCS(c.appendShort(dst, typeCTS, 0), len(dst)) }

func (*Ack) decode(frameControl, []byte) error { return nil }
func (*RTS) decode(frameControl, []byte) error { return nil }
func (*CTS) decode(frameControl, []byte) error { return nil }
