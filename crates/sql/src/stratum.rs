//! The queries of a stratum's steps. Each gives the J(t + 1) of naive iteration, so the steps are the engine's.

use datalogo_analysis::Loaded;
use datalogo_engine::rule_form::{Lowering, Product, UNPROVEN_STEPS};
use datalogo_pops::{Growth, Stability};
use datalogo_program::{self as program, Comparison, ExprKind, Rounds, Rule};

use crate::algebra::Order;
use crate::plan::{Phase, Step, Stratum};
use crate::refusal::{Refusal, Translated, Unsupported};
use crate::rows::{Context, Rows};
use crate::scalar::{Scalar, Type};
use crate::table::{Part, Shape, Table, Tables, nested, place_of};
use crate::term::Bindings;

struct Translation<'a, 'p> {
    loaded: &'p Loaded,
    stratum: &'p program::Stratum,
    lowering: &'a Lowering<'p>,
    /// For each relation of the scope.
    tables: Vec<Table<'p>>,
}

/// Which rows of a member's rules are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    All,
    /// Those that the last step can have raised.
    Raised,
    /// The keys of all, and perhaps some more.
    Keys,
}

pub(crate) fn translate<'p>(
    loaded: &'p Loaded,
    index: usize,
    lowering: &Lowering<'p>,
    has_frames: bool,
    tables: &mut Tables<'p>,
) -> Result<Stratum, Refusal> {
    let stratum = &*loaded.program.strata[index];
    let in_scope = stratum.scope.relations.iter().map(|it| tables.get(&it.name).clone()).collect();
    let mut translation = Translation { loaded, stratum, lowering, tables: in_scope };
    stratum.rules.iter().try_for_each(|rule| check_terms(rule).map_err(|it| translation.in_rule(rule, it)))?;
    translation.infer_types()?;
    for (member, table) in stratum.members().iter().zip(&translation.tables) {
        *tables.get_mut(&member.name) = table.clone();
    }

    let whole = [program::Phase { members: (0..stratum.scope.members).collect(), recursive: stratum.recursive }];
    let phases = stratum.rounds().map_or(&whole[..], |rounds| &rounds.phases).iter().map(|phase| {
        let steps = phase.members.iter().map(|&member| translation.step(member, phase.recursive));
        Ok(Phase { steps: steps.collect::<Result<_, _>>()? })
    });
    // A verdict may assume something of the data, and loading has not seen the rows of a frame.
    let judged = if has_frames { &loaded.checked.strata[loaded.strata[index]].stratum } else { stratum };
    let engine = if translation.takes_deltas() { "semi-naive" } else { "naive" };
    Ok(Stratum {
        relations: stratum.members().iter().map(|member| member.name.to_string()).collect(),
        engine: if stratum.rounds().is_some() { "rounds" } else { engine },
        last_reads: translation.tables[..stratum.scope.members].iter().map(Table::given_view).collect(),
        phases: phases.collect::<Result<_, _>>()?,
        next_count: stratum.rounds().map(|rounds| translation.next_count(rounds)).transpose()?,
        default_steps: (stratum.recursive && !judged.always_converges()).then_some(UNPROVEN_STEPS),
        ends_within_tuples: translation.ends_within_tuples(),
    })
}

/// Lowering takes terms out of their expressions, so those that no types can save are refused here, at their sites.
fn check_terms(rule: &Rule) -> Translated<()> {
    let (bindings, mut outcome) = (Bindings(&|_| Scalar::never()), Ok(()));
    rule.body.walk(&mut |expr| {
        expr.each_term(&mut |term| {
            let is_list = matches!(&expr.kind, ExprKind::InList(_, list) if std::ptr::eq(list, term));
            if outcome.is_ok() {
                let translated = if is_list { bindings.members(term).map(drop) } else { bindings.term(term).map(drop) };
                outcome = translated.map_err(|it| it.within(expr.site));
            }
        })
    });
    outcome
}

