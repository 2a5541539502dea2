import pytest

from tests.yards import EXTENSIONS, random_yard
from yardplan.io import load, scenario_files, write_folder


@pytest.mark.parametrize("seed", range(20))
def test_clean_files_load_back_equal(seed, tmp_path):
    scenario = random_yard(seed, EXTENSIONS if seed else ())
    write_folder(tmp_path, scenario_files(scenario))
    assert load(tmp_path / "scenario.toml") == scenario
