//! Options that a message may offer. None is offered before it has been tried on the tables.

use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Setting {
    /// `--column NAME=HEADER`. Without a header it leaves a column unused.
    Column {
        name: String,
        header: String,
    },
    Where(String),
    SkipFaulty,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cure {
    /// The words before the options, such as "to match them, give".
    pub lead: String,
    pub settings: Vec<Setting>,
}

impl Setting {
    pub fn column(name: impl Into<String>, header: &str) -> Self {
        Self::Column { name: name.into(), header: header.to_owned() }
    }
}

impl Cure {
    pub fn new(lead: impl Into<String>, settings: impl IntoIterator<Item = Setting>) -> Self {
        Self { lead: lead.into(), settings: settings.into_iter().collect() }
    }

    /// How it would read columns, in a form that is no option.
    pub fn readings(&self) -> String {
        let reading = |setting: &Setting| match setting {
            Setting::Column { name, header } if !header.is_empty() => Some(format!("{name}={}", as_word(header))),
            _ => None,
        };
        self.settings.iter().filter_map(reading).collect::<Vec<_>>().join(" and ")
    }
}

/// The text as a shell must be given it.
pub(crate) fn as_word(text: &str) -> String {
    if text.chars().all(|sign| sign.is_alphanumeric() || sign == '_') {
        text.to_owned()
    } else if text.contains(['"', '$', '`']) && !text.contains('\'') {
        format!("'{text}'")
    } else {
        format!("\"{}\"", text.replace('"', "\\\""))
    }
}

impl fmt::Display for Cure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.lead)?;
        for setting in &self.settings {
            match setting {
                Setting::Column { name, header } => write!(formatter, " --column {name}={}", as_word(header))?,
                Setting::Where(condition) => write!(formatter, " --where {}", as_word(condition))?,
                Setting::SkipFaulty => formatter.write_str(" --skip-faulty")?,
            }
        }
        Ok(())
    }
}
