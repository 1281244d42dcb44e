// Command dashboard writes axlab's Grafana dashboard. It is a module of its own,
// so that the product does not depend on Grafana's SDK. From the project's root:
//
//	go -C exporter/dashboard run .
package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"

	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
)

// committed is the dashboard's file, from this folder.
const committed = "../../configs/grafana/dashboards/axlab.json"

var datasource = common.DataSourceRef{Type: new("prometheus"), Uid: new("${datasource}")}

func main() {
	text, err := generate()
	if err == nil {
		err = os.WriteFile(committed, text, 0o644)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "dashboard:", err)
		os.Exit(1)
	}
}

func generate() ([]byte, error) {
	//lint:ignore SA1019 The classic schema is the one that both old and new Grafana servers load from a file.
	board := dashboard.NewDashboardBuilder("axlab").
		Uid("axlab").Tags([]string{"axlab", "802.11ax"}).
		Description("An emulated 802.11ax network. Rates are per emulated second, unless a panel says otherwise.").
		Time("now-5m", "now").Refresh("5s").Tooltip(dashboard.DashboardCursorSyncCrosshair).
		WithVariable(dashboard.NewDatasourceVariableBuilder("datasource").Label("Data source").Type("prometheus")).
		WithVariable(variable("lab", "Lab", "axlab_run_info")).
		WithVariable(variable("bss", "BSS", inLab("bss_stations"))).
		WithVariable(variable("station", "Station", inBSS("station_info"))).
		Annotation(annotation("Faults", "orange", "{{kind}} fault in {{lab}}", faultsInForce+" or "+faultsBegun)).
		Annotation(annotation("Lost nodes", "red", "{{node}} lost in {{lab}}", inLab("node_down", `health="lost"`)))

	var id uint32
	for _, r := range rows {
		id++
		board.WithRow(dashboard.NewRowBuilder(r.title).Id(id))
		for _, p := range r.panels {
			id++
			board.WithPanel(p.builder(id))
		}
	}
	built, err := board.Build()
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	err = encoder.Encode(built)
	return text.Bytes(), err
}

// variable offers the values that the label called name has in some series.
func variable(name, label, series string) *dashboard.QueryVariableBuilder {
	query := fmt.Sprintf("label_values(%s, %s)", series, name)
	return dashboard.NewQueryVariableBuilder(name).Label(label).Datasource(datasource).
		Query(dashboard.StringOrMap{String: &query}).Definition(query).
		Refresh(dashboard.VariableRefreshOnTimeRangeChanged).Sort(dashboard.VariableSortNaturalAsc).
		Multi(true).IncludeAll(true).AllValue(".*").
		Current(dashboard.VariableOption{
			Text:  dashboard.StringOrArrayOfString{ArrayOfString: []string{"All"}},
			Value: dashboard.StringOrArrayOfString{ArrayOfString: []string{"$__all"}},
		})
}

func annotation(name, colour, title, expr string) *dashboard.AnnotationQueryBuilder {
	return dashboard.NewAnnotationQueryBuilder().Name(name).Datasource(datasource).
		IconColor(colour).TitleFormat(title).Expr(expr).Step("1s")
}
