"""A small referee in CodinGame's manner, to be replaced by yours.

In each of ten rounds a bot reads a limit, and answers with a number from 1 to that limit.
The lowest number that nobody else chose wins a point.
"""
import random

verb, number = input().split()
if verb == "###Seed":
    random.seed(int(number))
    verb, number = input().split()
points = {seat: 0 for seat in range(int(number))}

for _ in range(10):
    limit, chosen = random.randint(3, 6), {}
    for seat in [seat for seat in points if points[seat] >= 0]:
        print(f"###Input {seat}\n{limit}\n###Output {seat} 1", flush=True)
        answer = input().strip()
        if answer in map(str, range(1, limit + 1)):
            chosen.setdefault(int(answer), []).append(seat)
        else:
            print(f"###Error {seat} {answer!r} is not a number from 1 to {limit}")
            points[seat] = -1
    alone = [seats[0] for _, seats in sorted(chosen.items()) if len(seats) == 1]
    if alone:
        points[alone[0]] += 1

levels = sorted(set(points.values()), reverse=True)
print("###End", *("".join(str(seat) for seat in points if points[seat] == level) for level in levels))
