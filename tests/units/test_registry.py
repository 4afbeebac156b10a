"""The registry of units, whatever state pint's cache on disk is in."""

import subprocess
import sys

import pytest

from tests.command_line import ROOT, environment


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a variable move the cache")
def test_units_convert_with_a_new_a_used_a_damaged_and_an_unwritable_cache(tmp_path):
    def km_h(cache):
        source = "from units.registry import *; print(in_unit(quantity(25, 'mph'), 'km/h'))"
        variables = environment(XDG_CACHE_HOME=str(cache))
        line = [sys.executable, "-c", source]
        return float(subprocess.check_output(line, cwd=ROOT, env=variables))

    new, used = km_h(tmp_path), km_h(tmp_path)
    first, *others = tmp_path.rglob("*.pickle")
    for file in first, *others:
        file.write_bytes(file.read_bytes()[:100])
    assert [new, used, km_h(tmp_path), km_h(first)] == pytest.approx([40.2336] * 4)
    km_h(tmp_path)
    assert first.stat().st_size > 100  # written anew


def test_a_quantity_knows_its_compatible_units_when_they_come_from_the_cache(tmp_path):
    source = "from units import quantity; print(*quantity(1, 'm').compatible_units())"
    line, variables = [sys.executable, "-c", source], environment(XDG_CACHE_HOME=str(tmp_path))
    for _ in "new", "used":
        assert "meter" in subprocess.check_output(line, cwd=ROOT, env=variables, text=True).split()
