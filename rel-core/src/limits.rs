//! Every bound on size, nesting, expansion and search. `docs/limits.md` lists them.

/// An allowance of work.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Steps(pub u64);

/// The allowance ran out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfSteps;

impl Steps {
    pub(crate) fn spend(&mut self, cost: usize) -> Result<(), OutOfSteps> {
        self.0 = self.0.checked_sub(cost as u64).ok_or(OutOfSteps)?;
        Ok(())
    }
}

/// Bytes in one input file.
pub const INPUT_BYTES: usize = 64 << 20;
/// Levels of nesting in XML, WBXML, JSON, YAML, Turtle and logical constraints.
pub const NESTING: usize = 128;
/// Elements, JSON values or triples in one document.
pub const NODES: usize = 2_000_000;
/// Rules in one licence, after references, inheritance and alternatives are expanded.
pub const RULES: usize = 200_000;
/// Conditions, and combinations of action, asset and party, in one licence after expansion.
pub const EXPANSION: usize = 1_000_000;
/// Licences and certificates between a grant and a trusted issuer.
pub const AUTHORITY_DEPTH: usize = 16;
/// Steps spent on following issuers and certificates.
pub const AUTHORITY_STEPS: usize = 5_000_000;
/// Steps spent looking for other ways to charge a history. Each use adds a few to the allowance.
pub const CHARGING_STEPS: u64 = 2_000_000;
/// Steps spent on the proof of one inclusion, and again on its check.
pub const PROOF_STEPS: u64 = 10_000_000;
/// Uses tried in the search for one witness.
pub const WITNESS_STEPS: u64 = 20_000;
/// Windows of a repeating window that are spelt out; with more, it stays one condition.
pub const UNROLLED_WINDOWS: u64 = 1_000;
/// Plain alternatives into which one rule is split for a language without `or`.
pub const CLAUSES: usize = 20_000;
/// Steps added to the search for lost rights by each question that it is asked.
pub const STEPS_PER_QUESTION: u64 = 200;
/// Windows that touch, followed to find when a rule ends. A rule that goes on past them ranks as having no end.
pub const JOINED_WINDOWS: usize = 256;
/// Steps spent on model checking one set of licences.
pub const VERIFY_STEPS: u64 = 30_000_000;
/// Requests in one run of the model checker.
pub const VERIFY_REQUESTS: usize = 64;
/// Rights that the model checker asks for, once those that the same rules cover are cut to two.
pub const VERIFY_RIGHTS: usize = 16;
/// Instants that the model checker's clock goes through.
pub const VERIFY_MOMENTS: usize = 8;
/// Lengths of use that the model checker tries.
pub const VERIFY_LENGTHS: usize = 3;
/// Bytes of names and texts in one document, after prefixes and entities are expanded.
pub const EXPANDED_BYTES: usize = 256 << 20;
/// Attributes of one element in RDF/XML.
pub const RDF_ATTRIBUTES: usize = 1024;
/// JSON-LD contexts in force at one place.
pub const CONTEXTS: usize = 256;
/// Keys and values in one history or renaming, after aliases are expanded.
pub const DATA_VALUES: usize = 12_000_000;
/// Levels of nesting in a history or renaming.
pub const DATA_NESTING: usize = 12;
/// Rules against which `lint` holds each rule, to see whether it is redundant.
pub const LINT_RIVALS: usize = 256;
/// Of those, the rules for which it tries a proof.
pub const LINT_PROOFS: usize = 32;
/// Rules that `lint` takes together, to see whether they make another redundant.
pub const LINT_TEAM: usize = 8;
/// Connections that the server holds. More wait to be accepted.
pub const SERVER_CONNECTIONS: usize = 512;
/// Seconds after which the server closes a connection, once it has answered.
pub const SERVER_CONNECTION_SECONDS: u64 = 300;
/// Bytes in the head of one HTTP request.
pub const SERVER_HEAD_BYTES: usize = 64 << 10;
/// Bytes in the body of one HTTP request.
pub const SERVER_BODY_BYTES: usize = 8 << 20;
/// Bytes in a body that counts as small.
pub const SERVER_SMALL_BODY_BYTES: usize = 64 << 10;
/// Bytes in all the large bodies that the server holds at once.
pub const SERVER_HELD_BYTES: usize = 128 << 20;
/// Seconds that the server waits: for a head, for a body, for a free worker, and at most when it stops.
pub const SERVER_WAIT_SECONDS: u64 = 10;
/// Seconds that a server which is stopping gives clients to finish sending, and again to read their answers.
pub const SERVER_GRACE_SECONDS: u64 = 2;
/// Requests with small bodies that are worked on at once.
pub const SERVER_SMALL_WORKERS: usize = 16;
/// Requests with large bodies that are worked on at once.
pub const SERVER_LARGE_WORKERS: usize = 4;
/// Requests of either size that wait for a worker.
pub const SERVER_QUEUE: usize = 256;
/// Bytes in a worker's stack, which holds [`NESTING`] levels in any build.
pub const SERVER_STACK_BYTES: usize = 16 << 20;
/// Licences in one HTTP request.
pub const SERVER_LICENCES: usize = 256;
/// Uses in the history of one HTTP request.
pub const SERVER_USES: usize = 20_000;
/// Uses times rules in one HTTP request, since each use may be held against each rule.
pub const SERVER_PAIRS: usize = 50_000_000;
/// Bytes in the name that an HTTP request gives a licence, which every message about it repeats.
pub const SERVER_NAME_BYTES: usize = 1024;
