//! Which adapter to use.

use std::cmp::Reverse;

use super::advice::System;
use super::info::AdapterInfo;
use crate::error::{Result, error};
use crate::types::Features;

/// The place of the best adapter that `wanted` matches and that has the `required` features.
pub(super) fn choose(
    adapters: &[&AdapterInfo],
    wanted: Option<&str>,
    required: Features,
) -> Result<usize> {
    let lacks = |adapter: &AdapterInfo| {
        let optional = (required - adapter.features).names();
        let optional = (!optional.is_empty()).then_some(optional);
        adapter.lacks.iter().cloned().chain(optional).collect::<Vec<_>>()
    };
    // A number past the end of the list is taken as part of a name, as in "4090".
    let matches = |place: usize| match wanted.map(str::trim) {
        None => true,
        Some(text) => match text.parse::<usize>() {
            Ok(number) if number < adapters.len() => number == place,
            _ => adapters[place].name.to_lowercase().contains(&text.to_lowercase()),
        },
    };

    let best = (0..adapters.len())
        .filter(|&place| matches(place) && lacks(adapters[place]).is_empty())
        .max_by_key(|&place| (adapters[place].kind, adapters[place].device_memory, Reverse(place)));
    best.ok_or_else(|| {
        let mut text = match wanted {
            _ if adapters.is_empty() => "Vulkan reports no adapter".to_owned(),
            Some(wanted) => format!("no usable adapter matches {wanted:?}:"),
            None => "no adapter will do:".to_owned(),
        };
        for (place, adapter) in adapters.iter().enumerate() {
            let verdict = match lacks(adapter).join(", ") {
                nothing if nothing.is_empty() => "would do".to_owned(),
                list => format!("lacks {list}"),
            };
            text += &format!("\n  {place}: {} {verdict}", adapter.name);
        }
        error!(NoAdapter, "{text}\n{}", System::THIS.driver_advice())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::adapter::AdapterKind::{self, *};

    fn adapter(name: &str, kind: AdapterKind, gib: u64, features: Features) -> AdapterInfo {
        let name = name.to_owned();
        AdapterInfo { name, kind, device_memory: gib << 30, features, ..Default::default() }
    }

    fn laptop() -> [AdapterInfo; 4] {
        let old = adapter("Radeon HD 7750", Discrete, 64, Features::empty());
        [
            adapter("llvmpipe", Cpu, 32, Features::all()),
            adapter("Intel UHD 630", Integrated, 16, Features::empty()),
            AdapterInfo { lacks: vec!["bufferDeviceAddress".to_owned()], ..old },
            adapter("GeForce GTX 1060", Discrete, 6, Features::FLOAT64),
        ]
    }

    fn pick(wanted: Option<&str>, required: Features) -> Result<usize> {
        choose(&laptop().each_ref(), wanted, required)
    }

    #[test]
    fn the_best_capable_adapter_wins() {
        assert_eq!(pick(None, Features::empty()).unwrap(), 3);
        assert_eq!(pick(None, Features::RAY_QUERY).unwrap(), 0);
    }

    #[test]
    fn an_adapter_is_asked_for_by_place_or_by_name() {
        for (wanted, place) in [("1", 1), ("INTEL", 1), (" llvm ", 0), ("1060", 3)] {
            assert_eq!(pick(Some(wanted), Features::empty()).unwrap(), place, "{wanted}");
        }
    }

    #[test]
    fn the_error_lists_what_each_adapter_lacks() {
        let error = pick(Some("radeon"), Features::FLOAT64).unwrap_err();
        for part in [
            "0: llvmpipe would do",
            "1: Intel UHD 630 lacks FLOAT64",
            "2: Radeon HD 7750 lacks bufferDeviceAddress, FLOAT64",
            System::THIS.driver_advice(),
        ] {
            assert!(error.message().contains(part), "{error}");
        }
        assert!(choose(&[], None, Features::empty()).unwrap_err().message().contains("Install"));
    }
}
