//! Borrows the memory of a NumPy array.
//!
//! The buffer protocol is not in the stable ABI of Python 3.10, so this uses NumPy's own `__array_struct__`.
#![allow(unsafe_code, reason = "a C interface")]

use std::ffi::{c_char, c_int, c_void};
use std::panic::AssertUnwindSafe;
use std::ptr::NonNull;
use std::sync::Arc;

use arrow_buffer::Buffer;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::numbers::Layout;

/// NumPy's `PyArrayInterface`, up to the last field that is read.
#[repr(C)]
struct Interface {
    two: c_int,
    dimensions: c_int,
    kind: c_char,
    item_size: c_int,
    flags: c_int,
    shape: *const isize,
    strides: *const isize,
    data: *mut c_void,
}

/// Contiguous, aligned, and in this machine's byte order.
const WELL_BEHAVED: c_int = 0x1 | 0x100 | 0x200;

/// The type and the bytes of `array`, if it has one dimension and is well behaved.
pub fn borrow(array: &Bound<PyAny>) -> PyResult<Option<(Layout, Buffer)>> {
    let capsule = array.getattr(intern!(array.py(), "__array_struct__"))?.cast_into::<PyCapsule>()?;
    // SAFETY: by the array interface, this capsule points at such a structure for as long as it lives.
    let interface = unsafe { capsule.pointer_checked(None)?.cast::<Interface>().as_ref() };
    if interface.two != 2 || interface.dimensions != 1 || interface.flags & WELL_BEHAVED != WELL_BEHAVED {
        return Ok(None);
    }
    let layout = Layout { kind: interface.kind as u8, size: interface.item_size as usize };
    // SAFETY: `shape` has an entry for each dimension.
    let length = unsafe { *interface.shape } as usize * layout.size;
    let Some(data) = NonNull::new(interface.data.cast()).filter(|_| length > 0) else {
        return Ok(Some((layout, Buffer::from(&[0u8; 0]))));
    };
    // SAFETY: the array is contiguous, and the capsule keeps it alive, which also makes NumPy refuse to resize it.
    // Any bytes are valid numbers. As with NumPy's own loops, no other thread may write to it meanwhile.
    let bytes =
        unsafe { Buffer::from_custom_allocation(data, length, Arc::new(AssertUnwindSafe(capsule.unbind()))) };
    Ok(Some((layout, bytes)))
}
