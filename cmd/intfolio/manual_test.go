package main

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// top is the top of the clone.
const top = "../.."

// The parts of a page. A block is fenced code, and a link is one within the clone.
var (
	block       = regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```")
	comment     = regexp.MustCompile(`(?m)^# .*`)
	link        = regexp.MustCompile(`\]\(([^):]+)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)`)
	punctuation = regexp.MustCompile(`[^\w -]`)
)

// TestManualRuns runs the examples of each page, except those that install or test intfolio. A comment on
// a line of its own, or a block of text, is part of what the code before it prints.
func TestManualRuns(t *testing.T) {
	data, err := filepath.Abs(cases)
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range []string{"README.md", "docs/tasks.md", "docs/paper.md", "docs/commands.md", "docs/histories.md", "docs/reports.md"} {
		t.Run(filepath.Base(page), func(t *testing.T) {
			blocks := block.FindAllStringSubmatch(readManual(t, page), -1)
			if len(blocks) == 0 {
				t.Fatal("the page has no examples")
			}
			t.Chdir(t.TempDir())
			if err := os.CopyFS("testdata", os.DirFS(data)); err != nil {
				t.Fatal(err)
			}
			var printed string
			for _, found := range blocks {
				language, code := found[1], strings.ReplaceAll(found[2], "./intfolio", "intfolio")
				if strings.HasPrefix(code, "scripts/") {
					continue
				}
				wanted := []string{code}
				if language != "text" {
					printed, wanted = runCode(t, language, code), comment.FindAllString(code, -1)
				}
				if strings.Contains(printed, "warning:") && !strings.Contains(code, "warning:") && language != "text" {
					t.Errorf("%s\ngives a warning that the manual does not show:\n%s", code, printed)
				}
				for _, want := range wanted {
					if !strings.Contains(flatten(printed), flatten(strings.TrimPrefix(want, "# "))) {
						t.Errorf("the manual promises\n%s\nbut the output is\n%s", want, printed)
					}
				}
			}
		})
	}
}

func TestManualLinksResolve(t *testing.T) {
	docs, err := fs.Glob(os.DirFS(top), "docs/*.md")
	if err != nil || len(docs) == 0 {
		t.Fatalf("got the pages %v, %v", docs, err)
	}
	for _, page := range append(docs, "README.md", "testdata/README.md") {
		for _, found := range link.FindAllStringSubmatch(readManual(t, page), -1) {
			file, anchor, _ := strings.Cut(found[1], "#")
			target := page
			if file != "" {
				target = filepath.Join(filepath.Dir(page), file)
			}
			if _, err := os.Stat(filepath.Join(top, target)); err != nil {
				t.Errorf("%s links to %s: %v", page, found[1], err)
			} else if anchor != "" && !slices.Contains(anchors(readManual(t, target)), anchor) {
				t.Errorf("%s links to %s, which is no heading", page, found[1])
			}
		}
	}
}

// anchors returns the names that GitHub gives to the headings of a page.
func anchors(page string) (names []string) {
	for _, found := range heading.FindAllStringSubmatch(block.ReplaceAllString(page, ""), -1) {
		names = append(names, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(found[1]), ""), " ", "-"))
	}
	return names
}

func readManual(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(top, path))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func runCode(t *testing.T, language, code string) string {
	t.Helper()
	interpreter := map[string][]string{"sh": {"sh", "-e"}, "python": {"python3"}}[language]
	if _, err := exec.LookPath(interpreter[0]); err != nil {
		t.Skipf("%s is not on PATH", interpreter[0])
	}
	output, err := exec.CommandContext(t.Context(), interpreter[0], append(interpreter[1:], "-c", code)...).CombinedOutput()
	if err != nil {
		t.Errorf("%s\nfails with %v:\n%s", code, err, output)
	}
	return string(output)
}

func flatten(text string) string { return strings.Join(strings.Fields(text), " ") }
