"""Writes a made-up school for FET, and runs its command line on it."""

from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

from measure import with_memory
from ruled_tables import DAYS, School

Fields = list[tuple[str, object]]


def add(parent: Element, tag: str, fields: Fields) -> Element:
    element = SubElement(parent, tag)
    for name, value in fields:
        SubElement(element, name).text = str(value)
    return element


def constraints(school: School, ids: list[range]) -> list[tuple[str, Fields]]:
    found: list[tuple[str, Fields]] = [
        ("BasicCompulsoryTime", []),
        ("StudentsMaxGapsPerWeek", [("Max_Gaps", 0)]),
        ("StudentsEarlyMaxBeginningsAtSecondHour", [("Max_Beginnings_At_Second_Hour", 0)]),
    ]
    for own in (own for own in ids if len(own) > 1):
        head: Fields = [("Consecutive_If_Same_Day", "false"), ("Number_of_Activities", len(own))]
        found.append(("MinDaysBetweenActivities", [*head, *(("Activity_Id", one) for one in own), ("MinDays", 1)]))
    for teacher in school.planted:
        name = "Teacher_Name", teacher
        found.append(("TeacherMaxGapsPerWeek", [name, ("Max_Gaps", school.most_gaps(teacher))]))
        found.append(("TeacherMaxDaysPerWeek", [name, ("Max_Days_Per_Week", school.most_days(teacher))]))
    return found


def write(school: School, path: Path) -> None:
    root = Element("fet", version="6.8.5")
    add(root, "Mode", []).text = "Official"
    lists = [
        ("Days", "Day", [f"d{day}" for day in range(DAYS)]),
        ("Hours", "Hour", [f"h{period}" for period in range(school.periods)]),
        ("Subjects", "Subject", ["any"]),
        ("Teachers", "Teacher", list(school.planted)),
        ("Students", "Year", sorted({subject.form for subject in school.subjects})),
    ]
    for plural, tag, names in lists:
        parent = add(root, f"{plural}_List", [(f"Number_of_{plural}", len(names))] if tag in ("Day", "Hour") else [])
        for name in names:
            add(parent, tag, [("Name", name)])

    activities, ids = add(root, "Activities_List", []), []
    for subject in school.subjects:
        ids.append(range(len(activities) + 1, len(activities) + 1 + subject.lessons))
        people: Fields = [("Teacher", subject.teacher), ("Subject", "any"), ("Students", subject.form)]
        for own in ids[-1]:
            alone: Fields = [("Duration", 1), ("Total_Duration", 1), ("Id", own), ("Activity_Group_Id", 0)]
            add(activities, "Activity", people + alone)

    must, in_time = ("Weight_Percentage", 100), add(root, "Time_Constraints_List", [])
    for kind, fields in constraints(school, ids):
        add(in_time, f"Constraint{kind}", [must, *fields])
    for teacher, cells in school.away.items():
        head: Fields = [must, ("Teacher", teacher), ("Number_of_Not_Available_Times", len(cells))]
        away = add(in_time, "ConstraintTeacherNotAvailableTimes", head)
        for day, period in cells:
            add(away, "Not_Available_Time", [("Day", f"d{day}"), ("Hour", f"h{period}")])
    add(add(root, "Space_Constraints_List", []), "ConstraintBasicCompulsorySpace", [must])
    ElementTree(root).write(path, encoding="UTF-8", xml_declaration=True)


def seconds_to_a_plan(school: School, folder: Path, limit: float) -> float | None:
    """FET can overrun its own limit, so it is ended from outside. It writes no pages, which would take time."""
    write(school, folder / "school.fet")
    pages = "conflicts sstatistics sdayshorizontal sdaysvertical stimehorizontal stimevertical".split()
    quiet = [f"--writetimetable{page}=false" for page in pages]
    run, _ = with_memory(["fet-cl", "--inputfile=school.fet", "--outputdir=fet", *quiet], folder, limit)
    if run.seconds >= limit:
        return None
    if "Simulation successful" not in run.output:
        raise RuntimeError(f"FET refused the school in {folder}: {run.output}")
    return run.seconds
