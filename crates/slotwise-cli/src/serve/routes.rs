//! What each address does. Those under `/v1/` are public; those under `/page/` serve only the page, and may change.

use super::access::Access;
use super::reply::{self, Refusal, Reply};
use super::runs::Runs;
use super::upload::{self, Posted, VERBS, Verb};
use super::workers::{Cancel, Workers};
use super::{archive, assets, body, bundle, downloads, limits};
use hyper::body::{Body, Incoming};
use hyper::http::request::Parts;
use hyper::{Method, Request, StatusCode, header};
use serde_json::json;
use slotwise_io::Format;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use tokio::sync::Semaphore;

pub(super) struct Server {
    access: Access,
    in_hand: Semaphore,
    workers: Workers,
    runs: Arc<Runs>,
}

fn not_found() -> Refusal {
    Refusal::new(
        StatusCode::NOT_FOUND,
        "there is nothing here\n  help: post to /v1/plan, /v1/assign, /v1/fit or /v1/split",
    )
}

impl Server {
    pub fn new(access: Access) -> Self {
        Self {
            access,
            in_hand: Semaphore::new(limits::REQUESTS_IN_HAND),
            workers: Workers::new(),
            runs: Arc::default(),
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
            return Err(not_found());
        }
        self.access.check_bearer(head)?;
        if head.method != Method::POST {
            return Err(Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "this address takes only POST"));
        }
        let verb = |name: &str| VERBS.into_iter().find(|verb| verb.0 == name).ok_or_else(not_found);
        let cancel = Cancel::default();
        let flag = cancel.flag();
        match path.split('/').skip(1).collect::<Vec<_>>()[..] {
            ["v1", name] => {
                let verb = verb(name)?;
                self.work(body, move |json| solve(Posted::read(verb, &json)?, json, flag)).await
            }
            ["page", "examples"] => Ok(reply::json(&assets::examples())),
            ["page", "trades"] => Ok(reply::json(&slotwise_io::page::outlines_of_trades())),
            ["page", "template", trade] => Ok(reply::content(reply::WORKBOOK, slotwise_io::template(trade)?)),
            ["page", "sort", trade] => {
                let trade = Some(trade.to_owned()).filter(|own| !own.is_empty());
                let sort = move |json: Vec<u8>| {
                    Ok(reply::json(&slotwise_io::page::sort(&upload::files(&json)?, trade.as_deref(), &flag)))
                };
                self.work(body, sort).await
            }
            ["page", "unpack"] => self.work(body, |json| archive::unpack(&upload::file(&json)?)).await,
            ["page", what @ ("preview" | "rows" | "ids"), name] => {
                let verb = verb(name)?;
                let show = match what {
                    "rows" => slotwise_io::Request::listing,
                    "ids" => slotwise_io::Request::made_ids,
                    _ => slotwise_io::Request::preview,
                };
                let work = move |json: Vec<u8>| {
                    let request = Posted::of_page(verb, &json)?.into_request_for_page()?;
                    Ok(reply::json(&show(&request, &flag)))
                };
                self.work(body, work).await
            }
            ["page", "plan", name, run] => self.plan(verb(name)?, run, body, flag).await,
            ["page", "progress", run] => Ok(reply::json(&json!(self.runs.progress(run)))),
            ["page", "stop", run] => {
                self.runs.stop(run);
                Ok(reply::json(&json!(null)))
            }
            ["page", "download", run] => {
                let report = self.runs.report(run).ok_or_else(not_found)?;
                self.work(body, move |json| downloads::file(&report, &json)).await
            }
            ["page", what @ ("command" | "bundle"), name] => {
                let (verb, make) = (verb(name)?, if what == "command" { bundle::command } else { bundle::archive });
                self.work(body, move |json| make(&Posted::of_page(verb, &json)?)).await
            }
            _ => Err(not_found()),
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

    /// Solves for the page, which can watch and stop the run and then download its report.
    async fn plan(
        &self,
        verb: Verb,
        name: &str,
        body: &mut Incoming,
        cancel: Arc<AtomicBool>,
    ) -> Result<Reply, Refusal> {
        let (run, runs) = (self.runs.begin(name, cancel), self.runs.clone());
        let work = move |json: Vec<u8>| {
            let (request, watched) = (Posted::of_page(verb, &json)?.into_request_for_page()?, run.clone());
            let report = request.run_watched(run.cancel.clone(), move |progress| watched.tell(progress))?;
            report.check_format(Format::Html)?;
            let timeline = report.timeline().unwrap_or_default();
            runs.keep(&run, report);
            Ok(reply::content(reply::JSON, timeline))
        };
        self.work(body, work).await
    }
}

fn solve(posted: Posted, json: Vec<u8>, cancel: Arc<AtomicBool>) -> Result<Reply, Refusal> {
    let (format, request) = (posted.format, posted.into_request()?);
    // The request has its own copy of the tables.
    drop(json);
    reply::report(&request.run_watched(cancel, |_| {})?, format)
}
