//! Answers and refusals, with the headers that each must have.

use http_body_util::Full;
use hyper::body::Bytes;
use hyper::header::{self, HeaderValue};
use hyper::{Response, StatusCode};
use serde_json::{Value, json};
use slotwise_io::{Conclusion, Error, Format, Report};

pub(super) type Reply = Response<Full<Bytes>>;

pub(super) const JSON: &str = "application/json";
pub(super) const HTML: &str = "text/html; charset=utf-8";
pub(super) const CALENDAR: &str = "text/calendar; charset=utf-8";
pub(super) const WORKBOOK: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
pub(super) const TEXT: &str = "text/plain; charset=utf-8";

/// The page may load and ask only this server, and no other page may frame it.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub(super) fn content(media_type: &'static str, content: impl Into<Bytes>) -> Reply {
    let mut reply = Response::new(Full::new(content.into()));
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

pub(super) fn json(value: &Value) -> Reply {
    content(JSON, value.to_string())
}

/// The report as the command would write it.
pub(super) fn report(report: &Report, format: Format) -> Result<Reply, Refusal> {
    written_after(Vec::new(), report, format)
}

/// The report as a file to be opened by a click. Excel takes CSV for UTF-8 only after a byte-order mark.
pub(super) fn download(report: &Report, format: Format) -> Result<Reply, Refusal> {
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

pub(super) struct Refusal {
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
