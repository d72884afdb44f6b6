//! Actions and their refinements.

use rel_core::Span;

use super::Builder;
use crate::from_usage::expressible::is_extension;
use crate::from_usage::plan::Spelling;
use crate::graph::{Iri, NodeId, Term, Value};
use crate::vocabulary::{LeftOperand, Operator, Reach, StandardAction, profile};

impl Builder<'_> {
    pub(super) fn action(&mut self, spelling: &Spelling) -> Value {
        match spelling {
            Spelling::Plain(action) if is_extension(action) => {
                self.extension(&Reach::term_for(action).text()).into()
            }
            Spelling::Plain(action) => Reach::term_for(action).into(),
            Spelling::Alone(action) => self.extension(&Reach::extension_for(action).text()).into(),
            Spelling::Every => self.extension(profile::ANY_ACTION).into(),
            Spelling::PlayRefined => {
                let still = Iri::new(profile::STILL_IMAGE);
                let refinement =
                    self.comparison(Iri::odrl(LeftOperand::Media.name()), Operator::Neq, still.into());
                self.refined(Iri::odrl(StandardAction::Play.into()).into(), vec![refinement])
            }
        }
    }

    pub(super) fn refined(&mut self, action: Value, refinements: Vec<NodeId>) -> Value {
        if refinements.is_empty() {
            return action;
        }
        let node = self.graph.blank(Span::NONE);
        self.graph.add(node, Term::Value, action);
        refinements.into_iter().for_each(|refinement| self.graph.link(node, Term::Refinement, refinement));
        Value::Blank(node)
    }
}
