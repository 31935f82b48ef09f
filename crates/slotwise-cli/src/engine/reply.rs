//! Answers and refusals, with the headers that each must have.

use http::header::{self, HeaderValue};
use http::{Response, StatusCode};
use serde_json::{Value, json};
use slotwise_io::{Conclusion, Error, Format, Report};

pub(crate) type Reply = Response<Vec<u8>>;

pub(crate) const JSON: &str = "application/json";
pub(crate) const HTML: &str = "text/html; charset=utf-8";
pub(crate) const CALENDAR: &str = "text/calendar; charset=utf-8";
pub(crate) const WORKBOOK: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
pub(crate) const TEXT: &str = "text/plain; charset=utf-8";

/// The page may load and ask only this server, and no other page may frame it.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub(crate) fn content(media_type: &'static str, content: impl Into<Vec<u8>>) -> Reply {
    let mut reply = Response::new(content.into());
    let headers = [
        (header::CONTENT_TYPE, media_type),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        // The token is in the page's address, and plans are nobody else's to keep.
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    reply.headers_mut().extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    reply
}

pub(crate) fn json(value: &Value) -> Reply {
    content(JSON, value.to_string())
}

/// The report as the command would write it.
pub(crate) fn report(report: &Report, format: Format) -> Result<Reply, Refusal> {
    written_after(Vec::new(), report, format)
}

/// The report as a file to be opened by a click. Excel takes CSV for UTF-8 only after a byte-order mark.
pub(crate) fn download(report: &Report, format: Format) -> Result<Reply, Refusal> {
    written_after(if format == Format::Csv { "\u{feff}".into() } else { Vec::new() }, report, format)
}

fn written_after(mut bytes: Vec<u8>, report: &Report, format: Format) -> Result<Reply, Refusal> {
    report.write(format, &mut bytes).map_err(|error| match report.conclusion() {
        Conclusion::Impossible | Conclusion::NoPlanYet => {
            let lines: Vec<String> = [report.summary()].into_iter().chain(report.conflicts()).collect();
            Refusal::new(StatusCode::UNPROCESSABLE_ENTITY, format!("{}\n{error}", lines.join("\n- ")))
        }
        _ => error.into(),
    })?;
    let media_type = match format {
        Format::Json => JSON,
        Format::Html | Format::Programme => HTML,
        Format::Csv => "text/csv; charset=utf-8",
        Format::Ics => CALENDAR,
        Format::Xlsx => WORKBOOK,
        Format::Frab if bytes.starts_with(b"{") => JSON,
        Format::Frab | Format::Fet => "application/xml; charset=utf-8",
        _ => TEXT,
    };
    Ok(content(media_type, bytes))
}

pub(crate) struct Refusal {
    status: StatusCode,
    message: String,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }

    pub fn bad_input(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn not_found() -> Self {
        let message = "there is nothing here\n  help: post to /v1/plan, /v1/assign, /v1/fit or /v1/split";
        Self::new(StatusCode::NOT_FOUND, message)
    }

    pub fn busy() -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "the server is busy with other plans\n  help: try again in a moment")
    }

    pub fn into_reply(self) -> Reply {
        let mut reply = json(&json!({"error": self.message}));
        let hint = match self.status {
            StatusCode::UNAUTHORIZED => Some((header::WWW_AUTHENTICATE, "Bearer")),
            StatusCode::METHOD_NOT_ALLOWED => Some((header::ALLOW, "POST")),
            StatusCode::SERVICE_UNAVAILABLE => Some((header::RETRY_AFTER, "1")),
            _ => None,
        };
        reply.headers_mut().extend(hint.map(|(name, value)| (name, HeaderValue::from_static(value))));
        *reply.status_mut() = self.status;
        reply
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::bad_input(error.to_string())
    }
}
