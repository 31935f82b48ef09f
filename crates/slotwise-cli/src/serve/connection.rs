//! One client's connection: served until the client leaves or stops reading, and closed so that it gets its last answer.

use super::limits;
use super::routes::Server;
use http_body_util::Full;
use hyper::body::Bytes;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use std::convert::Infallible;
use std::future::poll_fn;
use std::io;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, ready};
use std::time::Duration;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, Interest, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Sleep, sleep, timeout};

/// How often to look whether the client has left, while bytes of its own lie unread.
const WATCH: Duration = Duration::from_millis(100);
/// A client that sends nothing for this long is taken to be reading its answer.
const PAUSE_OF_A_LISTENER: Duration = Duration::from_millis(500);
/// Long enough for gigabytes on loopback.
const LONGEST_LINGER: Duration = Duration::from_secs(5);

pub(super) async fn serve(mut stream: TcpStream, server: &Server) {
    let _ = stream.set_nodelay(true);
    {
        let service =
            service_fn(|request| async { Ok::<_, Infallible>(server.answer(request).await.map(Full::<Bytes>::from)) });
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new()).header_read_timeout(limits::PATIENCE);
        let socket = TokioIo::new(Socket { stream: &stream, deadline: None });
        let (mut serving, mut leaving) = (pin!(http.serve_connection(socket, service)), pin!(has_left(&stream)));
        // Either ends this, and with it the answer that is being worked on.
        let either = |context: &mut Context| match serving.as_mut().poll(context) {
            Poll::Ready(_) => Poll::Ready(()),
            Poll::Pending => leaving.as_mut().poll(context),
        };
        poll_fn(either).await;
    }
    let _ = timeout(LONGEST_LINGER, linger(&mut stream)).await;
}

/// hyper sees a client leave only if it has sent nothing after its request, not even a line end.
async fn has_left(stream: &TcpStream) {
    while stream.ready(Interest::READABLE).await.is_ok_and(|state| !state.is_read_closed()) {
        sleep(WATCH).await;
    }
    // A request that came with the end may still be answered at once.
    sleep(WATCH).await;
}

/// Drops what the client still sends. Closing on unread bytes would cut it off before it sees why it was refused.
async fn linger(stream: &mut TcpStream) {
    let _ = stream.shutdown().await;
    let mut dropped = vec![0; 1 << 16];
    while let Ok(Ok(1..)) = timeout(PAUSE_OF_A_LISTENER, stream.read(&mut dropped)).await {}
}

/// The stream as hyper sees it. It stays its owner's to watch and to close.
struct Socket<'a> {
    stream: &'a TcpStream,
    /// By when the client must have taken the answer that is being written.
    deadline: Option<Pin<Box<Sleep>>>,
}

impl AsyncRead for Socket<'_> {
    fn poll_read(self: Pin<&mut Self>, context: &mut Context, buffer: &mut ReadBuf) -> Poll<io::Result<()>> {
        loop {
            ready!(self.stream.poll_read_ready(context))?;
            match self.stream.try_read_buf(buffer) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                read => return Poll::Ready(read.map(drop)),
            }
        }
    }
}

impl AsyncWrite for Socket<'_> {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        while self.stream.poll_write_ready(context)?.is_ready() {
            match self.stream.try_write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                written => return Poll::Ready(written),
            }
        }
        ready!(self.deadline.get_or_insert_with(|| Box::pin(sleep(limits::PATIENCE))).as_mut().poll(context));
        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }

    /// hyper flushes when all of an answer is written.
    fn poll_flush(mut self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
        self.deadline = None;
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
