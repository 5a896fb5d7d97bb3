//! Holds the binary against tests/cases. A case is a program whose comments say what must come of it:
//!
//! | comment | meaning |
//! | --- | --- |
//! | `//~ CODE …` | These diagnostics start on this line; no other error or convergence warning may appear. |
//! | `//= quiet` | No other diagnostic of any level may appear. |
//! | `//= status S` | The status of `run`, under every engine that is valid, and with a limit on steps that it does not reach. Every `expect` must hold. |
//! | `//= count R N` | R has N rows. |
//! | `//= steps R N` | The naive steps of R's stratum. |
//! | `//= any R VERDICT` | The verdict for any data. |
//! | `//= bound R N` | The bound for this data is at most N, and not below the steps taken. |
//! | `//= R(keys) = V` | A row. A relation named so has no others, but for `zero` and `bot` where those differ. |

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::folder::binary;

const CONVERGENCE_WARNINGS: [&str; 2] = ["unstable-pops", "unbounded-keys"];
const LIST_EVERY_TUPLE: [&str; 5] = ["lifted", "completed", "powerset", "three", "four"];
const BLANKS: [&str; 5] = ["bot", "0", "false", "{}", "{0}"];

struct Case {
    path: PathBuf,
    text: String,
    faults: Vec<String>,
}

#[test]
fn every_case_comes_out_as_its_comments_say() {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")).unwrap();
    let paths =
        entries.map(|entry| entry.unwrap().path()).filter(|path| path.extension().is_some_and(|it| it == "dlo"));
    let paths: BTreeSet<PathBuf> = paths.collect();
    assert!(!paths.is_empty());
    let mut faults = Vec::new();
    for path in paths {
        let mut case = Case { text: fs::read_to_string(&path).unwrap(), path, faults: Vec::new() };
        case.check_diagnostics();
        case.check_results();
        faults.extend(case.faults.iter().map(|fault| format!("{}: {fault}", case.path.file_name().unwrap().display())));
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn stratum<'a>(report: &'a Value, relation: &str) -> &'a Value {
    let holds_it = |stratum: &&Value| items(&stratum["relations"]).iter().any(|name| name == relation);
    items(&report["strata"]).iter().find(holds_it).unwrap_or(&Value::Null)
}

