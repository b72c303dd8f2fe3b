package source

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"agon/league/internal/collect/unpack"
)

const (
	fetchTime     = 5 * time.Minute
	maxRepository = 1 << 30
	sizePeriod    = 200 * time.Millisecond
	fetchedRef    = "refs/agon/fetched"
)

// ErrUnreachable marks a repository that could not be fetched, for what may be
// a passing cause.
var ErrUnreachable = errors.New("cannot fetch the repository")

// A repository is fetched into a bare mirror and read with git archive. There
// is no checkout, so no hook, filter or submodule of the student's runs.
type repository struct {
	url, tag string
	before   time.Time
	mirror   string
	commit   string // once fetched
}

// Sum implements Contents.
func (r *repository) Sum(ctx context.Context) (string, error) {
	if r.url == "" {
		return "", errors.New("the list has no URL for the team")
	}
	if err := r.fetch(ctx); err != nil {
		return "", err
	}
	pick := []string{"rev-list", "-1", "--first-parent"}
	if !r.before.IsZero() {
		pick = append(pick, "--min-age="+strconv.FormatInt(r.before.Unix(), 10))
	}
	var err error
	if r.commit, err = r.output(ctx, append(pick, fetchedRef, "--")...); err != nil {
		return "", err
	}
	if r.commit == "" {
		return "", fmt.Errorf("the repository has no commit before %s", r.before.Format("2006-01-02 15:04:05 -0700"))
	}
	return r.output(ctx, "rev-parse", r.commit+"^{tree}")
}

func (r *repository) fetch(ctx context.Context) error {
	attributes := filepath.Join(r.mirror, "info", "attributes")
	if _, err := os.Stat(attributes); err != nil {
		if err := os.MkdirAll(filepath.Dir(attributes), 0o700); err != nil {
			return err
		}
		if _, err := r.output(ctx, "init", "--quiet", "--bare", "--template="); err != nil {
			return fmt.Errorf("%w: %w", ErrUnreachable, err)
		}
		// Otherwise git archive would obey the repository's own attributes.
		if err := os.WriteFile(attributes, []byte("* -export-ignore -export-subst -filter\n"), 0o600); err != nil {
			return err
		}
	}
	ctx, cancel := context.WithTimeoutCause(ctx, fetchTime, fmt.Errorf("it took longer than the limit of %v", fetchTime))
	defer cancel()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	go r.watchSize(ctx, stop)

	wanted, lacking := "HEAD", "commit"
	if r.tag != "" {
		wanted, lacking = "refs/tags/"+r.tag, "tag "+r.tag
	}
	_, err := r.output(ctx, "fetch", "--quiet", "--no-tags", "--no-recurse-submodules", "--no-auto-gc", "--", r.url, "+"+wanted+":"+fetchedRef)
	if err == nil {
		return nil
	}
	os.RemoveAll(r.mirror) // it may hold half a pack, or a lock
	if strings.Contains(err.Error(), "couldn't find remote ref") {
		return errors.New("the repository has no " + lacking)
	}
	return fmt.Errorf("%w: %w", ErrUnreachable, cmp.Or(context.Cause(ctx), err))
}

// watchSize stops a fetch that grows too large, which git cannot do itself.
func (r *repository) watchSize(ctx context.Context, stop context.CancelCauseFunc) {
	for tick := time.Tick(sizePeriod); ; {
		select {
		case <-ctx.Done():
			return
		case <-tick:
		}
		var size int64
		filepath.Walk(r.mirror, func(_ string, info fs.FileInfo, err error) error {
			if err == nil {
				size += info.Size()
			}
			return nil
		})
		if size > maxRepository {
			stop(fmt.Errorf("it is larger than the limit of %d MiB", maxRepository>>20))
		}
	}
}

// Unpack implements Contents.
func (r *repository) Unpack(ctx context.Context, w *unpack.Writer, note func(string)) error {
	note("took commit " + r.commit[:12])
	if modules, _ := r.output(ctx, "ls-tree", r.commit, ".gitmodules"); modules != "" {
		note("left out its submodules")
	}
	archive, sink := io.Pipe()
	done := make(chan struct{})
	go func() {
		defer close(done)
		sink.CloseWithError(r.run(ctx, sink, "archive", "--format=tar", r.commit))
	}()
	err := w.Tar(archive, ".")
	if err == nil {
		_, err = io.Copy(io.Discard, archive) // to learn how git ended
	}
	archive.Close()
	<-done
	return err
}

func (r *repository) output(ctx context.Context, args ...string) (string, error) {
	var out bytes.Buffer
	err := r.run(ctx, &out, args...)
	return strings.TrimSpace(out.String()), err
}

var (
	credentials = regexp.MustCompile(`(://)[^/@\s]+@`)
	// These would turn git to another repository than the mirror.
	repositoryVariable = regexp.MustCompile(`^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR|NAMESPACE)=`)
)

func (r *repository) run(ctx context.Context, out io.Writer, args ...string) error {
	cmd := exec.CommandContext(ctx, "git", append([]string{"--git-dir=" + r.mirror, "-c", "fetch.unpackLimit=1"}, args...)...)
	cmd.Env = append(slices.DeleteFunc(os.Environ(), repositoryVariable.MatchString),
		"LC_ALL=C", "GIT_TERMINAL_PROMPT=0", "GIT_ALLOW_PROTOCOL=https:http:ssh:git:file")
	// Without a terminal, ssh fails rather than waits for a password.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	cmd.WaitDelay = time.Second
	var complaint firstBytes
	cmd.Stdout, cmd.Stderr = out, &complaint
	err := cmd.Run()
	if err == nil || errors.Is(err, exec.ErrWaitDelay) { // ssh may leave a connection open for reuse
		return nil
	}
	for line := range strings.Lines(string(complaint)) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(strings.ToLower(line), "warning") {
			return errors.New(credentials.ReplaceAllString(strings.TrimPrefix(line, "fatal: "), "$1"))
		}
	}
	return err
}

// firstBytes keeps the start of what a server may go on sending.
type firstBytes []byte

func (b *firstBytes) Write(p []byte) (int, error) {
	const most = 4096
	*b = append(*b, p[:min(len(p), most-len(*b))]...)
	return len(p), nil
}

// CheckTag refuses what git would not take for the name of a tag.
func CheckTag(tag string) error {
	if strings.ContainsAny(tag, " ~^:?*[\\") || strings.Contains(tag, "..") || strings.ContainsFunc(tag, func(r rune) bool { return r < ' ' }) {
		return fmt.Errorf("%q cannot be the name of a tag", tag)
	}
	return nil
}

// ParseDeadline reads a date and a time, in the local zone unless it names one.
func ParseDeadline(s string) (time.Time, error) {
	s = strings.Replace(s, "T", " ", 1)
	for _, clock := range []string{"15:04:05", "15:04"} {
		for _, zone := range []string{"", "Z07:00", " Z07:00", "Z0700", " Z0700"} {
			if t, err := time.ParseInLocation("2006-01-02 "+clock+zone, s, time.Local); err == nil {
				return t, nil
			}
		}
	}
	return time.Time{}, errors.New(`not a date and a time, such as "2027-01-31 23:59" or 2027-01-31T23:59:59+01:00`)
}
