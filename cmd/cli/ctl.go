package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/axlab/axlab/internal/input/scenario"
	"github.com/axlab/axlab/internal/serve"
	"github.com/axlab/axlab/internal/serve/control"
	"github.com/axlab/axlab/internal/testbed"
)

// ctlRequest is a call of the control API, and how its answer is shown.
type ctlRequest struct {
	method, route string
	body          any
	show          func(a *app, answer json.RawMessage) error
}

// ctlVerb is one subcommand of ctl.
type ctlVerb struct {
	use, short string
	args       cobra.PositionalArgs
	request    func(args []string) (ctlRequest, error)
}

func post(route string, body any) (ctlRequest, error) {
	return ctlRequest{http.MethodPost, route, body, showPace}, nil
}

// bare makes the request of a verb that has no arguments.
func bare(method, route string, show func(*app, json.RawMessage) error) func([]string) (ctlRequest, error) {
	return func([]string) (ctlRequest, error) { return ctlRequest{method, route, nil, show}, nil }
}

var ctlVerbs = []ctlVerb{
	{"status", "Show the lab's time, totals and nodes", cobra.NoArgs, bare(http.MethodGet, "state", showState)},
	{"pause", "Stop emulated time", cobra.NoArgs, bare(http.MethodPost, "pause", showPace)},
	{"resume", "Let it go on", cobra.NoArgs, bare(http.MethodPost, "resume", showPace)},
	{"step [COUNT]", "Run one exchange, or COUNT of them, then pause", cobra.MaximumNArgs(1),
		counting("step", "count", "exchanges")},
	{"speed X|max", "Set emulated seconds per wall second", cobra.ExactArgs(1),
		func(args []string) (ctlRequest, error) {
			return post("speed", map[string]any{"speed": jsonValue(args[0])})
		}},
	{"fault KIND [key=value]...", "Add a fault, with the keys that a scenario's faults have", cobra.MinimumNArgs(1),
		func(args []string) (ctlRequest, error) {
			fault, err := keyValues(append([]string{"kind=" + args[0]}, args[1:]...))
			return ctlRequest{http.MethodPost, "faults", fault, showFault}, err
		}},
	{"faults", "List the faults", cobra.NoArgs, bare(http.MethodGet, "faults", showFaults)},
	{"clear [ID]", "End one fault, or all of them", cobra.MaximumNArgs(1), func(args []string) (ctlRequest, error) {
		route := "faults"
		if len(args) > 0 {
			route += "/" + url.PathEscape(args[0])
		}
		return ctlRequest{http.MethodDelete, route, nil, showPace}, nil
	}},
	{"start STATION...", "Start stations' built-in traffic", cobra.MinimumNArgs(1),
		func(args []string) (ctlRequest, error) {
			return post("stations", map[string]any{"start": args})
		}},
	{"stop STATION...", "Stop it", cobra.MinimumNArgs(1), func(args []string) (ctlRequest, error) {
		return post("stations", map[string]any{"stop": args})
	}},
	{"active COUNT", "Start the traffic of the first COUNT stations, and stop the rest", cobra.ExactArgs(1),
		counting("stations", "active", "stations")},
	{"move NODE X,Y[,Z]", "Put a node somewhere else, in metres", cobra.ExactArgs(2),
		func(args []string) (ctlRequest, error) {
			return post("move", map[string]any{"node": args[0], "position": jsonList(args[1])})
		}},
	{"set [nodes=NAME,...] key=value...", "Change live keys, of all nodes or of some",
		cobra.MinimumNArgs(1), setRequest},
}

// counting makes the request of a verb whose argument, if it has one, is a number of things.
func counting(route, key, things string) func([]string) (ctlRequest, error) {
	return func(args []string) (ctlRequest, error) {
		if len(args) == 0 {
			return post(route, nil)
		}
		count, err := strconv.Atoi(args[0])
		if err != nil {
			return ctlRequest{}, usagef("%q is not a number of %s", args[0], things)
		}
		return post(route, map[string]any{key: count})
	}
}

// setRequest takes a key without a section for one of access, unless it is a node's own or the scenario's.
func setRequest(args []string) (ctlRequest, error) {
	for i := range args {
		args[i] = strings.TrimPrefix(args[i], "access.")
	}
	given, err := keyValues(args)
	set := map[string]any{}
	change := map[string]any{"set": set}
	for key, value := range given {
		switch {
		case key == "node" || key == "nodes":
			if _, twice := change["nodes"]; twice {
				return ctlRequest{}, usagef("give node or nodes, not both")
			}
			change["nodes"] = value
		case strings.Contains(key, ".") || scenario.IsOwnKey(key) || scenario.IsTopLevelKey(key):
			set[key] = value
		default:
			set["access."+key] = value
		}
	}
	return ctlRequest{http.MethodPost, "set", change, showPace}, err
}

