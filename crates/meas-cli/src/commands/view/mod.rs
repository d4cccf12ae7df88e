//! `meas view`.

mod command_line;

use meas_convert::Failure;
use meas_core::Setting;
use meas_view::{Server, ViewOptions, Viewer};

pub(crate) use self::command_line::Flags;
use crate::{
    args::{ViewArgs, expand_wildcards},
    console::{self, Finished},
    hints,
};

/// A file that `is_dropped` on the program shows its error in the page: the console closes too soon.
pub(crate) fn run(
    args: &ViewArgs,
    given: Vec<Setting>,
    flags: Flags,
    is_dropped: bool,
) -> Finished {
    let input = args.input.options(false)?.with_given(given);
    let options = ViewOptions::default()
        .with_selection(args.select.selection(input.formats().read().limits()))
        .with_input(input)
        .with_wording(hints::with_flags)
        .with_command(move |saving| flags.convert_command(saving));
    let viewer = Viewer::new(&expand_wildcards(&args.inputs), options)?;
    if !is_dropped {
        viewer.check()?;
    }
    let port = args.port.unwrap_or(0);
    let server =
        Server::bind(viewer, port).map_err(|error| Failure::new(format!("port {port}"), error))?;

    let address = server.address();
    console::print(|out| writeln!(out, "{address}"))?;
    if !args.no_open
        && let Err(error) = open::that_detached(&address)
    {
        console::note(format_args!("warning: no browser could be started: {error}"));
    }
    console::note("The viewer is at this address until you press Ctrl-C.");
    server.run()
}
