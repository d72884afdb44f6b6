//! The laws, for every institution and morphism. A number is the least share of generated sentences, in percent,
//! on which a partial morphism must be defined.

use rel_core::usage::Usage;
use rel_core::{Language, Morphism, WriteOptions};
use rel_odrl::Odrl;
use rel_oma::Oma;
use rel_xrml::Xrml;

use crate::laws;

#[test]
fn usage_renaming_keeps_satisfaction() {
    laws::renaming_laws::<Usage>();
}

macro_rules! language {
    ($module:ident: $language:ty, syntaxes $syntaxes:expr, expresses $defined:literal) => {
        mod $module {
            use super::*;

            #[test]
            fn renaming_keeps_satisfaction() {
                laws::renaming_laws::<$language>();
            }

            #[test]
            fn into_usage_keeps_satisfaction() {
                laws::satisfaction_condition(&<$language>::into_usage(), 100);
            }

            #[test]
            fn from_usage_keeps_satisfaction() {
                laws::satisfaction_condition(&<$language>::from_usage(&WriteOptions::default()), $defined);
            }

            #[test]
            fn reads_what_it_writes() {
                laws::write_then_read::<$language>(&$syntaxes);
            }
        }
    };
}

macro_rules! direction {
    ($module:ident: $from:ty => $to:ty, expresses $defined:literal) => {
        mod $module {
            use super::*;

            #[test]
            fn the_composite_keeps_satisfaction() {
                let options = WriteOptions::default();
                laws::satisfaction_condition(
                    &<$from>::into_usage().then(<$to>::from_usage(&options)),
                    $defined,
                );
            }

            #[test]
            fn composition_has_identities_and_is_associative() {
                let options = WriteOptions::default();
                laws::category_laws(<$from>::into_usage, || <$to>::from_usage(&options), <$to>::into_usage);
            }

            #[test]
            fn approximations_are_proved() {
                laws::approximations_are_proved::<$from, $to>();
            }
        }
    };
}

language!(oma: Oma, syntaxes ["xml", "abstract"], expresses 10);
language!(odrl: Odrl, syntaxes ["jsonld", "turtle", "xml"], expresses 30);
language!(xrml: Xrml, syntaxes ["xml"], expresses 30);

direction!(oma_to_odrl: Oma => Odrl, expresses 100);
direction!(oma_to_xrml: Oma => Xrml, expresses 100);
direction!(odrl_to_oma: Odrl => Oma, expresses 5);
direction!(odrl_to_xrml: Odrl => Xrml, expresses 5);
direction!(xrml_to_oma: Xrml => Oma, expresses 10);
direction!(xrml_to_odrl: Xrml => Odrl, expresses 60);

#[test]
fn every_oma_licence_comes_back_from_odrl() {
    laws::round_trip::<Oma, Odrl>();
}

#[test]
fn every_oma_licence_comes_back_from_xrml() {
    laws::round_trip::<Oma, Xrml>();
}

#[test]
fn oma_reaches_the_same_odrl_through_xrml() {
    laws::detour::<Oma, Xrml, Odrl>();
}
