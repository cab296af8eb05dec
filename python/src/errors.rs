//! The library's errors as Python's exceptions.

use pyo3::exceptions::PyOSError;
use pyo3::{PyErr, import_exception};
use skewmon::load::{Error, NameKind};

use crate::wording::wording;

import_exception!(skewmon._errors, SkewmonError);
import_exception!(skewmon._errors, SpecError);
import_exception!(skewmon._errors, LogError);

/// The exception for `error`, with the command line's message in Python's terms.
pub fn exception(error: Error) -> PyErr {
    let message = error.worded(wording);
    match error {
        Error::Monitor(skewmon::Error::MissingSkew) => SpecError::new_err(
            message.replace("set `options.skew`", "pass skew=; skew=0 trusts the timestamps"),
        ),
        Error::Monitor(skewmon::Error::MissingClock { .. }) => SpecError::new_err(message),
        Error::Log(_)
        | Error::Monitor(_)
        | Error::WrongType { .. }
        | Error::MissingValue { .. }
        | Error::UnknownName { kind: NameKind::Agent | NameKind::Signal, .. } => LogError::new_err(message),
        Error::RowsNotKept => SkewmonError::new_err(message),
        Error::Write { .. } => PyOSError::new_err(message),
        _ => SpecError::new_err(message),
    }
}
