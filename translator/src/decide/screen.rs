//! What happens to a use before any rule sees it: its short names are spelt out, facts complete its memberships,
//! one that contradicts a licence is barred, and of several values the worst is taken. Every way of deciding goes
//! through here.

use std::borrow::Cow;
use std::sync::OnceLock;

use rel_core::charging::Reason;
use rel_core::facts::{Completion, Fact, Facts};
use rel_core::usage::Atom;
use rel_core::{Diagnostic, History, Name, Span, Subject, Use, name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::decide::several::Several;
use crate::decide::spelling::BareTerms;
use crate::decide::wants::as_written;
use crate::language::{action_name, attribute_name};
use crate::licence::Licence;

/// About the most chains of facts that an answer shows.
const CHAINS: usize = 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Screen {
    licences: Vec<Licence>,
    /// For each prefix that a licence declares, the declarations that differ.
    prefixes: FxHashMap<Name, Vec<(Name, Name)>>,
    /// All that the licences name.
    named: OnceLock<FxHashSet<Name>>,
    /// For each name that can have no more members, the licences and the parts of them that say so.
    closed: OnceLock<FxHashMap<Name, Vec<(usize, usize)>>>,
    bare: OnceLock<BareTerms>,
    completion: Completion,
    several: Several,
}

impl Screen {
    pub(crate) fn of<'a>(licences: impl IntoIterator<Item = &'a Licence>) -> Self {
        let mut screen = Self { licences: licences.into_iter().cloned().collect(), ..Self::default() };
        let sentences = screen.licences.iter().filter_map(|licence| licence.meaning.spoken.as_ref());
        let stated = sentences.fold(Facts::default(), |all, sentence| all.and(&sentence.facts()));
        screen.completion = Completion::new(Licence::facts_of(&screen.licences), stated);
        declare(&mut screen.prefixes, &screen.licences);
        screen
    }

    /// Lets a use have the prefixes of some other licences too.
    pub(crate) fn with_prefixes_of(mut self, others: &[Licence]) -> Self {
        declare(&mut self.prefixes, others);
        self
    }

    /// The use as the rules are to see it.
    pub(crate) fn pass<'u>(&self, used: &'u Use) -> Cow<'u, Use> {
        self.examine(used).0
    }

    pub(crate) fn pass_all<'h>(&self, history: &'h History) -> Cow<'h, History> {
        match history.uses().iter().all(|used| matches!(self.pass(used), Cow::Borrowed(_))) {
            true => Cow::Borrowed(history),
            false => Cow::Owned(history.uses().iter().map(|used| self.pass(used).into_owned()).collect()),
        }
    }

    /// The same, and why it is barred if it is.
    pub(crate) fn examine<'u>(&self, used: &'u Use) -> (Cow<'u, Use>, Option<Reason>) {
        let (mut seen, mut ambiguous) = (Cow::Borrowed(used), None);
        self.write_out(&mut seen, &mut ambiguous);
        if let Some(completed) = self.completed(&seen) {
            seen = Cow::Owned(completed);
        }
        let general =
            |message: String| Reason { licence: None, diagnostic: Diagnostic::new(message, Span::NONE) };
        let is_blank = [&used.action, &used.asset].iter().any(|name| name.chars().all(char::is_whitespace));
        let reason = (is_blank.then(|| general("the use leaves its action or its asset blank".into())))
            .or_else(|| {
                Some(general(format!(
                    "the licences give `{}` several meanings; write it in full",
                    ambiguous?
                )))
            })
            .or_else(|| self.objection(&seen));
        if reason.is_some() {
            seen.to_mut().is_barred = true;
        } else if let Some(worst) = self.several.worst(&self.licences, &seen) {
            seen = Cow::Owned(worst);
        }
        (seen, reason)
    }

    /// The use with its names and values written out, and a name that could not be.
    pub(crate) fn in_full<'u>(&self, used: &'u Use) -> (Cow<'u, Use>, Option<Name>) {
        let (mut seen, mut ambiguous) = (Cow::Borrowed(used), None);
        self.write_out(&mut seen, &mut ambiguous);
        (seen, ambiguous)
    }

    fn write_out(&self, seen: &mut Cow<Use>, ambiguous: &mut Option<Name>) {
        if !self.bare.get().is_some_and(BareTerms::is_empty)
            && BareTerms::may_be_in(seen)
            && let Some(full) =
                self.bare.get_or_init(|| BareTerms::of(&self.licences)).spelt_out(seen, ambiguous)
        {
            *seen = Cow::Owned(full);
        }
        if !self.prefixes.is_empty() && names(seen).any(|name| self.declarations(name).is_some()) {
            *seen = Cow::Owned(self.spelt_out(seen, ambiguous));
        }
        if let Some(split) = self.several.split(&self.licences, seen) {
            *seen = Cow::Owned(split);
        }
    }

    /// The use with all that the facts and its own links put its names in, if that is more than it says.
    fn completed(&self, used: &Use) -> Option<Use> {
        self.completion.of(used, || {
            let mut tested =
                self.closed.get_or_init(|| self.closed_names()).keys().cloned().collect::<FxHashSet<_>>();
            for rule in self.licences.iter().flat_map(|licence| &licence.usage().rules) {
                rule.guard.each_literal(&mut |literal| tested.extend(literal.atom.collection()));
            }
            tested
        })
    }

    /// The files of facts, and the chains that lead from these uses to what the licences name, in words.
    pub(crate) fn chains<'u>(&self, uses: impl Iterator<Item = &'u Use>) -> Vec<String> {
        let Some(licence) = self.licences.first() else { return Vec::new() };
        let (mut chains, mut tried) = (Licence::sources_of_facts(&self.licences), FxHashSet::default());
        for used in uses.filter(|used| self.completion.has_links(used)) {
            if !tried.insert((&used.asset, &used.party, &used.context, &used.part_of)) {
                continue;
            }
            let found = self.completion.chains(&self.in_full(used).0, |name| self.is_named(name));
            let words = found
                .iter()
                .map(|chain| Fact::chain_in_words(chain, |name| as_written(licence, name, false)));
            words.for_each(|chain| chains.extend((!chains.contains(&chain)).then_some(chain)));
            if chains.len().max(tried.len() / 8) >= CHAINS {
                break;
            }
        }
        chains
    }

    fn objection(&self, used: &Use) -> Option<Reason> {
        (!used.part_of.is_empty()).then_some(())?;
        let closed = self.closed.get_or_init(|| self.closed_names());
        let stated =
            used.part_of.iter().flat_map(|(member, wholes)| wholes.iter().filter(move |it| *it != member));
        let mut parts: Vec<_> = stated.filter_map(|whole| closed.get(whole)).flatten().copied().collect();
        parts.sort_unstable();
        parts.dedup();
        parts.chunk_by(|a, b| a.0 == b.0).find_map(|own| {
            let (position, among) = (own[0].0, Vec::from_iter(own.iter().map(|(_, part)| *part)));
            let diagnostic = self.licences[position].meaning.spoken.as_ref()?.objection(&among, used)?;
            Some(Reason { licence: Some(position), diagnostic })
        })
    }

    fn closed_names(&self) -> FxHashMap<Name, Vec<(usize, usize)>> {
        let mut closed = FxHashMap::<_, Vec<_>>::default();
        for (position, licence) in self.licences.iter().enumerate() {
            for (part, name) in licence.meaning.spoken.iter().flat_map(|sentence| sentence.closed_names()) {
                closed.entry(name).or_default().push((position, part));
            }
        }
        closed
    }

    fn declarations(&self, name: &str) -> Option<&[(Name, Name)]> {
        self.prefixes.get(Subject::plain(name).split_once(':')?.0).map(Vec::as_slice)
    }

    fn spelt_out(&self, used: &Use, ambiguous: &mut Option<Name>) -> Use {
        let mut seen = used.clone();
        let mut full = |name: &Name, respell: fn(&str) -> Name| {
            let (subject, plain) =
                Subject::split(name).map_or((None, name.as_str()), |(of, it)| (Some(of), it));
            let declarations = self.declarations(name).unwrap_or_default().iter();
            let expansions = declarations.filter_map(|it| name::expanded(plain, std::slice::from_ref(it)));
            let mut meanings: Vec<_> = expansions.map(|iri| respell(&iri)).chain([plain.into()]).collect();
            meanings.dedup();
            // A licence may also have the name just as it is written.
            let mut meant = meanings.iter().filter(|meaning| meanings.len() > 1 && self.is_named(meaning));
            let meaning = meant.next().unwrap_or(&meanings[0]);
            if meant.next().is_some() {
                *ambiguous = Some(name.clone());
            }
            subject.map_or_else(|| meaning.clone(), |subject| subject.attribute(meaning))
        };
        let plain = |name: &str| Name::from(name);
        seen.action = full(&used.action, action_name);
        seen.asset = full(&used.asset, plain);
        seen.party = used.party.as_ref().map(|party| full(party, plain));
        seen.fulfilled = used.fulfilled.iter().map(|duty| full(duty, action_name)).collect();
        seen.violated = used.violated.iter().map(|duty| full(duty, action_name)).collect();
        (seen.context, seen.part_of) = Default::default();
        for (attribute, values) in &used.context {
            let all = seen.context.entry(full(attribute, attribute_name)).or_default();
            all.extend(values.iter().map(|value| full(value, plain)));
        }
        for (member, collections) in &used.part_of {
            let all = seen.part_of.entry(full(member, plain)).or_default();
            all.extend(collections.iter().map(|collection| full(collection, plain)));
        }
        seen
    }

    fn is_named(&self, name: &Name) -> bool {
        self.named.get_or_init(|| self.licences.iter().flat_map(names_in).collect()).contains(name)
    }
}

