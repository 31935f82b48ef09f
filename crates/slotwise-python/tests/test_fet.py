"""FET files, with each kind of constraint held against its plain definition. All schools are made up."""

import itertools
import random
import xml.etree.ElementTree as ET
from collections import Counter

import pytest
import slotwise
from fet_files import constraint, school
from playwright.sync_api import expect

pytest_plugins = ["desk_plugin"]

DAYS, HOURS = "ABCDEF", "1234"
LENGTHS, TAGS = [1, 1, 2, 1], ["x", "y", "x", "y"]
OWN = {"Teacher": "Ames", "Students": "7a"}
ROOMS = [{"Name": "R0", "Building": "East"}, {"Name": "R1", "Building": "West"}]


@pytest.fixture
def plan(tmp_path):
    def planned(text, **options):
        (tmp_path / "school.fet").write_text(text, encoding="utf-8")
        return slotwise.plan(tmp_path / "school.fet", **options)

    return planned


def covered(places):
    return {
        (day, hour + later) for (day, hour, _), length in zip(places, LENGTHS, strict=False) for later in range(length)
    }


def days_of(places):
    return [sorted(hour for own, hour in covered(places) if own == day) for day in range(len(DAYS))]


def spans(places):
    return [hours[-1] - hours[0] + 1 for hours in days_of(places) if hours]


def whole_days(places):
    days = days_of(places)
    return [
        morning + [len(HOURS) + hour for hour in afternoon]
        for morning, afternoon in zip(days[::2], days[1::2], strict=False)
    ]


def rests(places):
    days = days_of(places)
    return [
        len(HOURS) - 1 - own[-1] + later[0]
        for own, later in zip(days, days[1:] + days[:1], strict=False)
        if own and later
    ]


def changes(places):
    return sum(one[0] == other[0] and one[2] != other[2] for one, other in itertools.pairwise(sorted(places)))


def is_last(places, lesson):
    day, hour, _ = places[lesson]
    return days_of(places)[day][-1] == hour + LENGTHS[lesson] - 1


def tags_are_parted(places):
    pairs = itertools.product((0, 2), (1, 3))
    return not any(places[x][0] == places[y][0] and 0 <= places[y][1] - places[x][1] - LENGTHS[x] < 2 for x, y in pairs)


def is_spread_well(places):
    same_day = [
        (a, b) for a, b in itertools.permutations(range(3), 2) if places[a][0] == places[b][0] and places[a] < places[b]
    ]
    return len(same_day) < 2 and all(places[a][1] + LENGTHS[a] == places[b][1] for a, b in same_day)


def of_ames(kind, **given):
    return constraint(f"Teacher{kind}", Teacher_Name="Ames", **given)


