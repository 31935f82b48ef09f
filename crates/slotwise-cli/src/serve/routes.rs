//! What each address does. Those under `/v1/` are public; those under `/page/` serve only the page, and may change.

use super::access::Access;
use super::workers::{Cancel, Workers};
use super::{assets, body, limits};
use crate::engine::reply::{self, Refusal, Reply};
use crate::engine::upload::{self, Posted};
use crate::engine::{Answer, Engine};
use hyper::body::{Body, Incoming};
use hyper::http::request::Parts;
use hyper::{Method, Request, StatusCode, header};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use tokio::sync::Semaphore;

pub(super) struct Server {
    access: Access,
    in_hand: Semaphore,
    workers: Workers,
    engine: Engine,
}

impl Server {
    pub fn new(access: Access) -> Self {
        Self {
            access,
            in_hand: Semaphore::new(limits::REQUESTS_IN_HAND),
            workers: Workers::new(),
            engine: Engine::new(|_| {}),
        }
    }

    pub fn tidy_up(&self) {
        self.workers.tidy_up();
    }

    pub async fn answer(&self, request: Request<Incoming>) -> Reply {
        let (head, mut body) = request.into_parts();
        self.route(&head, &mut body).await.unwrap_or_else(|refusal| {
            let mut reply = refusal.into_reply();
            // The rest of the body must not be taken for the next request.
            if !body.is_end_stream() {
                reply.headers_mut().insert(header::CONNECTION, header::HeaderValue::from_static("close"));
            }
            reply
        })
    }

    async fn route(&self, head: &Parts, body: &mut Incoming) -> Result<Reply, Refusal> {
        self.access.check_site(head)?;
        let (path, is_read) = (head.uri.path(), [Method::GET, Method::HEAD].contains(&head.method));
        if path == "/" && is_read {
            let mut pairs = head.uri.query().unwrap_or_default().split('&');
            let token = pairs.find_map(|pair| pair.strip_prefix("token="));
            return Ok(assets::front_page(token.is_some_and(|token| self.access.is_token(token))));
        } else if let Some(file) = assets::file(path).filter(|_| is_read) {
            return Ok(file);
        } else if !path.starts_with("/v1/") && !path.starts_with("/page/") {
            return Err(Refusal::not_found());
        }
        self.access.check_bearer(head)?;
        if head.method != Method::POST {
            return Err(Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "this address takes only POST"));
        }
        let cancel = Cancel::default();
        let flag = cancel.flag();
        if let Some(name) = path.strip_prefix("/v1/") {
            let verb = upload::verb(name)?;
            return self.work(body, move |json| solve(Posted::read(verb, &json)?, json, flag)).await;
        }
        match self.engine.begin(&path["/page/".len()..], flag)? {
            Answer::Ready(reply) => Ok(reply),
            Answer::After(work) => self.work(body, work).await,
        }
    }

    /// Receives the body, and works on it when there is room.
    async fn work(
        &self,
        body: &mut Incoming,
        work: impl FnOnce(Vec<u8>) -> Result<Reply, Refusal> + Send + 'static,
    ) -> Result<Reply, Refusal> {
        let _place = self.in_hand.try_acquire().map_err(|_| Refusal::busy())?;
        let json = body::receive(body).await?;
        self.workers.run(move || work(json)).await
    }
}

fn solve(posted: Posted, json: Vec<u8>, cancel: Arc<AtomicBool>) -> Result<Reply, Refusal> {
    let (format, request) = (posted.format, posted.into_request()?);
    // The request has its own copy of the tables.
    drop(json);
    reply::report(&request.run_watched(cancel, |_| {})?, format)
}
