//! Reads the [`Policy`] that a node of a graph describes.
//!
//! Every statement that is used is marked in a ledger, and the rest are swept. What is not understood becomes a
//! [`Condition::Unknown`](crate::model::Condition::Unknown), and a finding says so.

mod atomic;
mod constraint;
mod demand;
mod duty;
mod faults;
mod ledger;
mod links;
mod members;
mod meter;
mod operand;
mod outline;
mod policy;
mod profiled;
mod reader;
mod remark;
mod rule;
mod scope;
mod set;
mod settings;
mod sweep;
mod timing;
mod values;

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use rel_core::Notes;
use rustc_hash::FxHashMap;

use self::faults::Result;
use self::ledger::Ledger;
use self::reader::{Reader, Whole};
use crate::graph::{Graph, NodeId};
use crate::model::Policy;

pub(crate) use links::{Links, family};
pub(crate) use operand::is_read_as_text;
pub(crate) use outline::{Clause, Outline, Stated};
pub(crate) use remark::{Code, Remark};
pub(crate) use set::may_be_several;
pub(crate) use settings::Settings;
pub(crate) use values::{text_of, values};

/// A policy, with what was noticed in reading it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interpretation {
    pub(crate) policy: Arc<Policy>,
    pub(crate) remarks: Vec<Remark>,
    /// The conventions leant on, and what no other language will hear of.
    pub(crate) notes: Notes,
}

pub(crate) fn interpret(graph: &Graph, root: NodeId, settings: &Settings) -> Result<Interpretation> {
    let mut hierarchy = settings.hierarchy.clone();
    hierarchy.learn(graph);
    let next_policies = RefCell::new(FxHashMap::from_iter([(root, None)]));
    let (links, ledger) = (Links::of(graph), Ledger::of(graph));
    let stated = crate::facts::stated_in(graph);
    let whole = Whole {
        graph,
        settings,
        facts: settings.facts.clone().and(&stated),
        stated,
        offsets: OnceCell::new(),
        hierarchy,
        links,
        ledger,
        next_policies,
        contents: OnceCell::new(),
        holders: OnceCell::new(),
    };
    let mut reader = Reader::of(&whole, 0);
    let mut policy = reader.policy(root)?;
    if let Some(stray) = reader.sweep_the_rest() {
        policy.permissions.iter_mut().for_each(|rule| rule.constraints.push(stray.clone()));
    }
    Ok(Interpretation { policy: Arc::new(policy), remarks: reader.remarks, notes: reader.notes })
}
