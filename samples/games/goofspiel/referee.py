"""Goofspiel, a game of simultaneous bids. starter/run states the rules and the bots' protocol."""
import json
import random


def say(**message):
    print(json.dumps(message), flush=True)


def collect_bids(hands, prize):
    """Ask every seat that is still in, all at once. A seat with a fault loses its hand, and the rest play on."""
    say(ask={seat: f"prize {prize}" for seat in hands})
    replies = json.loads(input())["replies"]
    bids = {}
    for seat, hand in list(hands.items()):
        answer = replies.get(str(seat))
        if answer is not None and answer.strip() in map(str, hand):
            bids[seat] = int(answer.strip())
            hand.remove(bids[seat])
            continue
        if answer is not None:
            say(fault={seat: f"{answer[:40]!r} is not a card in its hand"})
        del hands[seat]
    return bids


def draw(caption, hands, scores, bids):
    rows = [f"{seat:4}  {bids.get(seat, '-'):>3}  {score:5}  {' '.join(map(str, hands.get(seat, ['out'])))}"
            for seat, score in enumerate(scores)]
    say(frame={"text": "\n".join(["seat  bid  score  hand"] + rows), "caption": caption})


start = json.loads(input())
seats, cards = range(start["seats"]), start["settings"]["cards"]
hands = {seat: list(range(1, cards + 1)) for seat in seats}
scores = [0 for _ in seats]
say(send={seat: f"start {len(seats)} {seat} {cards}" for seat in seats})
draw("The start", hands, scores, {})

for prize in random.Random(start["seed"]).sample(range(1, cards + 1), cards):
    if len(hands) < 2:
        break
    bids = collect_bids(hands, prize)
    alone = [seat for seat in bids if list(bids.values()).count(bids[seat]) == 1]
    winner = max(alone, key=bids.get, default=None)
    if winner is not None:
        scores[winner] += prize
    shown = " ".join(str(bids.get(seat, 0)) for seat in seats)
    say(send={seat: f"bids {shown}" for seat in hands})
    draw(f"Nobody wins the {prize}" if winner is None else f"Seat {winner} wins the {prize}", hands, scores, bids)

say(end={"scores": scores})
