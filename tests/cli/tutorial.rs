//! Follows the tutorial: saves each file that it says to, and holds each transcript to what the binary prints.

use std::fs;

use crate::folder::Folder;
use crate::manual::{blocks, file_name};

#[test]
fn every_transcript_is_what_the_command_prints() {
    let page = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/tutorial.md")).unwrap();
    let (folder, mut transcripts) = (Folder::new(&[]), 0);
    for block in blocks(&page) {
        if let Some((call, shown)) = block.text.strip_prefix("$ datalogo ").and_then(|it| it.split_once('\n')) {
            let output = folder.feed(&call.replace('\'', ""), "");
            assert_eq!(String::from_utf8([output.stderr, output.stdout].concat()).unwrap(), shown, "{call}");
            transcripts += 1;
        } else if let Some(name) = file_name(block.introduction) {
            fs::write(folder.path(name), block.text).unwrap();
        }
    }
    assert_eq!(transcripts, page.matches("$ datalogo ").count());
}
