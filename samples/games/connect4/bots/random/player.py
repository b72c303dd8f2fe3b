import os
import random


class Player:
    def __init__(self):
        self.chance = random.Random(os.environ.get("AGON_SEED"))

    def move(self, board):
        return self.chance.choice(board.moves())
