//! Who may ask. The token keeps out other users of the machine, and `Host` and `Origin` the pages of other sites.

use crate::engine::reply::Refusal;
use hyper::StatusCode;
use hyper::header::{AUTHORIZATION, HOST, ORIGIN};
use hyper::http::request::Parts;
use std::io;
use subtle::ConstantTimeEq;

const TOKEN_BYTES: usize = 24;

pub(super) struct Access {
    port: u16,
    token: String,
}

impl Access {
    pub fn new(port: u16) -> io::Result<Self> {
        let mut bytes = [0; TOKEN_BYTES];
        getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self { port, token: bytes.iter().map(|byte| format!("{byte:02x}")).collect() })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.port, self.token)
    }

    fn is_own(&self, authority: &str) -> bool {
        let (host, port) = authority.rsplit_once(':').unwrap_or((authority, "80"));
        (host == "127.0.0.1" || host.eq_ignore_ascii_case("localhost")) && port == self.port.to_string()
    }

    /// Another site can make its own name lead to 127.0.0.1, but the browser then sends that name.
    pub fn check_site(&self, head: &Parts) -> Result<(), Refusal> {
        let all = |name| head.headers.get_all(name).into_iter().map(|value| value.to_str().unwrap_or_default());
        let mut hosts = all(HOST).chain(head.uri.authority().map(|authority| authority.as_str()));
        let is_own_origin = |origin: &str| origin.strip_prefix("http://").is_some_and(|own| self.is_own(own));
        if head.headers.contains_key(HOST) && hosts.all(|host| self.is_own(host)) && all(ORIGIN).all(is_own_origin) {
            return Ok(());
        }
        let message = format!("the Host or the Origin is foreign\n  help: ask http://127.0.0.1:{} directly", self.port);
        Err(Refusal::new(StatusCode::FORBIDDEN, message))
    }

    pub fn is_token(&self, given: &str) -> bool {
        given.as_bytes().ct_eq(self.token.as_bytes()).into()
    }

    pub fn check_bearer(&self, head: &Parts) -> Result<(), Refusal> {
        let given = head.headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
        if given.is_some_and(|(scheme, token)| scheme.eq_ignore_ascii_case("bearer") && self.is_token(token.trim())) {
            return Ok(());
        }
        let cure = "send \"Authorization: Bearer TOKEN\", with the token in the address that slotwise serve printed";
        Err(Refusal::new(StatusCode::UNAUTHORIZED, format!("the token is missing or wrong\n  help: {cure}")))
    }
}
