//! Asking for a use, and the log of those that were permitted.

use rel_core::time::Clock;
use rel_core::{Meter, Use};
use serde::{Deserialize, Serialize};

use super::charge::{self, Booking, Ruling};
use super::fault::{Fault, Result};
use super::list::Left;
use super::shelf::Shelf;
use super::sql::Sql;
use super::uses::{latest, recorded};
use super::{Access, Wallet, file, store};
use crate::decide::answer::Decision;
use crate::decide::cautions;
use crate::decide::choose::Algorithm;
use crate::history::{History, Request};
use crate::input::time::Time;
use crate::message::{Error, Message};

/// How a wallet is to treat a request. By default it is charged by [`Algorithm::Lossless`], at its own time.
#[derive(Clone, Debug, Default)]
pub struct UseOptions {
    algorithm: Algorithm,
    request_id: Option<String>,
    dry_run: bool,
    now: bool,
}

impl UseOptions {
    /// Chooses how the rule that pays is chosen.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Names the request. Asked again under this name, at whatever time, it gets its first answer and nothing is
    /// charged. Another request under the same name is an error.
    pub fn request_id(self, id: impl Into<String>) -> Self {
        Self { request_id: Some(id.into()), ..self }
    }

    /// Decides, and records nothing.
    pub fn dry_run(self, dry_run: bool) -> Self {
        Self { dry_run, ..self }
    }

    /// Takes the time from the system once the request has its turn, so that one which waited is not too early.
    pub fn now(self, now: bool) -> Self {
        Self { now, ..self }
    }
}

/// A wallet's answer to a request.
// Wallets store these as JSON, so a new field needs a default.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Receipt {
    /// The decision.
    pub decision: Decision,
    /// Why, in one line.
    pub reason: String,
    /// The name under which the licence that paid was added.
    pub licence: Option<String>,
    /// The wallet's short name for that licence.
    pub id: Option<String>,
    /// What is left of the right that paid.
    pub left: Option<Left>,
    /// Whether past uses were charged anew to make room.
    pub recharged: bool,
    /// Whether this is the answer given earlier under the same request id. It is not serialised, so that a
    /// repeat prints the same.
    #[serde(skip)]
    pub repeated: bool,
    /// The statements of the licence that paid which are not read. A repeat has none.
    #[serde(default, skip_deserializing, skip_serializing_if = "Vec::is_empty")]
    pub unread: Vec<Message>,
    /// What is doubtful in this answer. A repeat has none.
    #[serde(skip)]
    pub warnings: Vec<Message>,
}

impl Wallet {
    /// Decides a request and, if it is permitted, records it. Its repetitions are permitted all or none. One that
    /// is earlier than the last recorded use is denied.
    pub fn request(&mut self, request: &Request, options: &UseOptions) -> Result<Receipt, Error> {
        let access = if options.dry_run { Access::Read } else { Access::Write };
        self.transact(access, |shelf| {
            let Some(id) = &options.request_id else { return answer(shelf, request, options) };
            if let Some(first) = remembered(shelf.sql, id, request)? {
                return Ok(first);
            }
            let receipt = answer(shelf, request, options)?;
            if !options.dry_run {
                let row = (id, keepable(request)?, serde_json::to_string(&receipt)?);
                shelf.sql.run("INSERT INTO answer VALUES (?, ?, ?)", row)?;
            }
            Ok(receipt)
        })
    }

    /// Asks for each use of a history in turn, all in one transaction.
    pub fn request_all(&mut self, history: &History, algorithm: Algorithm) -> Result<Vec<Receipt>, Error> {
        let options = UseOptions::default().algorithm(algorithm);
        self.transact(Access::Write, |shelf| {
            history.uses().map(|request| answer(&mut Shelf::new(shelf.sql), &request, &options)).collect()
        })
    }

    /// The uses that were permitted. The wallet's licences allow this history, unless it has
    /// [`warnings`](Self::warnings).
    pub fn log(&mut self) -> Result<History, Error> {
        self.transact(Access::Read, |shelf| {
            file::check(shelf.sql)?;
            let requests: Vec<(String,)> = shelf.sql.rows("SELECT request FROM use ORDER BY id", [])?;
            requests.into_iter().map(|(request,)| recorded(request)).collect()
        })
    }
}

