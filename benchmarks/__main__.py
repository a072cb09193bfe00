"""`python -m benchmarks [NAME]...` prints the manual's figures, as rows of Markdown tables."""

import os
import sys
from importlib import import_module

NAMES = (
    "kernels",
    "scaling",
    "plugins",
    "logs",
    "intervals",
    "regressor",
    "sharpness",
    "weak_groups",
    "dashboard",
    "teaching",
    "classroom",
    "memory",
    "compare",
    "offline",
    "first_call",
    "extensions",
)

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"There is no benchmark {min(unknown)}. There are: {', '.join(NAMES)}.")
print(f"Python {sys.version.split()[0]}, {os.cpu_count()} cores")
for name in sys.argv[1:] or NAMES:
    print(f"\n{name}")
    for row in import_module(f"benchmarks.{name}").rows():
        print(f"| {' | '.join(row)} |", flush=True)
