package cli_test

import (
	"os"
	"testing"

	"golang.org/x/sys/windows"

	"alcance/internal/harness"
	"alcance/internal/sample"
)

func TestFilesThatAnotherProgramHolds(t *testing.T) {
	t.Parallel()
	const rows, held = "id,lon,lat\r\na,10,1\r\n", "it is open in another program"
	in := t.TempDir()
	hold := func(name string, share uint32) windows.Handle {
		handle, err := windows.CreateFile(windows.StringToUTF16Ptr(harness.Write(t, in, name, rows)),
			windows.GENERIC_READ|windows.GENERIC_WRITE, share, nil, windows.OPEN_EXISTING, 0, 0)
		sample.Must(t, err)
		t.Cleanup(func() { _ = windows.CloseHandle(handle) })
		return handle
	}
	hold("excel.csv", windows.FILE_SHARE_READ)
	expect(t, in, 0, map[string]string{"info excel.csv": "1 row"})
	expect(t, in, 1, map[string]string{"link --from 10,1 --to 10,1.01 -o excel.csv": "excel.csv: cannot be written: " + held})
	if kept, err := os.ReadFile(in + `\excel.csv`); string(kept) != rows {
		t.Errorf("it holds %q, %v", kept, err)
	}
	for _, name := range []string{"a.csv", "a.xlsx", "a.gpx", "a.zip", "a.tif", "a.alcance"} {
		hold(name, 0)
		expect(t, in, 1, map[string]string{"info " + name: name + ": " + held})
	}
}
