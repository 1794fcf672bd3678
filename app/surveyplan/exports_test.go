package surveyplan

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"alcance/app/link"
	"alcance/engine/radio"
	"alcance/internal/scenetest"
)

func wantSaid(t *testing.T, said string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(said, want) {
			t.Errorf("no %q in %s", want, said)
		}
	}
}

func TestBadCellsCostOnlyTheirRows(t *testing.T) {
	here := scenetest.LonLat(0, 0)
	receptions := table("gw,gw_lon,gw_lat,RSSI (dBm),sf,gw_height_m,freq,my_snr", func(i int, lossDB float64) string {
		cells := []string{[]string{"Roof", "ROOF"}[i%2], here, fmt.Sprintf("%f dBm", 14-lossDB), "SF12", "30", "868100000", "?!"}
		bad := map[int]string{0: "Ro#f", 1: "x,1", 2: "ERR", 3: "13", 4: "0", 5: "ch2"}
		if cell, isBad := bad[i-10]; isBad {
			cells[i-10] = cell
		}
		return strings.Join(cells, ",")
	})
	r, sum := fit(t, sceneOf(t, receptions), nil)
	if sum.Gateways != 1 || sum.LeftOut != 4 || sum.Silences != 0 || sum.FrequencyMHz != 868.1 {
		t.Errorf("got %+v", sum)
	}
	wantSaid(t, fmt.Sprint(r.Warnings, r.Findings), "Ro#f at line 12", "line 13, column gw_lon", "line 14, column RSSI",
		"line 15, column sf", "take 30: 1 (line 16)", "usual one: 1 (line 17)", "snr=my_snr", "frequency=freq")
}

func TestAGatewayIsFoundHoweverItsEUIIsWritten(t *testing.T) {
	receptions := table("rxInfo.gatewayId,rxInfo.rssi,dr,txInfo.frequency", func(_ int, lossDB float64) string {
		return fmt.Sprintf("eui-aabbccddeeff0011,%f,0,868300000", 14-lossDB)
	})
	r, _ := fit(t, sceneOf(t, receptions, "id,lon,lat\nAA:BB:CC:DD:EE:FF:00:11,"+scenetest.LonLat(0, 0)+"\n"), nil)
	if said := fmt.Sprint(r.Warnings); strings.Contains(said, "SF12") {
		t.Errorf("got %s", said)
	}
}

func TestAGatewayIsFoundHoweverItsNameIsSaved(t *testing.T) {
	receptions := table("gateway,loss_db", func(_ int, lossDB float64) string { return fmt.Sprintf("São João,%f", lossDB) })
	for _, id := range []string{"SÃO JOÃO", "Sa\u0303o Joa\u0303o", "São\u00a0João"} {
		r, _ := fit(t, sceneOf(t, receptions, "id,lon,lat\n"+id+","+scenetest.LonLat(0, 0)+"\n"), nil)
		planned := link.NewSettings()
		if err := planned.Fields().Load(settings{"calibration": string(r.Model)}); err != nil {
			t.Fatal(err)
		}
		if !planned.Offset(make([]radio.End, 1), []string{"São João"}) {
			t.Errorf("a plan does not know the calibration's gateway %q", id)
		}
	}
}

func TestARangeTestIsFittedWithMeshtasticsSettings(t *testing.T) {
	for _, senderMoves := range []bool{true, false} {
		rows := "time,from,sender name,sender long,sender lat,rx long,rx lat,rx snr,hop limit,payload\n"
		for i := range 100 {
			x := 1000 + 40*float64(i)
			sender, receiver := scenetest.LonLat(x, 0), scenetest.LonLat(0, 0)
			if !senderMoves {
				sender, receiver = receiver, sender
			}
			snrDB := min(22-(120+30*math.Log10(x/1000))+114.02, 6.5)
			rows += fmt.Sprintf("10:00:00,7,A,%s,%s,%f,0,seq %d\n", sender, receiver, snrDB, i)
		}
		r, _ := fit(t, sceneOf(t, rows), nil)
		wantSaid(t, fmt.Sprint(r.Warnings), "22 dBm", "SF11 at 250 kHz", "noise of -114 dBm", "SNR too high", "915 MHz")
		if _, sum := run(t, sceneOf(t, rows), settings{"tx-power": "14"}); math.Abs(sum.ReferenceDB-112) > 0.1 {
			t.Errorf("at 14 dBm: got %+v", sum)
		}
	}
}

func TestPacketsHeardWithNoFixAreNotSilences(t *testing.T) {
	var log strings.Builder
	for i := range 100 {
		x := 500 + 15*float64(i)
		lon, lat, _ := strings.Cut(scenetest.LonLat(x, 0), ",")
		if i%10 == 3 {
			lon, lat = "0", "0"
		}
		if i%25 != 7 {
			fmt.Fprintf(&log, "%d,%s,%s,%f\n", i, lon, lat, 14-120-30*math.Log10(x/1000))
		}
	}
	s := sceneOf(t, "fCnt,object.lon,object.lat,rxInfo.0.rssi\n"+log.String(), "id,lon,lat\ng,"+scenetest.LonLat(0, 0)+"\n")
	if _, sum := run(t, s, nil); sum.Silences != 4 {
		t.Errorf("got %+v", sum)
	}
}

func TestTablesAreReadAsTheirSourcesWriteThem(t *testing.T) {
	for _, c := range []struct {
		header, row, end string
		// dBm is what the signal's column would hold with no loss.
		dBm, frequencyMHz float64
	}{
		{ // TTN Mapper, old
			"id, time, nodeaddr, gwaddr, datarate, snr, rssi, freq, fcount, lon, lat, alt",
			"%[1]d, 2021-03-01 10:00:00, n, aa01, SF12BW125, 7.00, %[2]f, 868.300, %[1]d, %[3]s, 900", "", 14, 868.3,
		},
		{ // and new
			`id,time,device_id,gateway_id,"spreading factor",bandwidth,snr,rssi,frequency,f_cnt,longitude,latitude,altitude`,
			`%[1]d,"2023-03-01 10:00:00.25+00",n,Aa01,12,125000,7,%[2]f,867100000,%[1]d,%[3]s,900`,
			"\nNumber of rows dumped: 100", 14, 867.1,
		},
		{ // Meshtastic for iOS, with the SNR over a noise of -114 dBm
			"SeqNo, Longitude, Latitude, Altitude, Sats, Speed, Heading, SNR", "%[1]d, %[3]s, 900, 8, 0, 0, %[2]f", "",
			22 + 114.02, 915,
		},
	} {
		rows := c.header + "\n"
		for i := range 100 {
			x := 1000 + 40*float64(i)
			rows += fmt.Sprintf(c.row+"\n", i, c.dBm-120-30*math.Log10(x/1000), scenetest.LonLat(x, 0))
		}
		_, sum := fit(t, sceneOf(t, rows+c.end, "id,lon,lat\nAA01,"+scenetest.LonLat(0, 0)+"\n"), nil)
		if sum.FrequencyMHz != c.frequencyMHz {
			t.Errorf("%s: got %+v", c.header, sum)
		}
	}
}
