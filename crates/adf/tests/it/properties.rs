//! Generated structures and models survive being written and read.

use adf::{
    Bound, Builder, Quantity, ReadOptions, Structure, Visit,
    structure::{Content, Entry},
};
use proptest::{
    collection::{btree_map, vec},
    prelude::*,
    sample::select,
    test_runner::RngSeed,
};

use crate::{exercise, support::*};

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..Default::default()
    }
}

/// Noise of one of these lengths.
fn record(lengths: &'static [usize]) -> impl Strategy<Value = Content> {
    (select(lengths), vec(any::<u8>(), 97))
        .prop_map(|(len, noise)| Content::Bytes(noise.into_iter().cycle().take(len).collect()))
}

fn storage(content: impl Strategy<Value = Content>) -> impl Strategy<Value = Content> {
    btree_map("[a-zä0-9 ]{1,31}", content, 0..4).prop_map(|entries| {
        Content::Storage(
            entries.into_iter().map(|(name, content)| Entry::new(name, content)).collect(),
        )
    })
}

fn battery() -> impl Strategy<Value = Content> {
    let header = record(&[240, 248, 268, 272, 274, 280, 300, 450]);
    let sets = storage(record(&[1, 4617, 4645, 4648, 4649, 4656]));
    let foreign = record(&[0, 63, 4095, 4096]).prop_recursive(3, 6, 3, storage);
    (header, record(&[5, 328, 384]), sets, foreign).prop_map(|contents| {
        let named =
            ["Header", "Bounds", "Data", "Other"].into_iter().zip(<[Content; 4]>::from(contents));
        Content::Storage(named.map(|(name, content)| Entry::new(name, content)).collect())
    })
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn structures(batteries in storage(battery())) {
        let generated = Structure::new(vec![Entry::new("CellCorder", batteries)]);
        let mut current = generated.clone();
        // The second pass writes from the records that the first has parsed.
        for _ in 0..2 {
            let mut bytes = Vec::new();
            current.write(&mut bytes).unwrap();
            open_strictly(&bytes);
            current = Structure::parse(bytes.into(), &ReadOptions::new()).unwrap();
            prop_assert_eq!(generated.difference(&current), None);
        }
    }

    #[test]
    fn damaged_containers(changes in vec((24..3072_usize, prop_oneof![0..20_u8, any::<u8>()]), 1..40)) {
        let mut file = sample("aligned-day-numbers.adf");
        for (offset, byte) in changes {
            // Changes that leave the file readable add up.
            let old = std::mem::replace(&mut file[offset], byte);
            if salvage(&file).is_err() {
                file[offset] = old;
            }
        }
        exercise::container(&file);
    }

    #[test]
    fn models(
        location in "[ -~äß°]{1,39}",
        comments in "[ -z\n€]{0,200}",
        high in 1.0..99.0,
        sets in btree_map(0..44_000_u32, (0..86_400_u32, vec(any::<u16>(), 1..=256)), 0..4),
    ) {
        let mut builder = Builder::new().with_battery("B", 256).with_location(&location).with_comments(&comments);
        builder = builder.with_bound(Quantity::Voltage, Bound::new(0.5, 0.0, high));
        let date = |day: u32, second: u32| time("1980-01-01").add_seconds(f64::from(day * 86_400 + second));
        for (day, (second, words)) in &sets {
            let volts = words.iter().map(|word| f64::from(*word) / 1000.0);
            builder = builder.with_readings(Visit::new(date(*day, *second).unwrap()).with_values(Quantity::Voltage, volts));
        }
        let built = builder.build().unwrap();
        let read = parse(&written(&built)).unwrap();
        prop_assert_eq!(built.difference(&read).unwrap(), None);

        let battery = &read.batteries()[0];
        prop_assert_eq!((battery.location(), battery.comments()), (Some(location), Some(comments)));
        prop_assert_eq!(battery.bound(Quantity::Voltage).unwrap().high(), Some(high));
        prop_assert_eq!(battery.readings().len(), sets.len());
        for (set, (day, (second, words))) in battery.readings().iter().zip(sets) {
            prop_assert_eq!(set.date(), date(day, second));
            let stored = set.cells().iter().map(|cell| cell.word(Quantity::Voltage) as u16);
            prop_assert_eq!(Vec::from_iter(stored.take(words.len())), words);
        }
    }
}
