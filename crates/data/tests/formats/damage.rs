//! Truncations and changed bytes. `DAMAGE_TRIALS` sets how many of each are tried.

use datalogo_data::{Failure, describe, read};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::compression::{gzip, zstd};
use crate::{MEMORY, file, roads, sqlite};

fn samples() -> Vec<Vec<u8>> {
    let ways = ["snappy", "gzip", "zstd", "lz4", "delta", "duckdb"].map(|way| file(&format!("roads-{way}.parquet")));
    let (text, database) = ("from,to,km\n".to_owned() + &"a,b,1\nb,c,2\n".repeat(50), sqlite::bytes(sqlite::ROADS));
    ways.into_iter().chain([file("roads.xlsx"), file("roads.json"), gzip(&text), zstd(&text), database]).collect()
}

fn trials() -> (std::ops::Range<usize>, TestRng) {
    let count = std::env::var("DAMAGE_TRIALS").map_or(150, |count| count.parse().unwrap());
    (0..count, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

#[test]
fn a_truncated_file_is_refused() {
    let (trials, mut random) = trials();
    for (sample, bytes) in samples().iter().enumerate() {
        for _ in trials.clone() {
            let length = random.random_range(16..bytes.len());
            let outcome = read(bytes[..length].into(), &roads(), MEMORY);
            assert!(matches!(outcome, Err(Failure::Malformed(_))), "sample {sample}, cut at {length}");
        }
    }
}

#[test]
fn changed_bytes_give_rows_in_order_or_printable_faults() {
    let (trials, mut random) = trials();
    for sample in samples() {
        for _ in trials.clone() {
            let mut bytes = sample.clone();
            for _ in 0..random.random_range(1..4) {
                let (start, byte) =
                    (random.random_range(0..bytes.len()), [0xff, random.random()][random.random_range(0..2)]);
                bytes[start..].iter_mut().take(random.random_range(1..5)).for_each(|it| *it = byte);
            }
            _ = describe(&bytes, &roads());
            match read(bytes.into(), &roads(), MEMORY) {
                Ok(contents) => assert!((0..contents.facts.len()).map(|row| contents.facts.origin(row)).is_sorted()),
                Err(failure) => assert!(!failure.to_string().contains(char::is_control), "{failure:?}"),
            }
        }
    }
}
