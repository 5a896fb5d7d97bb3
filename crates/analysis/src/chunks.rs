//! Cuts a text into runs of whole statements, each an input of its own, so that an edit changes few inputs.
//!
//! After any edit salsa visits each query once. A query for each statement would make that slow in a large program,
//! and a query for each file would redo too much. The analysis gives the same results wherever the cuts are.

use std::hash::BuildHasher;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use salsa::Setter;

use crate::db::{Database, Db, File};
use crate::source::lowered;

/// In bytes.
const LEAST_USUAL_SIZE: usize = 2560;
/// One in so many statements can end a chunk.
const ENDINGS: u64 = 16;
/// A file has about one query of a single stratum or relation for so many bytes, at most.
const BYTES_PER_GRAIN: usize = 32 << 10;

#[salsa::input(debug)]
pub(crate) struct Chunk {
    pub(crate) text: Arc<str>,
    /// How many rules a stratum needs, or facts a relation, to get a query of its own. In a large file, checking the
    /// smaller ones again with their chunk costs less than visiting a query for each.
    pub(crate) grain: usize,
}

/// An edit costs one chunk's check and a visit to all the others. Their sum is least where the size grows as the root of the text's.
fn usual_size(text: &str) -> usize {
    LEAST_USUAL_SIZE.max(4 * text.len().isqrt())
}

fn grain(text: &str) -> usize {
    text.len() / BYTES_PER_GRAIN + 1
}

/// The chunks of a file that a query has just read from the disk.
pub(crate) fn cut(db: &dyn Db, path: &Path, text: &Arc<str>) -> Vec<Chunk> {
    let (_, texts) = changed_chunks(path, "", &[], text);
    texts.into_iter().map(|it| Chunk::new(db, it, grain(text))).collect()
}

/// Brings a file's chunks in line with the text that it is about to get. `spare` holds those that no file has.
pub(crate) fn recut(db: &mut Database, file: File, text: &Arc<str>, spare: &mut Vec<Chunk>) {
    let mut chunks = file.chunks(db).clone();
    let lengths = chunks.iter().map(|chunk| chunk.text(db).len());
    let ends: Vec<usize> = lengths.scan(0, |end, length| Some(*end + length).inspect(|it| *end = *it)).collect();
    let (replaced, texts) = changed_chunks(file.path(db), file.text(db).as_deref().unwrap_or_default(), &ends, text);

    // Between two distant edits, most chunks are as they were.
    let mut unused: Vec<Option<Chunk>> = chunks[replaced.clone()].iter().copied().map(Some).collect();
    let by_text: FxHashMap<&str, usize> = chunks[replaced.clone()].iter().map(|it| &**it.text(db)).zip(0..).collect();
    let kept: Vec<Option<Chunk>> = texts.iter().map(|text| unused[*by_text.get(&**text)?].take()).collect();
    let mut unused = unused.into_iter().flatten();
    let mut fill = |own: Arc<str>| match unused.next().or_else(|| spare.pop()) {
        Some(chunk) => {
            chunk.set_text(db).to(own);
            if *chunk.grain(db) != grain(text) {
                chunk.set_grain(db).to(grain(text));
            }
            chunk
        }
        None => Chunk::new(db, own, grain(text)),
    };
    let new: Vec<Chunk> = kept.into_iter().zip(texts).map(|(kept, text)| kept.unwrap_or_else(|| fill(text))).collect();
    for chunk in unused {
        chunk.set_text(db).to(Arc::default());
        // Salsa frees a result only when it is replaced.
        lowered(db, chunk);
        spare.push(chunk);
    }
    if new != chunks[replaced.clone()] {
        chunks.splice(replaced, new);
        file.set_chunks(db).to(chunks);
    }
}

