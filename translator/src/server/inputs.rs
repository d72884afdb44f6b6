//! The fields that give an operation its licences.

use rel_core::limits;
use schemars::JsonSchema;
use serde::Deserialize;

use super::form::Group;
use super::reply::Fault;
use super::rules::Rule;
use super::values::{Base64, Given};
use crate::input::options::ReadOptions;
use crate::licence::catalogue::Catalogue;
use crate::licence::{Licence, Side};

/// The name of an input, and its bytes.
pub(super) type File = (String, Vec<u8>);

/// The licence that is given in `field` or else, as bytes, in its twin.
fn file(field: &str, given: Option<Given>, bytes: Option<Base64>) -> Result<File, Fault> {
    given.unwrap_or_else(|| bytes.unwrap_or(Base64(Vec::new())).into()).file(field)
}

/// The licences of a list, which are not too many.
pub(super) fn listed(field: &str, list: Vec<impl Into<Given>>) -> Result<Vec<File>, Fault> {
    if list.len() > limits::SERVER_LICENCES {
        return Err(Fault::too_many("licences", limits::SERVER_LICENCES));
    }
    list.into_iter()
        .enumerate()
        .map(|(index, given)| given.into().file(&format!("{field}[{index}]")))
        .collect()
}

const ONE_FORM: Rule = Rule::Apart(&["licence"], &["licence_base64"]);

#[derive(Deserialize, JsonSchema)]
pub(super) struct One {
    /// The licence.
    licence: Option<Given>,
    /// The licence as bytes, for a binary syntax or an encoding other than UTF-8.
    licence_base64: Option<Base64>,
}

impl Group for One {
    const RULES: &[Rule] = &[Rule::Any(&["licence", "licence_base64"]), ONE_FORM];
}

impl One {
    pub(super) fn file(self) -> Result<File, Fault> {
        file("licence", self.licence, self.licence_base64)
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Relatives {
    /// Licences that it refers to, such as its parent or its issuer's.
    #[serde(default)]
    with: Vec<Given>,
}

impl Group for Relatives {}

impl Relatives {
    /// The licence with the meaning that it has among them.
    pub(super) fn around(self, one: One, options: &ReadOptions) -> Result<Licence, Fault> {
        let (name, bytes) = one.file()?;
        let licence = Licence::read(name, bytes, options)?;
        if self.with.is_empty() {
            return Ok(licence);
        }
        Ok(licence.among(Held::picked(listed("with", self.with)?, options)?.licences)?)
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Two {
    /// A licence.
    first: Option<Given>,
    /// The first licence, as bytes.
    first_base64: Option<Base64>,
    /// Another.
    second: Option<Given>,
    /// The second licence, as bytes.
    second_base64: Option<Base64>,
}

impl Group for Two {
    const RULES: &[Rule] = &[
        Rule::Any(&["first", "first_base64"]),
        Rule::Apart(&["first"], &["first_base64"]),
        Rule::Any(&["second", "second_base64"]),
        Rule::Apart(&["second"], &["second_base64"]),
    ];
}

impl Two {
    pub(super) fn files(self) -> Result<[File; 2], Fault> {
        Ok([file("first", self.first, self.first_base64)?, file("second", self.second, self.second_base64)?])
    }

    pub(super) fn read(self, options: &ReadOptions) -> Result<[Licence; 2], Fault> {
        let [first, second] = self.files()?;
        let read = |side, (name, bytes): File| Licence::read_side(side, name, bytes, options);
        Ok([read(Side::First, first)?, read(Side::Second, second)?])
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Several {
    /// One licence. Those of this and the next three fields are held together, in this order.
    licence: Option<Given>,
    /// One licence, as bytes.
    licence_base64: Option<Base64>,
    /// Several licences.
    #[serde(default)]
    licences: Vec<Given>,
    /// Several licences, as bytes.
    #[serde(default)]
    licences_base64: Vec<Base64>,
}

impl Group for Several {
    const RULES: &[Rule] =
        &[Rule::Any(&["licences", "licences_base64", "licence", "licence_base64"]), ONE_FORM];
}

impl Several {
    pub(super) fn files(self) -> Result<Vec<File>, Fault> {
        let has_one = self.licence.is_some() || self.licence_base64.is_some();
        let mut files =
            Vec::from_iter(has_one.then(|| file("licence", self.licence, self.licence_base64)).transpose()?);
        files.extend(listed("licences", self.licences)?);
        files.extend(listed("licences_base64", self.licences_base64)?);
        if files.len() > limits::SERVER_LICENCES {
            return Err(Fault::too_many("licences", limits::SERVER_LICENCES));
        }
        Ok(files)
    }
}

/// Several licences, and how many rules they have in all.
#[derive(Default)]
pub(super) struct Held {
    pub licences: Vec<Licence>,
    pub rules: usize,
}

impl Held {
    /// The licences that the options pick from these inputs.
    pub(super) fn picked(files: Vec<File>, options: &ReadOptions) -> Result<Self, Fault> {
        let mut held = Self::default();
        for (name, bytes) in files {
            Licence::read_all(name, bytes, options)?.into_iter().try_for_each(|it| held.add(it))?;
        }
        Ok(held)
    }

    /// Every licence of these inputs.
    pub(super) fn whole(files: Vec<File>, options: &ReadOptions) -> Result<Self, Fault> {
        let mut held = Self::default();
        for (name, bytes) in files {
            Catalogue::read(name, bytes, options)?.licences().try_for_each(|it| held.add(it?))?;
        }
        Ok(held)
    }

    /// A few bytes can expand to many rules, so together they get the limit of one.
    fn add(&mut self, licence: Licence) -> Result<(), Fault> {
        self.rules += licence.describe().rights.len();
        self.licences.push(licence);
        let is_past = self.rules > limits::RULES && self.licences.len() > 1;
        if is_past { Err(Fault::too_many("rules", limits::RULES)) } else { Ok(()) }
    }
}
