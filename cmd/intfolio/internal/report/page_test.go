package report

import (
	"context"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/intfolio/intfolio/solver"
)

// inspector shows pages in frames of a desktop's and a phone's width, and prints what it sees.
const inspector = `<!DOCTYPE html><body>%s<pre id="views"></pre><script>
onload = () => {
  views.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
    const page = frame.contentDocument;
    const charts = [...page.querySelectorAll("svg")].filter(svg => svg.getBoundingClientRect().width > 0);
    return {
      Page: frame.name, Width: +frame.width, Title: page.title, Text: page.body.innerText,
      Overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      Cut: [...page.querySelectorAll(".scroll")].filter(box => box.scrollWidth > box.clientWidth).length,
      Foreign: page.querySelectorAll("script, img, link, [src], [href], [onerror]").length,
      Charts: charts.length,
      ChartScale: charts.length && charts[0].getBoundingClientRect().width / charts[0].viewBox.baseVal.width,
    };
  }));
};
</script>`

// A view is what the inspector saw of one page at one width.
type view struct {
	Page, Title, Text                     string
	Width, Overflow, Cut, Foreign, Charts int
	ChartScale                            float64
}

func TestPagesInABrowser(t *testing.T) {
	hostile := holding(append([]string{strings.Repeat("long", 60)}, hostileNames...)...)
	hostile.Origin = Origin{Source: hostileNames[0], Assumptions: hostileNames, Warnings: hostileNames}
	infeasible := Solution{Result: withoutPortfolio(solver.Infeasible, "")}
	infeasible.Result.Conflict = &solver.Conflict{Rules: []string{"risk", "sectors.<b>.min"}}
	pages := map[string]Illustrated{
		"solution": rebalancing(), "frontier": frontierOf(rebalancing()), "infeasible": infeasible,
		"hostile": hostile, "hostile-frontier": frontierOf(hostile),
		"allocation": allocationOf(rebalancing()), "hostile-allocation": allocationOf(hostile),
	}
	phrases := map[string][]string{
		"solution":           {"no portfolio within the rules returns more", "The proof is by the test-set method", "897.00", "sell", "returns 12.50 more", "2,663"},
		"frontier":           {"Border risk: 0.0049", "Shares at each risk level", "904.32"},
		"allocation":         {"Orders in whole shares", "sell bank 50", "0.300%", "nearer the targets"},
		"hostile-allocation": hostileNames[:5],
		"infeasible":         {"risk and sectors.<b>.min cannot hold"},
		"hostile":            hostileNames[:5],
		"hostile-frontier":   hostileNames[:5],
	}

	views := inspect(t, pages)
	if len(views) != 2*len(pages) {
		t.Fatalf("saw %d views of %d pages", len(views), len(pages))
	}
	for _, view := range views {
		t.Run(fmt.Sprintf("%s at %d", view.Page, view.Width), func(t *testing.T) {
			wantPhrases(t, view.Text, phrases[view.Page]...)
			if view.Foreign > 0 || view.Title == "run" {
				t.Errorf("the page has %d elements that run or load something, and the title %q", view.Foreign, view.Title)
			}
			if view.Overflow > 0 {
				t.Errorf("the page is %d pixels wider than its window", view.Overflow)
			}
			if view.Cut > 0 && view.Width < 600 {
				t.Errorf("%d tables are cut off at the edge", view.Cut)
			}
			if pages[view.Page].chart() != nil && (view.Charts != 1 || view.ChartScale < 1) {
				t.Errorf("%d charts show, at a scale of %.2f; want one that is not shrunk", view.Charts, view.ChartScale)
			}
		})
	}
}

// inspect serves the pages on the loopback interface and opens them in headless Chromium.
func inspect(t *testing.T, pages map[string]Illustrated) []view {
	t.Helper()
	browser := findBrowser(t)
	var frames strings.Builder
	site := http.NewServeMux()
	for name, page := range pages {
		for _, width := range []int{1200, 360} {
			fmt.Fprintf(&frames, `<iframe name=%q src=%[1]q width=%d height=800></iframe>`, name, width)
		}
		site.HandleFunc("/"+name, func(w http.ResponseWriter, _ *http.Request) {
			if err := WritePage(w, page); err != nil {
				t.Error(err)
			}
		})
	}
	site.HandleFunc("/{$}", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, fmt.Sprintf(inspector, frames.String()))
	})
	server := httptest.NewServer(site)
	defer server.Close()

	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
		"--user-data-dir=" + t.TempDir(), "--dump-dom", server.URL}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root otherwise.
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, browser, args...).Output()
	if err != nil {
		t.Fatalf("%s: %v", browser, err)
	}
	_, seen, _ := strings.Cut(string(dom), `<pre id="views">`)
	seen, _, _ = strings.Cut(seen, "</pre>")
	var views []view
	if err := json.Unmarshal([]byte(html.UnescapeString(seen)), &views); err != nil {
		t.Fatalf("%v in %s", err, dom)
	}
	return views
}

func findBrowser(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("Chromium is not on PATH, so the pages were not opened in a browser")
	return ""
}
