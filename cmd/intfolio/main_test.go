package main

import (
	"errors"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// cases is the folder of the reference cases.
const cases = "../../testdata"

// TestMain also puts the command on PATH, as "intfolio".
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"intfolio": main})
}

// TestScripts runs the terminal sessions in testdata/script. In them $CASES is the folder
// of the reference cases, and "exits N COMMAND..." runs a command that must end with status N.
func TestScripts(t *testing.T) {
	folder, err := filepath.Abs(cases)
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("CASES", folder)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

func exits(script *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		script.Fatalf("usage: exits STATUS COMMAND [ARG...]")
	}
	status := 0
	err := script.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		script.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		script.Fatalf("the exit status is %d, want %s", status, args[0])
	}
}
