//! The laws, for every institution and morphism.

use rel_core::usage::Usage;
use rel_core::{Language, Morphism, WriteOptions};
use rel_xrml::Xrml;

use crate::laws;

#[test]
fn usage_renaming() {
    laws::renaming_laws::<Usage>();
}

#[test]
fn xrml_renaming() {
    laws::renaming_laws::<Xrml>();
}

#[test]
fn xrml_morphisms_keep_satisfaction() {
    let options = WriteOptions::default();
    laws::satisfaction_condition(&Xrml::into_usage(), 100.0);
    laws::satisfaction_condition(&Xrml::from_usage(&options), 30.0);
    laws::satisfaction_condition(&Xrml::into_usage().then(Xrml::from_usage(&options)), 70.0);
}

#[test]
fn xrml_morphisms_compose() {
    let options = WriteOptions::default();
    laws::category_laws(Xrml::into_usage, || Xrml::from_usage(&options), Xrml::into_usage);
}

#[test]
fn xrml_reads_what_it_writes() {
    laws::write_then_read::<Xrml>(&["xml"]);
}

#[test]
fn xrml_approximations_are_proved() {
    laws::approximations_are_proved::<Xrml, Xrml>();
}
