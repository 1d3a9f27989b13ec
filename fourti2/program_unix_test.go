//go:build unix

package fourti2

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// script returns a Program that runs the given shell commands in place of 4ti2.
func script(t *testing.T, commands string) *Program {
	t.Helper()
	path := filepath.Join(t.TempDir(), "groebner")
	must(t, os.WriteFile(path, []byte("#!/bin/sh\n"+commands+"\n"), 0o755))
	return &Program{Path: path}
}

func names(t *testing.T, dir string) []string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	var found []string
	for _, entry := range entries {
		found = append(found, entry.Name())
	}
	return found
}

// useTempDir points TMPDIR at dir, and checks at the end of the test that it is empty.
func useTempDir(t *testing.T, dir string) {
	t.Helper()
	must(t, os.MkdirAll(dir, 0o755))
	t.Setenv("TMPDIR", dir)
	t.Cleanup(func() {
		if left := names(t, dir); left != nil {
			t.Errorf("%q is left in the temporary directory", left)
		}
	})
}

func TestFindOrder(t *testing.T) {
	given, variable, upstream := script(t, "").Path, script(t, "").Path, script(t, "").Path
	debian := filepath.Join(filepath.Dir(upstream), "4ti2-groebner")
	wantFound := func(path, want string) {
		t.Helper()
		if program, err := Find(path); err != nil || program.Path != want {
			t.Errorf("Find(%q) = %v, %v; want %s", path, program, err, want)
		}
	}
	t.Setenv(pathVariable, "")
	t.Setenv("PATH", filepath.Dir(upstream))
	wantFound("", upstream)
	suse := filepath.Join(filepath.Dir(upstream), "4ti2_groebner")
	must(t, os.Symlink(upstream, suse))
	wantFound("", suse)
	must(t, os.Symlink(upstream, debian))
	wantFound("", debian)
	t.Setenv(pathVariable, variable)
	wantFound("", variable)
	wantFound(given, given)
	t.Chdir(filepath.Dir(given))
	wantFound("./groebner", given)
}

func TestMissing(t *testing.T) {
	program := script(t, "")
	must(t, os.Remove(program.Path))
	_, removed := program.Groebner(t.Context(), twoAssets)
	_, given := Find(program.Path)
	_, folder := Find(t.TempDir())
	t.Setenv(pathVariable, program.Path)
	_, variable := Find("")
	wantError(t, variable, program.Path+" (from FOURTI2_GROEBNER)")
	t.Setenv(pathVariable, "")
	t.Setenv("PATH", t.TempDir())
	setUnlisted(t)
	_, searched := Find("")
	for _, err := range []error{removed, given, folder, variable, searched} {
		wantWrapped(t, err, ErrNotFound)
		wantError(t, err, "https://4ti2.github.io")
	}
}

func setUnlisted(t *testing.T, paths ...string) {
	usual := unlisted
	unlisted = paths
	t.Cleanup(func() { unlisted = usual })
}

func TestFindLooksWhereFedoraInstalls(t *testing.T) {
	want := script(t, "").Path
	t.Setenv(pathVariable, "")
	t.Setenv("PATH", t.TempDir())
	setUnlisted(t, filepath.Join(t.TempDir(), "groebner"), want)
	if program, err := Find(""); err != nil || program.Path != want {
		t.Errorf("got %v, %v; want %s", program, err, want)
	}
}

func TestAdviceNamesOnlyAnInstallerThatIsThere(t *testing.T) {
	program := script(t, "").Path
	for installer, want := range map[string]string{
		"apt-get": "install it with `sudo apt-get install 4ti2`", "dnf": "install it with `sudo dnf install 4ti2`",
		"brew": "install it with `brew install Macaulay2/tap/fourtitwo`", "pacman": "install it from https://4ti2.github.io",
	} {
		folder := t.TempDir()
		must(t, os.Symlink(program, filepath.Join(folder, installer)))
		t.Setenv("PATH", folder)
		if got := installAdvice(); !strings.HasPrefix(got, want) {
			t.Errorf("with %s: got %q, want %q", installer, got, want)
		}
	}
}

