"""The rules of Nim. Two players take stones from a pile in turn, and whoever takes the last one wins.

Agon starts this program once for each game. They exchange one JSON object a line, as
man 7 agon-referee describes. Agon runs the bots and keeps their clocks.
Stdout belongs to the protocol, so print anything else to stderr.
"""
import json
import random


def say(**message):
    print(json.dumps(message), flush=True)


def ask(seat, text):
    """Send a line to a bot. Return its answer, or None if it crashed or ran out of time."""
    say(ask={seat: text})
    return json.loads(input())["replies"].get(str(seat))


def draw(stones, caption):
    """Add a step to the replay. A frame may also have an "svg"."""
    say(frame={"text": "o " * stones + f"({stones})", "caption": caption})


def play(stones, most):
    """Play one game, and return the winner's seat."""
    draw(stones, "The start")
    seat = 0
    while True:
        answer = ask(seat, f"{stones} {most}")
        if answer is None:  # Agon has already charged the bot.
            return 1 - seat

        # An answer can be any text. Compare it with the legal moves before you use it.
        legal = [str(n) for n in range(1, min(most, stones) + 1)]
        if answer.strip() not in legal:
            say(fault={seat: f"{answer[:40]!r} is not a number from 1 to {legal[-1]}"})
            return 1 - seat

        taken = int(answer.strip())
        stones -= taken
        draw(stones, f"Seat {seat} takes {taken}")
        if stones == 0:
            return seat
        seat = 1 - seat


# Agon speaks first.
start = json.loads(input())
settings = start["settings"]

# Take all chance from the seed. Bots then change seats on the same deal, which is fair.
chance = random.Random(start["seed"])
winner = play(settings["stones"] + chance.randint(0, 3), settings["most"])

# The higher score wins, and equal scores tie.
say(end={"scores": [int(seat == winner) for seat in range(start["seats"])]})
