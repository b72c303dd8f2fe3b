package reversi

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"agon/internal/settings"
)

// CourseHost is the server that the course's specification names.
const CourseHost = "sysprak.priv.lab.nm.ifi.lmu.de"

// Students invent their own formats, so these are looser than ParseConfig. A
// setting is a value, which a name and "=", ":" or spaces may precede.
var (
	configLine    = regexp.MustCompile(`[^\r\n]+`)
	configSetting = regexp.MustCompile(`^\x{FEFF}?\s*(?:["']?(\pL[\w .-]*?)["']?\s*[=:]\s*|(\pL[\w.-]*)[ \t]+)?["']?([\w.:-]*)`)
	portName      = regexp.MustCompile(`^(?:game|server|host|tcp|remote|default|gameserver)?port`)
	hostName      = regexp.MustCompile(`^(?:game|server|remote|default|gameserver)?(?:host|server|ip|addr|adress)(?:name|addr|address|adresse|ess|e|ip)?$`)
	digits        = regexp.MustCompile(`^\d+$`)
	hostAndPort   = regexp.MustCompile(`^[\w.-]+:\d+$`)
)

// RedirectConfig returns a client's own client.conf with its host and port
// replaced. Every other byte stays, since the client may read only its own
// names and layout. A file that sets neither gets the usual lines added, and
// one that is not 8-bit text is replaced by them.
func RedirectConfig(own []byte, host string, port settings.Port) []byte {
	if bytes.IndexByte(own, 0) >= 0 {
		return ConfigFile(host, port)
	}
	found := false
	redirected := configLine.ReplaceAllFunc(own, func(line []byte) []byte {
		at := configSetting.FindSubmatchIndex(line)
		name := configSetting.Expand(nil, []byte("$1$2"), line, at)
		start, end := at[6], at[7]
		value := redirectedValue(strings.Map(keyRune, strings.ReplaceAll(string(name), ".", "")), string(line[start:end]), host, port.String())
		if value == "" {
			return line
		}
		found = true
		return slices.Concat(line[:start], []byte(value), line[end:])
	})
	if found {
		return redirected
	}
	if len(own) > 0 && !bytes.HasSuffix(own, []byte("\n")) {
		redirected = append(redirected, '\n')
	}
	return append(redirected, ConfigFile(host, port)...)
}

// redirectedValue returns a setting's new value, or "" to leave it. A name
// that tells nothing is recognised by the course's own host or port.
func redirectedValue(name, value, host, port string) string {
	isHost := hostName.MatchString(name) || strings.HasPrefix(strings.ToLower(value), CourseHost)
	switch {
	case isHost && hostAndPort.MatchString(value):
		return host + ":" + port
	case isHost && !digits.MatchString(value):
		return host
	case portName.MatchString(name) && (value == "" || digits.MatchString(value)), value == DefaultPort.String():
		return port
	}
	return ""
}
