package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/urfave/cli/v2"
)

// dispatch runs the command that args name.
func dispatch(ctx context.Context, app *cli.App, args []string) error {
	if len(args) == 0 {
		_ = writeOverview(app.ErrWriter, app.Commands)
		return exitUsage
	}
	name, args := args[0], args[1:]
	switch {
	case name == "--version" || name == "-v" || name == "version":
		_, err := fmt.Fprintln(app.Writer, app.Name, app.Version)
		return err
	case name == completeRequest:
		return writeCompletions(app, args)
	case name == "help" || isHelpFlag(name):
		if len(args) == 0 || args[0] == "help" || isHelpFlag(args[0]) {
			return writeOverview(app.Writer, app.Commands)
		}
		name, args = args[0], []string{"--help"}
	}
	command := app.Command(name)
	if command == nil {
		return unknownCommand(app.Commands, name)
	}
	if options, _ := cutWord(args, "--"); slices.ContainsFunc(options, isHelpFlag) {
		return writeHelp(app.Writer, command)
	}
	args, err := flagsFirst(command, args)
	if err != nil {
		return err
	}
	return runCommand(ctx, app, command, args)
}

// runCommand has the library read the flags of a command, and run it.
func runCommand(ctx context.Context, app *cli.App, command *cli.Command, args []string) error {
	command.HideHelp = true
	command.OnUsageError = func(c *cli.Context, err error, _ bool) error {
		return usageErrorf(c, "%s", strings.NewReplacer(" for flag -", " for --", " for -", " for --", ": parse error", "").Replace(err.Error()))
	}
	return app.RunContext(ctx, append([]string{app.Name, command.Name}, args...))
}

func isHelpFlag(word string) bool {
	return word == "--help" || word == "-help" || word == "-h"
}

func cutWord(words []string, word string) (before, after []string) {
	at := slices.Index(words, word)
	if at < 0 {
		return words, nil
	}
	return words[:at], words[at+1:]
}

func unknownCommand(commands []*cli.Command, name string) error {
	var names []string
	for _, command := range commands {
		names = append(names, command.Name)
	}
	switch {
	case strings.HasPrefix(name, "-"):
		return &usageError{message: fmt.Sprintf("the command comes before %s, as in: intfolio solve %[1]s", name)}
	case strings.HasSuffix(name, ".json"):
		return &usageError{message: fmt.Sprintf("unknown command %q; did you mean: intfolio solve %[1]s", name)}
	}
	return &usageError{message: fmt.Sprintf("unknown command %q%s", name, suggest(name, names, ""))}
}

// findFlag returns the flag of a command that a word such as "--risk" or "--risk=0.1" names, or nil.
func findFlag(command *cli.Command, word string) cli.DocGenerationFlag {
	for _, flag := range flagsOf(command) {
		if slices.Contains(flag.Names(), flagName(word)) {
			return flag
		}
	}
	return nil
}

func flagName(word string) string {
	name, _, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(word, "-"), "-"), "=")
	return name
}

func flagsOf(command *cli.Command) []cli.DocGenerationFlag {
	var flags []cli.DocGenerationFlag
	for _, flag := range command.Flags {
		if documented, ok := flag.(cli.DocGenerationFlag); ok {
			flags = append(flags, documented)
		}
	}
	return flags
}

// flagsFirst moves the flags in front of the other arguments, where the library looks for them.
// Each becomes --NAME=VALUE with its first name, because the library refuses a flag that is given under two.
func flagsFirst(command *cli.Command, args []string) ([]string, error) {
	args, last := cutWord(args, "--")
	var flags, operands []string
	for at := 0; at < len(args); at++ {
		word := args[at]
		if len(word) < 2 || word[0] != '-' {
			operands = append(operands, word)
			continue
		}
		flag := findFlag(command, word)
		if flag == nil {
			return nil, unknownFlag(command, flagName(word))
		}
		_, value, hasValue := strings.Cut(word, "=")
		switch {
		case hasValue:
		case !flag.TakesValue():
			value = "true"
		case at+1 == len(args) || strings.HasPrefix(args[at+1], "--"):
			return nil, &usageError{command.Name, word + " needs a value"}
		default:
			at++
			value = args[at]
		}
		flags = append(flags, "--"+flag.Names()[0]+"="+value)
	}
	return slices.Concat(flags, []string{"--"}, operands, last), checkRepeats(command, flags)
}

// checkRepeats refuses a second table where the library would silently read only the last, and so lose part of an account or of its targets.
func checkRepeats(command *cli.Command, flags []string) error {
	given := map[string]string{}
	for _, word := range flags {
		name, value, _ := strings.Cut(word, "=")
		if first, ok := given[name]; ok && first != value && slices.Contains([]string{"--assets", "--targets", "--sheet"}, name) {
			return &usageError{command.Name, fmt.Sprintf("%s is given twice, as %q and as %q, but only one table is read; put all the rows in one", name, first, value)}
		}
		given[name] = value
	}
	return nil
}

func unknownFlag(command *cli.Command, name string) error {
	var names []string
	for _, flag := range command.Flags {
		names = append(names, flag.Names()[0])
	}
	return &usageError{command.Name, fmt.Sprintf("%s has no flag --%s%s", command.Name, name, suggest(name, names, "--"))}
}

// synonyms has our word for some that people know from elsewhere.
var synonyms = map[string]string{"rebalance": allocateName, "risk-free-rate": "cash-rate", "risk_free_rate": "cash-rate", "risk-free": "cash-rate"}

// suggest returns "; did you mean X?" for the known word nearest to a mistyped one,
// or nothing if none is near.
func suggest(typed string, known []string, prefix string) string {
	typed = strings.ToLower(typed)
	nearest, least := "", 1+max(len(typed)/3, min(len(typed)/2, 2))
	for _, word := range known {
		distance := levenshtein.ComputeDistance(typed, word)
		if len(typed) > 2 && strings.HasPrefix(word, typed) {
			distance = min(distance, 1)
		}
		if synonyms[typed] == word {
			distance = 0
		}
		if distance < least {
			nearest, least = word, distance
		}
	}
	if nearest == "" {
		return ""
	}
	return "; did you mean " + prefix + nearest + "?"
}
