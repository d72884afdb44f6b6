//! The context of a policy in the protocol's shape.

use strum::VariantNames;

use crate::syntax::jsonld::known::DSP_URL;
use crate::syntax::jsonld::printer::Printer;
use crate::vocabulary::Operator;

/// The words that are written bare, with what their definitions say besides the IRI. They are the protocol's own
/// definitions, so a policy can be put into a message as it is.
const WORDS: [(&str, &str); 4] = [
    ("profile target assigner assignee", r#""@type": "@id""#),
    ("permission prohibition obligation duty constraint", r#""@type": "@id", "@container": "@set""#),
    ("action leftOperand operator", r#""@type": "@vocab""#),
    ("Offer Agreement use rightOperand and andSequence or xone", ""),
];

/// Prints the context for a policy with these members, which is in no message.
///
/// The protocol's context defines ODRL's words only inside a message or a dataset, so a policy that stands alone
/// defines those that it has. To name the context from which the protocol imports them would be shorter, but PyLD
/// cannot both import a context and load it in one process.
pub(super) fn print(json: &mut Printer, members: &str) {
    json.key("@context");
    json.open('[');
    json.line();
    json.word(DSP_URL);
    json.line();
    json.open('{');
    let words = WORDS.iter().flat_map(|(words, rest)| words.split(' ').map(move |word| (word, *rest)));
    let words = words.chain(Operator::VARIANTS.iter().map(|word| (*word, "")));
    for (word, rest) in words.filter(|(word, _)| members.contains(&format!("\"{word}\""))) {
        json.key(word);
        json.raw(&match rest {
            "" => format!(r#""odrl:{word}""#),
            rest => format!(r#"{{ "@id": "odrl:{word}", {rest} }}"#),
        });
    }
    json.close('}');
    json.close(']');
}
