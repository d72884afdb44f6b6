//! Requests in a language's own format, such as the request and state-of-the-world files of ODRL evaluators.

use rel_core::{Diagnostic, InquiryFile, Span};

use crate::history::Request;
use crate::input::document::Document;
use crate::licence::Licence;
use crate::message::Error;

/// A request that was read for one licence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inquiry {
    /// What is asked, with all that the state of the world says of it.
    pub request: Request,
    /// How each rule stands to the request before any use was made. For ODRL, a compliance report in Turtle.
    pub report: Vec<u8>,
}

impl Licence {
    /// Reads a request and a state of the world, each a name for messages and its bytes.
    ///
    /// ```
    /// use rel_translator::{Decision, History, Licence, Licences};
    ///
    /// let file = |name: &str| std::fs::read(format!("../examples/{name}")).map(|bytes| (name.into(), bytes));
    /// let policy: Licence = std::fs::read_to_string("../examples/library.odrl.ttl")?.parse()?;
    /// let inquiry = policy.inquire(file("library.request.ttl")?, Some(file("library.world.ttl")?))?;
    /// let answer = Licences::from(policy).eval(&inquiry.request, &History::default());
    /// assert_eq!(answer.decision, Decision::Permit);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn inquire(
        &self,
        request: (String, Vec<u8>),
        world: Option<(String, Vec<u8>)>,
    ) -> Result<Inquiry, Error> {
        let request = Document::new(request.0, request.1)?;
        let world = world.map(|(name, bytes)| Document::new(name, bytes)).transpose()?;
        let Some(sentence) = &self.meaning.linked else {
            return Err(request
                .error(Diagnostic::new("what is left of a licence takes no request files", Span::NONE)));
        };
        match sentence.inquire(&request.source, world.as_ref().map(|world| &world.source), &self.options.core)
        {
            Ok(inquiry) => Ok(Inquiry { request: Request(inquiry.request), report: inquiry.report }),
            Err((file, fault)) => {
                Err(world.as_ref().filter(|_| file == InquiryFile::World).unwrap_or(&request).error(fault))
            }
        }
    }
}