fn declare(prefixes: &mut FxHashMap<Name, Vec<(Name, Name)>>, licences: &[Licence]) {
    let sentences = licences.iter().filter_map(|licence| licence.meaning.spoken.as_ref());
    for declaration in sentences.flat_map(|sentence| sentence.prefixes()) {
        let known = prefixes.entry(declaration.0.clone()).or_default();
        known.extend((!known.contains(declaration)).then(|| declaration.clone()));
    }
}

fn names(used: &Use) -> impl Iterator<Item = &Name> {
    let context = used.context.iter().flat_map(|(attribute, values)| values.iter().chain([attribute]));
    let memberships =
        used.part_of.iter().flat_map(|(member, collections)| collections.iter().chain([member]));
    let duties = used.fulfilled.iter().chain(&used.violated);
    [&used.action, &used.asset].into_iter().chain(&used.party).chain(context).chain(memberships).chain(duties)
}

fn names_in(licence: &Licence) -> Vec<Name> {
    let rel_core::Signature { assets, parties, actions, attributes, mentioned, .. } = licence.signature();
    let tested = attributes.iter().map(|name| Subject::plain(name).into());
    let mut names: Vec<Name> =
        [assets, parties, actions, mentioned].into_iter().flatten().chain(tested).collect();
    for rule in &licence.usage().rules {
        rule.guard.each_literal(&mut |literal| match &literal.atom {
            Atom::Context(test) => names.push(test.constant.to_string().into()),
            Atom::Fulfilled(duty) | Atom::Violated(duty) => names.extend(duty.names()),
            _ => {}
        });
    }
    names
}
