"""How wide a beam can afford to be."""

import math

import numpy as np

from yardplan.solvers.task import Task

# For a first guess only: the work that one yard makes for each train, option and hour looked ahead.
_WORK_A_TRAIN = 12
_WORK_A_SECOND = 1e6
_STEPS = 200


class Pace:
    """Sets the width so that the beam ends with its `work` used up or, if that has no limit, at the time `until`.

    `reach` is the options at a choice times the hours that each is run for.
    """

    def __init__(self, task: Task, reach: float, work: float, until: float) -> None:
        self.task, self.work, self.until, self.began = task, work, until, task.seconds
        arrivals = task.yard.train_arrival[:-1]
        moments = np.r_[task.start_s, arrivals[arrivals > task.start_s], task.yard.horizon]
        # Times that cut the traffic into equal parts, each about as much work as the next.
        self.marks = np.quantile(moments, np.linspace(0, 1, min(_STEPS, len(moments)) + 1)).tolist()
        budget = work if work < math.inf else (until - self.began) * _WORK_A_SECOND
        self.width = max(1, int(budget / (_WORK_A_TRAIN * reach * len(moments))))
        self.step = self.spent = 0
        self.area = 0  # the yards in the beam, added up over the steps

    def next_width(self, time: int, nodes: int, work: int) -> int:
        """The width after a round at that time, in which so many yards did so much work."""
        self.spent += work
        if time < self.marks[self.step + 1]:
            return self.width
        while time >= self.marks[self.step + 1]:
            self.step += 1
            self.area += nodes
        steps = len(self.marks) - 1
        self.task.progress("Beam search", self.step / steps)
        if self.work < math.inf:
            spent, left = float(self.spent), self.work - self.spent
        else:
            spent, left = self.task.seconds - self.began, 0.95 * (self.until - self.task.seconds)
        affordable = left / (steps - self.step) * self.area / max(spent, 1e-9)
        self.width = int(max(1, min(2 * self.width, affordable)))
        return self.width
