package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const columns = 80

// Commands are listed as they were added: what a newcomer wants comes first.
func init() { cobra.EnableCommandSorting = false }

// Furnish gives a program whose commands have all been added its help, version, completions and manual.
func Furnish(root *cobra.Command, hints Hints) *cobra.Command {
	root.Version = version()
	root.Flags().SortFlags = false
	root.Flags().Bool("version", false, "print the version")
	root.PersistentFlags().BoolP("help", "h", false, "print this help")
	root.SetHelpFunc(func(command *cobra.Command, _ []string) { writeHelp(command.OutOrStdout(), command) })
	for _, command := range root.Commands() {
		hints.attach(command)
	}
	root.AddCommand(completionCommand(root.Name()), manualCommand(root.Name()))
	return root
}

func writeHelp(w io.Writer, command *cobra.Command) {
	var parts []string
	for _, p := range paragraphs(command) {
		parts = append(parts, p.wrapped())
	}
	parts = append(parts, "Usage:\n  "+synopsis(command)+"\n")
	if command.HasAvailableSubCommands() {
		list := paragraph{text: "Commands:"}
		for _, sub := range subcommands(command) {
			list.rows = append(list.rows, row{sub.Name(), sub.Short})
		}
		parts = append(parts, list.wrapped())
	}
	if command.HasExample() {
		examples := "Examples:\n"
		for line := range strings.SplitSeq(command.Example, "\n") {
			examples += continued(line, columns)
		}
		parts = append(parts, examples)
	}
	parts = append(parts, paragraph{"Flags:", options(command)}.wrapped())
	fmt.Fprint(w, strings.Join(parts, "\n"))
}

func synopsis(command *cobra.Command) string {
	if command.HasAvailableSubCommands() {
		return command.CommandPath() + " COMMAND"
	}
	return command.UseLine()
}

func subcommands(command *cobra.Command) []*cobra.Command {
	return slices.DeleteFunc(slices.Clone(command.Commands()), func(sub *cobra.Command) bool { return !sub.IsAvailableCommand() })
}

// options lists a command's flags in the order of their definition.
func options(command *cobra.Command) (all []row) {
	flags := command.Flags()
	flags.SortFlags = false
	flags.AddFlagSet(command.Root().PersistentFlags())
	flags.VisitAll(func(flag *pflag.Flag) {
		value, usage := pflag.UnquoteUsage(flag)
		term := "--" + flag.Name + " " + value
		if flag.Shorthand != "" {
			term = "-" + flag.Shorthand + ", " + term
		}
		if !slices.Contains([]string{"", "0", "0s", "false", "[]"}, flag.DefValue) {
			usage += " (default " + flag.DefValue + ")"
		}
		all = append(all, row{term, usage})
	})
	return all
}

// A paragraph is running text, and then a table, whose rows are indented in a command's Long.
type paragraph struct {
	text string
	rows []row
}

// A row has a term, and after two spaces or more what it means.
type row struct{ term, meaning string }

func paragraphs(command *cobra.Command) (all []paragraph) {
	for block := range strings.SplitSeq(cmp.Or(command.Long, command.Short), "\n\n") {
		var p paragraph
		for line := range strings.SplitSeq(block, "\n") {
			content := strings.TrimSpace(line)
			switch indent := len(line) - len(strings.TrimLeft(line, " ")); {
			case indent == 0:
				p.text = strings.TrimSpace(p.text + " " + content)
			case indent > len("    ") && p.rows != nil:
				p.rows[len(p.rows)-1].meaning += " " + content
			default:
				term, meaning, _ := strings.Cut(content, "  ")
				p.rows = append(p.rows, row{term, strings.TrimSpace(meaning)})
			}
		}
		all = append(all, p)
	}
	return all
}

func (p paragraph) wrapped() string {
	text, width := wrap("", p.text), 0
	for _, r := range p.rows {
		width = max(width, len(r.term))
	}
	for _, r := range p.rows {
		text += wrap(fmt.Sprintf("  %-*s  ", width, r.term), r.meaning)
	}
	return text
}

// wrap fills lines with text, the first after lead and the others indented as far.
func wrap(lead, text string) string {
	lines := fill(strings.Fields(text), columns-len(lead))
	if lines == nil {
		return ""
	}
	return lead + strings.Join(lines, "\n"+strings.Repeat(" ", len(lead))) + "\n"
}

// continued breaks a long example before a flag, so that a shell still reads it as one command.
func continued(example string, width int) string {
	const joint = " \\\n      "
	if len(example) <= width {
		return example + "\n"
	}
	parts := strings.Split(example, " --")
	for i := 1; i < len(parts); i++ {
		parts[i] = "--" + parts[i]
	}
	return strings.Join(fill(parts, width-len(joint)), joint) + "\n"
}

func fill(words []string, width int) (lines []string) {
	for _, word := range words {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+1+len(word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
