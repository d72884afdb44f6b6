//! OMA REL as an institution: the signature of a licence, and its translation along a renaming.

use rel_core::time::Clock;
use rel_core::{Action as _, Coverage, Institution, Parts, Renaming, Signature, Use};

use crate::model::{Rights, Test};
use crate::satisfaction;
use crate::vocabulary::{Action, SYSTEM_ATTRIBUTE};

/// The OMA DRM rights expression language.
#[derive(Clone, Copy, Debug)]
pub struct Oma;

impl Institution for Oma {
    type Sentence = Rights;
    type Action = Action;

    fn signature(rights: &Rights) -> Signature {
        let mut signature = Signature::default();
        signature
            .assets
            .extend(rights.assets().flat_map(|asset| asset.names().chain(&asset.parent)).cloned());
        for object in rights.objects.iter() {
            let grants = object.permissions.iter().flat_map(|permission| &permission.grants);
            signature.actions.extend(grants.map(|grant| grant.action.name()));
            signature.attributes.extend(object.all_vetoes().map(|veto| veto.name.clone()));
        }
        for term in rights.terms() {
            match &term.test {
                Test::Individual(users) => signature.parties.extend(users.iter().cloned()),
                Test::System(_) => signature.attributes.extend([SYSTEM_ATTRIBUTE.into()]),
                Test::Unknown(unknown) => signature.attributes.extend([unknown.name.clone()]),
                _ => {}
            }
        }
        signature
    }

    fn translate(renaming: &Renaming, rights: &Rights) -> Rights {
        let mut renamed = rights.clone();
        renamed.objects_mut().iter_mut().for_each(|object| object.literal.0 = None);
        for asset in renamed.assets_mut() {
            asset.uid.iter_mut().chain(&mut asset.parent).for_each(|name| *name = renaming.apply(name));
            asset.heirs.0 = asset.heirs.0.iter().map(|heir| renaming.apply(heir)).collect();
        }
        for term in renamed.terms_mut() {
            if let Test::Individual(users) = &mut term.test {
                users.iter_mut().for_each(|user| *user = renaming.apply(user));
            }
        }
        renamed
    }

    fn clock(rights: &Rights) -> Clock {
        rights.clock
    }

    fn cover(rights: &Rights, used: &Use<Action>, coverage: &mut Coverage) {
        satisfaction::cover(rights, used, coverage);
    }

    fn parts(rights: &Rights) -> Box<dyn Parts<Action> + '_> {
        Box::new(satisfaction::Permissions::of(rights))
    }
}
