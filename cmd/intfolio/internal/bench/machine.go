package bench

import (
	"context"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"strings"
)

// A machine is what a benchmark ran on.
type machine struct {
	Processor string `json:"processor"`
	Cores     int    `json:"cores"`
	System    string `json:"system"`
	Go        string `json:"go"`
	Fourti2   string `json:"4ti2"`
	Precision string `json:"precision"`
}

func thisMachine(ctx context.Context, options Options) machine {
	settings := options.Settings
	m := machine{
		Processor: processor(ctx), Cores: runtime.GOMAXPROCS(0), System: runtime.GOOS + "/" + runtime.GOARCH,
		Go: runtime.Version(), Fourti2: options.Fourti2, Precision: "arbitrary",
	}
	if settings.Threads > 0 {
		m.Cores = min(m.Cores, settings.Threads)
	}
	if settings.Groebner64 {
		m.Precision = "64-bit"
	}
	return m
}

// facts describes the machine and the given version of intfolio, as labels with their values.
func (m machine) facts(version string) [][]string {
	return [][]string{
		{"intfolio", version + ", built with " + m.Go},
		{"4ti2", m.Fourti2 + ", " + m.Precision + " precision"},
		{"Machine", m.Processor + ", " + m.System},
		{"Cores used", strconv.Itoa(m.Cores)},
	}
}

func processor(ctx context.Context) string {
	var name []byte
	switch runtime.GOOS {
	case "linux":
		info, _ := os.ReadFile("/proc/cpuinfo")
		if match := regexp.MustCompile(`(?m)^model name\s*:(.*)`).FindSubmatch(info); match != nil {
			name = match[1]
		}
	case "darwin":
		name, _ = exec.CommandContext(ctx, "sysctl", "-n", "machdep.cpu.brand_string").Output()
	case "windows":
		name = []byte(os.Getenv("PROCESSOR_IDENTIFIER"))
	}
	if words := strings.Fields(string(name)); len(words) > 0 {
		return strings.Join(words, " ")
	}
	return "unknown processor"
}