func ctlCommand(a *app) *cobra.Command {
	ctl := &cobra.Command{
		Use:   "ctl",
		Short: "Drive a running lab: faults, speed, pause, step, move",
		Long: `Ctl drives a lab that run, medium, demo or testbed started, through its HTTP API.
A lab that is not on loopback needs its token in ` + control.TokenVariable + `.`,
		Example: `  axlab ctl fault loss node=sta3 probability=0.3 for=2s
  axlab ctl fault jam rus=0,1
  axlab ctl fault deauth node=sta1 at=+2s
  axlab ctl clear
  axlab ctl set alpha=0.7
  axlab ctl set nodes=ap1,ap2 power=10 reuse.threshold=-70
  axlab ctl --lab office fault restart node=ap1`,
	}
	address := ctl.PersistentFlags().String("url", "",
		"the `ADDR` that the lab printed (default "+serve.DefaultListen+")")
	lab := ctl.PersistentFlags().String("lab", "",
		"drive the testbed called `NAME` (default: the one that ctl runs in)")
	ctl.MarkFlagsMutuallyExclusive("url", "lab")
	asJSON := ctl.PersistentFlags().Bool("json", false, "print the API's answer")
	for _, verb := range ctlVerbs {
		run := func(cmd *cobra.Command, args []string) error {
			request, err := verb.request(args)
			if err != nil {
				return err
			}
			client := control.Client{URL: cmp.Or(*address, serve.DefaultListen)}
			if name := cmp.Or(*lab, os.Getenv(testbed.NameVariable)); name != "" && *address == "" {
				client, err = testbed.ControlClient(name)
				if err != nil {
					return err
				}
			}
			client.Token = os.Getenv(control.TokenVariable)
			if *asJSON {
				request.show = func(a *app, answer json.RawMessage) error {
					_, err := a.stdout.Write(answer)
					return err
				}
			}
			return a.callLab(cmd, client, request)
		}
		ctl.AddCommand(&cobra.Command{Use: verb.use, Short: verb.short, Args: verb.args, RunE: run})
	}
	return ctl
}

func (a *app) callLab(cmd *cobra.Command, client control.Client, request ctlRequest) (err error) {
	var body []byte
	if request.body != nil {
		body, err = json.Marshal(request.body)
		if err != nil {
			return err
		}
	}
	answer, err := client.Call(cmd.Context(), request.method, request.route, body)
	refused, ok := errors.AsType[*control.Refusal](err)
	if ok && (refused.Status == http.StatusBadRequest || refused.Status == http.StatusNotFound) {
		return usageError{err}
	}
	if err != nil {
		return err
	}
	if err := request.show(a, answer); err != nil {
		return fmt.Errorf("showing the lab's answer: %w", err)
	}
	return nil
}

// keyValues turns key=value arguments into a JSON object. The lab checks them.
func keyValues(args []string) (map[string]any, error) {
	object := map[string]any{}
	for _, arg := range args {
		key, value, ok := strings.Cut(arg, "=")
		if _, twice := object[key]; !ok || twice {
			return nil, usagef("%q must be key=value, and each key given once", arg)
		}
		switch key {
		case "rus", "position":
			object[key] = jsonList(value)
		case "nodes":
			object[key] = splitList(value)
		case "set":
			object[key] = splitSettings(value)
		case "node", "from", "to":
			object[key] = value
		default:
			object[key] = jsonValue(value)
		}
	}
	return object, nil
}

// jsonValue keeps a number or a boolean as it is, and makes all else a string.
func jsonValue(text string) any {
	number, err := strconv.ParseFloat(text, 64)
	if (err == nil || text == "true" || text == "false") && json.Valid([]byte(text)) {
		return json.RawMessage(text)
	}
	if err == nil && strings.HasPrefix(text, ".") {
		return number
	}
	return text
}

func jsonList(text string) (list []any) {
	for _, item := range splitList(text) {
		list = append(list, jsonValue(item))
	}
	return list
}

// splitSettings parts key=value pairs at commas, but not at those within a value.
func splitSettings(text string) (settings []string) {
	for part := range strings.SplitSeq(text, ",") {
		if last := len(settings) - 1; last >= 0 && !strings.Contains(part, "=") {
			settings[last] += "," + part
		} else {
			settings = append(settings, part)
		}
	}
	return settings
}

func splitList(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("[], ", r) })
}
