package main

import (
	"io"
	"strings"

	"github.com/urfave/cli/v2"
)

// completeRequest is the hidden command by which a shell asks for completions. It is given
// the words typed so far, the last one unfinished, and prints a candidate and its description
// on each line, with a tab between them. If it prints nothing, the shell completes a file name.
const completeRequest = "__complete"

const bashCompletion = `_intfolio() {
    local candidate description
    COMPREPLY=()
    while IFS=$'\t' read -r candidate description; do
        COMPREPLY+=("$candidate")
    done < <(intfolio __complete "${COMP_WORDS[@]:1:COMP_CWORD}")
}
complete -o default -F _intfolio intfolio
`

const zshCompletion = `#compdef intfolio
_intfolio() {
    local -a candidates
    candidates=(${(f)"$(intfolio __complete "${(@)words[2,CURRENT]}")"})
    if (( $#candidates )); then
        candidates=("${(@)candidates/$'\t'/:}")
        _describe intfolio candidates
    else
        _files
    fi
}
if [[ $funcstack[1] == _intfolio ]]; then
    _intfolio "$@"
else
    compdef _intfolio intfolio
fi
`

const fishCompletion = `function __intfolio_complete
    set -l words (commandline -opc)
    set -e words[1]
    set -l current (commandline -ct)
    set -l candidates (intfolio __complete $words "$current")
    if set -q candidates[1]
        printf '%s\n' $candidates
    else
        __fish_complete_path "$current"
    end
end
complete -c intfolio -f -a '(__intfolio_complete)'
`

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print a script that completes commands and flags in a shell",
		UsageText: "intfolio completion bash|zsh|fish",
		Description: `Add the line for your shell to its start-up file:
  source <(intfolio completion bash)
  source <(intfolio completion zsh)
  intfolio completion fish | source`,
		Action: func(c *cli.Context) error {
			script, ok := map[string]string{"bash": bashCompletion, "zsh": zshCompletion, "fish": fishCompletion}[c.Args().First()]
			if !ok || c.NArg() != 1 {
				return usageErrorf(c, "name one shell: bash, zsh or fish")
			}
			_, err := io.WriteString(c.App.Writer, script)
			return err
		},
	}
}

func writeCompletions(app *cli.App, words []string) error {
	if len(words) == 0 {
		return nil
	}
	typed, current := words[:len(words)-1], words[len(words)-1]
	var out strings.Builder
	for _, candidate := range candidates(app, typed, current) {
		if strings.HasPrefix(candidate, current) {
			out.WriteString(candidate + "\n")
		}
	}
	_, err := io.WriteString(app.Writer, out.String())
	return err
}

// candidates lists what may follow the typed words.
func candidates(app *cli.App, typed []string, current string) []string {
	var all []string
	if len(typed) == 0 && strings.HasPrefix(current, "-") {
		return []string{"--help\tlist the commands", "--version\tprint the version"}
	}
	if len(typed) == 0 || typed[0] == "help" {
		for _, command := range app.Commands {
			all = append(all, command.Name+"\t"+command.Usage)
		}
		return all
	}
	command, previous := app.Command(typed[0]), typed[len(typed)-1]
	if command == nil {
		return nil
	}
	if command.Name == "completion" {
		return []string{"bash", "zsh", "fish"}
	}
	if flag := findFlag(command, previous); flag != nil && flag.TakesValue() && previous[0] == '-' && !strings.Contains(previous, "=") {
		return choicesOf(flag)
	}
	if !strings.HasPrefix(current, "-") {
		return nil
	}
	for _, flag := range flagsOf(command) {
		all = append(all, "--"+flag.Names()[0]+"\t"+flagUsage(flag))
	}
	return append(all, "--help\tdescribe the command")
}
