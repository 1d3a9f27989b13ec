package fourti2

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
)

const pathVariable = "FOURTI2_GROEBNER"

// unlisted has the places where Fedora installs the command. They are on PATH only after "module load".
var unlisted = []string{"/usr/lib64/4ti2/bin/groebner", "/usr/lib/4ti2/bin/groebner"}

// installers are the package managers that have 4ti2, each with the command that installs it.
var installers = []struct{ program, command string }{
	{"apt-get", "sudo apt-get install 4ti2"},
	{"dnf", "sudo dnf install 4ti2"},
	{"brew", "brew install Macaulay2/tap/fourtitwo"},
}

// installAdvice says how to get 4ti2, by the first package manager that is on PATH.
func installAdvice() string {
	advice := "from https://4ti2.github.io, or set " + pathVariable + " to the command's path"
	for _, installer := range installers {
		if _, err := exec.LookPath(installer.program); err == nil {
			return "install it with `" + installer.command + "` or " + advice
		}
	}
	return "install it " + advice
}

// A Precision is the integer arithmetic that 4ti2 computes in.
type Precision int

// The precisions.
const (
	// Arbitrary cannot overflow.
	Arbitrary Precision = iota
	// Bits64 is about twice as fast, but most builds of 4ti2 do not detect its overflow,
	// and a basis that overflow left incomplete can pass this package's checks.
	Bits64
)

// A Program is an installed groebner command. Its methods may be called from several
// goroutines at once, as long as its fields do not change.
type Program struct {
	// Path is the command's file.
	Path      string
	Precision Precision
	// MemoryLimit bounds the address space of one run, in bytes. Zero means no limit.
	// Linux enforces it; macOS and Windows do not.
	MemoryLimit int64
	// KeepDir, if set, receives a new numbered folder for each call of Groebner, even one
	// that fails. It holds the project's files and rerun.sh, the command that was run.
	KeepDir string
	// MaxVectors stops a run once 4ti2 reports that it holds more vectors, finished or not.
	// Unlike a deadline, it stops the same projects on any machine. Zero means no limit.
	MaxVectors int
}

// Find locates the groebner command without running it. It takes path if that is not
// empty, else the environment variable FOURTI2_GROEBNER, else the first of
// 4ti2-groebner (Debian), 4ti2_groebner (openSUSE) and groebner that is on PATH, else
// the one in Fedora's folder, /usr/lib64/4ti2/bin. Its error wraps ErrNotFound.
func Find(path string) (*Program, error) {
	source := ""
	if path == "" {
		path, source = os.Getenv(pathVariable), " (from "+pathVariable+")"
	}
	if path != "" {
		found, err := locate(path)
		if err != nil {
			return nil, notFound(path+source, err)
		}
		return &Program{Path: found}, nil
	}
	for _, name := range append([]string{"4ti2-groebner", "4ti2_groebner", "groebner"}, unlisted...) {
		if found, err := locate(name); err == nil {
			return &Program{Path: found}, nil
		}
	}
	return nil, fmt.Errorf("%w on PATH; %s", ErrNotFound, installAdvice())
}

// locate returns an absolute path, since the command runs in another directory.
func locate(path string) (string, error) {
	found, err := exec.LookPath(path)
	if err != nil {
		return "", err
	}
	return filepath.Abs(found)
}

func notFound(place string, cause error) error {
	for errors.Unwrap(cause) != nil {
		cause = errors.Unwrap(cause) // The outer errors only repeat the path.
	}
	return fmt.Errorf("%w at %s: %w; %s", ErrNotFound, place, cause, installAdvice())
}

var versionLine = regexp.MustCompile(`4ti2 version (\S+)`)

// Version runs the command to ask for 4ti2's version, such as "1.6.9".
func (p *Program) Version(ctx context.Context) (string, error) {
	var version string
	err := inPrivateDir(func(dir string) error {
		command, err := p.command("--version")
		if err != nil {
			return err
		}
		// Releases that lack --version still print their banner before they complain.
		output, err := p.run(ctx, dir, command)
		if match := versionLine.FindStringSubmatch(output); match != nil {
			version = match[1]
			return nil
		}
		if err != nil {
			return err
		}
		return fmt.Errorf("%s does not report a version of 4ti2%s", p.Path, lastWords(output))
	})
	return version, err
}

// command returns the program and arguments that run groebner with the given arguments.
func (p *Program) command(arguments ...string) ([]string, error) {
	path, err := locate(p.Path)
	if err != nil {
		return nil, notFound(p.Path, err)
	}
	var option, executable string
	switch p.Precision {
	case Arbitrary:
		option, executable = "arbitrary", "4ti2gmp"
	case Bits64:
		option, executable = "64", "4ti2int64"
	default:
		return nil, fmt.Errorf("there is no precision %d", p.Precision)
	}
	arguments = append([]string{"-p", option}, arguments...)
	if direct := behindLauncher(path, executable); direct != "" {
		return append([]string{direct, "groebner"}, arguments...), nil
	}
	return append([]string{path}, arguments...), nil
}

// launcherSize is more than the length of the launcher of any release.
const launcherSize = 8 << 10

var libexecLine = regexp.MustCompile(`\nPKGLIBEXECDIR="?(/[^"\n]*)`)

// behindLauncher returns the path of the named executable if path is the shell script
// that 4ti2 installs as groebner, and "" if it is anything else, such as a user's wrapper.
// That script only picks an executable by precision, but it takes some 25 ms to do so and
// fails when it is installed under a path with a space.
func behindLauncher(path, executable string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	script, err := io.ReadAll(io.LimitReader(file, launcherSize))
	if err != nil || !bytes.HasPrefix(script, []byte("#!")) ||
		!bytes.HasSuffix(bytes.TrimSpace(script), []byte("/$EXECUTABLE $FUNCTION $@")) {
		return ""
	}
	folders := []string{filepath.Dir(path)}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		folders = append(folders, filepath.Dir(target))
	}
	if match := libexecLine.FindSubmatch(script); match != nil {
		folders = append(folders, filepath.Join(string(match[1]), "bin"))
	}
	for _, folder := range folders {
		if found, err := exec.LookPath(filepath.Join(folder, executable)); err == nil {
			return found
		}
	}
	return ""
}
