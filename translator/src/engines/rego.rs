//! Prints a policy in Rego.

use rel_core::Subject;

use rel_core::limits;
use rustc_hash::FxHashMap;

use super::attributes::ValueType;
use super::condition::{Among, Condition, Field, Match, Term, Test, Value};
use super::policy::Policy;
use super::text::{self, comment, indented, is_printable, is_word};

const USAGE: &[&str] = &[
    "Ask `data.licence.allow`. After a use that it allows, advance the meters in `data.licence.charge`.",
    "A value that is missing, blank or of the wrong type never helps to allow a use.",
];

/// The functions and rules that conditions call, each after a comment and before those that it calls in turn.
const HELPERS: &str = include_str!("helpers.rego");

/// The most names in a set that stands where it is used.
const SHORT_SET: usize = 3;

struct Printer<'a> {
    policy: &'a Policy,
    /// The names of the alternatives that have been printed.
    choices: FxHashMap<&'a Condition, String>,
    /// The names of the long sets that have been.
    sets: FxHashMap<&'a [Value], String>,
    /// The definitions of both, which follow the rule that first needs them.
    pending: Vec<String>,
    /// The helpers that are called.
    called: Vec<&'static str>,
}

pub(super) fn write(policy: &Policy) -> String {
    let mut printer = Printer {
        policy,
        choices: FxHashMap::default(),
        sets: FxHashMap::default(),
        pending: Vec::new(),
        called: Vec::new(),
    };
    let head = comment("#", policy.heading(USAGE)) + "package licence";
    let mut blocks = vec![head, "import rego.v1".into(), "default allow := false".into()];
    blocks.extend(policy.rules.iter().map(|rule| format!("allow if {}", rule.id)));
    blocks.push("default charge := []".into());
    for rule in &policy.rules {
        for case in rule.cases.iter().filter(|case| !case.charge.is_empty()) {
            let mut body = vec![rule.id.clone()];
            body.extend(rule.yields_to.iter().map(|&other| format!("not {}", policy.rules[other].id)));
            body.extend(printer.body(&case.condition));
            let meters = text::list(['[', ']'], case.charge.iter().map(|name| format!("\"{name}\"")), "\t");
            blocks.push(definition(&format!("charge := {meters}"), &body));
        }
    }
    for rule in &policy.rules {
        let mut body = printer.body(&rule.condition);
        if !policy.prefixes.is_empty() && rule.condition.tests().any(Test::shuns_collections) {
            body.push(format!("not {}", printer.helper("spelt_twice")));
        }
        blocks.push(comment("#", rule.comment()) + &definition(&rule.id, &body));
        blocks.append(&mut printer.pending);
    }
    let mut most_choices = limits::VALUE_CHOICES.to_string();
    if policy.bars_test_values && printer.called.contains(&"each_text") {
        most_choices += &format!(" if {} == {{}}", printer.helper("links"));
    }
    blocks.extend(helpers(&mut printer.called));
    let prefixes = policy.prefixes.iter().map(|(prefix, namespace)| {
        format!("[{}, {}]", string(&format!("{prefix}:"), false), string(namespace, false))
    });
    let constants = [
        (
            "prefixes",
            "The licence's prefixes, and what they stand for.",
            text::list(['[', ']'], prefixes, "\t"),
        ),
        ("most_choices", "The most combinations of values that are judged.", most_choices),
        ("values_of_facts", "The names whose collections the facts give.", set(&policy.placed)),
        ("wholes_of_facts", "The names that the facts put something in.", set(&policy.wholes)),
    ];
    let constants = constants.into_iter().filter(|(name, ..)| printer.called.contains(name));
    blocks.extend(constants.map(|(name, words, value)| format!("# {words}\n{name} := {value}")));
    blocks.join("\n\n") + "\n"
}

fn definition(head: &str, body: &[String]) -> String {
    match body {
        [only] if !only.contains('\n') => format!("{head} if {only}"),
        _ => format!("{head} if {{\n\t{}\n}}", indented(&body.join("\n"), "\t")),
    }
}

