package cli

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"golang.org/x/tools/txtar"

	"github.com/pincer/pincer/internal/testenv"
)

// TestNeovim has a real editor go through the scenario in each archive of testdata/editor, with this program as its server.
func TestNeovim(t *testing.T) {
	nvim := testenv.Tool(t, "nvim")
	harness, err := filepath.Abs("testdata/editor/harness.lua")
	if err != nil {
		t.Fatal(err)
	}
	for name, tools := range map[string][]string{"go": {"go"}, "c": {"clang", "clang-19"}, "cpp": {"clang", "clang-19"}, "rust": {"cargo"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			testenv.Tool(t, tools...)
			archive, err := txtar.ParseFile(filepath.Join("testdata", "editor", name+".txtar"))
			if err != nil {
				t.Fatal(err)
			}
			dir, home := filepath.Join(t.TempDir(), "a é"), t.TempDir()
			files, err := txtar.FS(archive)
			if err == nil {
				err = os.CopyFS(dir, files)
			}
			if err != nil {
				t.Fatal(err)
			}
			ctx, cancel := context.WithTimeout(t.Context(), 10*time.Minute)
			defer cancel()
			editor := exec.CommandContext(ctx, nvim, "--headless", "--clean", "-n", "-c", "lua dofile(vim.env.HARNESS)", "-c", "cquit")
			editor.Dir = dir
			editor.Env = append(os.Environ(), "HARNESS="+harness, "PINCER_CACHE="+home, "NVIM_LOG_FILE="+filepath.Join(home, "log"), "XDG_STATE_HOME="+home)
			if out, err := editor.CombinedOutput(); err != nil {
				t.Errorf("%v\n%s", err, out)
			}
		})
	}
}
