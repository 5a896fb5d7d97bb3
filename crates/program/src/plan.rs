//! How to list, once each, the keys at which a [`Support`] holds.

use datalogo_pops::Space;

use crate::{Expr, Rows, Support, Term, Var, VarSet};

/// Nested loops. A variable is bound exactly if finitely many of its keys can satisfy the support.
#[derive(Clone, Debug)]
pub struct Plan<'a> {
    pub steps: Vec<Step<'a>>,
    bound: VarSet,
}

#[derive(Clone, Debug)]
pub enum Step<'a> {
    Fail,
    Scan(Scan<'a>),
    Equal(Match<'a>, &'a Term),
    InRange(Match<'a>, &'a Term, &'a Term),
    InList(Match<'a>, &'a Term),
    ValueOf(Match<'a>, &'a Space, &'a Expr),
    Test(&'a Expr, bool),
    /// The distinct keys that any of the branches gives to these variables.
    Union(Vec<Var>, Vec<Vec<Step<'a>>>),
}

#[derive(Clone, Debug)]
pub struct Scan<'a> {
    pub rows: Rows<'a>,
    /// The columns whose keys are known beforehand.
    pub known: Vec<usize>,
    /// What to do with the other columns of a row, in order.
    pub matches: Vec<(usize, Match<'a>)>,
}

/// Makes a term equal to a key, by solving it for its unbound variable if it has one. A pattern may have several, of
/// which `solve_for` is the first.
#[derive(Clone, Copy, Debug)]
pub struct Match<'a> {
    pub term: &'a Term,
    pub solve_for: Option<Var>,
}

/// Planning gave up: there were too many ways to combine a rule's alternatives.
#[derive(Clone, Copy, Debug)]
pub struct TooComplex;

/// How many times planning may look at a part of a rule.
const FUEL: u32 = 4_000_000;

impl<'a> Plan<'a> {
    pub fn new(support: &Support<'a>, mut bound: VarSet) -> Result<Self, TooComplex> {
        if let Support::Nowhere = support {
            return Ok(Self { steps: vec![Step::Fail], bound });
        }
        // Eventual rows miss keys that matter before the fixpoint, so they bind only what nothing else can.
        let mut steps = Planner { fuel: FUEL, uses_eventual_rows: false }.conjunction(&[support], &mut bound)?;
        if support.reads_eventual_rows() && !support.free_variables().is_subset(&bound) {
            steps.extend(Planner { fuel: FUEL, uses_eventual_rows: true }.conjunction(&[support], &mut bound)?);
        }
        Ok(Self { steps, bound })
    }

    pub fn binds(&self, var: Var) -> bool {
        self.bound.contains(var) || matches!(self.steps[..], [Step::Fail])
    }
}

impl<'a> Match<'a> {
    /// Binds the term's unbound variables, as far as it can be solved for them.
    fn new(term: &'a Term, bound: &mut VarSet) -> Option<Self> {
        if term.variables().is_subset(bound) {
            return Some(Self { term, solve_for: None });
        }
        let var = term.solvable(bound)?;
        while let Some(next) = term.solvable(bound) {
            bound.insert(next);
        }
        Some(Self { term, solve_for: Some(var) })
    }
}

struct Planner {
    fuel: u32,
    uses_eventual_rows: bool,
}

struct Pending<'s, 'a> {
    support: &'s Support<'a>,
    free: VarSet,
    urgency: u8,
    /// How many of its variables were bound when it last had nothing more to give.
    exhausted_at: Option<u32>,
}

impl Pending<'_, '_> {
    /// Lower goes first: filters, then what has one answer, then joins on known keys, then the rest.
    fn rank(&self, bound: &VarSet) -> (u8, u8, i64) {
        let shared = i64::from(self.free.count_shared(bound));
        let is_compound = matches!(self.support, Support::Or(_) | Support::Exists(..));
        match self.support {
            Support::Test(test, _) if self.free.is_subset(bound) => (0, u8::from(test.has_arithmetic()), 0),
            _ if self.free.is_subset(bound) => (0, 2 + u8::from(is_compound), 0),
            Support::Equal(..) | Support::ValueOf(..) => (1, 0, 0),
            _ if self.urgency != 1 => (2 + self.urgency * 2, u8::from(is_compound), -shared),
            Support::Rows(rows) => {
                let constants = rows.arguments.iter().filter(|term| matches!(term, Term::Const(_))).count() as i64;
                (3 + u8::from(shared == 0), 0, -shared - constants)
            }
            _ => (3 + u8::from(shared == 0), 1, -shared),
        }
    }
}

impl Planner {
    fn conjunction<'a>(&mut self, parts: &[&Support<'a>], bound: &mut VarSet) -> Result<Vec<Step<'a>>, TooComplex> {
        let mut pending = Vec::new();
        for part in parts {
            let flat = match part {
                Support::Everywhere => &[],
                Support::And(inner) => inner.as_slice(),
                _ => std::slice::from_ref(*part),
            };
            pending.extend(flat.iter().map(|support| Pending {
                support,
                free: support.free_variables(),
                urgency: support.urgency(),
                exhausted_at: None,
            }));
        }
        let mut steps = Vec::new();
        'rounds: while !pending.is_empty() {
            self.fuel = self.fuel.checked_sub(pending.len() as u32).ok_or(TooComplex)?;
            pending.sort_by_cached_key(|part| part.rank(bound));
            let filters = pending.iter().take_while(|part| part.free.is_subset(bound)).count();
            for filter in pending.drain(..filters) {
                steps.extend(self.step(filter.support, bound)?);
            }
            for index in 0..pending.len() {
                let part = &mut pending[index];
                if part.exhausted_at == Some(part.free.count_shared(bound)) {
                    continue;
                }
                let before = part.free.count_shared(bound);
                let step = self.step(part.support, bound)?;
                part.exhausted_at = Some(part.free.count_shared(bound));
                if part.exhausted_at != Some(before) {
                    steps.extend(step);
                    if part.free.is_subset(bound) {
                        pending.remove(index);
                    }
                    continue 'rounds;
                }
            }
            match self.distribute(&pending, bound)? {
                Some(step) => steps.push(step),
                None => break,
            }
        }
        Ok(steps)
    }

    /// The last resort: in `(A(X) + B(Y)) * [X = Y]` nothing binds a variable until the product is multiplied out.
    fn distribute<'a>(
        &mut self,
        pending: &[Pending<'_, 'a>],
        bound: &mut VarSet,
    ) -> Result<Option<Step<'a>>, TooComplex> {
        let mut others: Vec<&Support<'a>> = pending.iter().map(|part| part.support).collect();
        let Some(index) = others.iter().position(|part| matches!(part, Support::Or(_))) else { return Ok(None) };
        let Support::Or(alternatives) = others.remove(index) else { return Ok(None) };
        if others.is_empty() {
            return Ok(None);
        }
        let wanted = pending.iter().flat_map(|part| part.free.iter()).collect();
        self.union(alternatives, &others, &wanted, bound)
    }

    fn union<'a>(
        &mut self,
        alternatives: &[Support<'a>],
        beside: &[&Support<'a>],
        wanted: &VarSet,
        bound: &mut VarSet,
    ) -> Result<Option<Step<'a>>, TooComplex> {
        let mut gained: Vec<Var> = wanted.iter().filter(|&var| !bound.contains(var)).collect();
        let is_filter = gained.is_empty();
        let mut branches = Vec::new();
        for alternative in alternatives {
            let mut inner = bound.clone();
            branches.push(self.conjunction(&[&[alternative], beside].concat(), &mut inner)?);
            gained.retain(|&var| inner.contains(var));
            if gained.is_empty() && !is_filter {
                return Ok(None);
            }
        }
        bound.extend(gained.iter().copied());
        Ok(Some(Step::Union(gained, branches)))
    }

    /// The step that binds what this part can bind, or that tests it if all its variables are bound.
    fn step<'a>(&mut self, support: &Support<'a>, bound: &mut VarSet) -> Result<Option<Step<'a>>, TooComplex> {
        let is_known = |term: &Term, bound: &VarSet| term.variables().is_subset(bound);
        Ok(match *support {
            Support::Rows(ref rows) if self.uses_eventual_rows || !rows.eventual => scan(rows, bound),
            Support::Equal(left, right) => {
                let (unknown, known) = if is_known(right, bound) { (left, right) } else { (right, left) };
                is_known(known, bound).then(|| Match::new(unknown, bound)).flatten().map(|it| Step::Equal(it, known))
            }
            Support::InRange([term, least, greatest]) if is_known(least, bound) && is_known(greatest, bound) => {
                Match::new(term, bound).map(|it| Step::InRange(it, least, greatest))
            }
            Support::InList(member, list) if is_known(list, bound) => {
                Match::new(member, bound).map(|it| Step::InList(it, list))
            }
            // As a filter it adds nothing to the comparison that it came from, whose value may not be known yet.
            Support::ValueOf(term, space, value)
                if value.free_variables().is_subset(bound) && !is_known(term, bound) =>
            {
                Match::new(term, bound).map(|it| Step::ValueOf(it, space, value))
            }
            Support::Test(test, truth) if test.free_variables().is_subset(bound) => Some(Step::Test(test, truth)),
            Support::Or(ref alternatives) => self.union(alternatives, &[], &support.free_variables(), bound)?,
            Support::Exists(_, ref body) => {
                self.union(std::slice::from_ref(body), &[], &support.free_variables(), bound)?
            }
            _ => None,
        })
    }
}

fn scan<'a>(rows: &Rows<'a>, bound: &mut VarSet) -> Option<Step<'a>> {
    let (known, mut left): (Vec<usize>, Vec<usize>) =
        (0..rows.arguments.len()).partition(|&column| rows.arguments[column].variables().is_subset(bound));
    if rows.eventual && left.is_empty() {
        return None;
    }
    let (mut matches, before) = (Vec::new(), bound.clone());
    while let Some((index, found)) =
        left.iter().enumerate().find_map(|(index, &column)| Some((index, Match::new(rows.arguments[column], bound)?)))
    {
        matches.push((left.remove(index), found));
    }
    let gained = bound.iter().filter(|&var| !before.contains(var)).collect();
    let scan = Step::Scan(Scan { rows: rows.clone(), known, matches });
    // With a column left unread, two rows can give the same keys.
    Some(if left.is_empty() { scan } else { Step::Union(gained, vec![vec![scan]]) })
}
