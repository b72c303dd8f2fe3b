package sandbox

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	// stage is where a machine's root is put together, in its own mount
	// namespace. Any folder would do, since all sources are opened first.
	stage = "/dev"
	// private holds the root's own workings.
	private = ".machine"
	// maxFiles limits the files and folders that a program makes.
	maxFiles = 100_000
	// fixtures is room for what every machine's root holds.
	fixtures = 64 << 10
	// terminals holds a machine's pseudo-terminals. The kernel has one allowance
	// of them for all machines, so each gets only a few.
	terminals    = "/dev/pts"
	maxTerminals = 4
)

// openFolders are in the root, and open to the program for writing.
var openFolders = []string{"/tmp", "/var/tmp", "/dev/shm"}

// A source is a file or folder of the host that is to appear in the machine.
type source struct {
	path  string
	fd    fd
	isDir bool
}

func procPath(f fd) string { return fmt.Sprint("/proc/self/fd/", f) }

// buildMachine writes the steps that set up the namespaces. All that the
// program can write, but for Keep, lies in one tmpfs, which is the root.
func (p *Process) buildMachine(s *script) error {
	spec, id := p.command.Spec, identity(p.command.User)
	// Sources are opened under our own uid, which can reach more of them.
	links, readOnly := s.openSources(slices.Concat(systemFolders, belowRoot(spec.Read)))
	_, nodes := s.openSources(devices)
	folder, err := s.openFolder(spec)
	if err != nil {
		return err
	}
	p.initial.bytes += folder.copied + fixtures
	s.become(p.command.User)
	s.add("", unix.SYS_PRCTL, unix.PR_SET_DUMPABLE, 0)
	s.add("", unix.SYS_UMASK, 0o022)

	options := fmt.Sprintf("mode=755,nr_inodes=%d", maxFiles+maxFiles/10)
	if disk := p.command.Limits.Disk; disk > 0 {
		options += fmt.Sprint(",size=", disk+folder.copied+fixtures+diskSlack)
	}
	s.mount("mount a tmpfs", "tmpfs", stage, "tmpfs", unix.MS_NOSUID|unix.MS_NODEV, options)
	s.add("enter the tmpfs", unix.SYS_CHDIR, s.text(stage))
	for _, dir := range slices.Concat([]string{"/" + private, machineHome, "/proc", "/var", "/dev"}, openFolders) {
		s.mkdir("make "+dir, "."+dir, 0o755)
	}
	for _, path := range slices.Sorted(maps.Keys(links)) {
		s.symlink("link "+path, links[path], "."+path)
	}
	for _, source := range readOnly {
		s.bind(essential("mount", source.path), procPath(source.fd), source.path, source.isDir)
		s.readOnly(source.path)
	}
	s.makeDevices(nodes)
	s.makeNames(id, spec.Hosts)
	s.showCores(spec.Cores, p.command.Limits.Threads)
	s.makeFolder(spec, folder)
	// The kernel allows that only while the host's /proc is still in view.
	s.mount("mount /proc", "proc", "proc", "proc", unix.MS_NOSUID|unix.MS_NODEV|unix.MS_NOEXEC, "")
	s.add("change the root", unix.SYS_PIVOT_ROOT, s.text("."), s.text("."))
	s.add("drop the host's root", unix.SYS_UMOUNT2, s.text("."), unix.MNT_DETACH)
	s.add("enter the root", unix.SYS_CHDIR, s.text("/"))

	handles := []fd{s.open(s.newFD(), "open the root", "/", unix.O_RDONLY|unix.O_DIRECTORY, 0)}
	s.makeLoopback()
	if spec.Port != 0 {
		handles = append(handles, s.listen(spec.Port))
	}
	// This file lists the segments of the namespace that it is opened in.
	if _, err := os.Stat(segmentTable); err == nil {
		handles = append(handles, s.open(s.newFD(), "open "+segmentTable, segmentTable, unix.O_RDONLY, 0))
	}
	s.send("pass the machine's descriptors", handles...)
	return nil
}

