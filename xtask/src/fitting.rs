//! Fits the table of weights to labelled cases.
//!
//! What a model is asked depends on the answers before. So in the first round the labels answer,
//! and in the second the weights of the first do, with their mistakes. The built-in table plays no
//! part, so the result depends on the sources alone.

use std::fmt::Write;
use std::sync::Mutex;

use anyhow::{Error, Result, ensure};
use rayon::prelude::*;
use trackstill::Settings;
use trackstill::fitting::{Question, Trial, Weights, clean_with};

use crate::cases::Case;
use crate::label::is_right;
use crate::material::Material;
use crate::plane::path_m;
use crate::regression::{self, Example, Row, probability};

/// The cases of each round.
const CASES: [u64; 2] = [4000, 16_000];
/// One case gives at most this many examples of a question, so that the worst do not outweigh all.
const MOST_EXAMPLES: usize = 24;

/// An example counts in proportion to the length that it removes, between these bounds.
const FULL_WEIGHT_M: f64 = 200.0;
const LEAST_WEIGHT: f64 = 0.05;

/// A clue that never weighs this much is left out of the table.
const LEAST_NATS: f64 = 0.05;

const HEADING: &str = "\
# Written by `cargo xtask fit`: see docs/fitting.md. Do not edit.
# A row has a question, a clue, and pairs of the clue's value and the log-odds that it adds.
";

pub(crate) fn table(material: &Material) -> Result<String> {
    let (mut table, mut weights) = (String::new(), None);
    for cases in CASES {
        let of_case = |seed| Some(examples(&Case::draw(material, seed)?, weights.as_ref()));
        let all: Vec<_> = (0..cases).into_par_iter().filter_map(of_case).flatten_iter().collect();
        let mut by_question = Question::ALL.map(|_| Vec::new());
        for (question, example) in all {
            by_question[question as usize].push(example);
        }
        table = HEADING.into();
        for (question, examples) in Question::ALL.into_iter().zip(by_question) {
            let (count, name) = (examples.len(), question.name());
            ensure!(count > 0, "no case raises the question {name}");
            let right = examples.iter().filter(|example| example.is_right).count();
            writeln!(table, "\n# {count} examples, of which {right} are right")?;
            for row in regression::fit(&examples)
                .iter()
                .filter(|row| row.1.iter().any(|[_, nats]| nats.abs() >= LEAST_NATS))
            {
                writeln!(table, "{name}\t{}", written(row))?;
            }
        }
        weights = Some(Weights::parse(&table).map_err(Error::msg)?);
    }
    Ok(table)
}

/// Leaves out the corners that change nothing.
fn written((name, knots): &Row) -> String {
    let nats: Vec<_> = knots
        .iter()
        .map(|[_, nats]| format!("{:+.1}", (nats * 10.0).round() / 10.0 + 0.0))
        .collect();
    let is_needed = |&at: &usize| {
        let differs = |other: usize| nats.get(other).is_some_and(|other| *other != nats[at]);
        differs(at.wrapping_sub(1))
            || differs(at + 1)
            || (at == 0 && nats.iter().all(|n| *n == nats[0]))
    };
    let cells =
        (0..knots.len()).filter(is_needed).map(|at| format!("{}:{}", knots[at][0], nats[at]));
    format!("{name}\t{}", Vec::from_iter(cells).join(" "))
}

/// Most proposals are about a few metres, and would otherwise drown the few that matter.
fn weight(case: &Case, trial: &Trial) -> f64 {
    let old_m = path_m(trial.old_line.iter().map(|&(_, at)| case.chart.xy(at)));
    let new_m = path_m(trial.new_line.iter().map(|&at| case.chart.xy(at)));
    ((old_m - new_m).abs() / FULL_WEIGHT_M).clamp(LEAST_WEIGHT, 1.0)
}

/// What the cleaner proposes for a case, labelled.
fn examples(case: &Case, weights: Option<&Weights>) -> Vec<(Question, Example)> {
    let seen = Mutex::new(Vec::new());
    let examiner = |trial: &Trial| {
        let is_right = is_right(case, trial.question, &trial.old_line, &trial.new_line);
        let key = (trial.question, trial.old_line[0].0, trial.old_line.len());
        if let Ok(mut seen) = seen.lock() {
            seen.push((
                key,
                Example { clues: trial.clues.to_vec(), is_right, weight: weight(case, trial) },
            ));
        }
        match weights {
            Some(weights) => probability(weights.log_odds(trial.question, trial.clues)),
            None => f64::from(is_right),
        }
    };
    let _ = clean_with(&case.track, &Settings::default(), &examiner);
    // Threads report in any order.
    let mut seen = seen.into_inner().unwrap_or_default();
    seen.sort_by_key(|(key, _)| *key);
    seen.dedup_by_key(|(key, _)| *key);
    let counts = Question::ALL
        .map(|asked| seen.iter().filter(|((question, ..), _)| *question == asked).count());
    let is_taken = |nth: usize, question: Question| {
        nth.is_multiple_of(counts[question as usize].div_ceil(MOST_EXAMPLES))
    };
    let taken = seen.into_iter().enumerate().filter(|(nth, (key, _))| is_taken(*nth, key.0));
    taken.map(|(_, ((question, ..), example))| (question, example)).collect()
}