HALVES, BLOCKS = {"mode": "Mornings_Afternoons"}, {"mode": "Block_Planning"}
ONE_DOUBLE_DAY = {**HALVES, "teachers": [{"Name": "Ames", "Mornings_Afternoons_Behavior": "One day exception"}]}
DEFINITIONS = {
    "days": (of_ames("MaxDaysPerWeek", Max_Days_Per_Week=2), {}, lambda own: len(spans(own)) <= 2),
    "gaps": (of_ames("MaxGapsPerWeek", Max_Gaps=0), {}, lambda own: sum(spans(own)) == sum(LENGTHS)),
    "span but once": (
        of_ames("MaxSpanPerDay", Max_Span=2, Allow_One_Day_Exception_of_Plus_One="true"),
        {},
        lambda own: max(spans(own)) <= 3 and spans(own).count(3) <= 1,
    ),
    "rest": (
        of_ames("MinRestingHours", Minimum_Resting_Hours=2, Circular="true"),
        {},
        lambda own: min(rests(own), default=2) >= 2,
    ),
    "changes": (
        of_ames("MaxBuildingChangesPerWeek", Max_Building_Changes_Per_Week=0),
        {},
        lambda own: changes(own) == 0,
    ),
    "tags in order": (
        of_ames("MinGapsBetweenOrderedPairOfActivityTags", First_Activity_Tag="x", Second_Activity_Tag="y", MinGaps=2),
        {},
        tags_are_parted,
    ),
    "early": (
        constraint("StudentsEarlyMaxBeginningsAtSecondHour", Max_Beginnings_At_Second_Hour=1),
        {},
        lambda own: sum(hours[0] for hours in days_of(own) if hours) <= 1,
    ),
    "ends the day": (
        constraint("ActivitiesEndStudentsDay", Activity_Tag_Name="y"),
        {},
        lambda own: is_last(own, 1) and is_last(own, 3),
    ),
    "ordered on a day": (
        constraint("TwoActivitiesOrderedIfSameDay", First_Activity_Id=2, Second_Activity_Id=1),
        {},
        lambda own: own[0][0] != own[1][0] or own[1] < own[0],
    ),
    "a wished spread": (
        constraint("MinDaysBetweenActivities", 95, Activity_Id=[1, 2, 3], MinDays=1, Consecutive_If_Same_Day="true"),
        {},
        is_spread_well,
    ),
    "whole days apart": (
        constraint("MinDaysBetweenActivities", Activity_Id=[1, 2], MinDays=1),
        HALVES,
        lambda own: own[0][0] // 2 != own[1][0] // 2,
    ),
    "gaps of a whole day": (
        of_ames("MaxGapsPerRealDay", Max_Gaps=2),
        HALVES,
        lambda own: all(hours[-1] - hours[0] + 1 - len(hours) <= 2 for hours in whole_days(own) if hours),
    ),
    "double days": (
        "",
        ONE_DOUBLE_DAY,
        lambda own: list(Counter(day // 2 for day in {place[0] for place in own}).values()).count(2) <= 1,
    ),
}


def random_places(dice):
    """Few days in a row, so that most constraints are sometimes kept and sometimes not."""
    while True:
        first, days = dice.randrange(len(DAYS)), dice.randint(2, 4)
        places = [
            ((first + dice.randrange(days)) % len(DAYS), dice.randint(0, len(HOURS) - own), dice.randrange(2))
            for own in LENGTHS
        ]
        if len(covered(places)) == sum(LENGTHS):
            return places


@pytest.mark.parametrize("name", DEFINITIONS)
def test_a_locked_timetable_is_possible_just_if_it_keeps_the_constraint(plan, name):
    (stated, options, holds), dice, left = DEFINITIONS[name], random.Random(1), {True: 8, False: 8}
    lessons = [{**OWN, "Duration": length, "Activity_Tag": tag} for length, tag in zip(LENGTHS, TAGS, strict=False)]
    while any(left.values()):
        places = random_places(dice)
        if not left[holds(places)]:
            continue
        left[holds(places)] -= 1
        locks = [
            constraint(
                "ActivityPreferredStartingTime", Activity_Id=number, Preferred_Day=DAYS[day], Preferred_Hour=HOURS[hour]
            )
            + constraint("ActivityPreferredRoom", Activity_Id=number, Room=f"R{room}")
            for number, (day, hour, room) in enumerate(places, 1)
        ]
        result = plan(school(lessons, [stated, *locks], DAYS, HOURS, rooms=ROOMS, **options))
        assert (result.status, result.warnings) == ("optimal" if holds(places) else "impossible", []), places


def locks_in(result, kind):
    root = ET.fromstring(result.render("fet"))
    return [{field.tag: field.text for field in own} for own in root.iter(f"ConstraintActivityPreferred{kind}")]


def test_the_penalty_is_fets_total_of_conflicts(plan):
    spread = constraint("MinDaysBetweenActivities", 95, Activity_Id=[1, 2], MinDays=2)
    assert plan(school([OWN, OWN], [spread, of_ames("MaxDaysPerWeek", Max_Days_Per_Week=1)])).goals[0]["value"] == 1.9


def test_a_locked_file_comes_back_as_it_was(plan):
    rooms = constraint("SubjectPreferredRoom", Subject="Art", Room="R&1")
    first = plan(school([OWN, {**OWN, "Active": "false"}], [rooms], days=["<Luni>"], hours=["ω 1"], rooms=["R&1"]))
    assert [(own["Preferred_Day"], own["Preferred_Hour"]) for own in locks_in(first, "StartingTime")] == [
        ("<Luni>", "ω 1")
    ]
    assert [own["Room"] for own in locks_in(first, "Room")] == ["R&1"]
    assert "<Luni>  ω 1" in first.render("table").decode()
    assert plan(first.render("fet").decode()).render("fet") == first.render("fet")


def test_version_7_has_shorter_tags(plan):
    away = constraint("TeacherNotAvailableTimes", Teacher="Ames", Not_Available_Time={"Day": "A", "Hour": "1"})
    few = constraint(
        "TeacherMaxHoursDailyInInterval",
        Teacher="Ames",
        Interval_Start_Hour="1",
        Interval_End_Hour="3",
        Maximum_Hours_Daily=0,
    )
    result = plan(school([OWN], [away, few], days="A", hours="123", version="7.1.0"))
    assert [(own["Day"], own["Hour"]) for own in locks_in(result, "StartingTime")] == [("A", "3")]


def test_names_are_kept_apart_whatever_they_are(plan):
    years = ["Staff", "7a", "7A", "Ames", "b, c"]
    alone = [{"Students": name} for name in years] + [{"Teacher": "Ames"}]
    assert plan(school(alone, days="A", hours="1", years=years)).status == "optimal"
    for shared in (["Staff"], ["7a", "7A"]):
        lessons = [{"Students": shared}, {"Students": shared[0]}, {"Students": "b, c"}]
        assert plan(school(lessons, days="A", hours="1", years=years)).status == "impossible"


def test_a_virtual_room_takes_one_real_room_from_each_set(plan):
    sets = [{"Real_Room": ["R0", "R1"]}, {"Real_Room": "R0"}]
    rooms = ["R0", "R1", {"Name": "Both", "Virtual": "true", "Set_of_Real_Rooms": sets}]
    wants = [
        constraint("ActivityPreferredRoom", Activity_Id=number, Room=room) for number, room in ((1, "Both"), (2, "R1"))
    ]
    root = ET.fromstring(plan(school([{}, {}], wants, days="A", hours="12", rooms=rooms)).render("fet"))
    assert [own.text for own in root.iterfind("Space_Constraints_List//Real_Room")] == ["R1", "R0"]
    assert plan(school([{}, {}], wants, days="A", hours="1", rooms=rooms)).status == "impossible"


def test_lessons_side_by_side_occupy_an_hour_once(plan):
    hours = [{"Selected_Day": "A", "Selected_Hour": hour} for hour in "1234"]
    for most, status in ((2, "optimal"), (1, "impossible")):
        occupy = constraint(
            "ActivitiesOccupyMaxTimeSlotsFromSelection",
            Activity_Id=[1, 2],
            Selected_Time_Slot=hours,
            Max_Number_of_Occupied_Time_Slots=most,
        )
        assert plan(school([{"Duration": 2}, {"Duration": 2}], [occupy], days="A")).status == status


def test_in_block_planning_an_hour_is_one_time_for_students_and_not_for_teachers(plan):
    for who, status in (({"Students": "7a"}, "impossible"), ({"Teacher": "Ames"}, "optimal")):
        assert plan(school([who, who], hours="1", **BLOCKS)).status == status


def test_no_constraint_is_dropped_unsaid(plan):
    with pytest.raises(slotwise.InputError, match=r"Moon is full \(time constraint 1\)(?s:.)*skip.faulty"):
        plan(school([OWN], [constraint("MoonIsFull")]))
    for result in (
        plan(school([OWN], [constraint("MoonIsFull")]), skip_faulty=True),
        plan(school([OWN], [constraint("MoonIsFull", 90)])),
    ):
        assert (result.status, ["Moon is full" in own for own in result.warnings]) == ("optimal", [True])


def test_a_conflict_and_its_remedy_name_the_constraint(plan):
    result = plan(school([OWN] * 5, [of_ames("MaxDaysPerWeek", Max_Days_Per_Week=1)]), remedies=True)
    name = "Teacher max days per week: Ames (time constraint 1)"
    assert name in result.conflicts[0]["message"]
    assert any(name in own["message"] for own in result.remedies)


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda text: text[:-40], "this XML cannot be read"),
        (
            lambda text: text.replace("<fet", '<!DOCTYPE fet [<!ENTITY a "7a">]><fet').replace(
                "<Students>7a", "<Students>&a;"
            ),
            "is not expanded",
        ),
        (lambda text: text.replace("<Students>7a", "<Students>8b"), "which the file does not list"),
        (lambda text: text.replace("<Duration>1", "<Duration>-1"), "no duration"),
    ],
)
def test_a_damaged_file_is_refused_clearly(plan, damage, said):
    with pytest.raises(slotwise.InputError, match=said):
        plan(damage(school([OWN])))


