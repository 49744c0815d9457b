//! How often the listed changes of each confidence are right.

use anyhow::Result;
use rayon::prelude::*;
use trackstill::fitting::Question;
use trackstill::{Control, Cut, CutKind, Settings};

use crate::cases::Case;
use crate::label::is_right;
use crate::material::Material;

const CASES: u64 = 5000;
/// The presets' confidences, and the least that is suggested.
const BANDS: [f64; 4] = [0.95, 0.8, 0.6, 0.2];

/// Each stands for the questions that are labelled in the same way.
const COLUMNS: [Question; 4] =
    [Question::FalseFixes, Question::Stop, Question::Wobble, Question::Tangle];

struct Outcome {
    question: Question,
    confidence: f64,
    is_right: bool,
}

/// Prints a Markdown table.
pub(crate) fn report(material: &Material, seed: u64) -> Result<()> {
    let of_case = |nth: u64| outcomes(&Case::draw(material, seed << 32 | nth)?);
    let all: Vec<_> = (0..CASES).into_par_iter().filter_map(of_case).flatten_iter().collect();
    println!("| Confidence | All | False fixes | Stops | Wobble | Loops and detours |");
    println!("|---|---|---|---|---|---|");
    let mut below = f64::INFINITY;
    for from in BANDS {
        let cell = |asked: Option<Question>| {
            let in_band = all.iter().filter(|outcome| (from..below).contains(&outcome.confidence));
            let own: Vec<_> =
                in_band.filter(|o| asked.is_none_or(|asked| o.question == asked)).collect();
            let right = own.iter().filter(|outcome| outcome.is_right).count();
            format!("{:.1} % of {}", 100.0 * right as f64 / own.len().max(1) as f64, own.len())
        };
        let cells = COLUMNS.map(|question| cell(Some(question))).join(" | ");
        println!("| {from} to {} | {} | {cells} |", below.min(1.0), cell(None));
        below = from;
    }
    Ok(())
}

fn outcomes(case: &Case) -> Option<Vec<Outcome>> {
    let found = trackstill::clean(&case.track, &Settings::default(), &Control::default()).ok()?;
    // A suggested dead end was really travelled, and does not claim to be noise.
    let doubts = found.suggestions.iter().filter(|cut| cut.kind() != CutKind::Detour);
    Some(found.cuts.iter().chain(doubts).filter_map(|cut| outcome(case, cut)).collect())
}

fn outcome(case: &Case, cut: &Cut) -> Option<Outcome> {
    let question = match cut.kind() {
        CutKind::Spike | CutKind::BadFix | CutKind::Frozen => Question::FalseFixes,
        CutKind::Stop => Question::Stop,
        CutKind::Wobble => Question::Wobble,
        CutKind::Loop | CutKind::Detour => Question::Tangle,
        _ => return None,
    };
    let positions = case.track.segments().next()?;
    let span = cut.points().start.saturating_sub(1)..positions.len().min(cut.points().end + 1);
    let old: Vec<_> = span.map(|point| (point, positions[point])).collect();
    let is_right = is_right(case, question, &old, &cut.replacement(&case.track));
    Some(Outcome { question, confidence: cut.confidence(), is_right })
}
