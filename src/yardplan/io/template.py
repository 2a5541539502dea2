"""A whole scenario as one annotated workbook."""

from yardplan.model import Scenario


def scenario_workbook(scenario: Scenario) -> bytes:
    """The scenario as an xlsx file that `load` reads back."""
    raise NotImplementedError("the scenario workbook is not written yet")
