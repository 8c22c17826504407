import pytest

from planner.solvers.demand.zone_names import blank_missing


@pytest.mark.parametrize(
    ("others", "known", "missing"),
    [
        (["02129", "2130.0", ""], [], True),
        (["114 55", "00-950"], [], True),
        ([*map(str, range(60601, 60620)), "unknown"], [], True),
        ([], ["02129"], True),
        (["EU", "SA"], [], False),
        (["02129", "T5A"], [], False),
        (["02129"], ["02129", "NA"], False),
        ([], [], False),
    ],
)
def test_field_case_15_na_is_no_zone_only_among_numbers(others, known, missing):
    spellings = ["NA", "na "]
    expected = ["", ""] if missing else spellings
    assert blank_missing([*others, *spellings], known) == [*others, *expected]
