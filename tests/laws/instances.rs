//! The laws, for every institution and morphism.

use rel_core::usage::Usage;

use crate::laws;

#[test]
fn usage_renaming() {
    laws::renaming_laws::<Usage>();
}
