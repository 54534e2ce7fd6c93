"""CPU time of a time history of the six-storey frame, as a ratio to the direct script's in the same run.

The script's time is that of its stepping loop. Ours also counts building the model, gravity, the free
vibration after the record, and any finer rerun.
"""

import argparse
import resource
import sys

from yardstick import CONTRACT, direct, ours

MODEL, SA = CONTRACT / "chevron6.toml", 0.832
RECORDS = ("FF01a", "FF07a", "FF17b", "FF18a", "FF22a")  # sampled at 0.01, 0.01, 0.01, 0.02 and 0.005 s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plain", action="store_true", help="also run the script's slow, usual style")
    styles = ["careful", "plain"] if parser.parse_args().plain else ["careful"]
    print(f"{'record':8}{'seisverify':>11}{'drift':>9}" + "".join(f"{s:>10}{'ratio':>7}{'drift':>9}" for s in styles))
    totals, memory = dict.fromkeys(["ours", *styles], 0.0), 0.0
    for record in RECORDS:
        run = ours(MODEL, record, SA)
        # The largest child so far: until the script has run once, that is our worker.
        memory = memory or resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
        totals["ours"] += run.cpu_seconds
        line = f"{record:8}{run.cpu_seconds:9.1f} s{run.peak_drift:9.5f}"
        for style in styles:
            theirs = direct(MODEL, record, SA, "--style", style)
            totals[style] += (seconds := theirs["cpu_seconds"])
            line += f"{seconds:8.1f} s{seconds / run.cpu_seconds:7.1f}{max(theirs['peak_drifts']):9.5f}"
        print(line, flush=True)
    for style in styles:
        print(f"In all, {totals[style] / totals['ours']:.1f} times as fast as --style {style}.")
    print(f"A worker's peak memory: {memory / (2**20 if sys.platform == 'darwin' else 2**10):.0f} MB.")


if __name__ == "__main__":
    main()
