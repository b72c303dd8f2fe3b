"""Connect Four. A bot reads the board as one line, and answers with a column from 0.

The line has the rows from the top, separated by spaces. The bot's own discs are X, and its rival's O.
"""
import json
import random

from kit.board import Board

COLOURS = {"X": "#e5484d", "O": "#f5c518", ".": "#f4f6fb"}
NAMES = ["Red", "Yellow"]


def say(**message):
    print(json.dumps(message), flush=True)


def draw(board, caption, last=None):
    """Show a board on which seat 0 is X."""
    width, height = 10 * board.columns + 2, 10 * board.rows + 2
    shapes = [f'<rect width="{width}" height="{height}" rx="3" fill="#2456c4"/>']
    for disc, colour in COLOURS.items():  # A stroke of no length with round ends is a disc.
        dots = "".join(f"M{10 * x + 6} {10 * y + 6}h0"
                       for y, row in enumerate(board.cells) for x, cell in enumerate(row) if cell == disc)
        shapes.append(f'<path d="{dots}" stroke="{colour}" stroke-width="8" stroke-linecap="round"/>')
    if last is not None:
        shapes.append(f'<circle cx="{10 * last + 6}" cy="{10 * board.top(last) + 6}" r="1.2" fill="#222"/>')
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}">{"".join(shapes)}</svg>'
    say(frame={"text": str(board), "caption": caption, "svg": svg})


def ask(seat, board):
    """Return the seat's column, or None if it has a fault."""
    say(ask={seat: " ".join(board.cells)})
    answer = json.loads(input())["replies"].get(str(seat))
    legal = {str(column): column for column in board.moves()}
    if answer is not None and answer.strip() not in legal:
        say(fault={seat: f"{answer[:40]!r} is not one of the open columns, {', '.join(legal)}"})
    return legal.get((answer or "").strip())


def play(chance, columns, rows, opening):
    """Return the winner's seat, or None for a draw."""
    board = Board(["." * columns] * rows)
    draw(board, "The start")
    for turn in range(columns * rows):
        seat = turn % 2
        column = chance.choice(board.moves()) if turn < opening else ask(seat, board)
        if column is None:
            return 1 - seat
        won, board = board.wins(column), board.after(column)
        caption = f"{NAMES[seat]} plays column {column}" + " at random" * (turn < opening) + " and wins" * won
        draw(board.swapped() if seat == 0 else board, caption, column)
        if won:
            return seat
    return None


start = json.loads(input())
winner = play(random.Random(start["seed"]), **start["settings"])
say(end={"scores": [int(winner == seat) for seat in (0, 1)]})
