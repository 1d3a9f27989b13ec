package fourti2

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// endless has a basis far too large to compute.
var endless = Project{
	Matrix: [][]int64{
		{35227, 36761, 40009, 12347, 98711, 55511, 77713, 23459, 1, 0, 0},
		{3641, 3659, 10007, 1229, 8761, 6007, 9103, 2003, 0, 1, 0},
		{54503, 45503, 12301, 98711, 33301, 71003, 20011, 60101, 0, 0, 1},
	},
	Cost: [][]int64{{0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0}},
}

// workingIn returns the names of the live processes whose working directory is under dir.
func workingIn(dir string) string {
	var found []string
	links, _ := filepath.Glob("/proc/[0-9]*/cwd")
	for _, link := range links {
		if target, err := os.Readlink(link); err == nil && strings.HasPrefix(target, dir) {
			name, _ := os.ReadFile(filepath.Join(filepath.Dir(link), "comm"))
			found = append(found, strings.TrimSpace(string(name)))
		}
	}
	return strings.Join(found, " ")
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Errorf("gave up waiting until %s", what)
			return
		}
	}
}

// watchTempDir returns a new TMPDIR, and checks at the end that no file or process is left in it.
func watchTempDir(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	useTempDir(t, dir)
	t.Cleanup(func() { eventually(t, "no process is left", func() bool { return workingIn(dir) == "" }) })
	return dir
}

func TestWrongFiles(t *testing.T) {
	for _, test := range []struct{ file, phrase string }{
		{"", "cut short"},
		{`6 4\n-4 5 8775 0\n-1 1 2970 25`, "cut short"},
		{`6 4\n-4 5 8775 0\n`, "row 2 of 6, column 1: unexpected EOF"},
		{`1 4\n-4 5 8775 0\nDone\n`, `"Done" follows`},
		{`1 3\n-4 5 8775\n`, "3 columns where the matrix has 4"},
		{`2 4\n-4 5 8775 0\n0 0 0 0\n`, "vector 2 is zero"},
		{`1 4\n-4 5 8776 0\n`, "vector 1 is not in the kernel"},
		{`1 4\n4611686018427387904 0 4611686018427387904 0\n`, "not in the kernel"}, // It is, modulo 2⁶⁴.
		{`1 4\n0 1 -3105 -10000\n`, "raises the cost"},
		{`1 4\n-4 5 18446744073709560391 0\n`, "does not fit in 64 bits"},
		{`0 4\n`, "do not span the kernel"},
		{`2 4\n-4 5 8775 0\n-8 10 17550 0\n`, "do not span the kernel"},
	} {
		t.Run(test.phrase, func(t *testing.T) {
			watchTempDir(t)
			basis, err := script(t, "printf '"+test.file+"' >project.gro").Groebner(t.Context(), twoAssets)
			wantError(t, err, test.phrase)
			if basis != nil {
				t.Errorf("got the basis %v beside the error", basis)
			}
		})
	}
}

func TestFailingProcesses(t *testing.T) {
	for commands, phrase := range map[string]string{
		"echo nothing to do":                    "wrote no basis: nothing to do",
		"sleep 600 & kill -s KILL $$":           "signal: killed",
		"sleep 600 &":                           "wrote no basis",
		"seq 100000; echo the end >&2; exit 3":  "100000 the end",
		"echo Arithmetic exception. ; exit 1":   ErrOverflow.Error(),
		"echo GNU MP: Cannot allocate; exit 1":  ErrMemory.Error(),
		installed(t).Path + ` "$@"; kill -9 $$`: "signal: killed",
	} {
		t.Run(phrase, func(t *testing.T) {
			watchTempDir(t)
			_, err := script(t, commands).Groebner(t.Context(), twoAssets)
			wantError(t, err, phrase)
			if err != nil && len(err.Error()) > 2*messageLimit {
				t.Errorf("the error has %d bytes", len(err.Error()))
			}
		})
	}
}

