package export

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"unicode/utf8"

	"alcance/data/report"
	"alcance/data/vector"
	"alcance/internal/harness"
	"alcance/text"
)

// fleet returns a plan in which meter i has the DevEUI 7919·(count − i), data rate i mod 6 and power index i mod 15,
// except that the first has no DevEUI and the second no setting.
func fleet(count int) Plan {
	hostile := []string{"`;throw 1;`", "${x}", "*/\"\\\n\u2028", "__proto__", strings.Repeat("é", 64), "%s"}
	l := &vector.Layer{Name: "meter", Shape: vector.Points, Features: make([]vector.Geometry, count)}
	ids, euis := l.AddColumn("id", vector.Text), l.AddColumn("dev_eui", vector.Text)
	rates, powers := l.AddColumn("data_rate", vector.Integer), l.AddColumn("tx_power_index", vector.Integer)
	for i := range count {
		ids.Texts[i], euis.Texts[i] = hostile[i%len(hostile)], fmt.Sprintf("%016X", 7919*(count-i))
		rates.Numbers[i], powers.Numbers[i] = float64(i%6), float64(i%15)
	}
	euis.Texts[0], rates.Numbers[1], powers.Numbers[1] = "`;throw 1;`", math.NaN(), math.NaN()
	return Plan{Report: &report.Report{Summary: json.RawMessage("{}"), Layers: []*report.Layer{{Layer: l}}}}
}

const pluginTrial = `import { name, id, handle } from "./plugin.mjs";
function want(req, expected) {
  const usual = { adr: true, dr: 9, txPowerIndex: 15, nbTrans: 3, minDr: 0, maxDr: 5, maxTxPowerIndex: 14 };
  const { dr, txPowerIndex, nbTrans } = handle({ ...usual, ...req });
  const got = JSON.stringify([dr, txPowerIndex, nbTrans]);
  if (got !== JSON.stringify(expected)) throw new Error(JSON.stringify(req) + " gives " + got);
}
const count = 40000, same = [9, 15, 3], hex = (n) => n.toString(16).padStart(16, "0"), of = (i) => hex(7919 * (count - i));
for (let i = 0; i < count; i++) {
  want({ devEui: of(i) }, i < 2 ? same : [i % 6, i % 15, 1]);
  want({ devEui: hex(7919 * i + 1) }, same);
}
for (const devEui of ["", "__proto__", "constructor", "ffffffffffffffff", of(5).slice(1), undefined]) want({ devEui }, same);
want({ devEui: of(29).toUpperCase() }, [5, 14, 1]);
want({ devEui: of(29), adr: false }, same);
want({ devEui: of(29), maxDr: 3, maxTxPowerIndex: 10 }, [3, 10, 1]);
want({ devEui: of(29), maxDr: undefined }, [5, 14, 1]);
want({ devEui: of(6), minDr: 2 }, [2, 6, 1]);
console.log(name() + ", " + id());
`

func TestThePluginRunsInJavaScript(t *testing.T) {
	harness.Need(t, "node")
	folder := t.TempDir()
	path := filepath.Join(folder, `Town "1.ChirpStack.js`)
	if runtime.GOOS == "windows" {
		path = strings.ReplaceAll(path, `"`, "'")
	}
	if err := Write(path, fleet(40000)); err != nil {
		t.Fatal(err)
	}
	if err := os.Rename(path, filepath.Join(folder, "plugin.mjs")); err != nil {
		t.Fatal(err)
	}
	out, err := exec.CommandContext(t.Context(), "node", harness.Write(t, folder, "trial.mjs", pluginTrial)).CombinedOutput()
	if err != nil || string(out) != "Alcance: town_1, alcance_town_1\n" {
		t.Errorf("%v: %s", err, out)
	}
}

func TestTheThingsStackGetsStaticADR(t *testing.T) {
	path := filepath.Join(t.TempDir(), "town.tts.json")
	if err := Write(path, fleet(16)); err != nil {
		t.Fatal(err)
	}
	const first = `{"ids":{"device_id":"eui-0000000000001eef","dev_eui":"0000000000001EEF"},"name":"__proto__",` +
		`"mac_settings":{"adr":{"static":{"data_rate_index":3,"tx_power_index":0,"nb_trans":1}}}}`
	if got := harness.ReadJSON[[]json.RawMessage](t, path); len(got) != 14 || string(got[0]) != first {
		t.Errorf("got %s", got)
	}
	validID := regexp.MustCompile(`^[a-z0-9](?:-?[a-z0-9]){2,35}$`)
	for _, e := range harness.ReadJSON[[]endDevice](t, path) {
		if !validID.MatchString(e.IDs.DeviceID) || utf8.RuneCountInString(e.Name) > 50 {
			t.Errorf("%+v would be refused", e)
		}
	}
}

func TestServersGetNoPlanThatTheyCannotApply(t *testing.T) {
	obstacle, _ := json.Marshal(text.New("the plan uses %d channels, but a gateway hears %d", 9, 8))
	for want, spoil := range map[string]func(*report.Report){
		"only a plan of meters": func(r *report.Report) { r.Layers = nil },
		"not valid":             func(r *report.Report) { r.Status = report.Invalid },
		"hears 8; the plan":     func(r *report.Report) { r.Summary = fmt.Appendf(nil, `{"server_obstacles":[%s,%[1]s]}`, obstacle) },
		"has a DevEUI":          func(r *report.Report) { r.Layers[0].Columns[1].Name = "other" },
	} {
		p := fleet(4)
		spoil(p.Report)
		for _, name := range []string{"a.chirpstack.js", "a.tts.json"} {
			path := filepath.Join(t.TempDir(), name)
			err := Write(path, p)
			if _, absent := os.Stat(path); !strings.Contains(fmt.Sprint(err), want) || absent == nil || suitsServers(p.Report) {
				t.Errorf("%s: got %v, want %s", name, err, want)
			}
		}
	}
}
