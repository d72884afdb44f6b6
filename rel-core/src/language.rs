//! What a language adds to its institution: syntaxes, settings, and its morphisms to and from usage.

use std::collections::BTreeSet;

use crate::diagnostic::{Diagnostic, Span};
use crate::facts::Facts;
use crate::history::{History, Use};
use crate::index::Scope;
use crate::institution::Institution;
use crate::morphism::Morphism;
use crate::name::{Fingerprint, Name};
use crate::notes::Notes;
use crate::options::{ReadOptions, Setting, WriteOptions};
use crate::source::Source;
use crate::usage::{self, Usage};

/// An institution that can be read, written and translated.
pub trait Language: Institution {
    /// The name on the command line, in lower case.
    const NAME: &'static str;
    /// The name in messages.
    const TITLE: &'static str;
    /// The syntaxes that can be written, the default first.
    const SYNTAXES: &'static [Syntax];
    /// The reading options that only this language has.
    const SETTINGS: &'static [Setting] = &[];
    /// The settings that supply what a licence leaves out. What is written must hold without them.
    const SUPPLEMENTS: &'static [&'static str] = &[];
    /// The local names of elements that hold keys. Their text is masked wherever input is quoted.
    const SECRETS: &'static [&'static str] = &[];
    /// Whether each of its rules names one action on one asset, so that rights on like terms were still granted apart.
    const GRANTS_RIGHTS_APART: bool = false;
    /// The [syntaxes read](Parsed::syntax) that their users know by a name other than the [title](Self::TITLE).
    const DIALECTS: &'static [(&'static str, &'static str)] = &[];

    /// Whether the input looks like this language. Must be quick, and need not parse.
    fn detect(source: &Source) -> Confidence;

    /// Reads a licence in any of the language's syntaxes.
    fn read(
        source: &Source,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Parsed<Self::Sentence>, Diagnostic>;

    /// Writes a licence, or points at what the syntax cannot hold. `options.syntax` is one of
    /// [`SYNTAXES`](Self::SYNTAXES), or `None` for the default.
    fn write(
        sentence: &Self::Sentence,
        options: &WriteOptions,
        notes: &mut Notes,
    ) -> Result<Vec<u8>, Diagnostic>;

    /// The morphism into usage. It fails only past the [`limits`](crate::limits).
    fn into_usage() -> impl Morphism<Source = Self, Target = Usage>;

    /// The partial morphism out of usage. With [`WriteOptions::allow`], an approximation of it.
    fn from_usage(options: &WriteOptions) -> impl Morphism<Source = Usage, Target = Self>;

    /// What tells this licence from all others, whatever its layout or syntax.
    fn fingerprint(sentence: &Self::Sentence) -> Fingerprint;

    /// Resolves what licences held together say of each other, such as inheritance or authority.
    /// The result has a sentence for each one given, or is `None` if nothing changes.
    fn link(
        _sentences: &[&Self::Sentence],
        _notes: &mut Notes,
    ) -> Result<Option<Vec<Self::Sentence>>, Diagnostic> {
        Ok(None)
    }

    /// What the sentence is made of and what [`link`](Self::link) looks for, for a store that holds too many
    /// licences to link them all.
    fn kinship(_sentence: &Self::Sentence) -> Kinship {
        Kinship::default()
    }

    /// False only if a licence in this input surely neither lacks a relative nor bears on one by naming it. Must be
    /// quick: a batch asks it of every file, and reads a second time only if some file may.
    fn may_name_kin(_source: &Source, _options: &ReadOptions) -> bool {
        true
    }

    /// If the options pick several licences that the input holds, the options that pick each.
    fn selections(_source: &Source, _options: &ReadOptions) -> Vec<ReadOptions> {
        Vec::new()
    }

    /// The licences of an input that [`read`](Self::read) refuses because it holds several. If the options pick
    /// several, only those.
    fn several(_source: &Source, _options: &ReadOptions) -> Option<Several<Self::Sentence>> {
        None
    }

    /// False only if no licence in this input prohibits anything. Must be quick.
    fn may_prohibit(_source: &Source, _options: &ReadOptions) -> bool {
        false
    }

    /// For each duty and obligation, rules that cover the uses which would do it.
    fn duties_as_rules(_sentence: &Self::Sentence) -> Vec<usage::Rule> {
        Vec::new()
    }

    /// What the sentence says that no history can see.
    fn unseen(_sentence: &Self::Sentence) -> Result<Unseen, Diagnostic> {
        Ok(Unseen::default())
    }

    /// The prefixes that the sentence declares, with their namespaces. A request may use them too.
    fn prefixes(_sentence: &Self::Sentence) -> &[(Name, Name)] {
        &[]
    }

    /// Reads a file of facts, if the language has a format for them. `name` stands for the file in messages.
    fn read_facts(
        _name: &str,
        _source: &Source,
        _options: &ReadOptions,
    ) -> Option<Result<Facts, Diagnostic>> {
        None
    }

    /// The facts that the sentence's own file states. Its satisfaction follows them already; the links of a use may
    /// lead on from them.
    fn facts(_sentence: &Self::Sentence) -> Facts {
        Facts::default()
    }

    /// The names that have no members but those which the sentence lists. Each comes with a number for the part
    /// that says so, by which [`objection`](Self::objection) knows it.
    fn closed_names(_sentence: &Self::Sentence) -> Vec<(usize, Name)> {
        Vec::new()
    }

    /// Why a use is denied whatever the rules say: it contradicts the sentence about a collection. Such uses are no
    /// part of any model, so satisfaction and proofs need not speak of them.
    ///
    /// `among` has the numbers, in order, of the [closed names](Self::closed_names) to which the use gives a member.
    fn objection(_sentence: &Self::Sentence, _among: &[usize], _used: &Use) -> Option<Diagnostic> {
        None
    }

    /// The same for an engine that cannot ask: bars that catch every use to which there is an
    /// [objection](Self::objection).
    fn bars(_sentence: &Self::Sentence) -> Result<Vec<usage::Bar>, Diagnostic> {
        Ok(Vec::new())
    }

    /// For each prohibition, a bound on the uses that it may forbid.
    fn prohibitions(_sentence: &Self::Sentence) -> Vec<Scope> {
        Vec::new()
    }

    /// How the prohibition at this position may forbid a use, if it may. Another licence can still allow the use.
    fn prohibition(_sentence: &Self::Sentence, _position: usize, _used: &Use) -> Option<Diagnostic> {
        None
    }

    /// Likely mistakes that only this language can see, such as misspelt terms.
    fn lint(_sentence: &Self::Sentence) -> Vec<Finding> {
        Vec::new()
    }

    /// Reads a request and a state of the world in the language's own formats for them, if it has any.
    fn inquire(
        _sentence: &Self::Sentence,
        _request: &Source,
        _world: Option<&Source>,
        _options: &ReadOptions,
    ) -> Result<Inquiry, (InquiryFile, Diagnostic)> {
        let message = format!("{} has no format for requests", Self::TITLE);
        Err((InquiryFile::Request, Diagnostic::new(message, Span::NONE)))
    }

    /// The name that histories use for an action, if `spelling` is this language's other name for one.
    fn action_name(_spelling: &str) -> Option<Name> {
        None
    }

    /// Texts that may be this language's other names for an action or an attribute. None that is one may be missing.
    fn spellings(_name: &str) -> Vec<Name> {
        Vec::new()
    }

    /// The name that histories use for a context attribute, if `spelling` is this language's other name for one.
    fn attribute_name(_spelling: &str) -> Option<Name> {
        None
    }
}

