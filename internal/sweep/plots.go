package sweep

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/axlab/axlab/internal/chart"
)

// Time stands for the timeline where a View names its x axis.
const Time = "time"

// maxCharts bounds the files of one metric. The tables hold everything.
const maxCharts = 12

// View picks what a chart shows: a metric along one axis, with a curve for each
// combination of the other axes' values.
type View struct {
	Metric Metric
	// X is an axis's key, or Time.
	X string
	// Points, if set, are the only ones shown.
	Points []int
}

// axisLabels put the keys that are varied most into words, and give keys their units.
var axisLabels = map[string]string{
	"stations.count": "Stations", "aps.count": "Access points", "access.alpha": "Feedback weight α",
	"access.retry_limit": "Retry limit", "access.ra_rus": "Random-access RUs", "access.antennas": "Antennas",
	"access.scheme": "Access scheme", "downlink.scheduler": "Scheduler", "reuse.scheme": "Spatial reuse scheme",
	"traffic.packets_per_slot": "Load (packets per user and slot)", "traffic.payload": "Payload (octets)",
	"traffic.rate": "Load (packets per second and station)", "phy.bandwidth": "Bandwidth (MHz)", "phy.mcs": "MCS",
	"stations.radius": "Distance from the AP (m)", "stations.power": "Station power (dBm)", "aps.power": "AP power (dBm)",
	"area.width": "Width (m)", "area.height": "Height (m)", "channel.noise": "Noise (dBm)", "channel.shadowing": "Shadowing (dB)",
	"reuse.threshold": "Carrier-sense threshold (dBm)", "reuse.obss_pd": "OBSS/PD level (dBm)", "reuse.margin": "SINR margin (dB)",
}

// DefaultX returns the key to plot along: of the numeric axes, or failing that of
// all, the one with the most values.
func (s *Spec) DefaultX() (key string) {
	best := 0
	for _, axis := range s.Axes {
		score := len(axis.Values)
		if places, _ := axis.places(); len(places) > 1 {
			score += maxPoints
		}
		if score > best {
			best, key = score, axis.Key
		}
	}
	return key
}

// WritePlots draws every measured metric along x and over the timeline, into the
// folder plots. It returns how many charts it drew, and how many it left out.
func (d *Data) WritePlots(dir, x string) (drawn, leftOut int, err error) {
	for _, m := range d.Measured() {
		for _, view := range []struct{ x, name string }{{x, m.Name}, {Time, m.Name + "-over-time"}} {
			charts := d.Charts(View{Metric: m, X: view.x})
			leftOut += max(0, len(charts)-maxCharts)
			for i, c := range charts[:min(len(charts), maxCharts)] {
				name := view.name
				if i > 0 {
					name += fmt.Sprint("-", i+1)
				}
				if err := c.Save(filepath.Join(dir, "plots", name)); err != nil {
					return drawn, leftOut, err
				}
				drawn++
			}
		}
	}
	return drawn, leftOut, nil
}

// curve is the points that differ only along x.
type curve struct {
	label  string
	points []int
}

// Charts draws a view: in one chart, unless its curves are too many to tell apart.
// There is none if it has no data.
func (d *Data) Charts(v View) (charts []*chart.Chart) {
	x := d.Axis(v.X)
	blank := chart.Chart{YLabel: withUnit(v.Metric.Label, v.Metric.Unit), Note: "One run for each point"}
	if d.Seeds > 1 {
		blank.Note = fmt.Sprintf("Means of %d seeds, with 95%% confidence intervals", d.Seeds)
	}
	var places []float64
	if x >= 0 {
		var unit string
		places, unit = d.Axes[x].places()
		blank.XLabel = withUnit(cmp.Or(axisLabels[v.X], v.X), unit)
		if places == nil {
			blank.Categories = d.Axes[x].Values
		}
	} else if blank.XLabel = "Time (s)"; v.X != Time {
		return nil
	}
	for curves := range slices.Chunk(d.curves(v, x), chart.Styles) {
		c := blank
		for style, curve := range curves {
			for _, s := range d.series(curve, v.Metric, x, places) {
				s.Style = style
				c.Series = append(c.Series, s)
			}
		}
		if len(c.Series) > 0 {
			charts = append(charts, &c)
		}
	}
	return charts
}