func TestCancel(t *testing.T) {
	for name, program := range map[string]*Program{
		"4ti2":  installed(t),
		"sleep": script(t, `trap "" TERM INT; sleep 600 & wait`),
	} {
		t.Run(name, func(t *testing.T) {
			program.KeepDir = t.TempDir()
			dir := watchTempDir(t)
			ctx, cancel := context.WithCancel(t.Context())
			go func() {
				defer cancel()
				eventually(t, name+" runs", func() bool { return strings.Contains(workingIn(dir), name) })
			}()
			_, err := program.Groebner(ctx, endless)
			wantWrapped(t, err, context.Canceled)
			_, err = os.Stat(filepath.Join(program.KeepDir, "001", "project.mat"))
			must(t, err)
		})
	}
}

func TestDeadline(t *testing.T) {
	watchTempDir(t)
	for _, limit := range []time.Duration{0, 20 * time.Millisecond} {
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		_, err := installed(t).Groebner(ctx, endless)
		wantWrapped(t, err, context.DeadlineExceeded)
		_, err = script(t, "sleep 600").Version(ctx)
		wantWrapped(t, err, context.DeadlineExceeded)
		cancel()
	}
}

func TestMemoryLimit(t *testing.T) {
	watchTempDir(t)
	// The kernel of one long row takes gigabytes.
	wide := Project{Matrix: [][]int64{make([]int64, 20000)}}
	for j := range wide.Matrix[0] {
		wide.Matrix[0][j] = 1
	}
	program := installed(t)
	for _, program.Precision = range []Precision{Arbitrary, Bits64} {
		for _, program.MemoryLimit = range []int64{1, 1 << 20, 6 << 20, 64 << 20} {
			_, err := program.Groebner(t.Context(), wide)
			wantWrapped(t, err, ErrMemory)
		}
		wantBasis(t, program, twoAssets, twoAssetsBasis)
	}
}

func TestUnusableTempDir(t *testing.T) {
	// Not even root can make a directory in /proc.
	for _, dir := range []string{"/proc", filepath.Join(t.TempDir(), "absent")} {
		t.Setenv("TMPDIR", dir)
		_, err := installed(t).Groebner(t.Context(), twoAssets)
		wantError(t, err, "temporary directory "+dir, "set TMPDIR")
	}
}

func TestSmallTempDir(t *testing.T) {
	// One page holds the matrix alone; four hold the project but not its basis.
	for options, cause := range map[string]error{"ro": syscall.EROFS, "nr_blocks=1": syscall.ENOSPC, "nr_blocks=4": syscall.ENOSPC} {
		t.Run(options, func(t *testing.T) {
			dir := t.TempDir()
			if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, options); err != nil {
				t.Skipf("cannot mount a small file system: %v", err)
			}
			t.Cleanup(func() { must(t, syscall.Unmount(dir, 0)) })
			useTempDir(t, dir)
			_, err := installed(t).Groebner(t.Context(), futures)
			wantWrapped(t, err, cause)
			wantError(t, err, "set TMPDIR")
		})
	}
}

// This needs no right to mount: the stand-in sends every later write to a full device.
func TestTempDirFillsDuringTheRun(t *testing.T) {
	watchTempDir(t)
	_, err := script(t, "echo 6 4 >project.gro; ln -s /dev/full probe").Groebner(t.Context(), twoAssets)
	wantWrapped(t, err, syscall.ENOSPC)
}

func TestKilledCallerLeavesNothing(t *testing.T) {
	const roleVariable = "FOURTI2_TEST_CALLER"
	if os.Getenv(roleVariable) != "" {
		groebner(t, installed(t), endless)
		return
	}
	wrapper := script(t, fmt.Sprintf(`%q "$@"; exit`, installed(t).Path))
	dir := watchTempDir(t)
	caller := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	caller.Env = append(os.Environ(), roleVariable+"=1", pathVariable+"="+wrapper.Path)
	must(t, caller.Start())
	eventually(t, "4ti2 runs", func() bool { return strings.Contains(workingIn(dir), "4ti2gmp") })
	must(t, caller.Process.Kill())
	wantError(t, caller.Wait(), "killed")
	eventually(t, "the directory is gone", func() bool { return names(t, dir) == nil })
}