/// How much an input looks like a language. The surest language reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Confidence {
    /// Not at all.
    No,
    /// It is in a format that the language uses.
    Maybe,
    /// It has the language's terms or namespaces.
    Likely,
    /// It has what no other language has.
    Sure,
}

/// A syntax that a language can write.
#[derive(Clone, Copy, Debug)]
pub struct Syntax {
    /// The value of `--syntax`.
    pub name: &'static str,
    /// The usual file extension, without the dot.
    pub extension: &'static str,
}

/// A licence as read.
#[derive(Clone, Debug)]
pub struct Parsed<S> {
    /// The licence.
    pub sentence: S,
    /// The syntax and version that were found, in a few words.
    pub syntax: &'static str,
}

type ReadOne<S> = dyn Fn(usize, &mut Notes) -> Result<Parsed<S>, Diagnostic> + Send + Sync;

/// The licences of one input. It has been parsed, and each is worked out when it is asked for.
pub struct Several<S> {
    setting: &'static str,
    names: Vec<Name>,
    read: Box<ReadOne<S>>,
}

impl<S: 'static> Several<S> {
    /// The licences that these values of a setting pick, and the function that reads the one at a position.
    pub fn new(
        setting: &'static str,
        names: Vec<Name>,
        read: impl Fn(usize, &mut Notes) -> Result<Parsed<S>, Diagnostic> + Send + Sync + 'static,
    ) -> Self {
        Self { setting, names, read: Box::new(read) }
    }

    /// The setting by which [`Language::read`] picks one.
    pub fn setting(&self) -> &'static str {
        self.setting
    }

    /// For each licence, the value of the setting that picks it.
    pub fn names(&self) -> &[Name] {
        &self.names
    }

    /// Reads the licence at a position among the [`names`](Self::names).
    pub fn read(&self, position: usize, notes: &mut Notes) -> Result<Parsed<S>, Diagnostic> {
        (self.read)(position, notes)
    }

    /// The same licences in another form.
    pub fn map<T: 'static>(self, change: fn(S) -> T) -> Several<T> {
        let read = self.read;
        Several::new(self.setting, self.names, move |position, notes| {
            read(position, notes).map(|it| Parsed { sentence: change(it.sentence), syntax: it.syntax })
        })
    }
}

