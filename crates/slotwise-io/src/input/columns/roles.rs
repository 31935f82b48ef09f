//! The roles that columns can have in each kind of table, and the headers that name them.

use crate::Verb;

/// A job's `earliest` and `deadline` take the roles of start and end, a resource's `features` that of needs, and a
/// person's `part-of` that of who.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Id,
    Name,
    Start,
    End,
    Duration,
    Date,
    EndDate,
    FirstDate,
    LastDate,
    Grade,
    Size,
    Needs,
    Resource,
    Locked,
    Value,
    Required,
    Before,
    After,
    Who,
    Series,
    Quantity,
    Target,
    Group,
    Preferred,
    Repeat,
    Slots,
    Follows,
    Order,
    Together,
    PreferredTime,
    Week,
    Measure,
    Of,
    Everyone,
    Least,
    Most,
    Each,
    Only,
    Per,
    Where,
    During,
    Weight,
    Count,
    Shared,
    Parts,
    PartOf,
    Pool,
    Also,
    AllDay,
    Status,
}

pub(super) const ROLES: usize = Role::Status as usize + 1;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Bookings,
    Jobs,
    Events,
    Resources,
    People,
    Closures,
    Openings,
    Slots,
    Rules,
    Plan,
    Pins,
}

/// A role, its own name, and other headers that are taken for it, written without spaces.
pub(super) type Entry = (Role, &'static str, &'static str);

const START: &str = "begin begins starts from checkin arrival arrive arrives dtstart since pickup";
const END: &str = "ends finish to until till checkout departure depart departs dtend stop return";
const EARLIEST: &str =
    "earlieststart release released ready available availablefrom notbefore opens windowstart start from begin arrival";
const DEADLINE: &str = "due dueby latest latestend latestfinish availableuntil closes windowend end to until finish";
const RESOURCE: &str = "resources room rooms gate machine machines stage venue allowed";
const ID: Entry = (
    Role::Id,
    "id",
    "ref reference key uid code bookingid bookingref bookingno bookingnumber reservationid jobid taskid eventid orderid",
);
const NAME: Entry = (Role::Name, "name", "title subject summary guest label booking event job task talk course");
const DURATION: Entry =
    (Role::Duration, "duration", "length nights days hours minutes mins processingtime runtime lengthofstay");
const DATE: Entry = (Role::Date, "date", "day");
const REQUIRED: Entry = (Role::Required, "required", "mandatory must compulsory");
const GRADE: Entry = (Role::Grade, "grade", "roomtype roomcategory roomclass tier");
const SIZE: Entry = (Role::Size, "size", "seats capacity attendees people persons guests students pax headcount");
const ALL_DAY: Entry = (Role::AllDay, "all-day", "alldayevent isallday wholeday");
const STATUS: Entry = (Role::Status, "status", "");
const TARGET: Entry = (Role::Target, "target", "targettime targetstart preferredstart");
const TERM: [Entry; 2] = [(Role::FirstDate, "first-date", ""), (Role::LastDate, "last-date", "")];
const WHO: Entry = (Role::Who, "who", "");
const ALSO: Entry = (Role::Also, "also", "");
const DEMANDS: [Entry; 14] = [
    GRADE,
    SIZE,
    (Role::Needs, "needs", "need requires requirements equipment features"),
    (Role::Resource, "resource", RESOURCE),
    (Role::Locked, "locked", "lock islocked donotmove"),
    (Role::Value, "value", "worth profit revenue weight"),
    (Role::Before, "before", "setup setuptime prep preparation bufferbefore"),
    (Role::After, "after", "cleanup cleaning clearing teardown bufferafter"),
    WHO,
    (Role::Series, "series", "seriesid"),
    (Role::Quantity, "quantity", "qty"),
    ALSO,
    (Role::Group, "group", ""),
    (Role::Preferred, "preferred", "preferredroom preferredresource preferredgate preferredmachine"),
];

const TIES: [Entry; 3] = [(Role::Order, "order", ""), (Role::Repeat, "repeat", ""), (Role::Together, "together", "")];
const OF_JOBS: [Entry; 4] =
    [(Role::Slots, "slots", ""), (Role::Follows, "follows", ""), (Role::PreferredTime, "preferred-time", ""), WEEK];
