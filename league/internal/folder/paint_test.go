package folder

import (
	"encoding/base64"
	"strings"
	"testing"
)

func TestAnImageGetsTheNamespacesThatItLacks(t *testing.T) {
	const svg, xlink = ` xmlns="http://www.w3.org/2000/svg"`, ` xmlns:xlink="http://www.w3.org/1999/xlink"`
	for drawn, added := range map[string]string{
		`<svg/>`:                                     svg,
		`<svg` + svg + `/>`:                          "",
		`<svg id='>' xmlns = 'x'></svg>`:             "",
		`<svg><svg` + svg + `/></svg>`:               svg,
		`<svg><use xlink:href="#a"/></svg>`:          svg + xlink,
		`<svg` + xlink + `><a xlink:href=""/></svg>`: svg,
	} {
		_, encoded, _ := strings.Cut(imageURL(drawn), ",")
		got, _ := base64.StdEncoding.DecodeString(encoded)
		if want := strings.Replace(drawn, "<svg", "<svg"+added, 1); string(got) != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
