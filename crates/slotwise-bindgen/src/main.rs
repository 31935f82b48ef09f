//! `slotwise-bindgen MODULE.wasm FOLDER` writes `bound_bg.wasm` there, and `bound.js`, which loads it.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, module, folder] = &std::env::args_os().collect::<Vec<_>>()[..] else {
        return Err("give a module and a folder".into());
    };
    // The names of functions are a tenth of the module, and only a profile or a failed test needs them.
    let keeps_names = std::env::var_os("SLOTWISE_KEEP_NAMES").is_some();
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    Ok(bindgen.input_path(module).out_name("bound").web(true)?.remove_name_section(!keeps_names).generate(folder)?)
}
