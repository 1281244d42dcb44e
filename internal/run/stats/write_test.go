package stats

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/axlab/axlab/medium/radio"
)

func TestAResultIsWrittenAsTheLibraryWould(t *testing.T) {
	nodes := []NodeResult{
		{AID: 1, Counts: radio.Counts{"retries": 2, `{"a": [],\`: 3}}, {NodeFigures: NodeFigures{Name: "<b>]"}},
	}
	for _, some := range [][]NodeResult{nil, {}, nodes[:1], nodes} {
		r := &Result{Name: "]\n}", Nodes: some}
		var got strings.Builder
		want, _ := json.MarshalIndent(r, "", "  ")
		if err := r.WriteJSON(&got); err != nil || got.String() != string(want)+"\n" {
			t.Errorf("it wrote\n%s\nand failed with %v, want\n%s", &got, err, want)
		}
	}
}

func TestIndentingIsTheLibrarys(t *testing.T) {
	for _, compact := range []string{`{}`, `[[],{},[{}]]`, `{"a":[1,-2e3,null],"\\":{"\"":"\\\",:"},"":true}`} {
		var want bytes.Buffer
		if err := json.Indent(&want, []byte(compact), "  ", "  "); err != nil {
			t.Fatal(err)
		}
		if got := appendIndented(nil, []byte(compact), 1); string(got) != want.String() {
			t.Errorf("got\n%s\nwant\n%s", got, &want)
		}
	}
}