const WEEK: Entry = (Role::Week, "week", "weeks weektype cycle woche");
const OF_RULES: [Entry; 12] = [
    (Role::Measure, "measure", ""),
    (Role::Of, "of", ""),
    (Role::Least, "least", "atleast min minimum"),
    (Role::Most, "most", "atmost max maximum"),
    (Role::Each, "each", "foreach"),
    (Role::Only, "only", ""),
    (Role::Per, "per", ""),
    (Role::Where, "where", ""),
    (Role::During, "during", ""),
    (Role::Everyone, "everyone", "everybody"),
    (Role::Weight, "weight", "cost penalty"),
    (Role::Name, "name", "rule title"),
];

/// What a column of free text is called.
pub(crate) const REMARKS: &str = "reason note notes comment comments remark remarks description abstract details why";
/// What the time between two rows is called.
pub(crate) const BUFFERS: &str = "buffer turnaround changeover turnover";
/// What a column of kinds is called.
pub(crate) const KINDS: &str = "type kind category class format language level status state track topic theme";

/// What resources are called, in the singular.
pub(crate) const RESOURCE_NOUNS: &str = "resource room gate machine stage pitch court field hall classroom studio desk table \
    vehicle car van bus boat berth bay dock stand runway lane bed unit apartment cabin equipment device item asset lab space \
    venue location raum zimmer salle sala";

impl Kind {
    /// That of the main table.
    pub fn of(verb: Verb) -> Self {
        match verb {
            Verb::Assign | Verb::Plan => Self::Bookings,
            Verb::Fit => Self::Jobs,
            Verb::Split => Self::Events,
        }
    }

    pub(super) fn entries(self) -> Vec<Entry> {
        let span =
            [(Role::Start, "start", START), (Role::End, "end", END), DURATION, DATE, (Role::EndDate, "end-date", "")];
        match self {
            Self::Bookings => [&span[..], &TERM, &[ID, NAME, REQUIRED, ALL_DAY, STATUS], &DEMANDS, &TIES].concat(),
            Self::Events => [&span[..], &TERM, &[ID, NAME, REQUIRED, ALL_DAY, STATUS]].concat(),
            Self::Jobs => {
                let window = [(Role::Start, "earliest", EARLIEST), (Role::End, "deadline", DEADLINE), TARGET];
                [&window[..], &span[2..], &TERM, &[ID, NAME, REQUIRED, ALL_DAY, STATUS], &DEMANDS, &TIES, &OF_JOBS]
                    .concat()
            }
            Self::Slots => {
                let name = (Role::Name, "name", "id slot period session label title");
                [&span[..], &TERM, &[name, (Role::Resource, "resource", RESOURCE), WEEK, ALL_DAY]].concat()
            }
            Self::Rules => OF_RULES.to_vec(),
            Self::Closures | Self::Openings => [
                &span[..],
                &TERM,
                &[
                    (Role::Resource, "resource", "resources room gate machine stage location"),
                    WHO,
                    ALL_DAY,
                    STATUS,
                    WEEK,
                ],
            ]
            .concat(),
            Self::Plan => [&span[..], &[ID, (Role::Resource, "resource", RESOURCE), ALSO]].concat(),
            Self::Pins => [&Self::Plan.entries()[..], &[WEEK]].concat(),
            Self::People => vec![
                (Role::Id, "id", "name who person"),
                (Role::Who, "part-of", "memberof belongsto parent"),
                (Role::Parts, "parts", "madeof consistsof members"),
                SIZE,
            ],
            Self::Resources => vec![
                (Role::Id, "id", "resource room gate machine stage name code roomid resourceid roomnumber roomno"),
                (Role::Count, "count", "quantity qty units"),
                (Role::Needs, "features", "feature equipment amenities facilities"),
                GRADE,
                (
                    Role::Size,
                    "size",
                    "seats capacity attendees people persons guests students pax headcount maxcapacity maxseats maxguests maxsize",
                ),
                (Role::Least, "least-size", "mincapacity minseats minguests minsize"),
                (
                    Role::Start,
                    "opens",
                    "open opening openfrom availablefrom from start hours openinghours availability",
                ),
                (Role::End, "closes", "close closing openuntil availableuntil availableto until to end"),
                (Role::Date, "days", "day date weekday weekdays opendays"),
                (Role::Shared, "shared", ""),
                (Role::Parts, "parts", "madeof consistsof"),
                (Role::PartOf, "part-of", ""),
                (Role::Pool, "pool", ""),
            ],
        }
    }

