//! A licence as a policy for an engine that keeps no state.
//!
//! `lower` turns the usage licence into a `policy`, whose conditions hold only of what is known and well typed.
//! `rego` and `cedar` print that, and decide nothing.

mod attributes;
mod cedar;
mod choice;
mod condition;
mod hierarchy;
mod lower;
mod meters;
mod options;
mod policy;
mod rego;
mod result;
mod spellings;
mod text;
mod time;

use rel_core::Diagnostic;

pub use self::attributes::{EngineAttribute, ValueType};
pub use self::meters::{EngineMeter, Measure};
pub use self::options::{CompileOptions, Engine};
use self::policy::Policy;
pub use self::result::{Compilation, CompileRefusal, CompileVerdict, EngineRule};
use crate::licence::{Licence, assumptions};

impl Licence {
    /// Writes the licence as a policy for an engine. No reader checks that, so it is compiled and not proved.
    ///
    /// ```
    /// use rel_translator::{CompileOptions, CompileVerdict, Engine, Licence};
    ///
    /// let licence: Licence = std::fs::read_to_string("../examples/rental.oma.xml")?.parse()?;
    /// let compilation = licence.compile_for(&CompileOptions::to(Engine::Rego))?;
    /// assert_eq!(compilation.verdict, CompileVerdict::Compiled);
    /// assert_eq!(compilation.meters[0].name, "count_1");
    /// assert!(compilation.policy.contains("used.count_1 < 3"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn compile_for(&self, options: &CompileOptions) -> Result<Compilation, Box<CompileRefusal>> {
        let policy = self.policy_for(options).map_err(|cause| {
            let cause = self.document.locate(cause);
            let mut warnings = self.warnings();
            warnings.retain(|warning| warning.message != cause.message);
            Box::new(CompileRefusal { verdict: CompileVerdict::Refused, to: options.engine, cause, warnings })
        })?;
        let (text, schema) = match options.engine {
            Engine::Rego => (rego::write(&policy), None),
            Engine::Cedar => {
                (cedar::write(&policy), Some(cedar::schema::write(&policy, options.json_schema)))
            }
        };
        let caveats = self.notes.caveats.union(&self.meaning.notes.caveats).cloned().collect();
        Ok(Compilation {
            verdict: if policy.losses.is_empty() {
                CompileVerdict::Compiled
            } else {
                CompileVerdict::Narrower
            },
            proved: false,
            from: self.language(),
            to: options.engine,
            policy: text,
            schema,
            rules: policy.rules.iter().flat_map(EngineRule::each_case).collect(),
            warnings: self.warnings_with(&policy.warnings),
            losses: policy.losses.into_iter().map(|loss| self.document.locate(loss)).collect(),
            meters: policy.meters,
            attributes: policy.attributes.listed(),
            obligations: policy.obligations,
            caveats,
            assumptions: assumptions([self]),
            unread: self.unread(),
        })
    }

    fn policy_for(&self, options: &CompileOptions) -> Result<Policy, Diagnostic> {
        if let Some(cause) = self.usage().void.as_ref().or(self.meaning.notes.missing.first()) {
            return Err(cause.clone());
        }
        let policy = lower::policy(self, options.engine)?;
        match policy.losses.first() {
            Some(loss) if policy.rules.is_empty() => {
                let message = format!("{loss}, and a narrower policy would grant nothing");
                Err(Diagnostic::new(message, loss.span))
            }
            Some(loss) if !options.is_narrower_allowed => {
                Err(loss.clone().with_help("`--allow narrower` writes a policy that may deny such uses"))
            }
            _ => Ok(policy),
        }
    }
}