/// The helpers with these names, and those that they call, whose words are added.
fn helpers(called: &mut Vec<&str>) -> Vec<String> {
    let mut needed = Vec::new();
    for helper in HELPERS.trim_end().split("\n\n# ") {
        let code =
            helper.lines().filter(|line| !line.starts_with('#')).skip(usize::from(!helper.starts_with('#')));
        let words: Vec<_> =
            code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
        if words.first().is_some_and(|name| called.contains(name)) {
            needed.push(format!("# {}", helper.trim_start_matches("# ")));
            called.extend(words);
        }
    }
    needed
}

impl<'a> Printer<'a> {
    fn body(&mut self, condition: &'a Condition) -> Vec<String> {
        match condition {
            Condition::Is(test) => self.test(test),
            Condition::All(parts) => parts.iter().flat_map(|part| self.body(part)).collect(),
            Condition::Any(parts) => {
                if let Some(name) = self.choices.get(condition) {
                    return vec![name.clone()];
                }
                let (name, place) = (format!("either_{}", self.choices.len() + 1), self.pending.len());
                self.choices.insert(condition, name.clone());
                let rules: Vec<_> = parts.iter().map(|part| definition(&name, &self.body(part))).collect();
                self.pending.insert(place, rules.join("\n\n"));
                vec![name]
            }
        }
    }

