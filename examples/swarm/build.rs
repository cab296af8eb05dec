//! Compiles `swarm.stl` to `$OUT_DIR/swarm.rs`.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    skewmon_compiler::Build::new().file("swarm.stl").compile()?;
    Ok(())
}
