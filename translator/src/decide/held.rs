//! Licences held together, and what they allow.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use rel_core::charging::{Judgement, Outcome, Reason};
use rel_core::{Name, Notes, Use, name};

use crate::decide::answer::{Answer, Culprit, Decision};
use crate::decide::screen::Screen;
use crate::decide::{cautions, owed, wants};
use crate::history::{History, Request};
use crate::language::adapter::{Judge, judge_in_usage};
use crate::licence::lint::{self, Finding, Prohibitions};
use crate::licence::{Licence, assumptions, relatives};
use crate::message::{Error, Message};

/// The most causes, and the most uses that do not count, that an answer lists.
const LISTED: usize = 20;

/// Licences held together. They pool their rules; meters and prohibitions stay local to each.
///
/// Licences of one language are judged by that language's own satisfaction, and a mixture in the usage
/// institution.
///
/// ```
/// use rel_translator::{Decision, History, Licence, Licences, Request};
///
/// let preview: Licence = std::fs::read_to_string("../examples/preview.oma.xml")?.parse()?;
/// let licences = Licences::from(preview);
/// let play = Request::new("play", "cid:song-a").at("2026-01-05T10:00:00Z".parse()?);
/// assert_eq!(licences.eval(&play, &History::default()).decision, Decision::Permit);
/// assert_eq!(licences.check(&History::from_iter([play.times(100)])).decision, Decision::Deny);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Licences {
    pub(crate) members: Vec<Licence>,
    /// What linking them noted.
    notes: Notes,
    /// The licences of which these are translations. A use may have their prefixes.
    originals: Vec<Licence>,
}

impl Licences {
    /// Holds the licences together, and resolves what they say of each other, such as inheritance and
    /// authority.
    pub fn new(licences: impl IntoIterator<Item = Licence>) -> Result<Self, Error> {
        let mut members: Vec<_> = licences.into_iter().collect();
        let notes = relatives::link(&mut members, usize::MAX)?;
        Ok(Self { members, notes, originals: Vec::new() })
    }

    #[cfg(any(feature = "cli", feature = "server"))]
    pub(crate) fn translated_from(self, originals: &Self) -> Self {
        Self { originals: originals.iter().chain(&originals.originals).cloned().collect(), ..self }
    }

    fn screen(&self) -> Screen {
        Screen::of(self.iter()).with_prefixes_of(&self.originals)
    }

