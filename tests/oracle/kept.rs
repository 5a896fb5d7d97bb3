//! Results that are kept across random edits, against fresh evaluations.

use std::path::Path;
use std::time::Duration;

use datalogo_analysis::{Host, Loaded, Results};
use datalogo_engine::{Budget, Cache, Control, Ending, Engine, Limit, Request, Rows, Scrutiny};

use crate::fixpoint::MAX_STEPS;
use crate::generate::{self, Family};
use crate::product::{load, with_stack};
use crate::random::Random;
use crate::{setting, worlds};

const EDITS: usize = 10;

/// A document, as the server holds it.
#[derive(Default)]
struct Editor {
    host: Host,
    cache: Cache,
}

impl Editor {
    fn revise(&mut self, text: &str) -> Loaded {
        let path = Path::new("/oracle/program.dlo");
        self.host.set_buffer(path, Some(text.into()));
        let loaded = self.host.tables().load(&self.host.snapshot().check(path).unwrap(), &[]);
        loaded.revise(&self.cache);
        loaded
    }

    fn control(&self) -> Control {
        Control::default().with_cache(&self.cache)
    }

    /// Holds the results to those of a fresh evaluation, and names the relations that were reused.
    fn evaluate(&mut self, text: &str) -> Vec<String> {
        let loaded = self.revise(text);
        let results = loaded.evaluate(Request::default(), &self.control());
        assert!(lines(&results) == lines(&load(text).evaluate(Request::default(), &Control::default())), "{text}");
        let reused = results.evaluation.strata.iter().filter(|run| run.is_reused());
        reused.map(|run| run.relations[0].signature.name.to_string()).collect()
    }
}

fn table(rows: &Rows) -> String {
    let row = |row| format!("{:?} = {}", Vec::from_iter(rows.keys(row)), rows.value(row));
    format!("{}: {:?}", rows.signature.name, Vec::from_iter(rows.sorted(rows.len()).into_iter().map(row)))
}

fn answers(results: &Results) -> Vec<String> {
    let verdicts = results.verdicts.iter().map(|(_, it)| format!("{:?}", it.as_ref().map(|it| (it.holds, &it.found))));
    results.answers.iter().map(|(_, rows)| format!("{:?}", rows.as_ref().map(table))).chain(verdicts).collect()
}

fn lines(results: &Results) -> Vec<String> {
    let it = &results.evaluation;
    let mut lines = vec![format!("{:?}", (it.rounded, it.chain_was_cut, &it.unanswered))];
    for run in &it.strata {
        // Which of several cycles is named depends on the order in which keys were met.
        lines.push(format!("{:?}", (std::mem::discriminant(&run.ending), run.engine, run.steps, &run.changes)));
        lines.extend(run.relations.iter().map(table));
    }
    [lines, answers(results)].concat()
}

fn ran_out(results: &Results) -> bool {
    let is_cut = |ending: &Ending| matches!(ending, Ending::Limit(limit) if !matches!(limit, Limit::Steps(_)));
    results.evaluation.goal_limit.is_some() || results.evaluation.strata.iter().any(|run| is_cut(&run.ending))
}

/// The statements of a program, and others that an edit may bring in.
fn statements(seed: u64, family: Family) -> (Vec<String>, Vec<String>) {
    let (program, mut spare) = (generate::program(seed, family), Vec::new());
    for relation in &program.relations {
        let atom = |keys: &[&str]| format!("{}({})", relation.name, keys[..relation.arity].join(", "));
        let (open, ground) = (atom(&["X", "Y"]), atom(if program.numeric { &["1", "7"] } else { &["a", "new"] }));
        spare.extend([format!("?- {open}."), format!("?- {ground}."), format!("expect {ground}.")]);
        spare.push(format!("{ground} = {}.", relation.space.one()));
        let columns = ["x", "y"][..relation.arity].join(", ");
        let head = ["X", "Y"][..relation.arity].join(", ");
        spare.push(format!("rel L{0}({columns}): {1}. L{0}({head}) :- {open}.", relation.name, relation.space));
    }
    (program.statements(), spare)
}

