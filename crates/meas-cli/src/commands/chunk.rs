//! `meas chunk`.

use meas_convert::Failure;
use meas_formats::relic_chunky::Structure;

use super::write_output;
use crate::{
    args::ChunkAction,
    console::{Finished, Status},
};

pub(crate) fn run(action: &ChunkAction) -> Finished {
    let (ChunkAction::Extract { chunk } | ChunkAction::Replace { chunk, .. }) = action;
    let options = chunk.read.options()?;
    let about_file = |error| Failure::new(&chunk.file, error);
    let bytes = options.load(&chunk.file).map_err(about_file)?;
    let mut structure = Structure::parse(bytes, options.formats().read()).map_err(about_file)?;
    match action {
        ChunkAction::Extract { .. } => {
            let body = structure.chunk_body(&chunk.path).map_err(about_file)?;
            write_output(&chunk.file, &chunk.output, |out| Ok(out.write_all(&body)?))?;
        }
        ChunkAction::Replace { body, .. } => {
            let body = options.load(body).map_err(|error| Failure::new(body, error))?;
            structure.replace_chunk_body(&chunk.path, body).map_err(about_file)?;
            write_output(&chunk.file, &chunk.output, |out| structure.write(out))?;
        }
    }
    Ok(Status::Done)
}
