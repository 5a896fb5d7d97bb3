//! Random linear recursions in `nnreal` under a tolerance, against exact linear algebra.

use datalogo_analysis::{Code, Outlook};
use datalogo_engine::{Budget, Control, Ending, Engine, Scrutiny};

use crate::random::Random;
use crate::{product, setting};

/// In tenths. The sums of rows and columns often come to just 1.
const WEIGHTS: [i128; 10] = [1, 1, 2, 3, 5, 5, 9, 10, 20, 40];

type Matrix = Vec<Vec<i128>>;

fn determinant(matrix: &[Vec<i128>]) -> i128 {
    let Some((first, rest)) = matrix.split_first() else { return 1 };
    let minor =
        |column: usize| -> Matrix { rest.iter().map(|it| [&it[..column], &it[column + 1..]].concat()).collect() };
    (0..first.len()).map(|column| (-1i128).pow(column as u32) * first[column] * determinant(&minor(column))).sum()
}

/// The powers of A add up to a limit just if every leading minor of I − A is positive. Only what node 0 feeds counts.
fn has_limit(tenths: &Matrix) -> bool {
    let mut fed = vec![0];
    while let Some(new) = (0..tenths.len()).find(|to| !fed.contains(to) && fed.iter().any(|&it| tenths[*to][it] > 0)) {
        fed.push(new);
    }
    (1..=fed.len()).all(|size| {
        let row =
            |&to: &usize| fed[..size].iter().map(|&from| i128::from(to == from) * 10 - tenths[to][from]).collect();
        determinant(&fed[..size].iter().map(row).collect::<Matrix>()) > 0
    })
}

fn text(random: &mut Random, tenths: &Matrix) -> String {
    let (numbers, tolerance) = (random.pick(&["", "", "numbers float."]), random.pick(&["10", "0.1", "1e-6"]));
    let mut text = format!("{numbers} pops nnreal. rel W(to, from). rel X(node) within {tolerance}.\n");
    for (to, row) in tenths.iter().enumerate() {
        for (from, weight) in row.iter().enumerate().filter(|(_, weight)| **weight > 0) {
            text += &format!("W({to}, {from}) = {}.{}. ", weight / 10, weight % 10);
        }
    }
    text + "\nX(I) :- { 0.05 | I = 0 } + sum J { W(I, J) * X(J) }."
}

#[test]
fn a_norm_below_one_means_a_limit_and_growth_means_none() {
    let (first, count) = (setting("ORACLE_SEED", 0), setting("ORACLE_PROGRAMS", 300));
    let (mut limits, mut divergences) = (0, 0);
    product::with_stack(|| {
        for seed in first..first + count {
            let random = &mut Random(seed);
            let size = 1 + random.below(5);
            let mut weight = |_| if random.percent(45) { random.pick(&WEIGHTS) } else { 0 };
            let tenths: Matrix = (0..size).map(|_| (0..size).map(&mut weight).collect()).collect();
            let text = text(random, &tenths);
            let (loaded, budget) = (product::load(&text), Budget::default());
            let study = loaded.study(Scrutiny::All, &budget, &Control::default());
            let (verdict, run) = (&study.strata[0], &product::run(&loaded, Engine::Naive, &budget, false).strata[0]);
            let is_warned = study.diagnostics.iter().any(|it| it.code == Code::UnstablePops);
            assert_eq!(is_warned, !has_limit(&tenths), "{text}");
            assert_eq!(verdict.outlook == Outlook::Diverges, matches!(run.ending, Ending::Diverged(_)), "{text}");
            if is_warned {
                divergences += u64::from(verdict.outlook == Outlook::Diverges);
                assert!(verdict.steps.is_none() || verdict.is_approximate(), "{text}");
            } else {
                limits += 1;
                assert_eq!(verdict.steps, run.steps, "{text}");
            }
        }
    });
    // Only a radius of just 1 may be left undecided.
    assert!(limits * 4 >= count && divergences * 10 >= (count - limits) * 9, "{limits} and {divergences} of {count}");
}