impl<S> std::fmt::Debug for Several<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.names.fmt(f)
    }
}

/// A request that came in a language's own format.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inquiry {
    /// What is asked, with all that the state of the world says of it.
    pub request: Use,
    /// How each rule of the licence stands to the request, in the language's own format for that.
    pub report: Vec<u8>,
}

impl Inquiry {
    /// A request with its report.
    pub fn new(request: Use, report: Vec<u8>) -> Self {
        Self { request, report }
    }
}

/// The input of an [`Inquiry`] that a message is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InquiryFile {
    /// The request.
    Request,
    /// The state of the world.
    World,
}

/// How a sentence stands to others of its language. Linking it with those that offer what it needs, and with
/// what they need in turn, gives it the meaning that it has among all.
#[derive(Clone, Debug, Default)]
pub struct Kinship {
    /// If a file may hold several licences: the own identifier and the fingerprint of each that permits uses.
    pub parts: Vec<(Option<Name>, Fingerprint)>,
    /// What it could take from others.
    pub needs: Vec<Name>,
    /// What others could take from it.
    pub offers: Vec<Name>,
}

/// What a licence says that no history can see.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Unseen {
    /// Its prohibitions, as rules that cover the uses which they are known to forbid.
    pub prohibited: usage::Licence,
    /// The obligations that fall due on a breach, each after the label of the prohibition.
    pub remedies: Vec<(Name, usage::Duty)>,
    /// If it has prohibitions: its permissions as they would be without them, and without meters or duties.
    pub permitted: usage::Licence,
    /// If prohibitions are to count in a comparison: what they leave open, of all possible uses.
    pub left_open: Option<usage::Licence>,
    /// How it settles a conflict, if it says. That holds for its heirs too.
    pub strategy: Option<Name>,
    /// All else, as pairs such as `type` and `Offer`.
    pub traits: BTreeSet<(&'static str, Name)>,
}

/// A likely mistake in a licence.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The kind, in kebab case, such as `unknown-term`.
    pub code: &'static str,
    /// What and where.
    pub diagnostic: Diagnostic,
    /// A history that shows it, where one exists.
    pub witness: Option<History>,
}