/// Which chunks of `old`, given by their ends, must go, and the texts of those that replace them.
fn changed_chunks(path: &Path, old: &str, ends: &[usize], new: &Arc<str>) -> (Range<usize>, Vec<Arc<str>>) {
    // An open data file is unlikely to be read as a program, so it is not worth a copy.
    if datalogo_data::has_data_extension(path) {
        return (0..ends.len(), vec![new.clone()]);
    }
    let (prefix, suffix) = common_ends(old.as_bytes(), new.as_bytes());
    let usual_size = usual_size(new);
    let is_small_edit = !old.is_empty() && old.len().max(new.len()) - prefix - suffix < usual_size;
    // Whether a dot is a full stop depends on the rest of its line, and on nothing later.
    let line_start = new.as_bytes()[..prefix].iter().rposition(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(0);
    let first = ends.partition_point(|&end| end < line_start);
    let origin = first.checked_sub(1).map_or(0, |last| ends[last]);
    let (mut texts, mut start) = (Vec::new(), origin);
    for piece in datalogo_syntax::pieces(&new[origin..]) {
        let end = origin + usize::from(piece.end());
        let rejoined = (end > new.len() - suffix).then(|| ends.binary_search(&(end + old.len() - new.len())).ok());
        let was_an_end = end <= prefix && end < old.len() && ends.binary_search(&end).is_ok();
        // Typing moves no cut. Otherwise the content chooses them, so that they fall where they fell before.
        let may_end = || !is_small_edit && FxBuildHasher.hash_one(&new[origin..][piece]).is_multiple_of(ENDINGS);
        let is_full = end - start >= usual_size && (may_end() || end - start >= 2 * usual_size);
        if rejoined.flatten().is_some() || was_an_end || is_full || end == new.len() {
            texts.push(new[start..end].into());
            start = end;
        }
        if let Some(last) = rejoined.flatten() {
            return (first..last + 1, texts);
        }
    }
    (first..ends.len(), texts)
}

/// How many bytes two texts share at the start, and how many more at the end.
fn common_ends(old: &[u8], new: &[u8]) -> (usize, usize) {
    const BLOCK: usize = 1024;
    fn run<T: PartialEq>(old: impl Iterator<Item = T>, new: impl Iterator<Item = T>) -> usize {
        old.zip(new).take_while(|(old, new)| old == new).count()
    }
    let blocks = BLOCK * run(old.chunks_exact(BLOCK), new.chunks_exact(BLOCK));
    let prefix = blocks + run(old[blocks..].iter(), new[blocks..].iter());
    let (old, new) = (&old[prefix..], &new[prefix..]);
    let blocks = BLOCK * run(old.rchunks_exact(BLOCK), new.rchunks_exact(BLOCK));
    (prefix, blocks + run(old.iter().rev().skip(blocks), new.iter().rev().skip(blocks)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::{Index, select};
    use proptest::test_runner::RngSeed;

    use crate::Host;
    use crate::db::Db;

    const PARTS: &[&str] =
        &["", ".", ".", "A(b).", "long", "long", "5", " ", "\n", "\r", "\"", "'", "/*", "*/", "%", "decl ", "x", "é"];

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn chunks_hold_the_pieces_of_the_text(
            edits in prop::collection::vec((any::<Index>(), select(&[0, 0, 1, 2, 4000][..]), prop::collection::vec(select(PARTS), 0..12)), 1..30)
        ) {
            let (mut host, path, mut text) = (Host::default(), crate::normalize("a.dlo".as_ref()), String::new());
            for (at, removed, inserted) in edits {
                let start = text.floor_char_boundary(at.index(text.len() + 1));
                text.replace_range(start..text.floor_char_boundary(start + removed), &inserted.concat().replace("long", &"L(a) = 1.5.\n".repeat(70)));
                host.set_buffer(&path, Some(text.as_str().into()));
                let pieces = |text: &str| Vec::from_iter(datalogo_syntax::pieces(text).map(|it| text[it].to_owned()));
                let chunks = host.db.file(&path).chunks(&host.db).iter();
                prop_assert_eq!(Vec::from_iter(chunks.flat_map(|it| pieces(it.text(&host.db)))), pieces(&text));
            }
        }
    }
}
