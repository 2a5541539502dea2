"""Plans written by hand, in minutes, for the tests of the checker and the measures."""

from yardplan.model import BookedTrain, InboundRun, Move, OutboundRun, Plan, ThroughRun


def sec(minutes):
    return None if minutes is None else round(minutes * 60)


def moves(text):
    """'A20@1 B10@2' is 20 cars of A on bowl track 1, then 10 of B on track 2."""
    parts = (word.partition("@") for word in text.split())
    return tuple(Move(cars[0], int(cars[1:]), int(track)) for cars, _, track in parts)


def humped(name, enter, start, end, cuts, track=1, engine=1, lead=1):
    return InboundRun(name, sec(enter), track, engine, lead, sec(start), sec(end), moves(cuts))


def entered(name, enter, track=1):
    return InboundRun(name, sec(enter), track)


def made_up(name, start, end, depart, pulls, track=1, engine=1):
    return OutboundRun(name, engine, track, sec(start), sec(end), sec(depart), moves(pulls))


def called(name, enter, depart, track=1):
    return ThroughRun(name, sec(enter), track, sec(depart))


def plan_of(*runs, **fields):
    kinds = (InboundRun, OutboundRun, ThroughRun)
    return Plan(*(tuple(run for run in runs if isinstance(run, kind)) for kind in kinds), **fields)


def booked(name, departure_min, directions, least=None, most=None):
    return BookedTrain(name, sec(departure_min), tuple(directions), least, most)


def closure(facility, since, until, **keys):
    return {"facility": facility, "from_min": since, "to_min": until, **keys}


def on_hand(text):
    return [move._asdict() for move in moves(text)]
