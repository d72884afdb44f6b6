//! Every bound on size, nesting, expansion and search. `docs/reference/limits.md` has those that users meet most.
//!
//! Past a bound on reading or expansion the input is refused, and past one on a search the answer is unknown, unless
//! the bound says otherwise. None makes `rel` grant a right or claim a proof.

// Reading licences.

/// Bytes in one input other than a history, and in one translation.
pub const INPUT_BYTES: usize = 64 << 20;
/// Levels of nesting in any syntax, and of constraints, contexts and policies that refer to one another.
pub const NESTING: usize = 128;
/// Elements and attributes, JSON values or triples in one document.
pub const NODES: usize = 800_000;
/// Bytes of names and texts in one document, after prefixes and entities are expanded. In XML, each node counts as
/// the longest namespace.
pub const EXPANDED_BYTES: usize = 256 << 20;
/// Elements and attributes in WBXML, where each takes one byte.
pub const WBXML_NODES: usize = 100_000;
/// Elements in one OMA rights object that are not OMA's own. Each is kept whole. It also bounds attributes beyond two
/// for each element, and the boxes at one level of a DCF.
pub const FOREIGN_ELEMENTS: usize = 100_000;
/// Words and separators in one text of the abstract syntax.
pub const NOTATION_TOKENS: usize = 1_200_000;
/// Headers of one part of a DRM message.
pub const MESSAGE_HEADERS: usize = 1_000;
/// Attributes of one element in RDF/XML.
pub const RDF_ATTRIBUTES: usize = 1_024;
/// JSON-LD contexts in force at one place.
pub const CONTEXTS: usize = 256;
/// Years in a duration. A longer one is not read as a duration.
pub const DURATION_YEARS: usize = 1_000_000_000;
/// Bytes in the `source` of a line of JSON Lines, which every message about it repeats.
pub const SOURCE_BYTES: usize = 8 << 10;

// Reading histories and renamings.

/// Bytes in one history. It also holds once aliases are expanded.
pub const HISTORY_BYTES: usize = 128 << 20;
/// Bytes of a certificate.
pub const CERTIFICATE_BYTES: usize = 256 << 20;
/// Keys and values, after aliases are expanded.
pub const DATA_VALUES: usize = 12_000_000;
/// Keys and values in YAML that cannot be read a few items at a time.
pub const UNDIVIDED_VALUES: usize = 2_000_000;
/// Keys and values that YAML aliases add.
pub const ALIASED_VALUES: usize = 2_000_000;
/// Levels of nesting.
pub const DATA_NESTING: usize = 12;

// Expansion.

/// Rules in one licence, after references, inheritance and alternatives are expanded. It also bounds the parts of an
/// XrML licence that are not understood.
pub const RULES: usize = 200_000;
/// Conditions, and combinations of action, asset and party, in one licence after expansion. A very long name counts
/// as several.
pub const EXPANSION: usize = 1_000_000;
/// Bytes of names and values in one licence, counted for each rule that has them.
pub const RULE_BYTES: usize = 128 << 20;
/// Plain alternatives into which one rule is split for a language without `or`.
pub const CLAUSES: usize = 20_000;
/// Steps spent on splitting all the rules of a licence for such a language.
pub const SPLITTING_STEPS: usize = 10_000_000;
/// Windows of a repeating window that are spelt out. With more, it stays one condition.
pub const UNROLLED_WINDOWS: u64 = 1_000;
/// Names, conditions and pairs of rules in one policy for an engine.
pub const ENGINE_TERMS: usize = 5_000_000;
/// Windows that such a policy keeps of a repeating window that it cannot state in full. The policy is then narrower,
/// or refused.
pub const ENGINE_WINDOWS: usize = 100;
/// Spellings of one language tag that it lists. With more, the policy is narrower, or refused.
pub const ENGINE_SPELLINGS: usize = 256;
/// Licences and certificates between a grant and a trusted issuer. With more, the grant gives nothing, with a
/// warning.
pub const AUTHORITY_DEPTH: usize = 16;
/// Policies in one file that each hand on the next by a duty.
pub const NEXT_POLICIES: usize = 16;
/// Steps spent on following issuers and certificates.
pub const AUTHORITY_STEPS: usize = 5_000_000;

// Comparison and lint.

/// Steps spent on each stage of the proof of one inclusion, and of its check.
pub const PROOF_STEPS: u64 = 10_000_000;
/// Steps that each condition adds to those, for the cases of a certificate. Past them, the proof is stored without
/// cases.
pub(crate) const CASE_STEPS_PER_CONDITION: u64 = 1_000;
/// Steps spent on seeing that one of those cases holds by its shape. Past them, it is split further.
pub(crate) const SHAPE_STEPS: usize = 16_384;
/// Openings and closings of repeating windows that are held against each other, times the series of them. With more,
/// the series are taken to be independent.
pub(crate) const REPEATING_EDGES: usize = 20_000;
/// Cases of one condition that are passed over because no use was found in them. With more, a witness may be missed.
pub(crate) const MISSED_CASES: usize = 64;
/// Levels of nesting in a guard of a certificate. With more, the certificate does not hold.
pub(crate) const GUARD_NESTING: usize = 512;
/// Dead ends in matching the meters of two licences. Past them, other proofs are tried.
pub const DEAD_ENDS: usize = 2_000;
/// Uses tried in the search for one witness. Fewer are tried if each meets hundreds of rules.
pub const WITNESS_STEPS: u64 = 20_000;
/// Steps spent on the changed rules whose witness must be sought among many others, in each direction. Past them, the
/// list of differences says that it may be incomplete.
pub const REVIEW_STEPS: usize = 20_000_000;
/// Names and conditions in all the pairs of rules that overlap, of two licences that are intersected. With more, no
/// licence is written, and the verdict is `overlap` or `unknown`.
pub const PAIRED_PARTS: usize = 4_000_000;
/// Steps that each condition adds to the allowance which the rules of a licence share: see
/// [`Prover`](crate::usage::Prover). When it runs out, `lint` may miss a finding, and a translation may keep a
/// condition that adds nothing.
pub const STEPS_PER_CONDITION: u64 = 32;
/// Rules against which `lint` holds each rule, to see whether it is redundant. Past this bound or the next two, a
/// redundant rule may be missed.
pub const LINT_RIVALS: usize = 256;
/// Of those, the rules for which it tries a proof.
pub const LINT_PROOFS: usize = 32;
/// Rules that it takes together, to see whether they make another redundant.
pub const LINT_TEAM: usize = 8;
/// Prohibitions that it names as contradicting one rule.
pub const LINT_CONFLICTS: usize = 16;