func (d *Data) curves(v View, x int) (curves []curve) {
	points := v.Points
	if points == nil {
		for point := range d.Points() {
			points = append(points, point)
		}
	}
	// A label leaves out what all curves share.
	differs, first := make([]bool, len(d.Axes)), d.Values(points[0])
	for _, point := range points {
		for i, value := range d.Values(point) {
			differs[i] = differs[i] || i != x && value != first[i]
		}
	}
	numbers := map[string]int{}
	for _, point := range points {
		var words []string
		for i, value := range d.Values(point) {
			if differs[i] {
				words = append(words, d.Axes[i].Name(value))
			}
		}
		id := strings.Join(words, "\x00")
		if _, seen := numbers[id]; !seen {
			numbers[id], curves = len(curves), append(curves, curve{label: strings.Join(words, ", ")})
		}
		curves[numbers[id]].points = append(curves[numbers[id]].points, point)
	}
	return curves
}

// Name words one of the axis's values, with its key unless it speaks for itself.
func (a Axis) Name(value string) string {
	key := a.Key[strings.LastIndex(a.Key, ".")+1:]
	switch {
	case a.Cases != nil, key == "scheme", key == "scheduler":
		return value
	case key == "count":
		return value + " " + strings.Replace(strings.TrimSuffix(a.Key, ".count"), "aps", "APs", 1)
	}
	return key + " = " + value
}

// series returns a curve's measurements, and its closed form if one applies all along.
func (d *Data) series(c curve, m Metric, x int, places []float64) []chart.Series {
	measured := chart.Series{Label: c.label}
	add := func(at float64, e Estimate) {
		if e.Runs < 2 {
			e.Margin = 0
		}
		if e.Runs > 0 {
			measured.Points = append(measured.Points, chart.Point{X: at, Y: e.Mean, Margin: e.Margin})
		}
	}
	switch {
	case x < 0:
		for _, at := range d.timeline(c.points[0], m) {
			add(at.seconds, at.Estimate)
		}
	case places == nil:
		measured.Kind = chart.Markers
		for _, point := range c.points {
			add(float64(d.place(point)[x]), EstimateOf(d.Samples(point, m)))
		}
	default:
		slices.SortStableFunc(c.points, func(a, b int) int { return cmp.Compare(places[d.place(a)[x]], places[d.place(b)[x]]) })
		for _, point := range c.points {
			add(places[d.place(point)[x]], EstimateOf(d.Samples(point, m)))
		}
	}
	if len(measured.Points) == 0 {
		return nil
	}
	if model := d.modelSeries(c, m, x, places); len(model.Points) > 1 {
		measured.Kind, measured.Label = chart.Markers, cmp.Or(c.label, "Measured")
		return []chart.Series{measured, model}
	}
	return []chart.Series{measured}
}

// modelSeries follows the closed form through a curve's points. Along the number
// of stations it also fills in the counts between them.
func (d *Data) modelSeries(c curve, m Metric, x int, places []float64) chart.Series {
	model := chart.Series{Kind: chart.Model}
	if places == nil {
		return model
	}
	for i, point := range c.points {
		name, y := predict(d.scenarios[point], m)
		if math.IsNaN(y) {
			continue
		}
		model.Label, model.Points = name, append(model.Points, chart.Point{X: places[d.place(point)[x]], Y: y})
		if d.Axes[x].Key != "stations.count" || i+1 == len(c.points) {
			continue
		}
		s, next := *d.scenarios[point], int(places[d.place(c.points[i+1])[x]])
		step := 1 + (next-s.Stations.Count)/20
		for s.Stations.Count += step; s.Stations.Count < next; s.Stations.Count += step {
			if _, y := predict(&s, m); !math.IsNaN(y) {
				model.Points = append(model.Points, chart.Point{X: float64(s.Stations.Count), Y: y})
			}
		}
	}
	return model
}
