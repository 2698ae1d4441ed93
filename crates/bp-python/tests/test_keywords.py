from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import binpack_rs as bp

JOB = {"items": [[4, 3]]}


def test_the_users_own_text_is_not_reworded() -> None:
    job = {"capacity": 10, "items": [{"size": 15, "label": "a --foo-bar"}, 5]}
    with pytest.raises(ValueError, match="a --foo-bar"):
        bp.solve(job)
    with pytest.warns(UserWarning, match='a --foo-bar.*`oversize="skip"`'):
        plan = bp.solve(job, oversize="skip")
    assert "`--oversize skip`" in plan["warnings"][0]
    with pytest.raises(ValueError, match='rejected.*`oversize="skip"`'):
        bp.verify(job, plan)


def test_a_warning_gives_a_keyword_that_can_be_pasted(tmp_path: Path) -> None:
    path = tmp_path / "list.csv"
    path.write_text("Length,Zzz \\ yyy\n100,2\n200,7\n300,2\n300,1\n")
    with pytest.warns(UserWarning) as caught:
        bp.solve(path, capacity=900, kerf=1)
    assert '`count_column="Zzz \\\\ yyy"`' in str(caught[0].message)
    assert bp.solve(path, capacity=9000, count_column="Zzz \\ yyy").bins == 1


@pytest.mark.parametrize(
    ("options", "bins"),
    [
        ({"capacity": "12", "seed": "3", "threads": np.int64(1), "time_limit": None}, 1),
        ({"capacity": [12], "kerf": Fraction(1, 8), "time_limit": "none"}, 2),
        ({"capacity": 12.0, "kerf": None, "bins": False, "skip_rounding": True}, 1),
        ({"stock": (4, None)}, 3),
        ({"stock": [(8, None, 1), [4, 9], "5:100"], "group_by": []}, 2),
        ({"bins": "3", "equal_counts": True, "time_limit": 0.5, "gap": "1%"}, 3),
    ],
)
def test_values_come_in_many_forms(options: dict[str, Any], bins: int) -> None:
    assert bp.solve(JOB, **options).bins == bins


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"capacity": True}, "`capacity`: it needs a value"),
        ({"capacity": [8, 9]}, "`capacity` is given more than once"),
        ({"bins": 2, "min_offcut": 1}, "`bins` does not go with `min_offcut`"),
        ({"bins": 2, "constants": "paper"}, '`bins` does not go with `constants="paper"`'),
        ({"capacity": 8, "sheet": "a"}, "no instances or sheets for `instance`"),
    ],
)
def test_errors_name_keywords(options: dict[str, Any], words: str) -> None:
    with pytest.raises(ValueError, match=words):
        bp.solve(JOB, **options)


def test_a_report_names_keywords() -> None:
    with pytest.raises(OSError, match="a job with `bins` has no stock"):
        bp.solve(JOB, bins=2).report("stock")