impl<'p> Translation<'_, 'p> {
    fn in_rule(&self, rule: &Rule, unsupported: Unsupported) -> Refusal {
        let (checked, name) = (&self.loaded.checked, &self.stratum.members()[rule.head].name);
        let span = checked.relation(name).map(|relation| {
            let statement = relation.rules[rule.statement as usize];
            unsupported.site.map_or_else(|| checked.span(statement), |site| checked.span_of_site(statement, site))
        });
        unsupported.at(span.unwrap_or_else(|| place_of(self.loaded, name)))
    }

    fn in_stratum(&self, unsupported: Unsupported) -> Refusal {
        unsupported.at(place_of(self.loaded, &self.stratum.members()[0].name))
    }

    /// Widens the members' columns until they hold what the rules give. A decimal whose places grow ends as a double.
    fn infer_types(&mut self) -> Result<(), Refusal> {
        loop {
            let mut has_widened = false;
            for rule in &self.stratum.rules {
                let mut shape = self.tables[rule.head].shape.clone();
                for wanted in [Wanted::All].into_iter().chain(self.takes_deltas().then_some(Wanted::Raised)) {
                    let parts = self.parts_of_rule(rule, wanted)?;
                    parts.iter().try_for_each(|part| shape.widen(part)).map_err(|it| self.in_rule(rule, it))?;
                }
                has_widened |= shape != self.tables[rule.head].shape;
                self.tables[rule.head].shape = shape;
            }
            if !has_widened || !self.stratum.recursive {
                return Ok(());
            }
        }
    }

    fn takes_deltas(&self) -> bool {
        let is_idempotent = self.stratum.members().iter().all(|member| member.space.laws().idempotent);
        self.stratum.recursive && self.stratum.rounds().is_none() && is_idempotent
    }

    /// An iteration that waits for its values to stand still needs sums that do.
    fn order(&self) -> Order {
        let is_iterated =
            self.stratum.rounds().map_or(self.stratum.recursive, |it| it.phases.iter().any(|it| it.recursive));
        if is_iterated && self.stratum.tolerance().is_none() { Order::Ascending } else { Order::Any }
    }

    /// A step past the number of tuples finds a derivation that goes round a cycle, and gains by it for ever.
    fn ends_within_tuples(&self) -> bool {
        let gains_for_ever = self.stratum.only_space().is_some_and(|space| {
            use Growth::{AnyCycle, ImprovingCycle};
            matches!(
                space.laws().stability,
                Stability::Unstable(ImprovingCycle | AnyCycle { may_approach_limit: false })
            )
        });
        let is_exact = self.tables[..self.stratum.scope.members].iter().all(|table| table.shape.value != Type::Double);
        let stratum = self.stratum;
        gains_for_ever && is_exact && stratum.polynomial && stratum.tolerance().is_none() && stratum.rounds().is_none()
    }

    fn parts_of_rule(&self, rule: &'p Rule, wanted: Wanted) -> Result<Vec<Part<'p>>, Refusal> {
        let context = Context { lowering: self.lowering, tables: &self.tables, rule, order: self.order() };
        let mut products = self.lowering.rule(rule);
        if wanted == Wanted::Raised {
            products = products.iter().flat_map(|product| self.lowering.with_deltas(product)).collect();
        }
        let algebra = (wanted != Wanted::Keys).then_some(self.tables[rule.head].algebra);
        let part = |product: &Product<'p>| Rows::default().part(context, product, &product.head, algebra);
        products.iter().map(part).collect::<Translated<_>>().map_err(|it| self.in_rule(rule, it))
    }

    fn parts(&self, member: usize, wanted: Wanted) -> Result<Vec<Part<'p>>, Refusal> {
        let table = &self.tables[member];
        let given = table.given.as_ref().filter(|_| wanted != Wanted::Raised);
        let mut parts = Vec::from_iter(given.map(|shape| Part::reading(&table.given_view(), shape)));
        for rule in self.stratum.rules_of(member) {
            parts.extend(self.parts_of_rule(rule, wanted)?);
        }
        Ok(parts)
    }

    fn step(&self, member: usize, is_recursive: bool) -> Result<Step, Refusal> {
        let Table { view, algebra, shape, .. } = &self.tables[member];
        let mut parts = self.parts(member, Wanted::All)?;
        let (first, later) = if let Some(rounds) = self.stratum.rounds() {
            let (column, count) = (rounds.columns[member], self.count(rounds)?);
            parts.iter_mut().for_each(|part| part.rows.require(part.keys[column].matches(Comparison::Equal, &count)));
            let is_other = Scalar::new(shape.keys[column], format!("k{column}")).matches(Comparison::NotEqual, &count);
            let query = self.merged(member, &parts, &is_other)?;
            (query.clone(), is_recursive.then_some(query))
        } else if !is_recursive {
            (shape.nonzero(&shape.totals(&parts, *algebra, self.order()), *algebra, ", 2 AS moved"), None)
        } else if self.takes_deltas() {
            let later = self.merged(member, &self.parts(member, Wanted::Raised)?, "TRUE")?;
            (self.merged(member, &parts, "FALSE")?, Some(later))
        } else {
            let query = self.merged(member, &parts, "FALSE")?;
            (query.clone(), Some(query))
        };
        Ok(Step { view: view.clone(), first, later, delta: self.takes_deltas().then(|| self.tables[member].delta()) })
    }

    /// The next rows of a member: the parts, and its rows so far where they are `kept`. One shuffle adds them up and
    /// brings each new value together with the old one.
    fn merged(&self, member: usize, parts: &[Part<'p>], kept: &str) -> Result<String, Refusal> {
        let Table { view, algebra, shape, .. } = &self.tables[member];
        let [new, old] = ["v", "old"].map(|name| Scalar::new(shape.value, name));
        let (keys, derived, kept) = (shape.key_names(), nested(&shape.union(parts)), new.when(kept));
        let both = format!("SELECT *, NULL AS old FROM {derived}\nUNION ALL\nSELECT {keys}{kept}, v FROM {view}");
        let total = algebra.total(&new, self.order());
        let totals = format!("SELECT {keys}{total} AS v, max(old) AS old\nFROM {}{}", nested(&both), shape.group_by());
        let mut is_near = String::new();
        if let Some(tolerance) = self.stratum.members()[member].tolerance.as_ref().or(self.stratum.tolerance()) {
            let tolerance = Scalar::number(tolerance).map_err(|it| self.in_stratum(it))?;
            let [new, old] = [new, old].map(|it| algebra.number(&it));
            let distance = Scalar::new(new.of, format!("abs({new} - {old})"));
            is_near = format!("WHEN {} THEN 1 ", distance.matches(Comparison::LessOrEqual, &tolerance));
        }
        Ok(shape.nonzero(&totals, *algebra, &format!(", CASE WHEN v = old THEN 0 {is_near}ELSE 2 END AS moved")))
    }

    /// The count of the round at hand.
    fn count(&self, rounds: &Rounds) -> Result<Scalar, Refusal> {
        let types = rounds.columns.iter().zip(&self.tables).map(|(&column, table)| table.shape.keys[column]);
        let of = Type::common(types).map_err(|it| self.in_stratum(it))?;
        Ok(Scalar::new(of, format!("CAST(:count AS {of})")))
    }

    /// The first row of a round reads only earlier rounds, so the rows so far are enough to find its count.
    fn next_count(&self, rounds: &Rounds) -> Result<String, Refusal> {
        let (last, mut counts) = (self.count(rounds)?, Vec::new());
        let (is_later, nearest) = if rounds.rises { (Comparison::Greater, "min") } else { (Comparison::Less, "max") };
        for (member, &column) in rounds.columns.iter().enumerate() {
            for Part { mut rows, keys, .. } in self.parts(member, Wanted::Keys)? {
                rows.require(format!("(:count IS NULL OR {})", keys[column].matches(is_later, &last)));
                counts.push(Part { rows, keys: Vec::new(), value: keys[column].clone() });
            }
        }
        let counts = nested(&Shape { keys: Vec::new(), value: last.of }.union(&counts));
        Ok(format!("SELECT CAST({nearest}(v) AS STRING)\nFROM {counts}"))
    }
}
