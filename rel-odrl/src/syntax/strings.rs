//! Texts that are said to be an `xsd:string` where something else says more.

use super::words::{self, Range};
use crate::graph::{Graph, Tag, Term, Value};

/// Makes plain each such text that stands where ODRL needs a name, or in a constraint that has a `dataType`.
pub(super) fn defer(graph: &mut Graph) {
    let may_hold_one = |value: &Value| match value {
        Value::Literal(literal) => literal.xsd_type() == Some("string"),
        value => matches!(value, Value::List(_)),
    };
    for id in graph.ids() {
        if !graph[id].statements.iter().any(|said| may_hold_one(&said.value)) {
            continue;
        }
        let has_datatype = graph[id].has(Term::DataType);
        for said in graph.statements_mut(id) {
            if words::range(&said.property) != Range::Anything
                || has_datatype && said.property == Term::RightOperand
            {
                said.value.each_leaf_mut(&mut |leaf| match leaf {
                    Value::Literal(literal) if literal.xsd_type() == Some("string") => {
                        literal.tag = Tag::Plain
                    }
                    _ => {}
                });
            }
        }
    }
}
