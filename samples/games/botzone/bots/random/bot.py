"""A house bot for example.py, as it would be written for Botzone."""
import json
import os
import random

random.seed(os.environ.get("AGON_SEED"))
history = json.loads(input())
taken = history["requests"] + history["responses"]
print(json.dumps({"response": random.choice([cell for cell in range(9) if cell not in taken])}))
