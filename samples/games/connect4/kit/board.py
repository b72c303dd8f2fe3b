"""A Connect Four position, shared by the referee and the bots."""

SWAP = str.maketrans("XO", "OX")


class Board:
    """cells[0] is the top row. X is the player to move, O its rival, and "." is empty."""

    def __init__(self, cells):
        self.cells = tuple(cells)
        self.rows, self.columns = len(self.cells), len(self.cells[0])

    def __str__(self):
        return "\n".join(" ".join(row) for row in self.cells)

    def moves(self):
        """The columns that have room."""
        return [x for x, cell in enumerate(self.cells[0]) if cell == "."]

    def top(self, column):
        """The row of the column's highest disc, or self.rows if it is empty."""
        return sum(row[column] == "." for row in self.cells)

    def wins(self, column):
        """Whether a disc of X in that column makes four in a row."""
        row = self.top(column) - 1

        def run(dx, dy):
            x, y, length = column + dx, row + dy, 0
            while 0 <= x < self.columns and 0 <= y < self.rows and self.cells[y][x] == "X":
                x, y, length = x + dx, y + dy, length + 1
            return length

        return any(run(dx, dy) + run(-dx, -dy) >= 3 for dx, dy in ((1, 0), (0, 1), (1, 1), (1, -1)))

    def after(self, column):
        """The board after X plays that column, as the rival sees it: now the rival is X."""
        cells, y = list(self.cells), self.top(column) - 1
        cells[y] = cells[y][:column] + "X" + cells[y][column + 1:]
        return Board(cells).swapped()

    def swapped(self):
        """The same discs, as the other player sees them."""
        return Board(row.translate(SWAP) for row in self.cells)
