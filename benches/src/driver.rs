//! The driver that the measuring processes run on.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

/// A GPU's own driver, over a stub of the kernel that executes nothing.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Driver {
    /// AMD's, for the RX 7900
    Radv,
    /// Intel's, for the Arc A770
    Anv,
}

/// The name of a driver's part of the wiki. `None` is the machine's own driver.
pub fn name(driver: Option<Driver>) -> &'static str {
    match driver {
        Some(Driver::Radv) => "radv",
        Some(Driver::Anv) => "anv",
        None => "own",
    }
}

/// A command that runs `program` on `driver`.
pub fn command(driver: Option<Driver>, program: impl AsRef<OsStr>) -> Command {
    let chip = match driver {
        Some(Driver::Radv) => "navi31",
        Some(Driver::Anv) => "a770",
        None => return Command::new(program),
    };
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("scripts/with-driver");
    let mut command = Command::new(script);
    command.arg(chip).arg(program);
    command
}

/// Whether this process is on a driver that leaves results to read back.
pub fn executes() -> bool {
    std::env::var_os("DAXA_DRIVER_EXECUTES_NOTHING").is_none()
}
