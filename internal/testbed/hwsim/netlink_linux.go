package hwsim

import (
	"errors"
	"syscall"
	"unsafe"

	"github.com/vishvananda/netlink/nl"
	"golang.org/x/sys/unix"
)

// The driver's commands, attributes and flags, from mac80211_hwsim.h.
const (
	cmdRegister   = 1
	cmdFrame      = 2
	cmdTxInfo     = 3
	cmdNewRadio   = 4
	cmdAddAddress = 7
	cmdDelAddress = 8

	attrReceiver       = 1
	attrTransmitter    = 2
	attrFrame          = 3
	attrFlags          = 4
	attrRxRate         = 5
	attrSignal         = 6
	attrTxInfo         = 7
	attrCookie         = 8
	attrChannels       = 9
	attrCustomDomain   = 12
	attrDestroyOnClose = 16
	attrFrequency      = 19
	attrOwnAddress     = 22
	attrInterfaceTypes = 23

	flagNoAck = 1 << 1
	flagAcked = 1 << 2
)

// longestMessage is more than the driver allocates for any.
const longestMessage = 8192

// genlHeader is that of a generic-netlink message, whose two reserved octets must be 0.
type genlHeader struct{ command uint8 }

func (genlHeader) Len() int { return nl.SizeofGenlmsg }

func (h genlHeader) Serialize() []byte { return []byte{h.command, 1, 0, 0} }

func newRequest(family uint16, command uint8, attributes ...*nl.RtAttr) *nl.NetlinkRequest {
	request := nl.NewNetlinkRequest(int(family), 0)
	request.AddData(genlHeader{command})
	for _, attribute := range attributes {
		request.AddData(attribute)
	}
	return request
}

func number(attribute int, value int) *nl.RtAttr {
	return nl.NewRtAttr(attribute, nl.Uint32Attr(uint32(value)))
}

// socket is a descriptor that does not block. The kernel has dealt with a request when send returns.
type socket int

func (s socket) send(request *nl.NetlinkRequest) error {
	return unix.Sendto(int(s), request.Serialize(), 0, &unix.SockaddrNetlink{Family: unix.AF_NETLINK})
}

// receive returns the next message, which lies in buffer, if one waits.
func (s socket) receive(buffer []byte) (message syscall.NetlinkMessage, waited bool) {
	for {
		n, from, err := unix.Recvfrom(int(s), buffer, 0)
		if err != nil {
			return message, false
		}
		sender, _ := from.(*unix.SockaddrNetlink)
		messages, _ := syscall.ParseNetlinkMessage(buffer[:n]) // The driver sends one at a time.
		if isKernel := sender != nil && sender.Pid == 0; isKernel && len(messages) > 0 {
			return messages[0], true
		}
	}
}

// ask sends a request, and returns the kernel's verdict.
func (s socket) ask(request *nl.NetlinkRequest) error {
	request.Flags |= unix.NLM_F_ACK
	if err := s.send(request); err != nil {
		return err
	}
	for buffer := make([]byte, longestMessage); ; {
		message, waited := s.receive(buffer)
		if !waited {
			return errors.New("the kernel did not answer")
		}
		if message.Header.Type == unix.NLMSG_ERROR && message.Header.Seq == request.Seq {
			return verdictOf(message)
		}
	}
}

// verdictOf reads an acknowledgement. One for a new radio has its number in the place of an error.
func verdictOf(ack syscall.NetlinkMessage) error {
	if code := int32(nl.NativeEndian().Uint32(ack.Data)); code < 0 {
		return unix.Errno(-code)
	}
	return nil
}

// overflows returns how many messages have ever found the socket full.
func (s socket) overflows() uint32 {
	var info [unix.SK_MEMINFO_VARS]uint32 // It stays empty if the call fails.
	size := uint32(unsafe.Sizeof(info))
	_, _, _ = unix.Syscall6(unix.SYS_GETSOCKOPT, uintptr(s), unix.SOL_SOCKET, unix.SO_MEMINFO,
		uintptr(unsafe.Pointer(&info)), uintptr(unsafe.Pointer(&size)), 0)
	return info[unix.SK_MEMINFO_DROPS]
}
