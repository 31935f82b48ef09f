//! The page's engine as a WebAssembly module. `page/worker.js` calls it, and `scripts/build-page` builds it.

use slotwise_cli::engine::{Engine, News};
use std::sync::LazyLock;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    /// Passes something on to the page at once.
    #[wasm_bindgen(js_name = tellPage)]
    fn tell_page(kind: &str, text: &str);

    #[wasm_bindgen(js_name = answerPage)]
    fn answer_page(status: u16, media_type: &str, content: &[u8]);
}

static ENGINE: LazyLock<Engine> = LazyLock::new(|| {
    // A panic and a lack of memory end in the same trap, and only this tells them apart.
    std::panic::set_hook(Box::new(|panic| tell_page("fault", &panic.to_string())));
    Engine::new(|news| match news {
        News::Standing(words) => tell_page("standing", words),
        News::Plan(timeline) => tell_page("plan", timeline),
    })
});

/// Answers what the served page would post to `/page/ROUTE`.
#[wasm_bindgen]
pub fn answer(route: &str, body: String) {
    let reply = ENGINE.answer(route, body.into_bytes());
    let media_type = reply.headers().get("content-type").and_then(|own| own.to_str().ok());
    answer_page(reply.status().as_u16(), media_type.unwrap_or_default(), reply.body());
}