    fn helper(&mut self, name: &'static str) -> &'static str {
        self.called.extend((!self.called.contains(&name)).then_some(name));
        name
    }

    fn call(&mut self, name: &'static str, arguments: &[&str]) -> String {
        format!("{}({})", self.helper(name), arguments.join(", "))
    }

    /// A short set as it is, and a long one by name.
    ///
    /// rego-cpp fails on a number that follows very many strings, and takes rules in the order of the alphabet. So the
    /// names of long sets sort after those of all the rules that state numbers.
    fn set(&mut self, values: &'a [Value]) -> String {
        if let Some(name) = self.sets.get(values) {
            return name.clone();
        } else if spellings(values).len() <= SHORT_SET || !matches!(values[0], Value::Text(_)) {
            return set(values);
        }
        let name = format!("values_{}", self.sets.len() + 1);
        self.pending.push(format!("{name} := {}", set(values)));
        self.sets.insert(values, name.clone());
        name
    }

    fn test(&mut self, test: &'a Test) -> Vec<String> {
        vec![match test {
            Test::Known(field) => self.call("known", &[&format!("input.{}", field.key())]),
            Test::Among(among) => return self.among(among),
            Test::Order(attribute, order, bound) => {
                format!("{} {order} {bound}", self.typed(attribute, Match::Is))
            }
            Test::Sums(left, order, right) => {
                for term in left.iter().chain(right) {
                    match term {
                        Term::At | Term::Phase { .. } => _ = self.helper("at"),
                        Term::Lasts => _ = self.helper("lasts"),
                        Term::Reading(_) => _ = self.helper("used"),
                        Term::Number(_) | Term::Instant(_) => {}
                    }
                }
                let (code, note) = text::comparison(left, *order, right, "");
                code + &note.map(|note| format!(" # {note}")).unwrap_or_default()
            }
            Test::Lacks(keys) => {
                let keys = self.set(keys);
                self.call("no_keys", &[&keys])
            }
            Test::Not(field, names) => {
                let given = self.call("optional", &[&perhaps(field)]);
                let names = self.set(names);
                self.call("has_none", &[&given, &names])
            }
            Test::Unstated { field, collections, listed } => {
                let [collections, listed] = [self.set(collections), self.set(listed)];
                self.call("not_put_in", &[&perhaps(field), &collections, &listed])
            }
        }]
    }

    fn among(&mut self, among: &'a Among) -> Vec<String> {
        let Among { field, how, positive, values } = among;
        let others = self.set(values);
        if let Field::Attribute(attribute) = field
            && *how != Match::Has
            && self.policy.attributes.is_taken_in_turn(attribute)
        {
            let function = match (how, positive) {
                (Match::Within, true) => "all_within",
                (Match::Within, false) => "all_outside",
                (_, true) => "all_among",
                (_, false) => "has_none",
            };
            let given = self.given(attribute);
            let each = self.call("each_text", &[&given]);
            return vec![self.call(function, &[&each, &others])];
        }
        let subject = match field {
            Field::Attribute(attribute) => self.typed(attribute, *how),
            Field::Fulfilled => self.helper("fulfilled").into(),
            Field::Violated => self.helper("violated").into(),
            Field::Action | Field::Asset | Field::Party => format!("input.{}", field.key()),
        };
        let function = match (how, positive, &spellings(values)[..]) {
            (Match::Is, true, [only]) => return vec![format!("{subject} == {only}")],
            (Match::Is, true, _) => return vec![format!("{subject} in {others}")],
            (Match::Is, false, [only]) if *field == Field::Party => {
                return vec![self.call("known", &[&subject]), format!("{subject} != {only}")];
            }
            (Match::Is, false, _) if *field == Field::Party => {
                return vec![self.call("known", &[&subject]), self.call("none_of", &[&subject, &others])];
            }
            (Match::Is, false, [only]) => return vec![format!("{subject} != {only}")],
            (Match::Is, false, _) => "none_of",
            (Match::Has, true, _) => "has_any",
            (Match::Has, false, _) => "has_none",
            (Match::Within, true, _) => "within",
            (Match::Within, false, _) => "outside",
        };
        vec![self.call(function, &[&subject, &others])]
    }

    fn given(&mut self, attribute: &str) -> String {
        match Subject::plain(attribute) {
            plain if plain != attribute => {
                self.call("about", &[&string(attribute, false), &string(plain, false)])
            }
            word if is_word(word) => format!("input.context.{word}"),
            key => format!("input.context[{}]", string(key, false)),
        }
    }

    /// The one value of an attribute, or all its values. It is undefined unless they are of its type.
    fn typed(&mut self, attribute: &str, how: Match) -> String {
        let (given, attributes) = (self.given(attribute), &self.policy.attributes);
        let [one, several] = match attributes.form(attribute).0 {
            ValueType::Text if attributes.is_split(attribute) => ["text", "texts_and_parts"],
            ValueType::Text => ["text", "texts"],
            ValueType::Boolean => ["truth", "truths"],
            _ => ["number", "numbers"],
        };
        self.call(if how == Match::Has { several } else { one }, &[&given])
    }
}

/// The value of a field, or null.
fn perhaps(field: &Field) -> String {
    let key = string(field.key(), false);
    let path = if matches!(field, Field::Attribute(_)) { format!("[\"context\", {key}]") } else { key };
    format!("object.get(input, {path}, null)")
}

fn set(values: &[Value]) -> String {
    if values.is_empty() { "set()".into() } else { text::list(['{', '}'], spellings(values), "\t") }
}

/// rego-cpp compares strings as JSON spells them, so one outside ASCII is given both plain and escaped.
fn spellings(values: &[Value]) -> Vec<String> {
    let mut spelt = Vec::new();
    for value in values {
        match value {
            Value::Text(text) if text.chars().all(|c| c < ' ' || is_printable(c)) => {
                spelt.extend([string(text, false), string(text, true)]);
            }
            // What must not stand plain in a file is unescaped by trimming nothing off it.
            Value::Text(text) => {
                spelt.extend([string(text, true), format!("trim({}, \"\")", string(text, true))])
            }
            Value::Number(number) => spelt.push(number.to_string()),
            Value::Truth(truth) => spelt.push(truth.to_string()),
        }
    }
    spelt.dedup();
    spelt
}

/// A string as in JSON. Escaped, it has only ASCII.
fn string(text: &str, is_escaped: bool) -> String {
    let json = serde_json::Value::from(text).to_string();
    let escape = |c: char| match !is_printable(c) || is_escaped && !c.is_ascii() {
        true => c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect(),
        false => c.to_string(),
    };
    json.chars().map(escape).collect()
}