fn remembered(sql: Sql, id: &str, request: &Request) -> Result<Option<Receipt>> {
    let row =
        sql.first::<(String, String)>("SELECT request, receipt FROM answer WHERE request_id = ?", [id])?;
    let Some((first, receipt)) = row else { return Ok(None) };
    let first = recorded(first)?;
    if first != request.clone().at(Time(first.0.at)) {
        let message = format!("the request id `{id}` was given to another request: {first}");
        return Err(Fault::input(message, "give each request an id of its own"));
    }
    Ok(Some(Receipt { repeated: true, ..serde_json::from_str(&receipt)? }))
}

fn answer(shelf: &mut Shelf, request: &Request, options: &UseOptions) -> Result<Receipt> {
    let (mut request, latest) = (request.clone(), latest(shelf.sql)?);
    if options.now {
        let now = Time::now();
        request = request.at(latest.filter(|last| Clock::Seconds.instant(last.0) == now.0).unwrap_or(now));
    }
    let used: &Use = &request.0;
    if let Some(last) = latest.filter(|last| last.0 > used.at) {
        let reason = format!("{} is earlier than the last recorded use, at {last}", used.at);
        return Ok(Receipt::unpaid(Decision::Deny, reason + ", and a wallet's clock never goes back"));
    }
    let (held, used, objection) = charge::screened(shelf, used)?;
    if let Some(reason) = objection {
        return Ok(Receipt::unpaid(Decision::Deny, reason));
    }
    let ruling = charge::decide(shelf, &used, options.algorithm)?;
    let receipt = match &ruling {
        Ruling::Permit(booking) => {
            let licences: Vec<_> = held.iter().map(|held| &held.licence).collect();
            let unread = shelf.get(booking.payer.0)?.licence.unread();
            let warnings =
                unread.iter().cloned().chain(cautions::about(&licences, [&used].into_iter())).collect();
            Receipt { unread, warnings, ..Receipt::paid(shelf, booking)? }
        }
        Ruling::Deny { reason, .. } => Receipt::unpaid(Decision::Deny, reason.clone()),
        Ruling::Unknown => Receipt::unpaid(
            Decision::Unknown,
            "the search for a way of charging the history reached its limit".into(),
        ),
    };
    if !options.dry_run {
        ruling.book(shelf)?;
        if let Ruling::Permit(Booking { payer: (licence, _), .. }) = ruling {
            let row = (keepable(&request)?, options.algorithm.to_string(), licence);
            shelf.sql.run("INSERT INTO use (request, algorithm, licence) VALUES (?, ?, ?)", row)?;
        }
    }
    Ok(receipt)
}

/// The request as the record keeps it. One that would not be read back the same must never get in.
fn keepable(request: &Request) -> Result<String> {
    let json = serde_json::to_string(request)?;
    match recorded(json.clone()) {
        Ok(read) if read == *request => Ok(json),
        _ => Err(Fault::input(
            format!("a history file cannot hold this use: {request}"),
            "give names that are not empty and have no spaces around them",
        )),
    }
}

impl Receipt {
    fn unpaid(decision: Decision, reason: String) -> Self {
        Self {
            decision,
            reason,
            licence: None,
            id: None,
            left: None,
            recharged: false,
            repeated: false,
            unread: Vec::new(),
            warnings: Vec::new(),
        }
    }

    fn paid(shelf: &mut Shelf, booking: &Booking) -> Result<Self> {
        let (id, recharged) = (store::handle(shelf.sql, booking.payer.0)?, !booking.recharged.is_empty());
        shelf.with_rule(booking.payer, |held, rule| {
            let (name, clock) = (held.licence.name(), held.licence.usage().clock);
            let moved = |meter: Meter| booking.readings.get(&(held.id as usize, meter)).copied();
            let left = Left::of(
                &rule.residual(clock, |meter| moved(meter).unwrap_or_else(|| held.reading(meter))),
                clock,
            );
            let anew = if recharged { ", after charging past uses anew" } else { "" };
            let reason = format!("paid by {} of `{name}` ({id}){anew}; left: {left}", rule.label);
            Self {
                licence: Some(name.into()),
                id: Some(id),
                left: Some(left),
                recharged,
                ..Self::unpaid(Decision::Permit, reason)
            }
        })
    }
}
