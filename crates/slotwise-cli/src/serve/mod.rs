//! `slotwise serve`: the page and the HTTP interface, on loopback. It reads and writes no file.
//!
//! One thread handles all connections. Whatever takes longer than a moment goes to `workers`.

mod access;
mod assets;
mod body;
mod connection;
mod limits;
mod memory;
mod routes;
mod workers;

use access::Access;

use routes::Server;

use std::io::{self, IsTerminal, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::Semaphore;

/// A browser keeps a page's work by its address, so the port stays the same if it can.
const USUAL_PORT: u16 = 7568;
/// When a connection cannot be accepted, the system is short of something, and trying again at once would only spin.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_millis(50);

/// Serves until the process is ended, or says why it cannot.
pub(crate) fn run(port: Option<u16>, opens_browser: bool) -> Result<(), String> {
    let listener = listen(port).map_err(|error| {
        let port = port.unwrap_or(USUAL_PORT);
        format!("--port: cannot listen on 127.0.0.1:{port}: {error}\n  help: choose another, or give --port 0")
    })?;
    let failed = |error: io::Error| format!("the server cannot start: {error}");
    let access = Access::new(listener.local_addr().map_err(failed)?.port()).map_err(failed)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(failed)?;
    announce(&access.address(), opens_browser);
    memory::prepare();
    runtime.block_on(accept(listener, Arc::new(Server::new(access)))).map_err(failed)
}

fn listen(port: Option<u16>) -> io::Result<TcpListener> {
    let on = |port: u16| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let listener = port.map_or_else(|| on(USUAL_PORT).or_else(|_| on(0)), on)?;
    listener.set_nonblocking(true)?;
    Ok(listener)
}

fn announce(address: &str, opens_browser: bool) {
    // The server is of use even if nobody reads this.
    let _ = writeln!(io::stdout(), "{address}").and_then(|()| io::stdout().flush());
    if opens_browser && open::that_detached(address).is_err() {
        crate::command::tell(["No browser could be started. Open the address above in one.".to_owned()]);
    }
    if io::stderr().is_terminal() {
        crate::command::tell(["The page works while this runs. Ctrl-C ends it.".to_owned()]);
    }
}

async fn accept(listener: TcpListener, server: Arc<Server>) -> io::Result<()> {
    let (listener, connections) =
        (tokio::net::TcpListener::from_std(listener)?, Arc::new(Semaphore::new(limits::CONNECTIONS)));
    while let Ok(place) = connections.clone().acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(PAUSE_AFTER_FAILURE).await;
            continue;
        };
        let server = server.clone();
        tokio::spawn(async move {
            connection::serve(stream, &server).await;
            drop(place);
            server.tidy_up();
        });
    }
    Ok(())
}
