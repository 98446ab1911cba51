use nice_plug::wrapper::vst3::vst3::Steinberg::{kInvalidArgument, kResultOk, tresult};

/// Answers a host's question. `to` must be null or writable.
pub unsafe fn answer<T>(to: *mut T, value: Option<T>) -> tresult {
    match value.filter(|_| !to.is_null()) {
        Some(value) => {
            // SAFETY: the caller's promise.
            unsafe { to.write(value) };
            kResultOk
        }
        None => kInvalidArgument,
    }
}
