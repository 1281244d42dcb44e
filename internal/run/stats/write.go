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
	var node bytes.Buffer
	encoder := json.NewEncoder(&node)
	encoder.SetIndent("    ", "  ")
	for i := range r.Nodes {
		node.Reset()
		if i > 0 {
			node.WriteByte(',')
		}
		node.WriteString("\n    ")
		if err := encoder.Encode(&r.Nodes[i]); err != nil {
			return err
		}
		out.Write(bytes.TrimSuffix(node.Bytes(), []byte("\n")))
	}
	out.WriteString("\n  ]\n}\n")
	return out.Flush()
}
