package format

import (
	"context"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/pincer/pincer/internal/testenv"
)

// TestPageInBrowser loads the page, unchanged, into a frame of testdata/driver.html, which uses it as a person would.
func TestPageInBrowser(t *testing.T) {
	chromium := testenv.Tool(t, "chromium", "chromium-browser", "google-chrome")
	dir := t.TempDir()
	driver := strings.Replace(string(must(os.ReadFile("testdata/driver.html"))), "PAGE", html.EscapeString(render(t, HTML, sample(t, ""))), 1)
	path := filepath.Join(dir, "driver.html")
	if err := os.WriteFile(path, []byte(driver), 0o666); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	args := []string{
		"--headless", "--disable-gpu", "--no-first-run", "--user-data-dir=" + filepath.Join(dir, "profile"),
		// The browser stays off the network.
		"--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--virtual-time-budget=10000", "--dump-dom", "file://" + filepath.ToSlash(path),
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root with it
	}
	dom, err := exec.CommandContext(ctx, chromium, args...).Output()
	if err != nil {
		t.Fatal(err)
	}
	_, log, _ := strings.Cut(string(dom), `<pre id="log">`)
	log, _, _ = strings.Cut(log, "</pre>")
	want := []string{
		"title: Pincer report",
		"elements from the input: 0",
		`line 2: int total = 0; /* </code><script>document.title = "ran"</script> */`,
		"beside line 3: 0 <= i <= n <= 12|i % 2 == 0|total <= d*i",
		"styled: grid",
		"opens on: overview, 1 fault, 3 to look at, 0 safe under a precondition, 3 of 7 checks proved",
		"first finding: fails in a run of sum with n = 2, d = 0",
		"leads to line 7",
		"folded: quiet",
		"folded after a click on its name: none",
		"all: 3 functions, checks termination overflow index shift division division panic",
		"without proved: 2 functions, checks index shift division panic",
		"without proved and panic: 1 functions, checks index shift division",
		"search: 1 functions, checks division",
		"findings left: 0",
		"blocks: 5, cut points: entry for.cond for.end, back edges: 1",
		"label: <b>body</b>, line 4",
		"plot of i and n: 49 points", // 0 <= i <= n <= 12 with i even: 13 + 11 + ... + 1
		"after a change of axis: n and i",
		"done",
	}
	if diff := cmp.Diff(want, strings.Split(strings.TrimSpace(html.UnescapeString(log)), "\n")); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestPageIsSelfContained(t *testing.T) {
	page := render(t, HTML, sample(t, ""))
	for _, live := range []string{"<img", "<link", "<script src", "url(", "<b>0 to 3", "\x1b"} {
		if strings.Contains(page, live) {
			t.Errorf("the page contains %q", live)
		}
	}
	if n := strings.Count(page, "<script"); n != 1 {
		t.Errorf("%d scripts, want only our own", n)
	}
}
