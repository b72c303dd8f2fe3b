"""A starting point for your Connect Four bot. Hand in this file, or a folder that holds it.

Try it with:  agon play GAME ./starter random
              agon check GAME ./starter
"""


class Player:
    """One Player is made for each game. What you print shows in the replay."""

    def move(self, board):
        """Return a column, counted from 0.

        board.cells          the rows from the top; your discs are X, your rival's O
        board.moves()        the columns that have room
        board.wins(column)   whether that move wins
        board.after(column)  the board after that move, as your rival sees it
        """
        for column in board.moves():
            if board.wins(column):
                return column
        return board.moves()[0]
