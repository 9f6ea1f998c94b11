pnslice_core::export_reducer!(reducer::Structural);
