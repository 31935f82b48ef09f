"""Writes small made-up schools as FET files."""

from xml.sax.saxutils import escape


def fields(**given):
    """A list gives a field for each of its items, and a dict the fields within one."""
    items = [(tag, item) for tag, value in given.items() for item in (value if isinstance(value, list) else [value])]
    return "".join(
        f"<{tag}>{fields(**item) if isinstance(item, dict) else escape(str(item))}</{tag}>" for tag, item in items
    )


def constraint(kind, weight=100, **given):
    return f"<Constraint{kind}>{fields(Weight_Percentage=weight, **given)}</Constraint{kind}>"


def named(names):
    return [name if isinstance(name, dict) else {"Name": name} for name in names]


def school(
    lessons,
    constraints=(),
    days="ABC",
    hours="1234",
    teachers=("Ames",),
    years=("7a",),
    rooms=(),
    mode="Official",
    version="6.8.5",
):
    activities = [{"Id": number, "Subject": "Art", "Duration": 1, **own} for number, own in enumerate(lessons, 1)]
    lists = fields(
        Mode=mode,
        Days_List={"Day": named(days)},
        Hours_List={"Hour": named(hours)},
        Teachers_List={"Teacher": named(teachers)},
        Students_List={"Year": named(years)},
        Activities_List={"Activity": activities},
        Rooms_List={"Room": named(rooms)},
    )
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<fet version="{version}">{lists}'
        f"<Time_Constraints_List>{''.join(constraints)}</Time_Constraints_List><Space_Constraints_List/></fet>"
    )
