//! A space that the program defines: what the check of its laws found, and how sure that is.

use datalogo_analysis::{Checked, SpaceInfo, counted};
use datalogo_pops::own::{Audit, Counterexample, Field};
use datalogo_pops::{Space, Stability, Value};
use datalogo_program::Bound;

use crate::markdown::{block, code, documentation, prose};
use crate::spaces::shown;

const TESTED: &str = "*tested, not proved*";
const PROVED: &str = "*proved*";

pub(crate) fn describe(checked: &Checked, info: &SpaceInfo) -> String {
    let mut paragraphs = vec![block("datalogo", &format!("space {}", info.name))];
    paragraphs.extend(checked.statement(info.statement).documentation().map(documentation));
    match (&info.audit, info.space()) {
        (Some(audit), Some(space)) => paragraphs.extend(Findings { audit, space }.paragraphs()),
        (Some(audit), None) => paragraphs.extend(audit.violations.iter().map(|violation| {
            let example = violation.counterexample.as_ref().map(worked_out).unwrap_or_default();
            format!("**It is no POPS:** {}.{example}", prose(&violation.fault))
        })),
        (None, _) => paragraphs.push("Its definition has an error, so its laws are not checked yet.".into()),
    }
    paragraphs.join("\n\n")
}

pub(super) fn describe_field(name: &str) -> Option<String> {
    let field = Field::named(name)?;
    let need = if field.is_required() { "Required" } else { "Optional" };
    Some(format!("{}\n\n{need}: {}.", block("datalogo", field.heading()), prose(field.meaning())))
}

struct Findings<'a> {
    audit: &'a Audit,
    space: &'a Space,
}

impl Findings<'_> {
    fn paragraphs(&self) -> [String; 6] {
        let (laws, tried) = (self.space.laws(), &self.audit.tried);
        let count = counted(tried.len() as u64, "value");
        let (zero, one, bot) = (shown(&laws.zero), shown(&laws.one), shown(&laws.bot));
        [
            format!(
                "**Values:** {}. An empty sum is {zero}, an empty product is {one}, a missing tuple is {bot}.",
                prose(&laws.values)
            ),
            match self.is_tested() {
                true => format!("**Laws of a POPS:** they hold, {TESTED}, on {count}: {}.", joined(tried, ", ")),
                false => format!("**Laws of a POPS:** they hold, {PROVED} on all {count}."),
            },
            format!("**Idempotent:** {}", self.unless(self.audit.not_idempotent.as_ref())),
            format!("**Distributive:** {}", self.unless(self.audit.not_distributive.as_ref())),
            format!("**Height:** {}.", self.height()),
            format!("**Stability:** {}.{}", self.stability(), self.steps()),
        ]
    }

    fn is_tested(&self) -> bool {
        self.space.tested_part().is_some()
    }

    fn certainty(&self) -> &'static str {
        if self.is_tested() { TESTED } else { PROVED }
    }

    fn unless(&self, counterexample: Option<&Counterexample>) -> String {
        counterexample
            .map_or_else(|| format!("yes, {}.", self.certainty()), |it| format!("no, {PROVED}.{}", worked_out(it)))
    }

    fn height(&self) -> String {
        match &self.audit.longest_chain[..] {
            [] => "not known, since it does not list its `values`".into(),
            chain => format!("{}, {PROVED}. A longest chain is {}", chain.len() - 1, joined(chain, " ⊏ ")),
        }
    }

    fn stability(&self) -> String {
        let laws = self.space.laws();
        match (&laws.stability, self.audit.least_stability) {
            (Stability::Uniform(p) | Stability::KeepsBest(p), least) => {
                let better = least.filter(|least| least < p).map(|it| format!("; the samples are even {it}-stable"));
                format!("{p}-stable, {}{}", self.certainty(), better.unwrap_or_default())
            }
            _ if !laws.distributive => "of no use without distributivity, so only its height can bound it".into(),
            _ if !laws.strict => {
                format!(
                    "of no use, as {0} times a value need not be {0}; only its height can bound it",
                    shown(&laws.bot)
                )
            }
            (_, Some(p)) => format!("none is claimed, so it counts as unstable. `stable = {p};` would pass, {TESTED}"),
            (_, None) => "none is claimed, so it counts as unstable".into(),
        }
    }

    fn steps(&self) -> String {
        let sentence = |bound| format!(" A recursion of ⊕ and ⊗ over N ground atoms takes at most {bound} steps.");
        Bound::of_space(self.space).map(sentence).unwrap_or_default()
    }
}

fn worked_out(example: &Counterexample) -> String {
    let steps: Vec<String> = (1..).zip(&example.steps).map(|(number, step)| format!("{number}. {step}")).collect();
    format!(" {} fails for {}:\n\n{}", code(&example.law), code(&example.assignment), block("text", &steps.join("\n")))
}

fn joined(values: &[Value], between: &str) -> String {
    values.iter().map(shown).collect::<Vec<_>>().join(between)
}
