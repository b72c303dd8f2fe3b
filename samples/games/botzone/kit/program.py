"""Calls a Botzone program, which is a judge or a bot."""
import json
import re
import subprocess

KEEP_RUNNING = b">>>BOTZONE_REQUEST_KEEP_RUNNING<<<"


class Program:
    """A program gets one line of JSON for each call, and then the end of its input.

    One that prints KEEP_RUNNING after its answer needs its input left open instead. That cannot be
    known before it has read, so its files are searched for the request.
    """

    def __init__(self, command):
        self.command = command
        self.may_stay = any(mentions_keep_running(word) for word in command[1:] or command)
        self.process = None

    @property
    def running(self):
        return self.process is not None

    def call(self, message):
        """Return what the program prints. Raise ChildProcessError if it fails."""
        line = json.dumps(message).encode() + b"\n"
        if not self.running:
            self.process = subprocess.Popen(self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        if self.may_stay:
            output = self.converse(line)
        else:
            output = self.process.communicate(line)[0]
        output, stays, _ = output.partition(KEEP_RUNNING)
        if not (stays and self.may_stay):
            status, self.process = self.process.wait(), None
            if status != 0 and not stays:
                raise ChildProcessError(f"{self.command[-1]} exited with status {status}")
        return output.decode(errors="replace").strip()

    def converse(self, line):
        try:
            self.process.stdin.write(line)
            self.process.stdin.flush()
        except BrokenPipeError:
            pass  # Its status says why.
        output = b""
        for printed in self.process.stdout:
            output += printed
            if KEEP_RUNNING in printed:
                break
        return output

    def stop(self):
        if self.running:
            self.process.kill()


def mentions_keep_running(path):
    try:
        with open(path, "rb") as file:
            # The site's templates carry the request as a comment, ready to be turned on.
            return any(KEEP_RUNNING in line and not re.match(rb"\s*(#|//)[ -~]*KEEP_RUNNING", line) for line in file)
    except OSError:
        return False
