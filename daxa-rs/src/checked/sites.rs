//! The places in shaders that are checked. A report from the GPU names one by its number.

use std::collections::HashMap;

use crate::error::{Result, ensure};
use crate::spirv::abi::report;
use crate::spirv::{Line, Usage};
use crate::types::Name;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Site {
    pub(super) pipeline: Name,
    pub(super) shader: Name,
    pub(super) line: Option<Line>,
    pub(super) usage: Usage,
}

/// Equal sites share a number, so that reloading a pipeline adds only the lines that moved.
#[derive(Default)]
pub(super) struct Sites {
    list: Vec<Site>,
    numbers: HashMap<Site, u64>,
}

impl Sites {
    pub(super) fn number(&mut self, site: Site) -> Result<u64> {
        if let Some(&number) = self.numbers.get(&site) {
            return Ok(number);
        }
        let (number, limit) = (self.list.len() as u64, 1 << (64 - report::SITE_SHIFT));
        ensure!(number < limit, LimitExceeded, "checked mode tells at most {limit} accesses apart");
        self.list.push(site.clone());
        self.numbers.insert(site, number);
        Ok(number)
    }

    pub(super) fn get(&self, number: u64) -> Option<&Site> {
        self.list.get(number as usize)
    }
}
