//! Parts of the model that make no difference to whether two licences are equal.

/// Something about how a licence was written or delivered. It never makes two licences unequal.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Incidental<T>(pub T);

impl<T> PartialEq for Incidental<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Incidental<T> {}
