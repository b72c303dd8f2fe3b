#!/bin/bash
# The start of every scripted test agent. Only hear and listen start a process.

host=$1 port=$2

connect() { exec 3<>"/dev/tcp/$host/$port"; }

# packet WORD... sends those words, padded to 32 bytes.
packet() {
	local bytes= word
	set -- "$@" 0 0 0 0 0 0 0
	for word in "${@:1:8}"; do
		printf -v bytes '%s\\x%02x\\x%02x\\x%02x\\x%02x' "$bytes" \
			$((word >> 24)) $((word >> 16 & 255)) $((word >> 8 & 255)) $((word & 255))
	done
	printf "$bytes" >&3
}

move() { packet 1 "$1" "$2"; }
swap() { packet 2; }

# hear logs the words of one packet, and listen those of all that are left.
hear() { listen -N32; }
listen() { od -An -v -tu4 --endian=big -w32 "$@" <&3; }

# linger waits for the server to hang up.
linger() { while read -r -u 3; do :; done; }