    /// The own names of its columns.
    pub fn names(self) -> Vec<&'static str> {
        self.entries().into_iter().map(|entry| entry.1).collect()
    }

    pub fn role_called(self, name: &str) -> Option<Role> {
        self.entries().iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }

    /// What the role is called in a table of this kind, if it has that role.
    pub fn name_of(self, role: Role) -> Option<&'static str> {
        self.entries().iter().find(|entry| entry.0 == role).map(|entry| entry.1)
    }

    /// The role's own name and its synonyms, with spaces between.
    pub(super) fn words_for(self, role: Role) -> Option<String> {
        let (_, name, synonyms) = self.entries().into_iter().find(|entry| entry.0 == role)?;
        Some(format!("{name} {synonyms}").trim_end().to_owned())
    }

    /// The roles of which a complete table has one from each list. Jobs can do without, if something else bounds them.
    pub(super) fn needed(self) -> &'static [&'static [Role]] {
        match self {
            Self::Resources | Self::People => &[&[Role::Id]],
            Self::Plan => &[&[Role::Id], &[Role::Resource]],
            Self::Pins => &[&[Role::Id]],
            Self::Rules => &[&[Role::Measure]],
            Self::Jobs => &[&[Role::Start], &[Role::End]],
            _ => &[&[Role::Start], &[Role::End, Role::Duration]],
        }
    }

    /// The header of a table that has no rows to show its columns.
    pub fn bare_header(self) -> Vec<&'static str> {
        let is_basic = |role: Role| matches!(role, Role::Id | Role::Start | Role::End);
        self.entries()
            .iter()
            .filter(|entry| {
                (self.names_rows() && !matches!(entry.0, Role::Also | Role::Week))
                    || self == Self::Rules
                    || (is_basic(entry.0) && (self != Self::Resources || entry.0 == Role::Id))
            })
            .map(|entry| entry.1)
            .collect()
    }

    /// Whether a sheet or a list of this name holds a table of this kind (1), another table (-1), or might hold any.
    pub fn name_fit(self, name: &str) -> i8 {
        let name = name.trim().to_lowercase();
        let is_in = |words: &str| words.split(' ').any(|word| name == word || name.strip_suffix('s') == Some(word));
        let is_stock = is_in(RESOURCE_NOUNS) || is_in("stock inventory pitches");
        let is_closures = is_in("closure closed break repair holiday busy maintenance lunch");
        let is_openings = is_in("open opening hours availability available free") || name == "opening hours";
        let (is_slots, is_rules) = (is_in("slot period timeslot bell"), is_in("rule wishes constraint"));
        match self {
            _ if name == self.noun() => 1,
            Self::Resources if is_stock => 1,
            Self::Closures if is_closures => 1,
            Self::Openings if is_openings => 1,
            Self::Slots if is_slots => 1,
            Self::Rules if is_rules => 1,
            Self::People if is_in("person group") => 1,
            _ if is_stock || is_closures || is_rules || is_in("booking job event") => -1,
            _ => 0,
        }
    }

    /// Whether its rows are times of resources or people.
    pub fn lists_times(self) -> bool {
        matches!(self, Self::Closures | Self::Openings)
    }

    /// Whether its rows speak of the rows of the main table, in Slotwise's own columns.
    pub fn names_rows(self) -> bool {
        matches!(self, Self::Plan | Self::Pins)
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Bookings => "bookings",
            Self::Jobs => "jobs",
            Self::Events => "events",
            Self::Resources => "resources",
            Self::People => "people",
            Self::Closures => "closures",
            Self::Openings => "open",
            Self::Slots => "slots",
            Self::Rules => "rules",
            Self::Plan => "plan",
            Self::Pins => "pins",
        }
    }

    /// What stands before a column's name in `--column` to mean this table only.
    pub fn prefix(self) -> &'static str {
        match self {
            Self::Resources => "resources.",
            Self::People => "people.",
            Self::Closures => "closed.",
            Self::Openings => "open.",
            Self::Slots => "slots.",
            Self::Rules => "rules.",
            Self::Plan => "plan.",
            Self::Pins => "pins.",
            _ => "",
        }
    }
}

impl Role {
    /// Whether a header alone never gives a column this role.
    pub(super) fn needs_evidence(self, kind: Kind) -> bool {
        matches!(self, Self::EndDate | Self::Status | Self::FirstDate | Self::LastDate)
            || (self == Self::Week && kind != Kind::Slots)
    }

    /// The role of the date that goes with a start or an end.
    pub fn date(self) -> Self {
        if self == Self::Start { Self::Date } else { Self::EndDate }
    }
}
