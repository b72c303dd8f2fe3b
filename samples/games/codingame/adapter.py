"""Lets Agon run a CodinGame stand-alone referee. Usage: adapter.py COMMAND...

The referee writes ###Input, ###Output, ###Error and ###End. It cannot be told of a fault, so a
seat that has one answers with empty lines, and the game ends when only one seat is left.
A seat's score is the number of seats that it beat. The replay shows each input and answer.
"""
import json
import re
import subprocess
import sys

MAX_LINE = 4096  # Longer answers crash some referees, and a crash would spare the bot its loss.
REPLAY_ROOM = 12 << 20  # under Agon's limit, so that a long game loses frames and not its result
# Java's Scanner ends a line at these too, so a bot could use them to answer for the next seat.
LINE_BREAKS = re.compile("[\r\x85\u2028\u2029]")


def say(**message):
    line = json.dumps(message)
    print(line, flush=True)
    return len(line)


class Adapter:
    def __init__(self, command, seats):
        self.referee = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.output = open(self.referee.stdout.fileno(), encoding="utf-8", errors="replace", closefd=False)
        self.seats = seats
        self.out = set()  # the seats with a fault
        self.inputs = [[] for _ in range(seats)]  # since each seat's last answer
        self.room = REPLAY_ROOM

    def tell(self, lines):
        try:
            self.referee.stdin.write("".join(line + "\n" for line in lines).encode())
        except BrokenPipeError:
            pass  # Its output says why.

    def charge(self, seat, reason):
        say(fault={seat: reason[:200]})
        self.out.add(seat)

    def ask(self, seat, count):
        say(ask={seat: None}, lines=count)
        reply = json.loads(input())["replies"].get(str(seat))
        lines = LINE_BREAKS.sub(" ", reply or "").split("\n")[:count]
        if reply is None:
            self.out.add(seat)
        elif any(len(line) > MAX_LINE for line in lines):
            self.charge(seat, f"a line is longer than {MAX_LINE} characters")
        if seat in self.out:
            return [""] * count
        if self.room > 0:
            shown = ["< " + line for line in self.inputs[seat]] + ["> " + line for line in lines]
            self.room -= say(frame={"text": "\n".join(shown)[-8000:], "caption": f"Seat {seat} answers"})
        self.inputs[seat] = []
        return lines

    def play(self):
        """Return groups of seats, best first."""
        listener, block = None, []
        for line in self.output:
            line = line.rstrip("\n")
            if not line.startswith("###"):
                if listener is None:
                    print(line, file=sys.stderr)
                else:
                    block.append(line)
                continue
            if block:
                say(send={listener: "\n".join(block)})
                self.inputs[listener] += block
            listener, block = None, []
            verb, *words = line.split()
            if verb == "###Input":
                listener = int(words[0])
            elif verb == "###Output":
                answer = self.ask(int(words[0]), int(words[1]))
                if self.seats - len(self.out) < 2:
                    return []
                self.tell(answer)
            elif verb == "###Error":
                self.charge(int(words[0]), " ".join(words[1:]) or "the referee reported an error")
            elif verb == "###End":
                return words
            else:
                print(line, file=sys.stderr)
        if self.out:  # It could not take the empty lines. The others tie.
            return []
        sys.exit(f"the referee stopped without ###End, with status {self.referee.wait()}")


def main():
    if len(sys.argv) < 2:
        sys.exit("usage: adapter.py COMMAND...")
    start = json.loads(input())
    seats = range(start["seats"])
    adapter = Adapter(sys.argv[1:], len(seats))
    if start["settings"].get("send_seed"):
        adapter.tell([f"###Seed {start['seed']}"])
    adapter.tell([f"###Start {len(seats)}"])
    groups = adapter.play()
    adapter.referee.kill()
    ranks = [(seat in adapter.out, next((i for i, group in enumerate(groups) if str(seat) in group), len(groups)))
             for seat in seats]
    say(end={"scores": [sum(rank < other for other in ranks) for rank in ranks]})


main()
