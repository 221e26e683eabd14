"""A quick share of the seeded mutants. docs/verify.md gives the command that runs them all."""

from tests.verification.mutants import KINDS, run


def test_no_mutant_is_accepted_and_no_rewriting_refuted(tmp_path):
    found = list(run(range(14 * len(KINDS)), tmp_path))
    assert [keys for _, is_true, verdict, keys in found if not is_true and verdict != "refuted"] == []
    assert [
        keys for _, is_true, verdict, keys in found if is_true and verdict not in ("proved", "agrees")
    ] == []
    assert len({(kind, is_true) for kind, is_true, _, _ in found}) == 2 * len(KINDS)
