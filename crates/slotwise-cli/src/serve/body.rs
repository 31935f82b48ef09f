//! Receives the body of a request, within the limits of size and time.

use super::limits;
use crate::engine::reply::Refusal;
use http_body_util::BodyExt;
use hyper::StatusCode;
use hyper::body::{Body, Incoming};

use tokio::time::timeout;

fn too_large() -> Refusal {
    let (most, cure) = (limits::BODY_BYTES >> 20, "send fewer rows or columns, or use the command");
    Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, format!("the request is larger than {most} MiB\n  help: {cure}"))
}

pub(super) async fn receive(body: &mut Incoming) -> Result<Vec<u8>, Refusal> {
    let announced = body.size_hint().lower();
    if announced > limits::BODY_BYTES as u64 {
        return Err(too_large());
    }
    let whole = async {
        let mut bytes = Vec::with_capacity(announced as usize);
        while let Some(frame) = body.frame().await {
            let frame = frame.map_err(|error| Refusal::bad_input(format!("the request broke off: {error}")))?;
            let piece = frame.into_data().unwrap_or_default();
            if bytes.len() + piece.len() > limits::BODY_BYTES {
                return Err(too_large());
            }
            bytes.extend_from_slice(&piece);
        }
        Ok(bytes)
    };
    let too_slow = |_| Refusal::new(StatusCode::REQUEST_TIMEOUT, "the request took too long to arrive");
    timeout(limits::PATIENCE, whole).await.map_err(too_slow)?
}