fn statements_in_prob(seed: u64) -> (Vec<String>, Vec<String>) {
    let mut random = Random(seed);
    let rules = [(); 2].map(|()| Vec::from_iter(worlds::rules(&mut random).split_inclusive(". ").map(str::to_owned)));
    let mut fact = |name| {
        let [from, to] = [(); 2].map(|()| random.pick(&["a", "b", "c"]));
        format!("{name}({from}, {to}) = 0.{}.", 1 + random.below(9))
    };
    let [first, second] = rules;
    let fixed = ["pops prob.", "rel E(x, y).", "rel F(x, y).", "B(X) :- Q(X), F(X, _)."].map(str::to_owned);
    let goals = ["?- P(a, X).", "?- B(X).", "rel G(x, y): bool. G(c, a)."].map(str::to_owned);
    let facts = [(); 2].map(|()| ["E", "E", "E", "F", "F"].map(&mut fact));
    ([&fixed[..], &facts[0], &first].concat(), [&goals[..], &facts[1], &second].concat())
}

/// Makes one edit, and gives the text. An error lasts for only that text.
fn edit(random: &mut Random, (present, spare): &mut (Vec<String>, Vec<String>)) -> String {
    let place = random.below(present.len());
    match random.below(10) {
        0 => present.insert(place, "// A comment.".into()),
        1 => random.shuffle(present),
        2 => {
            let mut broken = present.clone();
            broken[place] = broken[place].chars().take(random.below(present[place].len())).collect();
            return broken.join("\n");
        }
        3..=5 if !present[place].starts_with("rel") => spare.push(present.remove(place)),
        _ if spare.is_empty() => {}
        3..=7 => present.push(spare.swap_remove(random.below(spare.len()))),
        _ => present.extend(spare.pop()),
    }
    present.join("\n")
}

/// Gives how many strata were compared, and how many of those were reused.
fn follow_edits(seed: u64, mut statements: (Vec<String>, Vec<String>)) -> [usize; 2] {
    let (mut random, mut editor, mut counts) = (Random(seed), Editor::default(), [0, 0]);
    let (steps, time) = (Some(MAX_STEPS as u64), Some(Duration::from_millis(300)));
    let limited = Budget { steps, time, memory: 1 << 17, digits: 200, set_size: 200 };
    let (usual, mut history) = (random.pick(&Engine::ALL), String::new());
    for _ in 0..EDITS {
        let text = edit(&mut random, &mut statements);
        history += &format!("\n--- seed {seed}\n{text}");
        let (loaded, fresh) = (editor.revise(&text), load(&text));
        let engine = if random.percent(80) { usual } else { random.pick(&Engine::ALL) };
        let mut request = Request { engine, budget: limited.clone(), ..Request::default() };
        let mut wanted = fresh.evaluate(request.clone(), &Control::default());
        let ends = wanted.evaluation.strata.iter().all(|run| run.ending.is_final());
        if ends && !seed.is_multiple_of(4) {
            request.budget.steps = None;
            wanted = fresh.evaluate(request.clone(), &Control::default());
        }
        // Other work leaves its results in the same cache.
        match random.below(6) {
            0 => {
                let (control, last) = (editor.control(), 1 + random.below(3));
                let stopper = control.clone();
                let control = control.with_progress(move |it| _ = (it.stratum >= last).then(|| stopper.stop()));
                loaded.evaluate(request.clone(), &control);
            }
            1 => {
                let budget = Budget { memory: 200 << random.below(6), ..request.budget.clone() };
                loaded.evaluate(Request { budget, ..request.clone() }, &editor.control());
            }
            2 if ends && !ran_out(&wanted) => {
                let budget = Budget { time: None, ..request.budget.clone() };
                let steps = |loaded: &Loaded, control| loaded.study(Scrutiny::All, &budget, &control).strata;
                let (kept, fresh) = (steps(&loaded, editor.control()), steps(&fresh, Control::default()));
                assert_eq!(kept, fresh, "{history}");
            }
            3 => _ = loaded.answer_queries(request.budget.clone(), &editor.control()),
            _ => {}
        }
        let found = loaded.evaluate(request, &editor.control());
        if !ran_out(&wanted) && !ran_out(&found) {
            assert_eq!(lines(&found), lines(&wanted), "{engine:?}{history}");
            counts[0] += found.evaluation.strata.len();
            counts[1] += found.evaluation.strata.iter().filter(|run| run.is_reused()).count();
        }
    }
    counts
}

