//! Constraints and refinements, which are attributes of one element each.

use rel_core::Name;

use super::writer::{Writer, Written, any_uri, refusal};
use crate::graph::{Iri, NodeId, Statement, Tag, Term, Value};
use crate::syntax::xml::operands;

impl Writer<'_> {
    /// Starts the element of a constraint or refinement.
    pub(super) fn condition(&mut self, element: &str, statement: &Statement) -> Written {
        self.xml.start(element);
        match self.graph.resolve(&statement.value) {
            Some(id) if self.references[id.index()] > 1 => {
                let label = self.pooled(id);
                self.xml.attribute("idref", &label);
                Ok(())
            }
            Some(id) => self.constraint(id),
            None => self.open(statement, "rdf:about").map(drop),
        }
    }

    fn constraint(&mut self, id: NodeId) -> Written {
        self.opened[id.index()] = true;
        self.name(id, "rdf:about");
        self.omit_classes(id, &[Term::ConstraintClass, Term::LogicalConstraint]);
        let mut properties = self.graph[id].statements.iter().filter_map(|said| said.property.term());
        match properties.find(|term| term.is_connective()) {
            Some(connective) => self.operands(id, connective)?,
            None => {
                self.iris(id, Term::LeftOperand, "name", 1);
                self.iris(id, Term::Operator, "operator", 1);
                self.right_operands(id)?;
                self.iris(id, Term::RightOperandReference, "rightOperandReference", usize::MAX);
                self.iris(id, Term::Unit, "unit", 1);
                self.status(id)?;
            }
        }
        self.label_if_described_further(id, |_| true);
        Ok(())
    }

    fn operands(&mut self, id: NodeId, connective: Term) -> Written {
        let mut references = Vec::new();
        let statements = self.take(id, |statement| statement.property == connective);
        for (value, span) in statements.into_iter().flat_map(Statement::members) {
            references.push(match (self.graph.resolve(value), value) {
                (Some(operand), _) => format!("#{}", self.pooled(operand)),
                (None, Value::Iri(name)) => any_uri(name).into(),
                _ => return Err(refusal("an operand that is not a constraint", span)),
            });
        }
        self.xml
            .attribute("name", &Iri::from(connective).text())
            .attribute("rightOperand", &references.join(" "));
        Ok(())
    }

    fn right_operands(&mut self, id: NodeId) -> Written {
        let statements = self.take(id, |statement| statement.property == Term::RightOperand);
        let Some(span) = statements.first().map(|statement| statement.span) else { return Ok(()) };
        let (mut texts, mut datatypes) = (Vec::<Name>::new(), Vec::new());
        for (value, span) in statements.into_iter().flat_map(Statement::members) {
            texts.push(match value {
                Value::Iri(iri) => iri.text(),
                Value::Literal(literal) if !matches!(literal.tag, Tag::Language(_)) => literal.text.clone(),
                _ => return Err(refusal("a right operand that has a language or a structure", span)),
            });
            datatypes.push(value.literal().and_then(|literal| literal.datatype()));
        }
        datatypes.dedup();
        let (text, operator) = (texts.join(" "), self.graph[id].get(Term::Operator).and_then(Value::iri));
        if datatypes.len() > 1 {
            return Err(refusal("right operands of different datatypes", span));
        }
        if operands::split(&text, operator) != texts {
            return Err(refusal("this right operand, since spaces separate the values there", span));
        }
        self.xml.at(span).attribute("rightOperand", &text);
        if let [Some(datatype)] = datatypes.as_slice() {
            self.xml.attribute("dataType", &any_uri(datatype));
        }
        Ok(())
    }

    fn status(&mut self, id: NodeId) -> Written {
        let pending = &mut self.pending[id.index()];
        let mut stated = pending.extract_if(.., |statement| {
            statement.property == Term::Status && statement.value.literal().is_some()
        });
        if let Some(Statement { value: Value::Literal(status), span, .. }) = stated.next() {
            if matches!(status.tag, Tag::Language(_)) || status.xsd_type() == Some("string") {
                return Err(refusal("a `status` that is said to be text", *span));
            }
            self.xml.attribute("status", &status.text);
        }
        Ok(())
    }

    /// Writes the constraints that are referred to by id, and those that they refer to.
    pub(super) fn write_pool(&mut self) -> Written {
        let mut next = 0;
        while let Some(&constraint) = self.pool.get(next) {
            next += 1;
            let label = self.id(constraint).0;
            self.xml.start("o:constraint").attribute("id", &label);
            self.constraint(constraint)?;
            self.xml.end();
        }
        Ok(())
    }

    /// The id of a constraint that stands in the pool.
    fn pooled(&mut self, id: NodeId) -> String {
        let (label, is_new) = self.id(id);
        self.pool.extend(is_new.then_some(id));
        label
    }
}
