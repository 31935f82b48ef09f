//! What the page asks for, whether the server of `slotwise serve` answers it or a worker in the browser.

mod archive;
mod bundle;
mod downloads;
pub(crate) mod examples;
pub(crate) mod reply;
mod runs;
pub(crate) mod upload;

pub use runs::News;

use reply::{Refusal, Reply};
use runs::{Run, Runs};
use serde_json::json;
use slotwise_io::{Format, Report, Request};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;
use upload::Posted;

/// A request is held in memory whole. This is about a million rows of CSV.
pub(crate) const BODY_BYTES: usize = 64 << 20;
const LONGEST_TIME_LIMIT: Duration = Duration::from_secs(300);

/// Takes the body of the request, and may take long.
pub(crate) type Work = Box<dyn FnOnce(Vec<u8>) -> Result<Reply, Refusal> + Send>;

pub(crate) enum Answer {
    Ready(Reply),
    After(Work),
}

fn after(work: impl FnOnce(Vec<u8>) -> Result<Reply, Refusal> + Send + 'static) -> Answer {
    Answer::After(Box::new(work))
}

/// Answers the page, and keeps its latest reports.
pub struct Engine {
    runs: Arc<Runs>,
    on_news: fn(News),
}

impl Engine {
    /// `on_news` hears how each solve goes on, for those who cannot ask while it does.
    pub fn new(on_news: fn(News)) -> Self {
        Self { runs: Arc::default(), on_news }
    }

    /// Answers on this thread, however long that takes.
    pub fn answer(&self, route: &str, body: Vec<u8>) -> http::Response<Vec<u8>> {
        let reply = self.begin(route, Arc::default()).and_then(|answer| match answer {
            Answer::Ready(reply) => Ok(reply),
            Answer::After(work) => work(body),
        });
        reply.unwrap_or_else(Refusal::into_reply)
    }

    /// Does what takes no time. Once `cancel` is set, the rest ends as soon as it can.
    pub(crate) fn begin(&self, route: &str, cancel: Arc<AtomicBool>) -> Result<Answer, Refusal> {
        Ok(match route.split('/').collect::<Vec<_>>()[..] {
            ["examples"] => Answer::Ready(reply::json(&examples::all())),
            ["trades"] => Answer::Ready(reply::json(&slotwise_io::page::outlines_of_trades())),
            ["template", trade] => Answer::Ready(reply::content(reply::WORKBOOK, slotwise_io::template(trade)?)),
            ["sort", trade] => {
                let trade = Some(trade.to_owned()).filter(|own| !own.is_empty());
                after(move |json| {
                    Ok(reply::json(&slotwise_io::page::sort(&upload::files(&json)?, trade.as_deref(), &cancel)))
                })
            }
            ["unpack"] => after(|json| archive::unpack(&upload::file(&json)?)),
            [what @ ("preview" | "rows" | "ids"), name] => {
                let verb = upload::verb(name)?;
                let show = match what {
                    "rows" => Request::listing,
                    "ids" => Request::made_ids,
                    _ => Request::preview,
                };
                after(move |json| {
                    Ok(reply::json(&show(&Posted::of_page(verb, &json)?.into_request_for_page()?, &cancel)))
                })
            }
            ["plan", name, run] => {
                let (verb, run, runs) =
                    (upload::verb(name)?, self.runs.begin(run, cancel, self.on_news), self.runs.clone());
                after(move |json| plan(&Posted::of_page(verb, &json)?.into_request_for_page()?, &run, &runs))
            }
            ["progress", run] => Answer::Ready(reply::json(&json!(self.runs.find(run).map(|run| run.progress())))),
            ["so-far", run] => {
                let timeline = self.runs.find(run).map(|run| run.best_so_far());
                Answer::Ready(reply::content(reply::JSON, timeline.unwrap_or_default()))
            }
            ["stop", run] => {
                self.runs.stop(run);
                Answer::Ready(reply::json(&json!(null)))
            }
            ["download", run] => {
                let report = self.runs.report(run).ok_or_else(Refusal::not_found)?;
                after(move |json| downloads::file(&report, &json))
            }
            [what @ ("command" | "bundle"), name] => {
                let (verb, make) =
                    (upload::verb(name)?, if what == "command" { bundle::command } else { bundle::archive });
                after(move |json| make(&Posted::of_page(verb, &json)?))
            }
            _ => return Err(Refusal::not_found()),
        })
    }
}

fn timeline_of(report: &Report) -> Result<String, Refusal> {
    report.check_format(Format::Html)?;
    Ok(report.timeline().unwrap_or_default())
}

/// Solves for the page, which can watch and stop the run and then download its report.
fn plan(request: &Request, run: &Arc<Run>, runs: &Runs) -> Result<Reply, Refusal> {
    let (watched, shown) = (run.clone(), run.clone());
    let show = move |report: Report| timeline_of(&report).into_iter().for_each(|timeline| shown.show(timeline));
    let report = request.run_showing(run.cancel.clone(), move |standing| watched.tell(standing), show)?;
    let timeline = timeline_of(&report)?;
    runs.keep(run, report);
    Ok(reply::content(reply::JSON, timeline))
}