    /// The licences in the order given, each with the meaning that it has among the others.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Licence> {
        self.members.iter()
    }

    /// The [findings](Licence::lint) of each licence, and under the code `conflict` each permission and duty that a
    /// prohibition of another contradicts.
    pub fn lint(&self) -> Vec<Finding> {
        let prohibitions = Prohibitions::of(&self.members);
        lint::joined(self.iter().map(|licence| licence.lint_against(&prohibitions)))
    }

    /// Satisfaction: whether some way of charging allows the whole history. If none does, the answer names
    /// and explains the first use that cannot be allowed.
    pub fn check(&self, history: &History) -> Answer {
        let (judge, screen) = (self.judge(), self.screen());
        let seen = screen.pass_all(&history.core);
        let outcome = judge.check(&seen);
        let (Outcome::Refused(position) | Outcome::Unknown(position)) = outcome else {
            let mut answer = self.answer(Decision::Permit, "every use can be charged to a rule".into());
            answer.warnings.extend(self.cautions(seen.uses().iter()));
            answer.warnings.extend(owed::not_judged(&self.members));
            answer.facts = screen.chains(history.as_slice().iter());
            return answer;
        };
        let (used, number) = (&history.as_slice()[position], history.number(position));
        let mut judgement = judge.evaluate(&seen.uses()[..position], &seen.uses()[position]);
        judgement.outcome = outcome;
        let mut answer = self.explain(judgement, &seen.uses()[position], screen.examine(used).1);
        answer.facts = screen.chains([used].into_iter());
        let request = Request(used.clone());
        let fate = if answer.decision == Decision::Deny { "cannot be allowed" } else { "is undecided" };
        let place = history.about(position, format!("use {number} ({request}) {fate}"));
        answer.reason = format!("{}: {}", place.message, answer.reason);
        answer.first_refused = Some(Culprit { number, request, place });
        answer
    }

    /// Whether the request may follow the history, by which rule, or why not. A past use counts only if it was
    /// allowed after those counted before it.
    pub fn eval(&self, request: &Request, history: &History) -> Answer {
        let screen = self.screen();
        let (past, (used, objection)) = (screen.pass_all(&history.core), screen.examine(&request.0));
        let mut judgement = self.judge().evaluate(past.uses(), &used);
        let not_counted = std::mem::take(&mut judgement.not_counted);
        let payer = judgement.reasons.first().filter(|_| judgement.outcome == Outcome::Allowed);
        let owed = payer.map(|payer| owed::after(&self.members, payer, &used)).unwrap_or_default();
        let mut answer = self.explain(judgement, &used, objection);
        answer.reason.extend(owed.iter().map(|owed| format!("; then {owed}")));
        answer.owed = owed;
        answer.facts = screen.chains([&request.0].into_iter());
        answer.warnings.extend(self.not_counted(history, &not_counted));
        let counted = past.uses().iter().enumerate().filter(|(it, _)| not_counted.binary_search(it).is_err());
        let permitted = (answer.decision == Decision::Permit).then_some(&*used);
        answer.warnings.extend(self.cautions(permitted.into_iter().chain(counted.map(|(_, used)| used))));
        answer
    }

    /// Warnings about uses that were allowed.
    pub(crate) fn cautions<'a>(&self, uses: impl Iterator<Item = &'a Use> + Clone) -> Vec<Message> {
        cautions::about(&Vec::from_iter(self.iter()), uses)
    }

    /// Warnings about past uses that were not allowed.
    pub(crate) fn not_counted(&self, history: &History, positions: &[usize]) -> Vec<Message> {
        let screen = LazyCell::new(|| Screen::of(self.iter()));
        let is_covered =
            |used: &Use| self.iter().flat_map(|it| &it.usage().rules).any(|rule| rule.covers(used));
        let warning = |&position: &usize| {
            let used = &history.as_slice()[position];
            let fate = match used.times > 1 && is_covered(&screen.pass(used)) {
                true => "counts only as often as it was allowed",
                false => "was not allowed, so it does not count",
            };
            let message = history.about(position, format!("use {} {fate}", history.number(position)));
            Message { help: self.misspelling(used), ..message }
        };
        let more = positions.len().checked_sub(LISTED).filter(|&more| more > 0);
        let more = more.map(|more| Message::new(format!("{more} more past uses were not allowed")));
        positions.iter().take(LISTED).map(warning).chain(more).collect()
    }

    fn judge(&self) -> Box<dyn Judge + '_> {
        let language = self.members.first().map(Licence::language);
        let sentences = self
            .iter()
            .map(|member| member.meaning.linked.as_ref().filter(|_| Some(member.language()) == language));
        match language.zip(sentences.collect::<Option<Vec<_>>>()) {
            Some((language, sentences)) => language.adapter().judge(&sentences),
            None => judge_in_usage(self.iter().map(Licence::usage).collect()),
        }
    }

    pub(crate) fn answer(&self, decision: Decision, reason: String) -> Answer {
        let linking = self.notes.warnings.iter().cloned().map(Message::unplaced);
        let assumptions = assumptions(self.iter()).into_iter().chain(self.notes.assumptions.iter().copied());
        let obligations = self.iter().flat_map(|member| &member.usage().obligations);
        Answer {
            decision,
            reason,
            causes: Vec::new(),
            first_refused: None,
            owed: Vec::new(),
            obligations: obligations.map(|it| it.duty.key().into()).collect(),
            facts: Vec::new(),
            assumptions: assumptions.collect::<BTreeSet<_>>().into_iter().collect(),
            warnings: self.iter().flat_map(Licence::warnings).chain(linking).collect(),
            unread: self.iter().flat_map(Licence::unread).collect(),
        }
    }

    fn explain(&self, mut judgement: Judgement, used: &Use, objection: Option<Reason>) -> Answer {
        objection.into_iter().for_each(|reason| judgement.reasons = vec![reason]);
        let decision = Decision::of(judgement.outcome);
        let locate = |Reason { licence, diagnostic }| match licence.and_then(|it| self.members.get(it)) {
            Some(licence) => licence.document.locate(diagnostic),
            None => Message::unplaced(diagnostic),
        };
        let more = judgement.reasons.len().saturating_sub(LISTED);
        let mut causes: Vec<_> = judgement.reasons.into_iter().take(LISTED).map(locate).collect();
        causes.dedup();
        causes.extend((more > 0).then(|| Message::new(format!("and {more} more"))));
        if let Some(cause) = causes.first_mut() {
            match decision {
                Decision::Permit => cause.message.insert_str(0, "allowed by "),
                _ => {
                    let wanted = || (!used.is_barred).then(|| wants::flags(self.iter(), used)).flatten();
                    cause.help = cause.help.take().or_else(wanted).or_else(|| self.misspelling(used));
                }
            }
        }
        let words = causes.iter().map(|cause| {
            let file = cause.file.as_ref().filter(|_| self.members.len() > 1);
            let file = file.map(|file| format!(" (in `{file}`)")).unwrap_or_default();
            let help = cause.help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
            format!("{}{file}{help}", cause.message)
        });
        let reason = words.collect::<Vec<_>>().join("; ");
        Answer { causes, ..self.answer(decision, reason) }
    }

    /// Suggests an action that the licences grant, for one that they do not name.
    fn misspelling(&self, used: &Use) -> Option<String> {
        let rules = self.iter().flat_map(|member| &member.usage().rules);
        let granted: BTreeSet<&str> =
            rules.flat_map(|rule| rule.actions.listed()).map(Name::as_str).collect();
        let nearest = name::nearest(&used.action, granted.iter().copied())?;
        (!granted.contains(used.action.as_str())).then(|| format!("did you mean `{nearest}`?"))
    }
}

impl From<Licence> for Licences {
    fn from(licence: Licence) -> Self {
        Self { members: vec![licence], notes: Notes::default(), originals: Vec::new() }
    }
}
