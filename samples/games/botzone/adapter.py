"""Lets Agon run a Botzone judge. Usage: adapter.py COMMAND...

The judge is started afresh each turn with the whole log, unless it asks to keep running. A seat
gets each request as a line of JSON and answers with one; kit/run does that for a Botzone bot.
The replay shows the judge's "display".
"""
import json
import sys

from kit.program import Program

REPLAY_ROOM = 12 << 20  # under Agon's limit, so that a long game loses frames and not its result
VERDICTS = {"timeout": "TLE", "limit": "MLE", "protocol": "NJ", "illegal": "NJ"}


def say(**message):
    line = json.dumps(message)
    print(line, flush=True)
    return len(line)


def parse(reply):
    """Read a bot's response. Python takes NaN and lone surrogates, which judges in other languages do not."""
    response = json.loads(reply)
    json.dumps(response, allow_nan=False, ensure_ascii=False).encode()
    return response


def ask(requests, out):
    """Return the log's entry for one turn. The seats that have a fault are added to out."""
    say(ask={seat: json.dumps(request) for seat, request in requests.items()})
    answer = json.loads(input())
    faults, entry = answer["faults"], {}
    for seat, reply in answer["replies"].items():
        try:
            entry[seat] = {"verdict": "OK", "response": parse(reply)}
        except (ValueError, RecursionError):
            say(fault={seat: f"{reply[:60]!r} is not JSON"})
            faults[seat] = "illegal"
    for seat, kind in faults.items():
        entry[seat] = {"verdict": VERDICTS.get(kind, "RE"), "response": None}
    out.update(faults)
    return entry


def first_initdata(start):
    initdata = start["settings"].get("initdata", "")
    if start["settings"].get("send_seed"):
        return {**json.loads(initdata or "{}"), "seed": start["seed"]}
    return initdata


def play(judge, start):
    """Return the judge's points by seat."""
    log, initdata, out, room = [], first_initdata(start), set(), REPLAY_ROOM
    while start["seats"] - len(out) > 1:
        try:
            output = json.loads(judge.call(log[-1] if judge.running else {"log": log, "initdata": initdata}))
            command, content = output["command"], output["content"]
        except (ValueError, KeyError, TypeError, ChildProcessError) as error:
            if out:  # Not every judge expects a fault. The others tie.
                break
            sys.exit(f"the judge failed in turn {len(log) // 2}: {error!r}")
        if not log:
            initdata = output.get("initdata", initdata)
        if room > 0:
            shown = json.dumps(output.get("display", content), ensure_ascii=False)
            room -= say(frame={"text": shown[:8000], "caption": f"Turn {len(log) // 2}"})
        if command == "finish":
            return content
        if command != "request":
            sys.exit(f"the judge's command is {command!r}, not request or finish")
        if isinstance(content, list):
            content = {seat: request for seat, request in enumerate(content) if request is not None}
        log += [{"verdict": "OK", "output": output}, ask(content, out)]
    return [int(str(seat) not in out) for seat in range(start["seats"])]


def main():
    if len(sys.argv) < 2:
        sys.exit("usage: adapter.py COMMAND...")
    start = json.loads(input())
    judge = Program(sys.argv[1:])
    content = play(judge, start)
    judge.stop()
    points = [float(content[seat if isinstance(content, list) else str(seat)]) for seat in range(start["seats"])]
    # Some judges give fractions. The places keep the order that rounding would lose.
    say(end={"scores": [round(p) for p in points], "places": [sum(q > p for q in points) for p in points]})


main()
