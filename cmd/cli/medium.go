package cli

import (
	"github.com/spf13/cobra"

	"github.com/axlab/axlab/internal/config"
	"github.com/axlab/axlab/internal/fleet"
	"github.com/axlab/axlab/internal/link"
)

func init() { commands = append(commands, mediumCommand) }

// defaultMedium is where hand-started processes meet unless told otherwise.
const defaultMedium = "127.0.0.1:9810"

const keyFileUsage = "authenticate with the key in `FILE`, which is made if missing (default: axlab/key in your config folder)"

func mediumCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "medium [SCENARIO]",
		Short: "Run a scenario whose nodes you start yourself",
		Long: `Medium is run without the nodes. It waits until every node of the scenario has
joined through 'axlab ap' and 'axlab sta', from this computer or another, then
runs the scenario and prints its result. All of them need the same key file.`,
		Example: `  axlab medium --set stations.count=2 &
  axlab ap --name ap1 &
  axlab sta --name sta1,sta2`,
		Args: oneScenario,
	}
	flags := a.addScenarioFlags(cmd, "seed", "speed", "duration")
	runner := a.addRunFlags(cmd)
	bind := cmd.Flags().String("bind", defaultMedium, "wait for nodes on UDP address `ADDR`")
	keyFile := cmd.Flags().String("key-file", "", keyFileUsage)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		// The medium starts no process, so the limit on processes is not its concern.
		s, err := flags.load(args, "processes=none")
		if err != nil {
			return err
		}
		options, err := runner.options()
		if err != nil {
			return err
		}
		addr, err := address("--bind", *bind)
		if err != nil {
			return err
		}
		key, err := link.LoadKey(*keyFile)
		if err != nil {
			return err
		}
		options.NewFleet = func(o fleet.Options) (fleet.Fleet, error) {
			o.Bind, o.Key, o.Local = addr, key, nil
			remote, err := fleet.NewRemote(o)
			if err != nil {
				return nil, err
			}
			aps, stations := o.Nodes[:s.APs.Count], o.Nodes[s.APs.Count:]
			a.log.Info().Msgf("start the APs with: axlab ap --medium %s --name %s", remote.Addr(), nameRange(aps))
			a.log.Info().Msgf("and the stations with: axlab sta --medium %s --name %s", remote.Addr(), nameRange(stations))
			return remote, nil
		}
		return runner.run(cmd.Context(), s, options)
	}
	return cmd
}

// nameRange names a run of nodes as --name takes it.
func nameRange(nodes []config.Node) string {
	if len(nodes) == 1 {
		return nodes[0].Name
	}
	return nodes[0].Name + ".." + nodes[len(nodes)-1].Name
}
