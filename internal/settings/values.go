package settings

import (
	"errors"
	"strconv"
	"time"
)

// The types below check their own range. Each serves as a variable's field
// and as a value for the flag and pflag packages.

// A Duration is a time of zero or more, written with its unit.
type Duration time.Duration

// Set parses s, such as "500ms" or "2s".
func (d *Duration) Set(s string) error {
	value, err := time.ParseDuration(s)
	if err != nil || value < 0 {
		return errors.New("not a time such as 500ms or 2s")
	}
	*d = Duration(value)
	return nil
}

func (d Duration) String() string { return time.Duration(d).String() }

// Type names the value in pflag's help.
func (Duration) Type() string { return "duration" }

// MarshalText writes the duration as String does.
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads the duration as Set does.
func (d *Duration) UnmarshalText(text []byte) error { return d.Set(string(text)) }

// A Count is a decimal number from 0 to 2^31-1.
type Count int

// Set parses s.
func (c *Count) Set(s string) error {
	value, err := strconv.ParseUint(s, 10, 31)
	if err != nil {
		return errors.New("not a whole number from 0 to 2147483647")
	}
	*c = Count(value)
	return nil
}

func (c Count) String() string { return strconv.Itoa(int(c)) }

// Type names the value in pflag's help.
func (Count) Type() string { return "number" }

// Cores is a number of processor cores, or AllCores. Zero means the default.
type Cores int

// AllCores is written "all".
const AllCores Cores = -1

// Set parses s.
func (c *Cores) Set(s string) error {
	if s == "all" {
		*c = AllCores
		return nil
	}
	value, err := strconv.ParseUint(s, 10, 10)
	if err != nil || value == 0 {
		return errors.New("not all, or a number from 1 to 1023")
	}
	*c = Cores(value)
	return nil
}

func (c Cores) String() string {
	if c == AllCores {
		return "all"
	}
	return strconv.Itoa(int(c))
}

// Type names the value in pflag's help.
func (Cores) Type() string { return "number" }

// MarshalText writes the value as String does.
func (c Cores) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads the value as Set does.
func (c *Cores) UnmarshalText(text []byte) error { return c.Set(string(text)) }

// A Port is a TCP port. To a listener, 0 means any free port.
type Port uint16

// Set parses s.
func (p *Port) Set(s string) error {
	value, err := strconv.ParseUint(s, 10, 16)
	if err != nil {
		return errors.New("not a port from 0 to 65535")
	}
	*p = Port(value)
	return nil
}

func (p Port) String() string { return strconv.Itoa(int(p)) }

// Type names the value in pflag's help.
func (Port) Type() string { return "port" }
