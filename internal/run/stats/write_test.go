package stats

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/axlab/axlab/medium/radio"
)

func TestAResultIsWrittenAsTheLibraryWould(t *testing.T) {
	nodes := []NodeResult{{AID: 1, Counts: radio.Counts{"retries": 2}}, {NodeFigures: NodeFigures{Name: "<b>]"}}}
	for _, some := range [][]NodeResult{nil, {}, nodes[:1], nodes} {
		r := &Result{Name: "]\n}", Nodes: some}
		var got strings.Builder
		want, _ := json.MarshalIndent(r, "", "  ")
		if err := r.WriteJSON(&got); err != nil || got.String() != string(want)+"\n" {
			t.Errorf("it wrote\n%s\nand failed with %v, want\n%s", &got, err, want)
		}
	}
}
