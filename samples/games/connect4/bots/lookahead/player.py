DEPTH = 4


def value(board, depth, alpha, beta):
    """Negamax with alpha-beta pruning. A sooner win is worth more."""
    moves = board.moves()
    if any(board.wins(column) for column in moves):
        return depth
    if depth == 1 or not moves:
        return 0
    for column in moves:
        alpha = max(alpha, -value(board.after(column), depth - 1, -beta, -alpha))
        if alpha >= beta:
            break
    return alpha


class Player:
    """Sees every win and loss within DEPTH discs, and otherwise keeps to the middle."""

    def move(self, board):
        def worth(column):
            outcome = DEPTH if board.wins(column) else -value(board.after(column), DEPTH - 1, -DEPTH, DEPTH)
            return outcome, -abs(2 * column + 1 - board.columns)

        return max(board.moves(), key=worth)
