import pytest

from tests.yards import EXTENSIONS, random_yard
from yardplan.io import load, scenario_files, scenario_workbook, write_folder


@pytest.mark.parametrize("seed", range(20))
def test_clean_files_load_back_equal(seed, tmp_path):
    scenario = random_yard(seed, EXTENSIONS if seed else ())
    write_folder(tmp_path, scenario_files(scenario))
    assert load(tmp_path / "scenario.toml") == scenario


@pytest.mark.parametrize("seed", range(4))
def test_the_workbook_loads_back_equal(seed, tmp_path):
    scenario = random_yard(seed, EXTENSIONS if seed else ())
    (tmp_path / "yard.xlsx").write_bytes(scenario_workbook(scenario))
    assert load(tmp_path / "yard.xlsx") == scenario
