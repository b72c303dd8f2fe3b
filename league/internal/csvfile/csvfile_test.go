package csvfile

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"agon/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func texts(t *Table) (rows [][]string) {
	for _, row := range t.Rows {
		var cells []string
		for _, cell := range row.Cells {
			cells = append(cells, cell.Text)
		}
		rows = append(rows, cells)
	}
	return rows
}

func TestReadsWhatEncodingCSVWrites(t *testing.T) {
	cell := rapid.StringMatching(`[a-zé]([a-z ,;"\n]{0,6}[a-z"])?`)
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.SliceOfN(cell, 4, 4), 0, 5).Draw(t, "rows")
		want = slices.Insert(want, 0, []string{"a", "b", "c", "d"})
		var file bytes.Buffer
		w := csv.NewWriter(&file)
		w.Comma = rapid.SampledFrom([]rune(separators)).Draw(t, "separator")
		w.WriteAll(want)
		table, err := Parse("x", file.Bytes())
		if err != nil || !slices.EqualFunc(texts(table), want, slices.Equal) {
			t.Fatalf("%q: %v", file.String(), err)
		}
	})
}

func TestRefusals(t *testing.T) {
	for data, want := range map[string]string{
		"a,b\r\n\"c\nd\",e\r\nf,\"g": "x:4: a quotation mark is never closed",
		"PK\x03\x04":                 "workbook",
		"\xFF\xFEa":                  "UTF-16 is damaged",
		"\x00\x00\x00\x00":           "not text",
	} {
		if _, err := Parse("x", []byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %s", data, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte("sep=;\r\na;\"b\"\"\";c\r\n\r\n1;2"))
	f.Add([]byte("\xFF\xFEa\x00,\x00b\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := Parse("x", data)
		if err != nil {
			return
		}
		if same, err := table.With(nil); err != nil || !bytes.Equal(same, data) {
			t.Fatalf("%q became %q: %v", data, same, err)
		}
		for _, row := range table.Rows {
			if _, err := table.With([]Edit{{row, 2, "1,5"}}); err != nil {
				t.Fatal(err)
			}
		}
	})
}
