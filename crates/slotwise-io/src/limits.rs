//! How much input is taken. `docs/limits.md` lists these.

pub(crate) const FILE_BYTES: usize = 1 << 30;
pub(crate) const ROWS: usize = 5_000_000;
pub(crate) const COLUMNS: usize = 1_000;
/// Rows times columns, empty cells included: each takes memory.
pub(crate) const CELLS: usize = 200_000_000;
pub(crate) const CELL_BYTES: usize = 1 << 20;
pub(crate) const RESOURCES: usize = 100_000;
/// The resources that all distinct cells of the `resource` column list together.
pub(crate) const LISTED_RESOURCES: usize = 50_000_000;
pub(crate) const OCCURRENCES: usize = 200_000;
pub(crate) const UNPACKED_BYTES: u64 = 512 << 20;
pub(crate) const WORKBOOK_CELLS: u64 = 20_000_000;
/// Decimal places of a time or duration: nanoseconds.
pub(crate) const DECIMALS: u32 = 9;
/// Decimal places of a value or a size.
pub(crate) const VALUE_DECIMALS: u32 = 6;
pub(crate) const PEOPLE: usize = 1_000_000;
pub(crate) const RULES: usize = 10_000;
/// The groups of all rules together, and their rows together.
pub(crate) const GROUPS: usize = 2_000_000;
pub(crate) const MEMBERSHIPS: usize = 20_000_000;
pub(crate) const SLOTS: usize = 100_000;
/// The slots of all resources together, where they have their own.
pub(crate) const SLOTS_OF_RESOURCES: usize = 20_000_000;
/// The periods that one column of the slots names, where a rule uses it.
pub(crate) const PERIODS: usize = 2_000;
/// Of a cycle.
pub(crate) const WEEKS: usize = 53;
/// Those that a rule for everyone, or one on days running, is counted over.
pub(crate) const PLANNED_DAYS: i64 = 3_660;
/// Of one row; and the slots that it takes.
pub(crate) const REPEATS: usize = 10_000;
/// The members of one pool that a row may ask for.
pub(crate) const MEMBERS_OF_A_ROW: usize = 1_000;
/// Beyond this many bookings, rules on resources need a stock.
pub(crate) const BOOKINGS_WITHOUT_STOCK: usize = 1_000;
/// The size of a shared resource, in its smallest decimal place.
pub(crate) const SHARED_SIZE: i64 = 1 << 32;
