package stats

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
)

// WriteJSON writes the result, indented by two spaces. It takes the nodes one by one, as
// those of a large network would otherwise be in memory five times over.
func (r *Result) WriteJSON(w io.Writer) error {
	head := *r
	head.Nodes = r.Nodes[:0]
	text, err := json.MarshalIndent(&head, "", "  ")
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 64<<10)
	if len(r.Nodes) == 0 {
		out.Write(append(text, '\n'))
		return out.Flush()
	}
	// The nodes are the last field.
	out.Write(bytes.TrimSuffix(text, []byte("]\n}")))
	var compact bytes.Buffer
	encoder := json.NewEncoder(&compact)
	for i := range r.Nodes {
		compact.Reset()
		if err := encoder.Encode(&r.Nodes[i]); err != nil {
			return err
		}
		if i > 0 {
			out.WriteByte(',')
		}
		const depth = 2
		out.Write(appendIndented(appendBreak(out.AvailableBuffer(), depth), bytes.TrimSpace(compact.Bytes()), depth))
	}
	out.WriteString("\n  ]\n}\n")
	return out.Flush()
}

// appendIndented is json.Indent for the encoder's own output. That needs no check of
// its syntax, which would take longer than the encoding.
func appendIndented(dst, compact []byte, depth int) []byte {
	for i := 0; i < len(compact); i++ {
		switch c := compact[i]; c {
		case '"':
			start := i
			for i++; compact[i] != '"'; i++ {
				if compact[i] == '\\' {
					i++
				}
			}
			dst = append(dst, compact[start:i+1]...)
		case '{', '[':
			if next := compact[i+1]; next == '}' || next == ']' {
				dst, i = append(dst, c, next), i+1
			} else {
				depth++
				dst = appendBreak(append(dst, c), depth)
			}
		case '}', ']':
			depth--
			dst = append(appendBreak(dst, depth), c)
		case ',':
			dst = appendBreak(append(dst, c), depth)
		case ':':
			dst = append(dst, c, ' ')
		default:
			dst = append(dst, c)
		}
	}
	return dst
}

func appendBreak(dst []byte, depth int) []byte {
	dst = append(dst, '\n')
	for range depth {
		dst = append(dst, ' ', ' ')
	}
	return dst
}