def test_the_page_takes_a_fet_file_and_hands_it_back(desk):
    desk.gives(
        {"school.fet": school([OWN, OWN], [constraint("MinDaysBetweenActivities", Activity_Id=[1, 2], MinDays=2)])}
    )
    desk.click("Show the plan")
    expect(desk.page.locator("#summary")).to_contain_text("All 2 lessons are placed")
    assert sorted(own.text for own in ET.fromstring(desk.download("FET file")).iter("Preferred_Day")) == ["A", "C"]


def locked(number, day, hour):
    return constraint("ActivityPreferredStartingTime", Activity_Id=number, Preferred_Day=day, Preferred_Hour=hour)


def test_lessons_at_once_may_be_in_other_rooms_and_consecutive_ones_may_not(plan):
    rooms = [constraint("ActivityPreferredRoom", Activity_Id=number, Room=f"R{number - 1}") for number in (1, 2)]
    same = constraint("ActivitiesSameRoomIfConsecutive", Activity_Id=[1, 2])
    for hour, status in (("1", "optimal"), ("2", "impossible"), ("3", "optimal")):
        stated = [same, *rooms, locked(1, "A", "1"), locked(2, "A", hour)]
        assert plan(school([{}, {}], stated, rooms=ROOMS)).status == status


def test_a_day_on_which_nothing_can_be_is_still_an_empty_day(plan):
    daily = constraint("StudentsMinHoursDaily", Minimum_Hours_Daily=1, Allow_Empty_Days="false")
    result = plan(school([OWN, OWN], [daily, locked(1, "A", "1"), locked(2, "A", "2")], days="AB"), remedies=True)
    assert result.status == "impossible" and not any("deadline" in own["message"] for own in result.remedies)


