"""Compare junction policies on the arterial and on Helsinki, and draw both."""

from pathlib import Path

import matplotlib.pyplot as plt

import roadbound

networks = Path(__file__).parent.parent / "networks"
scenarios = ["current", "signal", "give_way", "roundabout", "fifo"]
figure, axes = plt.subplots(2, figsize=(9, 10), layout="constrained")
for name, ax in zip(("arterial", "helsinki"), axes, strict=True):
    network = next((networks / name).glob("network.*"))
    comparison = roadbound.compare(network, networks / name / "demand.csv", scenarios)
    print(f"{name}: {comparison}")
    roadbound.plot_comparison(comparison, ax).set_ylabel(name.title(), fontsize=13)
figure.savefig("compare.png", dpi=100)
