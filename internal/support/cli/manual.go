package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
)

// manualCommand is for packagers, and so is not listed.
func manualCommand(program string) *cobra.Command {
	var date string
	command := &cobra.Command{
		Use:     "manual DIR",
		Short:   "Write a manual page for each command",
		Example: "  " + program + " manual man --date 2026-01-31",
		Hidden:  true,
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if err := os.MkdirAll(args[0], 0o777); err != nil {
				return Failed(err)
			}
			for _, c := range append(subcommands(command.Root()), command.Root()) {
				if err := os.WriteFile(filepath.Join(args[0], pageName(c)+".1"), []byte(page(c, date)), 0o666); err != nil {
					return Failed(err)
				}
			}
			return nil
		},
	}
	command.Flags().StringVar(&date, "date", "", "the `DATE` at the foot of each page")
	return command
}

func pageName(command *cobra.Command) string {
	return strings.ReplaceAll(command.CommandPath(), " ", "-")
}

// pageColumns is what man leaves of 80 columns.
const pageColumns = 71

// A roff is a page in the macros of man(7). Package cobra/doc would garble the tables, and not name the flags' values.
type roff struct{ strings.Builder }

var roffEscapes = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, `"`, `\(dq`, "~", `\(ti`, "^", `\(ha`, "\n", "\n\\&")

// line writes markup, with texts escaped in place of its verbs.
func (r *roff) line(markup string, texts ...string) {
	escaped := make([]any, len(texts))
	for i, text := range texts {
		escaped[i] = roffEscapes.Replace(text)
	}
	fmt.Fprintf(r, markup+"\n", escaped...)
}

func (r *roff) table(rows []row) {
	for _, row := range rows {
		r.line(".TP\n\\fB%s\\fR\n\\&%s", row.term, row.meaning)
	}
}

func page(command *cobra.Command, date string) string {
	var r roff
	root := command.Root()
	r.line(`.TH %s 1 "`+date+`" "%s"`, strings.ToUpper(pageName(command)), root.Name()+" "+root.Version)
	r.line(".nh\n.ad l\n.SH NAME\n%s \\- %s", pageName(command), command.Short)
	r.line(".SH SYNOPSIS\n\\fB%s\\fR", synopsis(command))
	r.line(".SH DESCRIPTION")
	for _, p := range paragraphs(command) {
		if p.text != "" {
			r.line(".PP\n\\&%s", p.text)
		}
		r.table(p.rows)
	}
	if command.HasAvailableSubCommands() {
		r.line(".SH COMMANDS")
		for _, sub := range subcommands(command) {
			r.line(".TP\n.BR %s (1)\n\\&%s", pageName(sub), sub.Short)
		}
	}
	r.line(".SH OPTIONS")
	r.table(options(command))
	r.line(".SH EXAMPLES\n.nf")
	for example := range strings.SplitSeq(command.Example, "\n") {
		r.line(`\&%s`, strings.TrimSpace(continued(example, pageColumns)))
	}
	r.line(".fi")
	if command != root {
		r.line(".SH SEE ALSO\n.BR %s (1)", root.Name())
	}
	return r.String()
}
