package workdir_test

import (
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/oracle/workdir"
)

func TestRunSeesWrittenFiles(t *testing.T) {
	dir := workdir.Dir(t.TempDir())
	if err := dir.Write(map[string]string{"go.mod": "module m\n", "inner/p.go": "package named\n"}); err != nil {
		t.Fatal(err)
	}
	if out, err := dir.Run(t.Context(), "go", "list", "-f", "{{.Name}}", "./inner"); out != "named\n" || err != nil {
		t.Errorf("got %q, %v", out, err)
	}
	if out, err := dir.Run(t.Context(), "go", "list", "./absent"); err == nil || out == "" || !strings.Contains(err.Error(), out) {
		t.Errorf("a failure gives %q, %v", out, err)
	}
}