// belowRoot replaces / among the paths by what is in it, less what a machine
// has of its own, and puts each folder before what lies in it.
func belowRoot(paths []string) []string {
	all := slices.Clone(paths)
	if slices.Contains(paths, "/") {
		top, _ := filepath.Glob("/*")
		all = append(all, slices.DeleteFunc(top, func(path string) bool { return path == machineTemp })...)
	}
	all = slices.DeleteFunc(all, func(path string) bool {
		return slices.Contains([]string{"/", "/proc", "/dev", machineHome}, path) || slices.Contains(systemFolders, path)
	})
	// A link may be named under one path and used under the other.
	for _, path := range all {
		if resolved, err := filepath.EvalSymlinks(path); err == nil && resolved != "/" {
			all = append(all, resolved)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// openSources opens those of the paths that exist. System folders that are
// links, as /bin is on most systems, are returned as links.
func (s *script) openSources(paths []string) (links map[string]string, sources []source) {
	links = map[string]string{}
	for _, path := range paths {
		if slices.Contains(systemFolders, path) {
			if target, err := os.Readlink(path); err == nil && strings.HasPrefix(target, "usr/") {
				links[path] = target
				continue
			}
		}
		if info, err := os.Stat(path); err == nil {
			sources = append(sources, source{path, s.open(s.newFD(), essential("open", path), path, unix.O_PATH, 0), info.IsDir()})
		}
	}
	return links, sources
}

// essential describes a step on a path that no machine can do without. Any
// other may be out of our reach, and is then left out.
func essential(verb, path string) string {
	if slices.Contains(systemFolders, path) || slices.Contains(devices, path) {
		return verb + " " + path
	}
	return ""
}

func (s *script) mount(what, from, to, kind string, flags uintptr, options string) {
	s.add(what, unix.SYS_MOUNT, s.text(from), s.text(to), s.text(kind), flags, s.text(options))
}

// bind makes from appear at the path to in the machine, and makes that path if it must.
func (s *script) bind(what, from, to string, isDir bool) {
	for i, char := range to {
		if char == '/' && i > 0 {
			s.mkdir("", "."+to[:i], 0o755)
		}
	}
	if isDir {
		s.mkdir("", "."+to, 0o755)
	} else {
		s.add("", unix.SYS_MKNODAT, atCWD, s.text("."+to), unix.S_IFREG|0o644)
	}
	s.mount(what, from, "."+to, "", unix.MS_BIND|unix.MS_REC, "")
}

func (s *script) readOnly(path string) {
	attr := &unix.MountAttr{Attr_set: unix.MOUNT_ATTR_RDONLY | unix.MOUNT_ATTR_NOSUID}
	s.add(essential("protect", path), unix.SYS_MOUNT_SETATTR, atCWD, s.text("."+path), unix.AT_RECURSIVE, address(s, attr), unsafe.Sizeof(*attr))
}

func (s *script) makeDevices(nodes []source) {
	for _, node := range nodes {
		s.bind("mount "+node.path, procPath(node.fd), node.path, false)
	}
	s.symlink("", "/proc/self/fd", "dev/fd")
	for number, name := range []string{"stdin", "stdout", "stderr"} {
		s.symlink("", procPath(fd(number)), "dev/"+name)
	}
	// A program whose stdout is taken may print to its author's terminal.
	s.symlink("", "null", "dev/tty")
	s.mkdir("", "."+terminals, 0o755)
	s.mount("", "devpts", "."+terminals, "devpts", unix.MS_NOSUID|unix.MS_NOEXEC, fmt.Sprint("ptmxmode=666,max=", maxTerminals))
	s.symlink("", "pts/ptmx", "dev/ptmx")
}

// showCores hides some of a large host's cores from the count that libc gives,
// so that a pool with a worker for each fits the thread limit. It shows more
// than the program may use, since many pools are one smaller than that count.
func (s *script) showCores(own []int, threads int) {
	if len(own) == 0 || threads == 0 || len(Cores()) <= threads/ThreadsPerCore {
		return
	}
	shown := slices.Clone(own)
	for _, core := range Cores() {
		if len(shown) < threads/ThreadsPerCore && !slices.Contains(own, core) {
			shown = append(shown, core)
		}
	}
	slices.Sort(shown)
	var list []string
	for _, core := range shown {
		list = append(list, strconv.Itoa(core))
	}
	s.cover("/sys/devices/system/cpu/online", strings.Join(list, ",")+"\n")
}

// cover lays a file of the machine's own over the host's, if the host has it.
func (s *script) cover(path, contents string) {
	own := filepath.Join(private, filepath.Base(path))
	s.create("write "+path, own, []byte(contents))
	s.mount("", own, "."+path, "", unix.MS_BIND, "")
}

// makeNames gives the machine its own user and hosts, and keeps its lookups
// from the host's directory services. A file that the host lacks is left out.
func (s *script) makeNames(id User, hosts []string) {
	const hostName = "localhost"
	s.add("name the machine", unix.SYS_SETHOSTNAME, s.text(hostName), uintptr(len(hostName)))
	for _, file := range [][2]string{
		{"passwd", fmt.Sprintf("root:x:0:0::/root:/bin/sh\n%s:x:%d:%d::%s:/bin/sh\nnobody:x:65534:65534::/:/bin/false\n", UserName, id.UID, id.GID, machineHome)},
		{"group", fmt.Sprintf("root:x:0:\n%s:x:%d:\nnogroup:x:65534:\n", UserName, id.GID)},
		{"hosts", "127.0.0.1 " + strings.Join(append([]string{hostName}, hosts...), " ") + "\n::1 ip6-localhost\n"},
		{"nsswitch.conf", "passwd: files\ngroup: files\nhosts: files\nservices: files\nprotocols: files\n"},
	} {
		s.cover("/etc/"+file[0], file[1])
	}
}

// makeLoopback brings lo up. It gets a second address, because getaddrinfo
// with AI_ADDRCONFIG takes a machine that has only 127.0.0.1 to have no IPv4.
func (s *script) makeLoopback() {
	const what = "bring loopback up"
	s.addInto(tempFD, what, unix.SYS_SOCKET, unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC)
	up, upErr := unix.NewIfreq("lo")
	second, secondErr := unix.NewIfreq("lo:1")
	if err := cmp.Or(upErr, secondErr); err != nil {
		s.err = err
		return
	}
	up.SetUint16(unix.IFF_UP | unix.IFF_LOOPBACK | unix.IFF_RUNNING)
	second.SetInet4Addr([]byte{127, 0, 0, 2})
	s.add(what, unix.SYS_IOCTL, tempFD, unix.SIOCSIFFLAGS, address(s, up))
	s.add(what, unix.SYS_IOCTL, tempFD, unix.SIOCSIFADDR, address(s, second))
}

// listen opens the seat's port on every address, of both kinds where the kernel has IPv6.
func (s *script) listen(port uint16) fd {
	const what = "listen in the machine"
	// With zeros for its address, the longer form serves both families.
	where := &unix.RawSockaddrInet6{Family: unix.AF_INET, Port: port<<8 | port>>8}
	if _, err := os.Stat("/proc/net/if_inet6"); err == nil {
		where.Family = unix.AF_INET6
	}
	listener := s.addInto(s.newFD(), what, unix.SYS_SOCKET, uintptr(where.Family), unix.SOCK_STREAM|unix.SOCK_CLOEXEC)
	s.add(what, unix.SYS_BIND, listener, address(s, where), unix.SizeofSockaddrInet6)
	s.add(what, unix.SYS_LISTEN, listener, 16)
	return listener
}
