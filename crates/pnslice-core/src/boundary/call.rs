//! The host's side: calling a slicer through the ABI.

use pnslice_abi as abi;
use pnslice_abi::abi_stable::StableAbi;
use pnslice_abi::abi_stable::abi_stability::abi_checking::check_layout_compatibility;
use pnslice_abi::abi_stable::std_types::{ROption, RStr, RVec};

use super::convert::{net_to_abi, to_raw};
use super::reduction;
use crate::{Answer, Description, Level, LogLevel, Request};

pub fn describe(slicer: &abi::Slicer) -> Description {
    (slicer.describe)().into()
}

/// Runs a slicer. The answer is not checked yet: its indices may be out of range.
pub fn call(slicer: &abi::Slicer, request: &Request) -> Answer {
    lend(request, |raw| (slicer.slice)(raw)).into()
}

/// Runs a reducer. As with [`call`], the answer is not checked yet.
pub fn call_reducer(reducer: &abi::reduce::Reducer, request: &Request, level: Level) -> Answer {
    let outcome = lend(request, |raw| (reducer.reduce)(raw, level.name().into()));
    match outcome.reduction.as_ref().into_option().map(reduction::from_abi).transpose() {
        Ok(reduction) => Answer { reduction: reduction.map(Box::new), ..outcome.answer.into() },
        Err(fault) => Answer::failed(format!("invalid answer: {fault}")),
    }
}

/// The reducers of a library, or the layout check's report.
pub fn reducers(root: abi::PluginRef) -> Result<Vec<abi::reduce::Reducer>, String> {
    let Some(extension) = root.extension()(abi::reduce::IDENTIFIER.into()).into_option() else {
        return Ok(Vec::new());
    };
    check_layout_compatibility(abi::reduce::Table::LAYOUT, extension.layout)
        .map_err(|error| error.to_string())?;
    // SAFETY: the layout is this type's, and the table lives as long as the process.
    let table = unsafe { &*extension.table.cast::<abi::reduce::Table>() };
    Ok((table.reducers)().into())
}

/// Lends a request to the other side for one call.
fn lend<T>(request: &Request, call: impl FnOnce(&abi::Request<'_>) -> T) -> T {
    let control = request.control();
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
            context: std::ptr::from_ref(request).cast(),
            cancelled,
            progress,
            log,
            extension,
        },
    };
    call(&raw)
}

/// # Safety
///
/// `context` must be the one made by a [`lend`] that has not returned.
unsafe fn request<'a>(context: *const ()) -> &'a Request<'a> {
    // SAFETY: `lend` points the context at a request that outlives the call.
    unsafe { &*context.cast::<Request>() }
}

unsafe extern "C" fn cancelled(context: *const ()) -> bool {
    // SAFETY: the ABI has plugins pass the context back, and only during the call.
    unsafe { request(context) }.control().monitor().cancelled()
}

unsafe extern "C" fn progress(context: *const (), line: RStr<'_>) {
    // SAFETY: as in `cancelled`.
    unsafe { request(context) }.control().monitor().progress(line.as_str());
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
    unsafe { request(context) }.control().monitor().log(level, message.as_str());
}

unsafe extern "C" fn goal(context: *const ()) -> RVec<abi::goal::Part> {
    // SAFETY: as in `cancelled`.
    unsafe { request(context) }.goal().map(super::goal::to_abi).unwrap_or_default().into()
}

unsafe extern "C" fn extension(
    context: *const (),
    identifier: RStr<'_>,
) -> ROption<abi::Extension> {
    static TABLE: abi::goal::Table = abi::goal::Table { goal };
    let extension =
        abi::Extension { table: (&raw const TABLE).cast(), layout: abi::goal::Table::LAYOUT };
    // SAFETY: as in `cancelled`.
    let has_goal = unsafe { request(context) }.goal().is_some();
    (has_goal && identifier == abi::goal::IDENTIFIER).then_some(extension).into()
}