#[test]
fn kept_results_are_those_of_a_fresh_evaluation() {
    let families =
        [Family::Exact, Family::Exact, Family::RoundedKeys, Family::Floats, Family::Calculations, Family::OwnSpaces];
    let (first, count) = (setting("ORACLE_SEED", 0), setting("ORACLE_PROGRAMS", 105));
    let of_seed = |seed: u64| match families.get(seed as usize % (families.len() + 1)) {
        Some(&family) => statements(seed, family),
        None => statements_in_prob(seed),
    };
    let counts = with_stack(|| Vec::from_iter((first..first + count).map(|seed| follow_edits(seed, of_seed(seed)))));
    let [compared, reused] = [0, 1].map(|index| counts.iter().map(|it| it[index]).sum::<usize>());
    println!("{reused} of {compared} strata were reused");
    assert!(compared as u64 > 4 * count && reused * 3 > compared, "{reused} of {compared}");
}

#[test]
fn an_edit_reaches_a_stratum_through_all_that_it_depends_on() {
    let program = "fn f(X) = X + 1. rel E(x): nat. E(1) = 2. E(2) = 3. rel Other(x). Other(X) :- X in 1..3.
        rel A(x): nat. A(Y) :- E(X), Y = f(X). rel B(x): nat. B(X) :- A(X) * 2.";
    for (from, to, reused) in [
        ("fn", "// A comment.\nfn", &["A", "B", "Other"][..]),
        ("* 2.", "* 2. ?- A(X). expect B(2) = 4.", &["A", "B", "Other"]),
        ("* 2.", "* 3.", &["A", "Other"]),
        ("X + 1", "X + 2", &["Other"]),
        ("E(2) = 3", "E(2) = 4", &["Other"]),
        ("* 2.", "* 2. A(9) = 1.", &["Other"]),
        (": nat", ": trop", &["Other"]),
    ] {
        let mut editor = Editor::default();
        editor.evaluate(program);
        let mut found = editor.evaluate(&program.replace(from, to));
        found.sort();
        assert_eq!(found, reused, "{to}");
    }
}

#[test]
fn a_later_rule_changes_a_game_only_if_it_adds_to_the_listing() {
    let game = "rel Win(x): three. Move(a, b). Move(b, c). Win(X) :- Move(X, Y), not Win(Y).";
    let mut editor = Editor::default();
    editor.evaluate(game);
    assert_eq!(editor.evaluate(&format!("{game} rel L(x): three. L(X) :- Win(X).")), ["Win"]);
    assert_eq!(editor.evaluate(&format!("{game} rel L(): three. L() :- Win(z).")), [""; 0]);
}

#[test]
fn what_is_gone_is_dropped_unless_an_error_hides_it() {
    let program = "rel N(x): bool.\nN(I) :- I in 1..100.\nPair(I, J) :- N(I), N(J).";
    let mut editor = Editor::default();
    editor.evaluate(program);
    let full = editor.cache.bytes();
    for (from, to) in [("1..100", "1.."), ("1..100", "1.., "), (": bool", ": boo"), ("rel N", "re N")] {
        editor.evaluate(&program.replace(from, to));
    }
    assert_eq!(editor.evaluate(program), ["N", "Pair"]);
    assert_eq!(editor.evaluate(program.rsplit_once('\n').unwrap().0), ["N"]);
    assert!(editor.cache.bytes() < full / 20);
}

#[test]
fn keys_that_no_result_has_are_freed_and_the_others_keep_their_meaning() {
    let many = "Many(T) :- I in 1..40000, T = (I, many).";
    let few = "Few(T) :- I in 1..9, T = (I, few). ?- Few(X).";
    let mut editor = Editor::default();
    editor.evaluate(many);
    editor.evaluate(&format!("{many} {few}"));
    let full = editor.cache.bytes();
    assert_eq!(editor.evaluate(&format!("{few} More(X) :- Few(X), X != (3, few).")), ["Few"]);
    assert!(editor.cache.bytes() < full / 100, "{} of {full}", editor.cache.bytes());
}

#[test]
fn strata_that_finished_before_a_stop_are_kept() {
    let program = "A(I) :- I in 1..9. B(0) :- A(1). B(I + 1) :- B(I), I < 20000.";
    let mut editor = Editor::default();
    let (loaded, stopper) = (editor.revise(program), editor.control());
    let control = stopper.clone().with_progress(move |it| _ = (it.relation == "B").then(|| stopper.stop()));
    assert_eq!(
        loaded.evaluate(Request::default(), &control).evaluation.strata[1].ending,
        Ending::Limit(Limit::Stopped)
    );
    assert_eq!(editor.evaluate(program), ["A"]);
}