// Charging and rights choice.

/// Steps spent looking for other ways to charge a history.
pub const CHARGING_STEPS: u64 = 2_000_000;
/// Steps that each use adds to those, so that a long history is not starved.
pub const STEPS_PER_USE: u64 = 20;
/// Steps added to the search for lost rights by each question that it is asked. Past them, it is undecided what is
/// lost.
pub const STEPS_PER_QUESTION: u64 = 200;
/// Ways of paying for past uses that are kept, where the order of uses matters, to charge them anew.
pub const KEPT_WAYS: u64 = 2_000_000;
/// Windows that touch, followed to find when a rule ends. With more, it ranks as having no end.
pub const JOINED_WINDOWS: usize = 256;
/// Later windows of one rule, followed to find whether a right is lost in one of them. With more, the right is
/// `perhaps_lost`.
pub const LATER_WINDOWS: usize = 256;

/// The ways of taking one value for each attribute of a use that gives several. With more, comparisons with those
/// values are unknown, which denies.
pub const VALUE_CHOICES: usize = 1_024;

// Model checking.

/// Steps spent on one set of licences. Past them, the runs are shorter or the verdict is unknown.
pub const VERIFY_STEPS: u64 = 30_000_000;
/// Requests in one run. No longer run is tried.
pub const VERIFY_REQUESTS: usize = 64;
/// Rights that are asked for, once those that the same rules cover are cut to two. With more, the verdict is unknown
/// unless a fault is found.
pub const VERIFY_RIGHTS: usize = 16;
/// Instants that the clock goes through. The rest are left out, and the verdict is unknown if a choice arises only at
/// those.
pub const VERIFY_MOMENTS: usize = 8;
/// Later instants at which one right is looked at, because a window of it opens. With more, the verdict is unknown
/// unless a fault is found.
pub const VERIFY_OPENINGS: usize = 64;
/// Windows of a repeating window that are looked at, from each instant of note on. The rest are left out.
pub const VERIFY_REPEATS: usize = 8;
/// Lengths of use that are tried. The rest are left out.
pub const VERIFY_LENGTHS: usize = 3;

// Messages.

/// Bytes in one message. The middle of a longer one is left out.
pub const MESSAGE_BYTES: usize = 2 << 10;
/// Warnings about the syntax of an input that each of its licences repeats. Each later one goes to the policy in
/// which it stands.
pub const SHARED_WARNINGS: usize = 8;
/// Warnings about one licence, and findings of `lint`. A last one says that there are more.
pub const WARNINGS: usize = 100_000;

// The server.

/// Connections that it holds.
pub const SERVER_CONNECTIONS: usize = 512;
/// Seconds after which it closes a connection, once it has answered.
pub const SERVER_CONNECTION_SECONDS: u64 = 300;
/// Seconds that it waits: for a head, for a body, for a free worker, and at most when it stops.
pub const SERVER_WAIT_SECONDS: u64 = 10;
/// Seconds that it gives clients, when it stops, to finish sending, and again to read their answers.
pub const SERVER_GRACE_SECONDS: u64 = 2;
/// Bytes in the head of one request.
pub const SERVER_HEAD_BYTES: usize = 64 << 10;
/// Bytes in the body of one request.
pub const SERVER_BODY_BYTES: usize = 8 << 20;
/// Bytes in a body that counts as small.
pub const SERVER_SMALL_BODY_BYTES: usize = 64 << 10;
/// Bytes in all the large bodies that it holds at once.
pub const SERVER_HELD_BYTES: usize = 128 << 20;
/// Requests with small bodies that are worked on at once. Others wait.
pub const SERVER_SMALL_WORKERS: usize = 16;
/// Requests with large bodies that are worked on at once. Others wait.
pub const SERVER_LARGE_WORKERS: usize = 4;
/// Requests of either size that wait for a worker.
pub const SERVER_QUEUE: usize = 256;
/// Licences in one request.
pub const SERVER_LICENCES: usize = 256;
/// Uses in the history of one request.
pub const SERVER_USES: usize = 20_000;
/// Uses times rules in one request, since each use may be held against each rule.
pub const SERVER_PAIRS: usize = 50_000_000;
/// Bytes in the name that a request gives a licence, which every message about it repeats.
pub const SERVER_NAME_BYTES: usize = 1_024;
/// Bytes in the `column` and `set` of one request, which every row of its log may repeat.
pub const SERVER_MAPPING_BYTES: usize = 2 << 10;
/// Bytes in the findings of one audit, which may repeat long names for every row.
pub const SERVER_FINDINGS_BYTES: usize = 64 << 20;

// Threads.

/// Bytes in the stack of a worker, in a batch or in the server. It holds [`NESTING`] levels in any build.
pub const STACK_BYTES: usize = 16 << 20;
