package stats

import (
	"math"
	"testing"
)

func TestABoundIsTheLastOfItsBucket(t *testing.T) {
	for i, bound := range Bounds {
		if at, above := histogramBucket(bound), histogramBucket(bound+1); at != i || above != i+1 {
			t.Errorf("%v is in bucket %d and the next in %d, want %d and %d", bound, at, above, i, i+1)
		}
	}
	if histogramBucket(-1) != 0 || histogramBucket(0) != 0 || histogramBucket(math.MaxInt64) != len(Bounds) {
		t.Error("the extremes are not in the first and the last bucket")
	}
}
