"""The paper's simulation in SimPy, under the base rules: the baseline that the engine is timed against.

It is written to be quick, as a researcher would for a genetic algorithm: it holds counts and not cars,
records nothing, polls nothing, and prepares the trains once for all chromosomes.
"""

import simpy

from yardplan.model.units import seconds


class Later(simpy.Event):
    """Happens in this second, after all ordinary events and those of a lower rank."""

    def __init__(self, env, rank, callback):
        super().__init__(env)
        self._ok, self._value = True, None
        self.callbacks.append(callback)
        env.schedule(self, simpy.events.NORMAL + rank)


class Traffic:
    """A scenario in seconds, with each train's cars by direction and by combination."""

    def __init__(self, scenario):
        self.scenario = scenario
        self.trains = []
        for train in scenario.trains:
            cars = train.cars_by_direction()
            loads = {group: sum(cars[direction] for direction in group) for group in scenario.groups}
            self.trains.append((train.arrival_s, scenario.hump_s(train), dict(cars), loads))
        self.time = {
            (section, key): seconds(value)
            for section in ("arrival", "hump", "assembly", "departure")
            for key, value in getattr(scenario, section)
            if key.endswith("_min") and value is not None
        }
        self.until_horizon = sum(
            train.cars * (scenario.horizon_s - train.arrival_s) for train in scenario.trains
        )


def mean_dwell(traffic, genes):
    """R7, in minutes, of the plan that a chromosome stands for."""
    yard = SimPyYard(traffic, genes)
    yard.env.run(until=traffic.scenario.horizon_s)
    return (traffic.until_horizon - yard.saved) / 60 / max(1, traffic.scenario.cars)


