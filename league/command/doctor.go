package command

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"agon/internal/sandbox"
	"agon/internal/text"
	"agon/league/arena"
)

func doctorCommand(*globals) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Try each guard around a bot, and say whether it holds here",
		Long: "Puts a probe in a seat, as a tournament would a bot, and has it try to get past each guard.\n" +
			"For a guard that does not hold it says how to get it. It exits 0 only if all but the optional cgroup hold.",
		Args: arguments(cobra.NoArgs),
	}
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		survey := arena.Surveyed()
		if err := writeSurvey(cmd.OutOrStdout(), *format, survey); err != nil {
			return err
		}
		var missing []string
		for _, f := range survey.Findings {
			if f.Breach != "" && !f.Optional {
				missing = append(missing, string(f.Guard))
			}
		}
		if len(missing) > 0 {
			return fmt.Errorf("these guards do not hold here: %s", strings.Join(missing, ", "))
		}
		return nil
	}
	return cmd
}

var yesOrNo = map[bool]string{true: "yes", false: "no"}

func writeSurvey(w io.Writer, format outputFormat, s arena.Survey) error {
	if format != asTable {
		t := newTable(w, format, "guard", "holds", "promise", "seen", "remedy")
		for _, f := range s.Findings {
			t.add(textCell(f.Guard), textCell(yesOrNo[f.Breach == ""]), textCell(f.Promise), textCell(f.Breach), textCell(f.Remedy))
		}
		return t.close()
	}
	if s.NoMachine == nil {
		fmt.Fprintln(w, "Each bot gets a machine of its own.")
	} else {
		fmt.Fprintf(w, "Bots share this machine: %s.\n", text.Line(s.NoMachine.Error()))
	}
	fmt.Fprintf(w, "Landlock's version is %d, and there are %d cores.\n\n", sandbox.LandlockVersion(), len(sandbox.Cores()))
	t := newTable(w, format, "guard", "holds", "promise")
	var remedies []string
	guardsOf := map[string][]string{}
	for _, f := range s.Findings {
		promise := f.Promise
		if f.Breach != "" {
			promise += "; but " + f.Breach
			if guardsOf[f.Remedy] == nil {
				remedies = append(remedies, f.Remedy)
			}
			guardsOf[f.Remedy] = append(guardsOf[f.Remedy], string(f.Guard))
		}
		t.add(textCell(f.Guard), textCell(yesOrNo[f.Breach == ""]), textCell(promise))
	}
	err := t.close()
	for _, remedy := range remedies {
		fmt.Fprintf(w, "\nTo get %s:\n  %s\n", strings.Join(guardsOf[remedy], ", "), strings.ReplaceAll(remedy, "; ", ";\n  "))
	}
	return err
}
