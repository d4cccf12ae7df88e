//! `meas dump`.

use std::io::{self, Write};

use meas_convert::Failure;
use meas_core::{DumpEntry, printable};
use serde_json::json;

use crate::{
    args::DumpArgs,
    console::{self, Finished, Status, write_json},
};

/// Deeper entries are not indented further, so that the output cannot grow with the depth's square.
const DEEPEST_INDENT: usize = 64;

pub(crate) fn run(args: &DumpArgs) -> Finished {
    let options = args.read.options()?;
    let about_file = |error| Failure::new(&args.file, error);
    let bytes = options.load(&args.file).map_err(about_file)?;
    let result = console::print(|out| {
        let mut printed = Ok(0);
        let result = meas_formats::dump_at(&args.file, &bytes, options.formats(), &mut |entry| {
            if let Ok(count) = printed {
                let print = if args.json { print_json } else { print_line };
                printed = print(out, args, &entry, count == 0).map(|()| count + 1);
            }
        });
        if printed? > 0_u64 && args.json {
            out.write_all(b"],\"error\":")?;
            write_json(out, &result.as_ref().err().map(ToString::to_string))?;
            out.write_all(b"}\n")?;
        }
        Ok(result)
    })?;
    result.map(|()| Status::Done).map_err(about_file)
}

fn print_line(
    out: &mut dyn Write,
    _: &DumpArgs,
    entry: &DumpEntry,
    is_first: bool,
) -> io::Result<()> {
    if is_first {
        writeln!(out, "{:>10} {:>10}", "offset", "size")?;
    }
    let [offset, size] = [entry.offset(), entry.size()]
        .map(|number| number.map(|n| n.to_string()).unwrap_or_default());
    let indent = 2 * entry.depth().min(DEEPEST_INDENT);
    let line = format!(
        "{offset:>10} {size:>10}  {:indent$}{}  {}",
        "",
        printable(entry.name()),
        printable(entry.value())
    );
    writeln!(out, "{}", line.trim_end())
}

fn print_json(
    out: &mut dyn Write,
    args: &DumpArgs,
    entry: &DumpEntry,
    is_first: bool,
) -> io::Result<()> {
    if is_first {
        out.write_all(b"{\"path\":")?;
        write_json(out, &args.file.to_string_lossy())?;
    }
    out.write_all(if is_first { b",\"entries\":[" } else { b"," })?;
    let (depth, offset, size) = (entry.depth(), entry.offset(), entry.size());
    write_json(
        out,
        &json!({"depth": depth, "offset": offset, "size": size, "name": entry.name(), "value": entry.value()}),
    )
}
