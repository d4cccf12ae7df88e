//! MATLAB and HDF5, which hold each channel as an array of its own.

use meas_core::{Result, Setting};
use meas_table::export;

use super::{
    entry::{Entry, Writer},
    plan::Plan,
    request::Request,
};

pub(super) const MAT: Entry = Entry {
    name: "mat",
    title: "MATLAB",
    extensions: &["mat"],
    reader: None,
    writer: Some(Writer { settings: &[Setting::Stored], ..Writer::new(plan_mat) }),
};

pub(super) const HDF5: Entry = Entry {
    name: "hdf5",
    title: "HDF5",
    extensions: &["h5", "hdf5"],
    reader: None,
    writer: Some(Writer { settings: &[Setting::Stored], ..Writer::new(plan_hdf5) }),
};

fn plan_mat<'a>(request: &'a Request<'a>) -> Result<Plan<'a>> {
    Ok(Plan::single(|out, progress| {
        export::mat::write(request.dataset, &request.options.table, out, progress)
    }))
}

#[cfg(feature = "hdf5")]
fn plan_hdf5<'a>(request: &'a Request<'a>) -> Result<Plan<'a>> {
    Ok(Plan::single(|out, progress| {
        export::hdf5::write(request.dataset, &request.options.table, out, progress)?;
        Ok(Vec::new())
    }))
}

#[cfg(not(feature = "hdf5"))]
fn plan_hdf5<'a>(_: &Request<'a>) -> Result<Plan<'a>> {
    Err(meas_core::Error::unsupported("HDF5 needs a build with the feature `hdf5`"))
}
