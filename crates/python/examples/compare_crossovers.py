"""Defines a crossover, compares it with three built-in ones, and prints their diagnostics.

It needs pandas. A second invocation repeats only the runs of an edited crossover.
"""

import numpy as np
from numpy.typing import NDArray

import evotsp

Tour = NDArray[np.int64]


@evotsp.crossover("splice")
def splice(first: Tour, second: Tour, rng: np.random.Generator) -> Tour:
    """Take a segment of `first`, then continue from its last city in the order of `second`."""
    start, size = rng.integers(1, len(first), size=2)
    segment = np.concatenate([first[start:], first[:start]])[:size]
    is_remaining = np.ones(len(first), dtype=bool)
    is_remaining[segment] = False
    junction = np.argmax(second == segment[-1])
    rotated = np.concatenate([second[junction:], second[:junction]])
    return np.concatenate([segment, rotated[is_remaining[rotated]]])


def main() -> None:
    plan = {
        "name": "splice",
        "instances": np.random.default_rng(1).random((8, 50, 2)),
        "seeds": 2,
        "inspect": True,
        "budget": {"evaluations": 10_000},
        "matrix": [{"crossover": ["splice", "cx", "ox", "hx"]}],
    }
    study = evotsp.run(plan, progress=True)
    print(study, end="\n\n")

    # The report's population diagnostics. A tour's length is a sum over its edges, so offspring
    # benefit from inheriting edges rather than city positions. The first generation is the most
    # informative, because its parents differ most.
    diagnostics = study.why.query("group == 'all'").set_index("crossover")
    headers = {
        "mean_gap_percent": "final gap",
        "first_inherited_edges_percent": "edges kept",
        "first_inherited_positions_percent": "positions kept",
        "first_successful_percent": "beat both parents",
    }
    table = diagnostics[list(headers)].rename(columns=headers)
    print(
        "In percent; all but the gap describe the first generation's offspring:",
        table.round(1),
        sep="\n",
        end="\n\n",
    )

    splice_row = table.loc["splice"]
    for name, other_row in table.drop(index="splice").iterrows():
        verdict = (
            "ahead of" if splice_row["final gap"] < other_row["final gap"] else "behind"
        )
        print(
            f"splice ends {verdict} {name}. Its first offspring keep "
            f"{splice_row['edges kept']:.0f} % of their parents' edges, against "
            f"{other_row['edges kept']:.0f} %, and {splice_row['beat both parents']:.1f} % of them "
            f"beat both parents, against {other_row['beat both parents']:.1f} %."
        )


if __name__ == "__main__":
    main()
