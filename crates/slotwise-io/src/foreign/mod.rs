//! The files of other programs. An importer makes ordinary tables and nothing else, so all that it reads can be edited and
//! explained; and the plan goes back into the user's own file.

pub(crate) mod fet;
pub(crate) mod frab;
pub(crate) mod xml;
