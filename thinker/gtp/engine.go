package gtp

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"agon/internal/hint"
	"agon/internal/text"
	"agon/internal/wire"
	"agon/ipc"
)

// exitTime lets an engine that has closed its output end with its own status.
const exitTime = 200 * time.Millisecond

// A breakdown is an engine's death or hang, which a fresh start may cure.
type breakdown struct{ error }

func (b breakdown) Unwrap() error { return b.error }

// A refusal is an engine's error response.
type refusal struct {
	command Command
	reason  string
}

func (r refusal) Error() string {
	return fmt.Sprintf("the engine refused %s: %s", text.Excerpt(string(r.command)), text.Excerpt(r.reason))
}

// An engine is the running program. It dies with this process.
type engine struct {
	child    *ipc.Child
	conn     *wire.Conn
	patience time.Duration
	verbose  bool
}

func startEngine(config Config) (*engine, error) {
	ours, theirs, err := ipc.Stdio()
	if err != nil {
		return nil, err
	}
	defer theirs.Close()
	path := config.Engine[0]
	child, err := ipc.Start(ipc.Command{
		Path: path, Args: config.Engine, Env: os.Environ(), Group: true,
		Files: []*os.File{theirs.In, theirs.Out, os.Stderr},
	})
	if err != nil {
		ours.Close()
		return nil, hint.With(fmt.Errorf("cannot start the engine %s: %w", path, ipc.ExplainExec(path, err)),
			"under agon run, open the engine's folder with --allow")
	}
	return &engine{child, wire.New(context.Background(), ours, maxResponse), config.Patience, config.Verbose}, nil
}

// ask sends a command and returns the text of its response.
func (e *engine) ask(command Command) (string, error) {
	deadline := wire.After(e.patience)
	e.trace("> ", string(command))
	if err := e.conn.Write([]byte(command+"\n"), deadline); err != nil {
		return "", e.explain(command, err)
	}
	r, err := readResponse(func() (string, error) {
		line, err := e.conn.ReadLine(deadline)
		e.trace("< ", line)
		return line, err
	})
	if err != nil {
		return "", e.explain(command, err)
	}
	if !r.ok {
		return "", refusal{command, r.text}
	}
	return r.text, nil
}

// tell sends commands whose responses are of no interest, up to the first failure.
func (e *engine) tell(commands ...Command) error {
	for _, command := range commands {
		if _, err := e.ask(command); err != nil {
			return err
		}
	}
	return nil
}

func (e *engine) trace(direction, line string) {
	if e.verbose && line != "" {
		note(direction + text.Line(line))
	}
}

func (e *engine) explain(command Command, err error) error {
	quoted := text.Excerpt(string(command))
	switch {
	case errors.Is(err, wire.ErrTimeout):
		return breakdown{hint.With(fmt.Errorf("the engine did not answer %s within %v", quoted, e.patience),
			"raise --patience, or see with --verbose whether it speaks GTP")}
	case errors.Is(err, wire.ErrClosed):
		return breakdown{hint.With(fmt.Errorf("the engine %v before it answered %s", e.child.End(time.Now().Add(exitTime)), quoted),
			"see its own messages above; under agon run it may need --allow or more --memory")}
	}
	return hint.With(fmt.Errorf("the engine's answer to %s is not GTP: %w", quoted, err), "--verbose shows the exchange")
}

func (e *engine) close() {
	e.conn.Close()
	e.child.End(time.Time{})
}