impl Case {
    fn call(&mut self, args: &[&str]) -> (Option<i32>, Value) {
        let output = binary().args(args).arg(&self.path).args(["--format", "json"]).output().unwrap();
        let report = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| {
            self.faults.push(format!("{args:?} gives no JSON: {}", String::from_utf8_lossy(&output.stderr)));
            Value::Null
        });
        (output.status.code(), report)
    }

    fn refuses(&self, engine: &str) -> bool {
        let output = binary().args(["run", "--engine", engine]).arg(&self.path).output().unwrap();
        let says_why = String::from_utf8_lossy(&output.stderr).contains("engine is not valid for the stratum of `");
        output.status.code() == Some(2) && output.stdout.is_empty() && says_why
    }

    fn require(&mut self, holds: bool, fault: String) {
        self.faults.extend((!holds).then_some(fault));
    }

    fn directives(&self) -> impl Iterator<Item = &str> {
        self.text.lines().filter_map(|line| line.strip_prefix("//= "))
    }

    /// The relation and the word after it, of each directive of a kind.
    fn wants(&self, kind: &str) -> Vec<(String, String)> {
        let pairs = self.directives().filter_map(|it| it.strip_prefix(kind)?.strip_prefix(' ')?.split_once(' '));
        pairs.map(|(relation, word)| (relation.into(), word.trim().into())).collect()
    }

    fn check_diagnostics(&mut self) {
        let marked = self.text.lines().zip(1..).filter_map(|(text, line)| Some((line, text.split_once("//~")?.1)));
        let wanted: BTreeSet<(u64, String)> =
            marked.flat_map(|(line, codes)| codes.split_whitespace().map(move |code| (line, code.into()))).collect();
        let (status, report) = self.call(&["check"]);
        let mut lacking = wanted.clone();
        let (mut has_errors, is_quiet) = (false, self.directives().any(|it| it == "quiet"));
        for diagnostic in items(&report["diagnostics"]) {
            let found = (diagnostic["line"].as_u64().unwrap(), plain(&diagnostic["code"]));
            let is_error = diagnostic["severity"] == "error";
            let is_serious = is_error || is_quiet || CONVERGENCE_WARNINGS.contains(&found.1.as_str());
            self.require(!is_serious || wanted.contains(&found), format!("line {} has a false {}", found.0, found.1));
            lacking.remove(&found);
            has_errors |= is_error;
        }
        self.faults.extend(lacking.iter().map(|(line, code)| format!("line {line} lacks {code}")));
        self.require(status == Some(has_errors.into()), format!("check exits {status:?}"));
    }

    fn check_results(&mut self) {
        let Some(wanted) = self.directives().find_map(|it| it.strip_prefix("status ")).map(str::to_owned) else {
            return;
        };
        let wanted_exit = if matches!(wanted.as_str(), "diverged" | "limit") { 3 } else { 0 };
        let engines =
            ["auto", "naive"].into_iter().chain(["semi-naive", "linear"].into_iter().filter(|it| !self.refuses(it)));
        let mut runs: Vec<Vec<&str>> = engines.map(|engine| vec![engine]).collect();
        // A limit on steps keeps `auto` to the engines that count them.
        runs.extend((wanted_exit == 0).then(|| vec!["auto", "--max-steps", "100000"]));
        for arguments in runs {
            let (exit, result) = self.call(&[&["run", "--engine"], &arguments[..]].concat());
            let engine = arguments.join(" ");
            let fault = format!("{engine}: {} with exit {exit:?}, not {wanted}", result["status"]);
            self.require(result["status"] == wanted && exit == Some(wanted_exit), fault);
            self.faults.extend(self.row_faults(&result).iter().map(|fault| format!("{engine}: {fault}")));
            let broken = items(&result["expects"]).iter().filter(|expect| expect["holds"] != true);
            self.faults.extend(broken.map(|expect| format!("{engine}: line {} does not hold", expect["line"])));
            if engine.ends_with("naive") {
                self.check_steps(&result);
            }
        }
    }

    fn check_steps(&mut self, result: &Value) {
        let (_, bounds) = self.call(&["bounds"]);
        let taken = |relation: &str| stratum(result, relation)["steps"].as_u64();
        for (relation, steps) in self.wants("steps") {
            let taken = taken(&relation);
            self.require(
                taken == Some(steps.parse().unwrap()),
                format!("{relation} took {taken:?} steps, not {steps}"),
            );
        }
        for (relation, verdict) in self.wants("any") {
            let found = &stratum(&bounds, &relation)["any_data"]["verdict"];
            self.require(*found == verdict, format!("{relation} is judged {found} for any data, not {verdict}"));
        }
        for (relation, most) in self.wants("bound") {
            let (bound, taken) = (stratum(&bounds, &relation)["this_data"]["steps"].as_u64(), taken(&relation));
            let fits = taken.zip(bound).is_some_and(|(taken, bound)| (taken..=most.parse().unwrap()).contains(&bound));
            self.require(fits, format!("{relation}'s bound is {bound:?}, outside {taken:?}..{most}"));
        }
    }

    fn row_faults(&self, result: &Value) -> Vec<String> {
        let mut wanted: BTreeMap<&str, BTreeMap<String, String>> = BTreeMap::new();
        for (atom, value) in self.directives().filter_map(|it| it.split_once(") = ")) {
            let (relation, keys) = atom.split_once('(').unwrap();
            wanted.entry(relation).or_default().insert(keys.into(), value.into());
        }
        let mut faults = Vec::new();
        for (relation, count) in self.wants("count") {
            let found = plain(&result["relations"][&relation]["count"]);
            faults.extend((found != count).then(|| format!("{relation} has {found} rows, not {count}")));
        }
        for (relation, rows) in wanted {
            let table = &result["relations"][relation];
            let keys = |row: &Value| items(&row["key"]).iter().map(plain).collect::<Vec<_>>().join(", ");
            let found: BTreeMap<String, String> =
                items(&table["rows"]).iter().map(|row| (keys(row), plain(&row["value"]))).collect();
            let lists_blanks = LIST_EVERY_TUPLE.iter().any(|space| plain(&table["pops"]).contains(space));
            for keys in rows.keys().chain(found.keys()).collect::<BTreeSet<_>>() {
                let (wanted, found) = (rows.get(keys), found.get(keys));
                let is_blank = lists_blanks && found.is_some_and(|value| BLANKS.contains(&value.as_str()));
                if wanted != found && (wanted.is_some() || !is_blank) {
                    faults.push(format!("{relation}({keys}) is {found:?}, not {wanted:?}"));
                }
            }
        }
        faults
    }
}