class SimPyYard:
    def __init__(self, traffic, genes):
        self.scenario = scenario = traffic.scenario
        self.time, self.groups, self.horizon = traffic.time, scenario.groups, scenario.horizon_s
        self.genes, self.gene = genes, 0
        self.env = simpy.Environment()
        self.arrival_tracks = simpy.Resource(self.env, scenario.arrival.tracks)
        self.leads, self.hump_engines = scenario.hump.leads, scenario.hump.engines
        self.engines, self.departure_tracks = scenario.assembly.engines, scenario.departure.tracks
        self.bowl = {direction: [] for direction in scenario.directions}  # tracks, as [held, landed]
        self.empty_tracks = scenario.bowl.tracks
        self.inspected, self.ready_to_leave = [], []
        self.to_land, self.rolling = len(traffic.trains), 0
        self.deciding = self.exit_taken = False
        self.saved = 0
        self.env.process(self.arrivals(traffic.trains))

    def arrivals(self, trains):
        for arrival, *train in trains:
            yield self.env.timeout(arrival - self.env.now)
            self.env.process(self.inbound(*train))

    def inbound(self, duration, cars, loads):
        track = self.arrival_tracks.request()
        yield track
        yield self.env.timeout(self.time["arrival", "inspection_min"])
        self.inspected.append((duration, cars, loads, track))
        self.wake()

    def humping(self, duration, moves):
        yield self.env.timeout(duration)
        for track, cars in moves:
            track[1] += cars
        self.rolling -= 1
        self.to_land -= 1
        self.env.timeout(self.time["hump", "interval_min"]).callbacks.append(self.free_lead)
        self.env.timeout(self.time["hump", "engine_return_min"]).callbacks.append(self.free_hump_engine)
        self.wake()

    def outbound(self, cars, pulls):
        duration = (
            self.time["assembly", "first_pull_min"] + (pulls - 1) * self.time["assembly", "extra_pull_min"]
        )
        self.env.timeout(duration + self.time["assembly", "interval_min"]).callbacks.append(self.free_engine)
        yield self.env.timeout(duration + self.time["departure", "inspection_min"])
        self.ready_to_leave.append(cars)
        Later(self.env, 1, self.depart)

    def depart(self, _):
        if self.exit_taken or not self.ready_to_leave:
            return
        cars = max(self.ready_to_leave)
        self.ready_to_leave.remove(cars)
        self.saved += cars * (self.horizon - self.env.now)
        self.exit_taken = True
        self.departure_tracks += 1
        self.env.timeout(self.time["departure", "interval_min"]).callbacks.append(self.free_exit)
        if self.departure_tracks == 1:
            self.wake()

    def free_exit(self, _):
        self.exit_taken = False
        if self.ready_to_leave:
            Later(self.env, 1, self.depart)

    def free_lead(self, _):
        self.leads += 1
        self.wake()

    def free_hump_engine(self, _):
        self.hump_engines += 1
        self.wake()

    def free_engine(self, _):
        self.engines += 1
        self.wake()

    def wake(self):
        if not self.deciding:
            self.deciding = True
            Later(self.env, 2, self.decide)

    def decide(self, _):
        """Assemblies start, then a humping; if the bowl is too full for that, a gene may be skipped."""
        self.deciding = False
        while self.assemble(may_skip=self.to_land == 0):
            pass
        while self.leads and self.hump_engines and self.inspected:
            if self.hump():
                if self.leads and self.hump_engines:
                    self.wake()
                return
            if not self.assemble(may_skip=self.rolling == 0):
                return
            while self.assemble(may_skip=False):
                pass

    def combination(self, ahead=0):
        return self.groups[self.genes[(self.gene + ahead) % len(self.genes)]]

    def has_cars(self, group):
        return (
            sum(track[1] for direction in group for track in self.bowl[direction])
            >= self.scenario.assembly.min_cars
        )

    def assemble(self, may_skip):
        if not (self.engines and self.departure_tracks):
            return False
        group, skipped = self.combination(), 0
        if not self.has_cars(group):
            group = may_skip and next(filter(self.has_cars, self.groups), None)
            if not group:
                return False
            skipped = next((n for n in range(len(self.genes)) if self.has_cars(self.combination(n))), 0)
            group = self.combination(skipped) if skipped else group
        self.gene += skipped + 1
        self.engines -= 1
        self.departure_tracks -= 1
        self.env.process(self.outbound(*self.pull(group)))
        return True

    def pull(self, group):
        room, pulls = self.scenario.assembly.max_cars, 0
        for direction in group:
            for track in self.bowl[direction]:
                if cars := min(track[1], room):
                    track[0] -= cars
                    track[1] -= cars
                    room -= cars
                    pulls += 1
                    self.empty_tracks += not track[0]
            self.bowl[direction] = [track for track in self.bowl[direction] if track[0]]
        return self.scenario.assembly.max_cars - room, pulls

    def fits(self, cars):
        length, needed = self.scenario.bowl.track_cars, 0
        if self.empty_tracks >= len(cars) and max(cars.values()) <= length:
            return True
        for direction, count in cars.items():
            room = sum(length - track[0] for track in self.bowl[direction])
            needed += max(0, -((room - count) // length))
        return needed <= self.empty_tracks

    def hump(self):
        group = self.combination()
        best_first = sorted(self.inspected, key=lambda train: -train[2][group])
        train = next((train for train in best_first if self.fits(train[1])), None)
        if not train:
            return False
        self.inspected.remove(train)
        duration, cars, _, track = train
        self.arrival_tracks.release(track)
        self.leads -= 1
        self.hump_engines -= 1
        self.rolling += 1
        self.env.process(self.humping(duration, [move for cut in cars.items() for move in self.place(*cut)]))
        return True

    def place(self, direction, cars):
        length, tracks, n = self.scenario.bowl.track_cars, self.bowl[direction], 0
        while cars:
            if n == len(tracks):
                tracks.append([0, 0])
                self.empty_tracks -= 1
            if placed := min(cars, length - tracks[n][0]):
                tracks[n][0] += placed
                cars -= placed
                yield tracks[n], placed
            n += 1