func TestVersionOfSomethingElse(t *testing.T) {
	_, err := script(t, "echo Singular 4").Version(t.Context())
	wantError(t, err, "does not report a version of 4ti2: Singular 4")
}

func TestWrapperIsRunAsItIs(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	wrapper := script(t, fmt.Sprintf(`echo "$@" >>%q; %q "$@"`, log, installed(t).Path))
	for _, wrapper.Precision = range []Precision{Arbitrary, Bits64} {
		wantBasis(t, wrapper, twoAssets, twoAssetsBasis)
	}
	calls, err := os.ReadFile(log)
	must(t, err)
	if want := "-p arbitrary -q project\n-p 64 -q project\n"; string(calls) != want {
		t.Errorf("the wrapper was called with %q, want %q", calls, want)
	}
}

// An installation from source has the launcher beside its executables.
func TestRelativePathsWithSpaces(t *testing.T) {
	launcher := installed(t).Path
	executable := behindLauncher(launcher, "4ti2gmp")
	if executable == "" {
		t.Skipf("%s is not 4ti2's own launcher", launcher)
	}
	text, err := os.ReadFile(launcher)
	must(t, err)
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("Ann's 4ti2", 0o755))
	must(t, os.WriteFile("Ann's 4ti2/groebner", text, 0o755))
	must(t, os.Symlink(executable, "Ann's 4ti2/4ti2gmp"))
	useTempDir(t, "my temp")
	wantBasis(t, &Program{Path: "Ann's 4ti2/groebner", KeepDir: "kept files"}, twoAssets, twoAssetsBasis)
	wantRerun(t, "kept files/001")
}

func wantRerun(t *testing.T, folder string) {
	t.Helper()
	path := filepath.Join(folder, basisFile)
	kept, err := readWhole(path)
	must(t, err)
	must(t, os.Remove(path))
	if output, err := exec.Command(filepath.Join(folder, "rerun.sh")).CombinedOutput(); err != nil {
		t.Fatalf("rerun.sh: %v: %s", err, output)
	}
	if again, err := readWhole(path); err != nil || !cmp.Equal(kept, again) {
		t.Errorf("rerun.sh gave %v, %v; want %v", again, err, kept)
	}
}

func TestKeepDir(t *testing.T) {
	kept := t.TempDir()
	must(t, os.WriteFile(filepath.Join(kept, "007"), nil, 0o644))
	program, failing := installed(t), script(t, "echo broken >&2; exit 1")
	program.KeepDir, failing.KeepDir = kept, kept

	project := twoAssets
	project.NonNegative, project.Fibre = []bool{true, true, true, true}, []int64{0, 0, 3832470, 487215}
	wantBasis(t, program, project, twoAssetsBasis)
	_, err := failing.Groebner(t.Context(), twoAssets)
	wantError(t, err, "broken")

	for folder, want := range map[string]string{
		".":   "007 008 009",
		"008": "project.cost project.gro project.mat project.sign project.weights project.weights.max rerun.sh",
		"009": "output.txt project.cost project.mat rerun.sh",
	} {
		if got := strings.Join(names(t, filepath.Join(kept, folder)), " "); got != want {
			t.Errorf("%s holds %s, want %s", folder, got, want)
		}
	}
	wantRerun(t, filepath.Join(kept, "008"))

	program.KeepDir = filepath.Join(kept, "007")
	_, err = program.Groebner(t.Context(), twoAssets)
	wantError(t, err, "cannot keep 4ti2's files", "007")
}

func TestManyRunsAtOnce(t *testing.T) {
	const runs = 24
	program := installed(t)
	program.KeepDir = t.TempDir()
	useTempDir(t, t.TempDir())
	var group sync.WaitGroup
	for range runs / 2 {
		group.Go(func() { wantBasis(t, program, twoAssets, twoAssetsBasis) })
		group.Go(func() { wantBasis(t, program, withCuts, withCutsBasis) })
	}
	group.Wait()
	if folders := names(t, program.KeepDir); len(folders) != runs {
		t.Errorf("%d runs left the folders %q", runs, folders)
	}
}
