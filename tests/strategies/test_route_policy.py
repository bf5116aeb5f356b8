"""A trained policy tells the route table which rows to skip."""

import json

import pytest

import phage
from phage.errors import InputError
from phage.generate import generate


def rows_with(tmp_path, routes, risk=""):
    (path := tmp_path / "policy.json").write_text(
        json.dumps({"format": "phage-policy", "version": 1} | routes)
    )
    result = phage.optimize(generate("adder", 3), passes=f"auto(policy='{path}'{risk})")
    return result, {row.name: row for row in result.routes}


def test_a_hopeless_row_is_skipped_with_the_reason(tmp_path):
    models = {"routes": {"ands": {"bias": -5, "terms": {}}, "merge": {"bias": 5, "terms": {}}}}
    skipping, rows = rows_with(tmp_path, models)
    assert "chance of 0.7%" in rows["ands"].reason and not rows["ands"].ran and rows["merge"].ran
    careful, rows = rows_with(tmp_path, models, ", risk=0.001")
    assert rows["ands"].ran and careful.t_count < skipping.t_count


def test_a_policy_without_routes_is_refused(tmp_path):
    with pytest.raises(InputError, match="not trained on routes"):
        rows_with(tmp_path, {})
