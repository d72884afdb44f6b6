//! Rules and their parts in plain words.

use rel_core::time::{Clock, Window};
use rel_core::usage::{Atom, Guard, Literal, Names, Rule};
use rel_core::{Charge, Name, StandardAction};

/// The actions, with a term such as `use` standing for the many that it includes.
pub(crate) fn abridged(actions: &[impl AsRef<str>]) -> String {
    const MANY: usize = 8;
    let actions = Vec::from_iter(actions.iter().map(AsRef::as_ref));
    let sums_up = |action| {
        let included = str::parse::<StandardAction>(action).ok()?.descendants();
        let (granted, lacking): (Vec<&str>, Vec<_>) =
            included.map(<&str>::from).partition(|it| actions.contains(it));
        (granted.len() > lacking.len().max(MANY)).then_some((action, granted, lacking))
    };
    let Some((broad, granted, lacking)) = actions.iter().copied().find_map(sums_up) else {
        return actions.join(" or ");
    };
    let but = if lacking.is_empty() { String::new() } else { format!(" but {}", lacking.join(" and ")) };
    let word = |action: &&str| match *action == broad {
        true => format!("{broad} (with all that it includes{but})"),
        false => action.to_string(),
    };
    actions.iter().filter(|action| !granted.contains(action)).map(word).collect::<Vec<_>>().join(" or ")
}

/// As in "print `a`".
pub(crate) fn right(actions: &Names, assets: &Names) -> String {
    let actions = if *actions == Names::Any { "do anything to".into() } else { abridged(actions.listed()) };
    if *assets == Names::Any { format!("{actions} any asset") } else { format!("{actions} {assets}") }
}

/// As in "by `alice`".
pub(crate) fn by(parties: &Names) -> String {
    if *parties == Names::Any { "by anyone".into() } else { format!("by {parties}") }
}

/// The collection of assets or parties to which a condition confines a rule, in words that follow a [`right`].
pub(crate) fn collection(condition: &Guard) -> Option<String> {
    let member = |words: &str, collection: &Name| format!("{words} `{collection}`");
    match condition {
        Guard::Is(Literal { atom: Atom::AssetIn(it), positive: true, .. }) => Some(member("in", it)),
        Guard::Is(Literal { atom: Atom::PartyIn(it), positive: true, .. }) => {
            Some(member("by a member of", it))
        }
        _ => None,
    }
}

/// What confines a rule to some assets and parties, beside its [`right`].
pub(crate) fn confines(rule: &Rule) -> Vec<String> {
    let collections = rule.guard.conjuncts().iter().filter_map(collection);
    collections.chain((rule.parties != Names::Any).then(|| by(&rule.parties))).collect()
}

/// Conditions that must all hold, as in "from T and if `spatial eq GR`".
pub(crate) fn conditions(parts: &[&Guard], clock: Clock) -> String {
    let mut demanded = Vec::new();
    for part in parts {
        part.each_literal(&mut |it| {
            demanded.extend(if let Atom::Fulfilled(duty) = &it.atom { Some(duty) } else { None })
        });
    }
    let word = |part: &&Guard| match part {
        Guard::Is(Literal { atom: Atom::Before(start), positive: false, .. }) => {
            Some(format!("from {start}"))
        }
        Guard::Is(Literal { atom: Atom::Before(end), .. }) => Some(format!("until {}", *end - clock.tick())),
        // It goes without saying of a duty that is demanded.
        Guard::Is(Literal { atom: Atom::Violated(duty), positive: false, .. })
            if demanded.contains(&duty) =>
        {
            None
        }
        _ => Some(format!("if {part}")),
    };
    Vec::from_iter(parts.iter().filter_map(word)).join(" and ")
}

/// Limits that must all be kept, as in "3 uses and P1D from the first use".
pub(crate) fn limits(charges: &[Charge]) -> String {
    Vec::from_iter(charges.iter().map(|charge| charge.limit.to_string())).join(" and ")
}

/// The conditions and limits of a rule, each after a space or a comma.
pub(crate) fn terms(rule: &Rule, clock: Clock) -> String {
    let parts = Vec::from_iter(rule.guard.conjuncts().iter().filter(|part| collection(part).is_none()));
    let conditions = (!parts.is_empty()).then(|| format!(" {}", conditions(&parts, clock)));
    let limits = (!rule.charges.is_empty()).then(|| format!(" for {}", limits(&rule.charges)));
    Vec::from_iter(conditions.into_iter().chain(limits)).join(",")
}

/// The right of a rule, and to whom it is confined.
pub(crate) fn subject(rule: &Rule) -> String {
    [vec![right(&rule.actions, &rule.assets)], confines(rule)].concat().join(" ")
}

/// All of a rule, as in "print `a` by `alice` until T, for 3 uses".
pub(crate) fn rule(rule: &Rule, clock: Clock) -> String {
    subject(rule) + &terms(rule, clock)
}

/// The one window that a guard demands, and its other conditions.
pub(crate) fn window_and_rest(guard: &Guard) -> (Window, Vec<&Guard>) {
    let (mut window, mut others) = (Window::ALWAYS, Vec::new());
    for part in guard.conjuncts() {
        match *part {
            Guard::Is(Literal { atom: Atom::Before(instant), positive, .. }) => {
                let (from, until) = if positive { (None, Some(instant)) } else { (Some(instant), None) };
                window = window.intersect(Window { from, until });
            }
            _ => others.push(part),
        }
    }
    (window, others)
}
