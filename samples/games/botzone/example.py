"""A small judge in Botzone's manner, to be replaced by yours.

In tic-tac-toe, a request is the rival's last cell, or -1 at the start. A response is a cell from 0 to 8.
"""
import json
import sys

LINES = [{0, 1, 2}, {3, 4, 5}, {6, 7, 8}, {0, 3, 6}, {1, 4, 7}, {2, 5, 8}, {0, 4, 8}, {2, 4, 6}]


def judge(log):
    cells = []
    for turn, entry in enumerate(log[1::2]):
        seat = turn % 2
        cell = entry[str(seat)]["response"]
        if type(cell) is not int or cell not in range(9) or cell in cells:
            return "finish", {seat: 0, 1 - seat: 2}, cells
        cells.append(cell)
        if any(line <= set(cells[seat::2]) for line in LINES):
            return "finish", {seat: 2, 1 - seat: 0}, cells
    if len(cells) == 9:
        return "finish", {0: 1, 1: 1}, cells
    return "request", {len(cells) % 2: cells[-1] if cells else -1}, cells


command, content, cells = judge(json.load(sys.stdin)["log"])
print(json.dumps({"command": command, "content": content, "display": {"cells": cells}}))
