"""Plays a student's class Player, from player.py or from the single file that was handed in."""
import os
import sys
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader

path = os.environ.get("AGON_BOT_FILE", "player.py")
if not os.path.exists(path):
    sys.exit("there is no player.py in this bot's folder")

# What the student prints goes to stderr, so that it cannot be taken for a move.
answers = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)
sys.stdout = sys.stderr

from board import Board

loader = SourceFileLoader("player", path)
module = sys.modules["player"] = module_from_spec(spec_from_loader("player", loader))
loader.exec_module(module)
player = module.Player()
for line in sys.stdin:
    print(player.move(Board(line.split())), file=answers, flush=True)
