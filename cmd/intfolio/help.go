package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
)

// The columns at which the description of a command or a flag starts.
const (
	commandColumn = 14
	flagColumn    = 28
)

const overview = `intfolio finds the provably best portfolio in whole shares: the orders that come
nearest to target weights, or the best trade of return against risk.

Usage:
  intfolio COMMAND [flags] [files]

Commands:
%s
Examples:
  intfolio allocate positions.csv --targets weights.csv --cash 5000
  intfolio solve --prices history.csv --budget 25000 --volatility 15%%
  intfolio solve problem.json --max-assets 10 --report portfolio.html
  intfolio frontier problem.json --plot frontier.png

Exit status:
  0 optimal, 1 bad input or a failure, 2 bad usage,
  3 stopped by a limit or a signal, 4 infeasible

Run 'intfolio COMMAND --help' for a command's flags, or 'intfolio --version'.
`

func writeOverview(w io.Writer, commands []*cli.Command) error {
	var list strings.Builder
	for _, command := range commands {
		list.WriteString(helpEntry(command.Name, command.Usage, commandColumn))
	}
	_, err := fmt.Fprintf(w, overview, list.String())
	return err
}

// writeHelp describes a command. Unlike the library's help, it keeps the flags and their
// groups in the order of their declaration, and fits a terminal.
func writeHelp(w io.Writer, command *cli.Command) error {
	blocks := []string{
		report.Wrap("intfolio "+command.Name+": "+command.Usage, "", "  "),
		"Usage:\n  " + strings.ReplaceAll(command.UsageText, "\n", "\n  ") + "\n",
	}
	if command.Description != "" {
		blocks = append(blocks, command.Description+"\n")
	}
	var groups []string
	entries := map[string]string{}
	for _, flag := range flagsOf(command) {
		group := "Flags"
		if grouped, ok := flag.(cli.CategorizableFlag); ok {
			group = cmp.Or(grouped.GetCategory(), group)
		}
		if !slices.Contains(groups, group) {
			groups = append(groups, group)
		}
		entries[group] += helpEntry(flagSynopsis(flag), flagUsage(flag)+flagDefault(flag), flagColumn)
	}
	for _, group := range groups {
		blocks = append(blocks, group+":\n"+entries[group])
	}
	_, err := io.WriteString(w, strings.Join(blocks, "\n"))
	return err
}

func helpEntry(term, description string, column int) string {
	term, margin := "  "+term, strings.Repeat(" ", column)
	if len(term)+2 > column {
		return term + "\n" + report.Wrap(description, margin, margin)
	}
	return report.Wrap(description, term+margin[len(term):], margin)
}

// flagSynopsis returns, say, "--output, -o FILE".
func flagSynopsis(flag cli.DocGenerationFlag) string {
	var names []string
	for _, name := range flag.Names() {
		names = append(names, "--"[:min(len(name), 2)]+name)
	}
	synopsis := strings.Join(names, ", ")
	if !flag.TakesValue() {
		return synopsis
	}
	return synopsis + " " + cmp.Or(placeholder(flag), "VALUE")
}

// placeholder returns the word in backquotes in a flag's usage, or its choices.
func placeholder(flag cli.DocGenerationFlag) string {
	if choices := choicesOf(flag); choices != nil {
		return strings.Join(choices, "|")
	}
	_, rest, _ := strings.Cut(flag.GetUsage(), "`")
	word, _, _ := strings.Cut(rest, "`")
	return word
}

func flagUsage(flag cli.DocGenerationFlag) string {
	return strings.ReplaceAll(flag.GetUsage(), "`", "")
}

func flagDefault(flag cli.DocGenerationFlag) string {
	text := strings.Trim(flag.GetDefaultText(), `"`)
	if !flag.TakesValue() || text == "" || text == "0" {
		return ""
	}
	return " (default: " + text + ")"
}
