package command

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"agon/internal/text"
)

// An outputFormat is a value of --format.
type outputFormat string

const (
	asTable outputFormat = "table"
	asCSV   outputFormat = "csv"
	asJSON  outputFormat = "json"
)

var outputFormats = []string{string(asTable), string(asCSV), string(asJSON)}

func (f *outputFormat) Set(s string) error {
	if !slices.Contains(outputFormats, s) {
		return errors.New("not table, csv or json")
	}
	*f = outputFormat(s)
	return nil
}

func (f outputFormat) String() string { return string(f) }
func (outputFormat) Type() string     { return "format" }

func formatFlag(cmd *cobra.Command) *outputFormat {
	format := new(asTable)
	cmd.Flags().Var(format, "format", "table, csv or json")
	cmd.RegisterFlagCompletionFunc("format", completeWith(outputFormats...))
	return format
}

// A cell is text, which may come from a user, or a number.
type cell struct {
	value  string
	number bool
}

func textCell[S ~string](s S) cell    { return cell{value: string(s)} }
func intCell[N int | int64](n N) cell { return cell{strconv.FormatInt(int64(n), 10), true} }

func floatCell(x float64, decimals int) cell {
	return cell{strconv.FormatFloat(x, 'f', decimals, 64), true}
}

// alignedRows is how many rows of a table are aligned together, and so held
// in memory.
const alignedRows = 2000

// A table writes rows as aligned text, as CSV, or as a JSON array of objects.
// In each, text stays text.
type table struct {
	format  outputFormat
	columns []string
	rows    int
	out     *bufio.Writer // keeps the first error
	aligned *tabwriter.Writer
	csv     *csv.Writer
}

func newTable(w io.Writer, format outputFormat, columns ...string) *table {
	out := bufio.NewWriter(w)
	t := &table{format: format, columns: columns, out: out, aligned: tabwriter.NewWriter(out, 0, 0, 2, ' ', 0), csv: csv.NewWriter(out)}
	if format == asJSON {
		out.WriteString("[")
		return t
	}
	var header []cell
	for _, column := range columns {
		header = append(header, textCell(column))
	}
	t.add(header...)
	return t
}

// add writes a row, and returns the first error of any write so far.
func (t *table) add(cells ...cell) error {
	fields := make([]string, len(cells))
	switch t.format {
	case asJSON:
		for i, c := range cells {
			fields[i] = quote(t.columns[i]) + ":" + c.escaped(quote)
		}
		if t.rows > 0 {
			t.out.WriteString(",")
		}
		t.out.WriteString("\n{" + strings.Join(fields, ",") + "}")
	case asCSV:
		for i, c := range cells {
			fields[i] = c.escaped(text.Cell)
		}
		t.csv.Write(fields)
	default:
		for i, c := range cells {
			fields[i] = c.escaped(text.Line)
		}
		io.WriteString(t.aligned, strings.Join(fields, "\t")+"\n")
	}
	if t.rows++; t.rows%alignedRows == 0 {
		return t.flush()
	}
	return nil
}

func (c cell) escaped(escape func(string) string) string {
	if c.number {
		return c.value
	}
	return escape(c.value)
}

func quote(s string) string {
	quoted, _ := json.Marshal(s)
	return string(quoted)
}

func (t *table) flush() error {
	t.csv.Flush()
	t.aligned.Flush()
	return t.out.Flush()
}

func (t *table) close() error {
	if t.format == asJSON {
		t.out.WriteString("\n]\n")
	}
	return t.flush()
}
