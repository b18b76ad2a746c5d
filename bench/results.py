"""Tables, as text and CSV; plots of them; and targets."""
import csv
import subprocess
from collections.abc import Sequence
from typing import NamedTuple

from bench.machine import BENCH

RESULTS = BENCH / "results"

Cell = str | int | float


class Target(NamedTuple):
    name: str
    measured: float
    limit: float
    is_floor: bool = False

    def is_met(self) -> bool:
        return self.measured >= self.limit if self.is_floor else self.measured <= self.limit


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return f"{cell:.4f}" if isinstance(cell, float) and cell < 100 else f"{cell:,.0f}"


def save(name: str, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
    RESULTS.mkdir(exist_ok=True)
    with open(RESULTS / f"{name}.csv", "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def show(name: str, title: str, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
    """Prints a table and saves it."""
    save(name, header, rows)
    lines = [[as_text(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    print(f"\n{title} ({name}.csv)")
    for first, *others in lines:
        print("  " + "  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]),
              flush=True)


def show_targets(targets: list[Target]) -> None:
    show("targets", "Targets, in retired instructions or their ratio",
         ["target", "measured", "limit", "result"],
         [[*target[:3], "met" if target.is_met() else "MISSED"] for target in targets])


def gnuplot(name: str, title: str, y_label: str, commands: str) -> None:
    script = f"""set terminal svg size 800,480 background "white" noenhanced
        set output "{name}.svg"
        set datafile separator comma
        set key autotitle columnhead below
        set grid
        set title "{title}"
        set ylabel "{y_label}"
        {commands}"""
    subprocess.run(["gnuplot"], input=script, text=True, cwd=RESULTS, check=True)


def plot_lines(name: str, columns: range, title: str, x_label: str, y_label: str) -> None:
    """Columns of a saved table, counted from 1, against its first, on logarithmic axes."""
    gnuplot(name, title, y_label, f"""set xlabel "{x_label}"
        set logscale x 2
        set logscale y
        plot for [i={columns[0]}:{columns[-1]}] "{name}.csv" using 1:i:xtic(1) with linespoints""")


def plot_bars(name: str, columns: range, title: str, y_label: str) -> None:
    gnuplot(name, title, y_label, f"""set style data histograms
        set style fill solid
        set xtics rotate by -20
        set yrange [0:]
        plot for [i={columns[0]}:{columns[-1]}] "{name}.csv" using i:xtic(1)""")
