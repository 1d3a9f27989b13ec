package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
)

func formatFlag() cli.Flag {
	return oneOf(defaultFlag(groupOutput, "format", "the form of the result", "text, or as the name of --output says"),
		report.Text, report.JSON, report.CSV)
}

func outputFlag() cli.Flag {
	return &cli.StringFlag{Category: groupOutput, Name: "output", Aliases: []string{"o"},
		Usage: "write the result to `FILE` in place of standard output; one that ends in .json, .csv or .xlsx gets that format"}
}

func plotFlag() cli.Flag {
	return fileFlag("plot", "draw a chart in `FILE`, which ends in .svg or .png", "svg", "png")
}

func pictureFlags() []cli.Flag {
	return []cli.Flag{plotFlag(), fileFlag("report", "write a self-contained web page to `FILE`, which ends in .html", "html", "htm")}
}

// fileFlag names a file to write, which must have one of some extensions.
func fileFlag(name, usage string, extensions ...string) cli.Flag {
	flag := textFlag(groupOutput, name, usage)
	flag.Action = func(c *cli.Context, path string) error {
		if !slices.Contains(extensions, extension(path)) {
			return usageErrorf(c, "--%s: %q must end in .%s", name, path, strings.Join(extensions, " or ."))
		}
		return nil
	}
	return flag
}

func extension(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// outputPath reads outputFlag. It is empty for standard output, which "-" also names.
func outputPath(c *cli.Context) string {
	if path := c.String("output"); path != "-" {
		return path
	}
	return ""
}

// outputFormat reads formatFlag.
func outputFormat(c *cli.Context) report.Format {
	if c.IsSet("format") {
		return report.Format(c.String("format"))
	}
	if named := report.Format(extension(c.String("output"))); slices.Contains([]report.Format{report.JSON, report.CSV, report.Workbook}, named) {
		return named
	}
	return report.Text
}

// checkOutputFlags refuses an --output, --plot, --report or --proof that checkOutputs refuses.
func checkOutputFlags(c *cli.Context, inputs []string) error {
	return checkOutputs(inputs, outputPath(c), c.String("plot"), c.String("report"), proofPath(c))
}

// emit sends a command's result to the file of outputFlag, or else to standard output.
func emit(c *cli.Context, write func(io.Writer) error) error {
	if path := outputPath(c); path != "" {
		return writeFiles(outputFile{path, write})
	}
	return emitToStdout(c, write)
}

func emitToStdout(c *cli.Context, write func(io.Writer) error) error {
	if terminalWidth(c.App.Writer) == 0 {
		return write(c.App.Writer)
	}
	// CSV and JSON keep names as they are, which a terminal must not be given.
	var text strings.Builder
	if err := write(&text); err != nil {
		return err
	}
	_, err := io.WriteString(c.App.Writer, report.PrintableLines(text.String()))
	return err
}

// emitReport prints a report in the format asked for.
func emitReport(c *cli.Context, result report.Report) error {
	return emit(c, func(w io.Writer) error { return report.Write(w, outputFormat(c), result) })
}

// emitChart writes the file of --plot, if it was asked for.
func emitChart(c *cli.Context, result report.Charted) error {
	path := c.String("plot")
	if path == "" {
		return nil
	}
	err := writeFiles(outputFile{path, func(w io.Writer) error { return report.WriteChart(w, extension(path), result) }})
	if errors.Is(err, report.ErrNoChart) {
		say(c.App.ErrWriter, "warning: "+report.ErrNoChart.Error())
		return nil
	}
	if err != nil || extension(path) != "png" {
		return err
	}
	if missing := report.MissingFromPNG(result); len(missing) > 0 {
		say(c.App.ErrWriter, fmt.Sprintf("warning: %s cannot show the names %q; an .svg can", path, missing))
	}
	return nil
}

// emitPage writes the file of --report, if it was asked for.
func emitPage(c *cli.Context, result report.Illustrated) error {
	path := c.String("report")
	if path == "" {
		return nil
	}
	return writeFiles(outputFile{path, func(w io.Writer) error { return report.WritePage(w, result) }})
}

// terminalWidth returns the columns of the terminal that w is, or 0 if it is not one.
func terminalWidth(w io.Writer) int {
	const usual = 80
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return 0
	}
	if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
		return width
	}
	return usual
}
