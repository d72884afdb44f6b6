//! XrML and MPEG-21 REL as an institution: the grant model, authority, satisfaction, syntaxes, and the
//! morphisms to and from usage.
//!
//! ```
//! use rel_core::time::Instant;
//! use rel_core::{Institution, Language, Notes, ReadOptions, Source, Use, charging::Outcome};
//! use rel_xrml::Xrml;
//!
//! let text = r#"
//!     <license xmlns="urn:mpeg:mpeg21:2003:01-REL-R-NS" xmlns:mx="urn:mpeg:mpeg21:2003:01-REL-MX-NS">
//!       <grant>
//!         <mx:print/>
//!         <digitalResource><nonSecureIndirect URI="urn:example:score"/></digitalResource>
//!       </grant>
//!     </license>"#;
//! let read = Xrml::read(&Source::new(text.into())?, &ReadOptions::default(), &mut Notes::default())?;
//! let history = [Use::new("print", "urn:example:score", Instant(0))].into_iter().collect();
//! assert_eq!(Xrml::satisfies(&history, &[&read.sentence]), Outcome::Allowed);
//! # Ok::<(), rel_core::Diagnostic>(())
//! ```

mod about;
mod actions;
mod authority;
mod extensions;
mod fingerprint;
mod from_usage;
mod institution;
mod into_usage;
mod language;
mod lint;
mod model;
mod satisfaction;
mod settings;
mod syntax;
mod vocabulary;

pub use institution::Xrml;
pub use model::LicenseGroup;
