package reversi

import (
	"bytes"
	"testing"
)

func TestRedirectConfig(t *testing.T) {
	const usual = "hostname = 127.0.0.1\nportnumber = 4000\ngamekindname = Reversi\n"
	for own, want := range map[string]string{
		"\ngame_kind  =Reversi\n\nhost_name =  server.invalid\n\nport_nr =1357\n": "\ngame_kind  =Reversi\n\nhost_name =  127.0.0.1\n\nport_nr =4000\n",
		"\uFEFFHostName=a.b\r\nPortNummer=9 # ours\r\nSpiel=Reversi":              "\uFEFFHostName=127.0.0.1\r\nPortNummer=4000 # ours\r\nSpiel=Reversi",
		"# port = 1357\n// host = x\nserver: \"a\";\rserver-port: 1;\r":           "# port = 1357\n// host = x\nserver: \"127.0.0.1\";\rserver-port: 4000;\r",
		"HOST a\nPORT 1\nreport 1\ndepth 6\n":                                     "HOST 127.0.0.1\nPORT 4000\nreport 1\ndepth 6\n",
		CourseHost + "\n1357\nReversi\n":                                          "127.0.0.1\n4000\nReversi\n",
		"rechner = " + CourseHost + "\nanschluss = 1357\n":                        "rechner = 127.0.0.1\nanschluss = 4000\n",
		"server = a.b:99\n":                     "server = 127.0.0.1:4000\n",
		"host name =\nport number =\n":          "host name =127.0.0.1\nport number =4000\n",
		"{\n \"host\": \"a\",\n \"port\": 1\n}": "{\n \"host\": \"127.0.0.1\",\n \"port\": 4000\n}",
		"depth = 6":                             "depth = 6\n" + usual,
		"\xff\xfep\x00o\x00":                    usual,
	} {
		if got := RedirectConfig([]byte(own), "127.0.0.1", 4000); string(got) != want {
			t.Errorf("%q became %q, want %q", own, got, want)
		}
	}
}

func FuzzRedirectConfig(f *testing.F) {
	f.Add([]byte("host_name = a\r\nport_nr =1357 # c\n"))
	f.Fuzz(func(t *testing.T, own []byte) {
		got := RedirectConfig(own, "127.0.0.1", 4000)
		if !bytes.Contains(got, []byte("127.0.0.1")) && !bytes.Contains(got, []byte("4000")) {
			t.Errorf("%q became %q, which leads nowhere", own, got)
		}
	})
}