def test_least_hours_of_a_tag_bind_only_those_who_have_it(plan):
    daily = {"Activity_Tag": "x", "Minimum_Hours_Daily": 1, "Allow_Empty_Days": "false"}
    lessons = [{**OWN, "Activity_Tag": "x"}] * 2 + [{"Students": "7b"}]
    for kind in ("Students", "Teachers"):
        stated = constraint(f"{kind}ActivityTagMinHoursDaily", **daily)
        for days, status in (("AB", "optimal"), ("ABC", "impossible")):
            assert plan(school(lessons, [stated], days=days, years=["7a", "7b"])).status == status


def test_a_room_that_is_closed_to_a_teacher_is_so_within_a_virtual_one(plan):
    rooms = ["R0", {"Name": "V", "Virtual": "true", "Set_of_Real_Rooms": [{"Real_Room": "R0"}]}]
    away = {"Teacher": "Ames", "Room": "R0", "Not_Available_Time": {"Day": "A", "Hour": "1"}}
    stated = [constraint("ActivityPreferredRoom", Activity_Id=1, Room="V")]
    stated.append(constraint("TeacherRoomNotAvailableTimes", **away))
    assert plan(school([OWN], stated, days="A", hours="1", rooms=rooms)).status == "impossible"


def test_the_editions_of_version_5_are_not_taken_for_the_official_one(plan):
    assert plan(school([OWN, OWN], hours="1", mode="", version="5.44.4-bp")).status == "impossible"
    with pytest.raises(slotwise.InputError, match="open it in FET 6"):
        plan(school([OWN], mode="", version="5.44.4-ma24"))


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "UTF-16"])
def test_a_file_in_another_encoding_comes_back_with_its_names(tmp_path, encoding):
    text = school([{"Teacher": "Müller"}], teachers=["Müller"]).replace("UTF-8", encoding)
    (tmp_path / "school.fet").write_bytes(text.encode(encoding))
    written = ET.fromstring(slotwise.plan(tmp_path / "school.fet").render("fet"))
    assert written.findtext("Teachers_List/Teacher/Name") == "Müller"
