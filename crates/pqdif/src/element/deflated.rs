//! A compressed body, which is inflated again if its file's cache has dropped it.

use bytes::Bytes;
use meas_core::{
    Error, Limit, Limits, Result,
    cache::{Cache, Cached},
};

use crate::{budget::Cost, zlib};

pub(crate) struct Deflated {
    stored: Bytes,
    inflated: Cached,
}

impl Deflated {
    pub(crate) fn new(stored: Bytes, inflated: Bytes, cache: &Cache) -> Self {
        Self { stored, inflated: cache.keep(inflated) }
    }

    pub(super) fn inflated(&self) -> Result<Bytes> {
        self.inflated.get(|| {
            let size = self.inflated.size();
            let limits = Limits::default().with(Limit::InflatedBytes, size as u64);
            let bytes = zlib::inflate(&self.stored, &limits, &mut Cost::default())?;
            if bytes.len() != size {
                return Err(Error::damaged("a record has changed since the file was opened"));
            }
            Ok(bytes)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dropped_body_is_inflated_again() {
        let (cache, stored) = (Cache::default(), zlib::deflate(b"stored").unwrap());
        let body = Deflated::new(stored, Bytes::from_static(b"cached"), &cache);
        assert_eq!(body.inflated().unwrap(), "cached");
        let _larger_than_the_cache = cache.keep(vec![0; 65 << 20].into());
        assert_eq!(body.inflated().unwrap(), "stored");
    }
}
