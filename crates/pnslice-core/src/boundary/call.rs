//! The host's side: calling a slicer through the ABI.

use pnslice_abi as abi;
use pnslice_abi::abi_stable::std_types::{RNone, ROption, RStr};

use super::convert::{net_to_abi, to_raw};
use crate::{Answer, Description, LogLevel, Monitor, Request};

pub fn describe(slicer: &abi::Slicer) -> Description {
    (slicer.describe)().into()
}

/// Runs a slicer. The answer is not checked yet: its indices may be out of range.
pub fn call(slicer: &abi::Slicer, request: &Request) -> Answer {
    let control = request.control();
    let monitor: &dyn Monitor = control.monitor();
    let criterion = to_raw(request.criterion());
    let sequence = request.sequence().map(to_raw);
    let entry = |(key, value): (&str, &str)| abi::Entry { key: key.into(), value: value.into() };
    let options: Vec<_> = request.options().map(entry).collect();
    let raw = abi::Request {
        net: net_to_abi(request.net()),
        criterion: criterion.as_slice().into(),
        sequence: sequence.as_deref().map(Into::into).into(),
        options: options.as_slice().into(),
        budget: abi::Budget {
            nanoseconds: control.remaining().as_nanos().try_into().unwrap_or(u64::MAX),
            bytes: control.budget().memory,
            threads: control.budget().threads.try_into().unwrap_or(u32::MAX),
        },
        host: abi::Host {
            context: (&raw const monitor).cast(),
            cancelled,
            progress,
            log,
            extension,
        },
    };
    (slicer.slice)(&raw).into()
}

/// # Safety
///
/// `context` must be the one made by a [`call`] that has not returned.
unsafe fn monitor<'a>(context: *const ()) -> &'a dyn Monitor {
    // SAFETY: `call` points the context at a `&dyn Monitor` that outlives the slicer.
    unsafe { *context.cast::<&dyn Monitor>() }
}

unsafe extern "C" fn cancelled(context: *const ()) -> bool {
    // SAFETY: the ABI has plugins pass the context back, and only during the call.
    unsafe { monitor(context) }.cancelled()
}

unsafe extern "C" fn progress(context: *const (), line: RStr<'_>) {
    // SAFETY: as in `cancelled`.
    unsafe { monitor(context) }.progress(line.as_str());
}

unsafe extern "C" fn log(context: *const (), level: u32, message: RStr<'_>) {
    let level = match level {
        0 | 1 => LogLevel::Error,
        2 => LogLevel::Warn,
        3 => LogLevel::Info,
        4 => LogLevel::Debug,
        _ => LogLevel::Trace,
    };
    // SAFETY: as in `cancelled`.
    unsafe { monitor(context) }.log(level, message.as_str());
}

unsafe extern "C" fn extension(_: *const (), _identifier: RStr<'_>) -> ROption<abi::Extension> {
    RNone
}
